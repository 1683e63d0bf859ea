//! Cuts a trimmed surface into triangles that end on its trim curves, once, whatever the levels will be.
//!
//! The surface's pieces form a grid of unit cells. Trim curves are cut into arcs that each stay in one cell and never
//! turn back in u or v. A cell that no arc enters is kept or dropped whole. Any other is triangulated coarsely, and a
//! triangle with a side on an arc remembers that arc, so that the GPU can bend the side onto it.

mod cell;

use glam::{DVec2, DVec4};
use rustc_hash::FxHashMap;

pub(crate) use cell::Triangle;

use crate::geometry::free_form::{Loop, Spline};
use crate::geometry::spline::{Bezier, Direction};

/// In cells. Points nearer than this to a side of a cell, or to each other, are taken to be there.
pub(crate) const SNAP: f64 = 1e-6;

/// A stretch of trim curve, in its cell's own coordinates.
#[derive(Clone)]
struct Arc {
    curve: Bezier,
    ends: [DVec2; 2],
    loop_index: usize,
}

#[derive(Default)]
pub(crate) struct Trimming {
    columns: usize,
    /// Each loop as the polygon of its arcs' ends, in the grid's coordinates.
    polygons: Vec<Vec<DVec2>>,
    /// For each region, its outer loop and its holes.
    regions: Vec<(Option<usize>, Vec<usize>)>,
    arcs: FxHashMap<usize, Vec<Arc>>,
    /// By cell, points on its sides or its arcs that must be corners of its triangles.
    stops: FxHashMap<usize, Vec<DVec2>>,
}

impl Trimming {
    pub fn new(surface: &Spline) -> Self {
        let columns = surface.breaks[0].len() - 1;
        let mut trimming = Self { columns, ..Self::default() };
        for region in &surface.form().regions {
            let outer = region.outer.as_ref().map(|outer| trimming.add_loop(outer, &surface.breaks));
            let holes = region.holes.iter().map(|hole| trimming.add_loop(hole, &surface.breaks)).collect();
            trimming.regions.push((outer, holes));
        }
        trimming
    }

    fn add_loop(&mut self, curves: &Loop, breaks: &[Vec<f64>]) -> usize {
        let loop_index = self.polygons.len();
        let mut placed: Vec<(DVec2, Bezier)> = Vec::new();
        let mut polygon: Vec<DVec2> = Vec::new();
        for arc in closed(curves).iter().flat_map(monotone_parts).flat_map(|arc| parts_between_breaks(&arc, breaks)) {
            let (cell, curve) = in_its_cell(arc, breaks);
            let [start, end] = [0.0, 1.0].map(|t| cell + snapped(plane_point(&curve, t)));
            if polygon.is_empty() {
                polygon.push(start);
            }
            if polygon[polygon.len() - 1].distance(end) > SNAP {
                polygon.push(end);
                placed.push((cell, curve));
            }
        }
        polygon.pop();
        for (index, (cell, curve)) in placed.into_iter().enumerate() {
            let ends = [index, (index + 1) % polygon.len()].map(|end| polygon[end] - cell);
            let is_outside =
                |axis: usize| ends.iter().all(|end| end[axis] <= 0.0) || ends.iter().all(|end| end[axis] >= 1.0);
            if !is_outside(0) && !is_outside(1) {
                let ends = ends.map(|end| end.clamp(DVec2::ZERO, DVec2::ONE));
                self.arcs.entry(cell.y as usize * self.columns + cell.x as usize).or_default().push(Arc {
                    curve,
                    ends,
                    loop_index,
                });
            }
        }
        self.polygons.push(polygon);
        loop_index
    }

    fn arcs_in(&self, cell: usize) -> &[Arc] {
        self.arcs.get(&cell).map_or(&[], Vec::as_slice)
    }

    fn stops_in(&self, cell: usize) -> &[DVec2] {
        self.stops.get(&cell).map_or(&[], Vec::as_slice)
    }

    /// Makes a corner of a point on a cell's side, or on a trim curve in it.
    pub fn add_stop(&mut self, cell: usize, at: DVec2) {
        self.stops.entry(cell).or_default().push(snapped(at));
    }

    /// Whether no trim curve enters a cell.
    pub fn is_plain(&self, cell: usize) -> bool {
        self.arcs_in(cell).is_empty()
    }

    /// Whether a plain cell is kept.
    pub fn keeps(&self, cell: usize) -> bool {
        self.roughly_keeps(cell, DVec2::splat(0.5))
    }

    /// Whether a point of a cell is kept, with each arc taken as its chord.
    pub fn roughly_keeps(&self, cell: usize, point: DVec2) -> bool {
        self.keeps_point(cell, point, self.arcs_in(cell))
    }

    /// Where trim curves and stops meet a cell's sides: each side, and how far along it, counter-clockwise.
    pub fn crossings(&self, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        let ends = self.arcs_in(cell).iter().flat_map(|arc| arc.ends);
        ends.chain(self.stops_in(cell).iter().copied()).filter_map(|end| match (end.x, end.y) {
            (x, 0.0) => Some((0, x)),
            (1.0, y) => Some((1, y)),
            (x, 1.0) => Some((2, 1.0 - x)),
            (0.0, y) => Some((3, 1.0 - y)),
            _ => None,
        })
    }

