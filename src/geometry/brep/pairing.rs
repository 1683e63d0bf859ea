//! Joins triangles in pairs. The GPU cuts a quad across each axis only as often as that axis needs, and the two cones
//! that it replaces would each be cut as often.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::figure::{Figure, is_unfolded};
use super::p_curve::straight;

/// How far off, in pieces, a quad's corners may be for it to be a rectangle.
const SQUARENESS: f64 = 2e-6;
/// The cosine of the widest corner that a quad may have, 160 degrees. Cells beside a wider one would be slivers.
const WIDEST_CORNER: f64 = -0.94;

/// A side that two triangles of one piece have.
struct Diagonal {
    /// Each triangle, and its side.
    halves: [(usize, usize); 2],
    length: f64,
}

/// Takes out the longest diagonals first. The cells stay in the order of their pieces.
pub(super) fn paired(cells: Vec<Cell>, metric: DVec2) -> Vec<Cell> {
    let mut diagonals = diagonals(&cells, metric);
    diagonals.sort_by(|a, b| b.length.total_cmp(&a.length));
    let mut cells: Vec<Option<Cell>> = cells.into_iter().map(Some).collect();
    for Diagonal { halves: [(first, first_side), (second, second_side)], .. } in diagonals {
        if let (Some(a), Some(b)) = (&cells[first], &cells[second])
            && a.side_count() + b.side_count() == 6
            && let Some(quad) = quad([(a, first_side), (b, second_side)], metric)
        {
            cells[first] = Some(quad);
            cells[second] = None;
        }
    }
    cells.into_iter().flatten().map(|cell| on_shortest_side(cell, metric)).collect()
}

fn diagonals(cells: &[Cell], metric: DVec2) -> Vec<Diagonal> {
    let (mut diagonals, mut waiting) = (Vec::new(), FxHashMap::default());
    for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.side_count() == 3) {
        for side in usize::from(cell.figure.curved_base().is_some())..3 {
            let [from, to] = cell.ends(side);
            if let Some(other) = waiting.remove(&(cell.piece, [to, from])) {
                diagonals.push(Diagonal { halves: [other, (index, side)], length: length_of(cell, side, metric) });
            } else {
                waiting.insert((cell.piece, [from, to]), (index, side));
            }
        }
    }
    diagonals
}

fn length_of(triangle: &Cell, side: usize, metric: DVec2) -> f64 {
    ((triangle.figure.corner(side) - triangle.figure.corner((side + 1) % 3)) * metric).length()
}

/// None if it would not be convex, or would have two curved sides.
fn quad(halves: [(&Cell, usize); 2], metric: DVec2) -> Option<Cell> {
    // Each side that is left, as a triangle and the corner at which it starts.
    let mut sides = [0, 1, 2, 3].map(|k| (halves[k / 2].0, (halves[k / 2].1 + 1 + k % 2) % 3));
    let places_of = |sides: &[(&Cell, usize); 4]| sides.map(|(cell, corner)| cell.figure.corner(corner));
    let places = places_of(&sides);
    let mut curved = (0..4).filter(|&k| sides[k].1 == 0 && sides[k].0.figure.curved_base().is_some());
    let first = curved.next();
    if curved.next().is_some() || !is_convex(places.map(|place| place * metric)) {
        return None;
    }
    let least = (0..4).min_by(|&a, &b| places[a].element_sum().total_cmp(&places[b].element_sum()));
    sides.rotate_left(first.or(least)?);
    let [a, b, c, d] = places_of(&sides);
    let figure = match sides[0].0.figure.curved_base() {
        Some(base) if first.is_some() => {
            is_unfolded(base, [d, c]).then(|| Figure::Loft { base: base.clone(), far: [d, c] })?
        }
        _ if is_rectangle([a, b, c, d]) => Figure::Rectangle([a.min(b).min(d), c.max(b).max(d)]),
        _ => Figure::Loft { base: straight([a, b]), far: [d, c] },
    };
    Some(Cell::new(halves[0].0.piece, figure, &sides.map(|(cell, corner)| cell.corners()[corner])))
}

fn is_convex(corners: [DVec2; 4]) -> bool {
    (0..4).all(|k| {
        let [out, back] = [1, 3].map(|step| (corners[(k + step) % 4] - corners[k]).normalize_or_zero());
        out.perp_dot(back) > 0.0 && out.dot(back) > WIDEST_CORNER
    })
}

/// From its least corner.
fn is_rectangle([a, b, c, d]: [DVec2; 4]) -> bool {
    let skew = [a.y - b.y, b.x - c.x, c.y - d.y, d.x - a.x].map(f64::abs).into_iter().fold(0.0, f64::max);
    skew <= SQUARENESS.min((c - a).min_element() / 64.0)
}

/// The GPU cuts a triangle into rows along its base, so a sliver is cheapest with its short side there.
fn on_shortest_side(cell: Cell, metric: DVec2) -> Cell {
    if cell.side_count() == 4 || cell.figure.curved_base().is_some() {
        return cell;
    }
    let lengths = [0, 1, 2].map(|side| length_of(&cell, side, metric));
    let base = (0..3).min_by(|&a, &b| lengths[a].total_cmp(&lengths[b])).unwrap_or(0);
    let order = [0, 1, 2].map(|step| (base + step) % 3);
    let [start, end, apex] = order.map(|corner| cell.figure.corner(corner));
    let figure = Figure::Triangle { base: straight([start, end]), apex };
    Cell::new(cell.piece, figure, &order.map(|corner| cell.corners()[corner]))
}
