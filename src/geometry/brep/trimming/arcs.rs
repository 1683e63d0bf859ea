//! Cuts trimming loops into arcs that stay in one piece, and never turn back in u or v.

use glam::DVec2;

use crate::geometry::brep::figure::bulges;
use crate::geometry::brep::p_curve::{ascending, bisect, plane_point, straight};
use crate::geometry::free_form::{Loop, OnEdge};
use crate::geometry::spline::{Bezier, Direction};

/// In pieces. Points nearer than this to a side of a piece, or to each other, are taken to be there.
pub(super) const SNAP: f64 = 1e-6;

/// A loop, and a side of its polygon.
pub(super) type ChordIndex = [usize; 2];

/// A stretch of trim curve, in its piece's own parameters.
#[derive(Clone)]
pub(super) struct TrimArc {
    pub curve: Bezier,
    pub ends: [DVec2; 2],
    /// The chord that stands for it, or for the arc that it is part of.
    pub chord: ChordIndex,
    /// How far it strays from the line between its ends, times their distance.
    bulge: f64,
}

impl TrimArc {
    fn new(curve: Bezier, ends: [DVec2; 2], chord: ChordIndex) -> Self {
        Self { bulge: bulges(&curve).into_iter().fold(0.0, f64::max), curve, ends, chord }
    }

    pub fn is_straight(&self) -> bool {
        self.curve.width == 2 || self.bulge <= 1e-8 * self.ends[0].distance(self.ends[1])
    }

    pub fn halves(&self) -> [Self; 2] {
        let middle = plane_point(&self.curve, 0.5).clamp(DVec2::splat(1e-9), DVec2::splat(1.0 - 1e-9));
        [([0.0, 0.5], [self.ends[0], middle]), ([0.5, 1.0], [middle, self.ends[1]])]
            .map(|(range, ends)| Self::new(self.curve.part(Direction::U, range), ends, self.chord))
    }
}

/// A loop in the grid's coordinates.
#[derive(Default)]
pub(super) struct CutLoop {
    /// The ends of its arcs, each with the edge that the arc from there is part of.
    pub polygon: Vec<DVec2>,
    pub edges: Vec<Option<OnEdge>>,
    /// Each arc that enters a piece, with that piece.
    pub arcs: Vec<(usize, TrimArc)>,
    /// The ends of those that name an edge and run along a side of a piece.
    pub stops: Vec<(usize, [DVec2; 2])>,
}

pub(super) fn cut_loop(curves: &Loop, loop_index: usize, breaks: &[Vec<f64>]) -> CutLoop {
    let mut placed: Vec<(DVec2, Bezier)> = Vec::new();
    let CutLoop { mut polygon, mut edges, mut arcs, mut stops } = CutLoop::default();
    let parts = |(arc, edge): (Bezier, Option<OnEdge>)| {
        monotone_parts(&arc).into_iter().flat_map(|arc| parts_between_breaks(&arc, breaks)).map(move |arc| (arc, edge))
    };
    for (arc, edge) in closed(curves).into_iter().flat_map(parts) {
        let (origin, curve) = in_its_piece(arc, breaks);
        let [start, end] = [0.0, 1.0].map(|t| origin + snapped(plane_point(&curve, t)));
        if !start.is_finite() || !end.is_finite() {
            continue;
        }
        if polygon.is_empty() {
            polygon.push(start);
        }
        if polygon[polygon.len() - 1].distance(end) > SNAP {
            polygon.push(end);
            placed.push((origin, curve));
            edges.push(edge);
        }
    }
    polygon.pop();

    for (index, (origin, curve)) in placed.into_iter().enumerate() {
        let ends = [index, (index + 1) % polygon.len()].map(|end| polygon[end] - origin);
        let is_outside =
            |axis: usize| ends.iter().all(|end| end[axis] <= 0.0) || ends.iter().all(|end| end[axis] >= 1.0);
        let piece = origin.y as usize * (breaks[0].len() - 1) + origin.x as usize;
        let inside = ends.map(|end| end.clamp(DVec2::ZERO, DVec2::ONE));
        if !is_outside(0) && !is_outside(1) {
            arcs.push((piece, TrimArc::new(curve, inside, [loop_index, index])));
        } else if edges[index].is_some() {
            stops.push((piece, inside));
        }
    }
    CutLoop { polygon, edges, arcs, stops }
}

fn snapped(point: DVec2) -> DVec2 {
    point.map(|x| if (x - x.round()).abs() <= SNAP { x.round() } else { x })
}

/// A loop's Bézier curves, with a line across each gap.
fn closed(curves: &Loop) -> Vec<(Bezier, Option<OnEdge>)> {
    let arcs: Vec<_> = curves.iter().flat_map(|it| it.arcs().into_iter().map(|arc| (arc, it.on_edge))).collect();
    let mut closed = Vec::new();
    for (index, (arc, edge)) in arcs.iter().enumerate() {
        closed.push((arc.clone(), *edge));
        let gap = [plane_point(arc, 1.0), plane_point(&arcs[(index + 1) % arcs.len()].0, 0.0)];
        if gap[0] != gap[1] {
            closed.push((straight(gap), *edge));
        }
    }
    closed
}

fn cut_at(arc: &Bezier, mut cuts: Vec<f64>) -> Vec<Bezier> {
    cuts.extend([0.0, 1.0]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    cuts.array_windows().map(|&range| arc.part(Direction::U, range)).collect()
}

fn monotone_parts(arc: &Bezier) -> Vec<Bezier> {
    if arc.width == 2 {
        return vec![arc.clone()];
    }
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
        let [low, high] = ascending([start, end]);
        for line in breaks[breaks.partition_point(|&line| line <= low)..].iter().take_while(|&&line| line < high) {
            cuts.push(bisect([0.0, 1.0], |t| (plane_point(arc, t)[axis] - line) * (end - line) > 0.0));
        }
    }
    cut_at(arc, cuts)
}

/// Where in the grid the piece nearest to an arc starts, and the arc in that piece's parameters.
fn in_its_piece(mut arc: Bezier, breaks: &[Vec<f64>]) -> (DVec2, Bezier) {
    let (middle, mut origin) = (plane_point(&arc, 0.5), DVec2::ZERO);
    for (axis, breaks) in breaks.iter().enumerate() {
        let index = breaks.partition_point(|&line| line <= middle[axis]).clamp(1, breaks.len() - 1) - 1;
        let (start, length) = (breaks[index], breaks[index + 1] - breaks[index]);
        arc.points.iter_mut().for_each(|point| point[axis] = (point[axis] - start * point.w) / length);
        origin[axis] = index as f64;
    }
    (origin, arc)
}