    /// By the even-odd rule for each loop. `finer` are chords that stand in for the cell's own arcs.
    fn keeps_point(&self, cell: usize, point: DVec2, finer: &[Arc]) -> bool {
        let in_grid = point + DVec2::new((cell % self.columns) as f64, (cell / self.columns) as f64);
        let is_inside = |&loop_index: &usize| {
            let changed = self
                .arcs_in(cell)
                .iter()
                .chain(finer)
                .filter(|arc| arc.loop_index == loop_index && crosses_ray(arc.ends, point));
            encloses(&self.polygons[loop_index], in_grid) != (changed.count() % 2 == 1)
        };
        self.regions.is_empty()
            || self
                .regions
                .iter()
                .any(|(outer, holes)| outer.as_ref().is_none_or(is_inside) && !holes.iter().any(is_inside))
    }
}

/// By the even-odd rule.
pub(crate) fn encloses(polygon: &[DVec2], point: DVec2) -> bool {
    (0..polygon.len()).filter(|&i| crosses_ray([polygon[i], polygon[(i + 1) % polygon.len()]], point)).count() % 2 == 1
}

/// Whether a segment crosses the ray from `point` towards +x.
fn crosses_ray([a, b]: [DVec2; 2], point: DVec2) -> bool {
    (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
}

pub(super) fn plane_point(curve: &Bezier, t: f64) -> DVec2 {
    curve.point(t, 0.0).truncate()
}

pub(super) fn straight(ends: [DVec2; 2]) -> Bezier {
    Bezier::curve(ends.map(|end| DVec4::new(end.x, end.y, 0.0, 1.0)).into())
}

fn snapped(point: DVec2) -> DVec2 {
    point.map(|x| if (x - x.round()).abs() <= SNAP { x.round() } else { x })
}

/// A loop's arcs, with a line across each gap.
fn closed(curves: &Loop) -> Vec<Bezier> {
    let arcs: Vec<Bezier> = curves.iter().flat_map(|curve| curve.arcs()).collect();
    let with_gap = |i: usize| {
        [arcs[i].clone(), straight([plane_point(&arcs[i], 1.0), plane_point(&arcs[(i + 1) % arcs.len()], 0.0)])]
    };
    (0..arcs.len()).flat_map(with_gap).collect()
}

/// Where `is_past` turns true, between a parameter where it is false and one where it is true.
pub(super) fn bisect([mut before, mut after]: [f64; 2], is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..48 {
        let middle = before.midpoint(after);
        *(if is_past(middle) { &mut after } else { &mut before }) = middle;
    }
    after
}

fn cut_at(arc: &Bezier, mut cuts: Vec<f64>) -> Vec<Bezier> {
    cuts.extend([0.0, 1.0]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    cuts.windows(2).map(|range| arc.part(Direction::U, [range[0], range[1]])).collect()
}

fn monotone_parts(arc: &Bezier) -> Vec<Bezier> {
    let samples = 8 * arc.width;
    let headings: Vec<_> = (0..=samples).map(|i| i as f64 / samples as f64).map(|t| (t, arc.heading(t))).collect();
    let mut cuts = Vec::new();
    for axis in 0..2 {
        let moving: Vec<_> =
            headings.iter().filter(|(_, heading)| heading[axis].abs() > 1e-10 * heading.length()).collect();
        for pair in moving.windows(2).filter(|pair| pair[0].1[axis] * pair[1].1[axis] < 0.0) {
            cuts.push(bisect([pair[0].0, pair[1].0], |t| arc.heading(t)[axis] * pair[1].1[axis] > 0.0));
        }
    }
    cut_at(arc, cuts)
}

fn parts_between_breaks(arc: &Bezier, breaks: &[Vec<f64>]) -> Vec<Bezier> {
    let mut cuts = Vec::new();
    for (axis, breaks) in breaks.iter().enumerate() {
        let [start, end] = [0.0, 1.0].map(|t| plane_point(arc, t)[axis]);
        for line in breaks.iter().filter(|&line| (start - line) * (end - line) < 0.0) {
            cuts.push(bisect([0.0, 1.0], |t| (plane_point(arc, t)[axis] - line) * (end - line) > 0.0));
        }
    }
    cut_at(arc, cuts)
}

/// The nearest cell to an arc, and the arc in that cell's coordinates.
fn in_its_cell(mut arc: Bezier, breaks: &[Vec<f64>]) -> (DVec2, Bezier) {
    let (middle, mut cell) = (plane_point(&arc, 0.5), DVec2::ZERO);
    for (axis, breaks) in breaks.iter().enumerate() {
        let index = breaks.partition_point(|&line| line <= middle[axis]).clamp(1, breaks.len() - 1) - 1;
        let (start, length) = (breaks[index], breaks[index + 1] - breaks[index]);
        arc.points.iter_mut().for_each(|point| point[axis] = (point[axis] - start * point.w) / length);
        cell[axis] = index as f64;
    }
    (cell, arc)
}
