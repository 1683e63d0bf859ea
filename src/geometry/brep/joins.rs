//! How smoothly a shell's faces meet along its edges: each other, and themselves along a seam.
//!
//! Two sides of surfaces whose parameters are the file's own are graded by their derivatives. Any other join can only
//! be graded by its shape. Where the tangent planes agree along a curve, so do the curvatures if they agree in one
//! direction across it (Pegna and Wolter's linkage curve theorem, 1992).

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::edge::{Edge, EdgeUse};
use super::p_curve::{SurfaceCurve, ascending, lerp};
use super::shell::Shell;
use crate::geometry::Bounds;
use crate::geometry::spline::{Continuity, Direction, Side, Surface};

/// How many earlier uses of the same stretch one use is joined to. This keeps the time linear where thousands meet.
const MAX_PARTNERS: usize = 16;
/// How many places of a join are tried for its shape.
const SAMPLES: usize = 12;
/// Curvatures that differ by less than this, times the shell's size, are equal however small they are.
const FLATNESS: f64 = 1e-2;
/// The widest angle that is put down to a gap between two faces.
const MOST_TURN: f64 = 3f64.to_radians();

/// How far two faces may differ and still be smooth.
#[derive(Clone, Copy)]
struct Allowance {
    /// Between their tangent planes, in radians.
    angle: f64,
    /// Between their curvatures, as a share of the greater.
    curvature: f64,
}

/// As for the sides of surfaces: files often carry only six digits.
const ROUNDING: Allowance = Allowance { angle: 1e-3, curvature: 1e-2 };
/// A CAD program's blends only approximate their neighbours. Half a degree is what such programs commonly allow.
const APPROXIMATION: Allowance = Allowance { angle: 0.5f64.to_radians(), curvature: 5e-2 };

/// A stretch of an edge between two cells.
pub(crate) struct Join {
    /// Indices among the splines, the lower first.
    pub surfaces: [usize; 2],
    /// The index of the edge, and of its segments that the stretch covers.
    pub edge: usize,
    pub segments: Range<usize>,
    pub continuity: Continuity,
}

/// One face's side of a join.
struct Flank<'a> {
    edge_use: &'a EdgeUse,
    curve: SurfaceCurve,
    /// On the edge.
    range: [f64; 2],
}

/// The shape of a face at a point of its boundary.
struct Brink {
    point: DVec3,
    normal: DVec3,
    /// In the tangent plane, it leaves the face at right angles to the boundary.
    exit: DVec3,
    /// The normal curvature in that direction, as a vector, which does not depend on the face's orientation.
    curvature: DVec3,
    /// About the greatest normal curvature in any direction.
    bend: f64,
}

impl Shell {
    /// A smooth seam of a CAD face is no join, since the face has none.
    pub fn joins(&self) -> Vec<Join> {
        let size = self.size();
        let is_artificial =
            |join: &Join| self.is_seam(join.edge) && self.is_cad(join.edge) && join.continuity != Continuity::C0;
        let joins = (0..self.edges.len()).into_par_iter().flat_map_iter(|edge| self.joins_along(edge, size));
        joins.filter(|join| !is_artificial(join)).collect()
    }

    /// For each edge, whether a face ends there. One that only closes a face on itself, smoothly, is a mere seam.
    pub fn face_boundaries(&self) -> Vec<bool> {
        let size = self.size();
        let is_bent = |edge| self.joins_along(edge, size).iter().any(|join| join.continuity == Continuity::C0);
        (0..self.edges.len()).into_par_iter().map(|edge| !self.is_seam(edge) || is_bent(edge)).collect()
    }

    /// Whether every segment of every edge has a face on each side.
    pub fn is_closed(&self) -> bool {
        let mut sides: Vec<(usize, usize)> =
            self.faces.iter().flat_map(|face| face.segments.iter().flatten()).map(|it| (it.edge, it.index)).collect();
        sides.sort_unstable();
        !self.faces.is_empty() && sides.chunk_by(|a, b| a == b).all(|along_one| along_one.len() % 2 == 0)
    }

    fn size(&self) -> f64 {
        Bounds::around(self.vertices.iter().copied()).diagonal()
    }

    fn is_seam(&self, edge: usize) -> bool {
        let uses = &self.edges[edge].uses;
        uses.len() > 1 && uses.iter().all(|it| it.face == uses[0].face)
    }

    fn is_cad(&self, edge: usize) -> bool {
        self.edges[edge].curve.surface.form().kind.is_some()
    }

    fn joins_along(&self, index: usize, size: f64) -> Vec<Join> {
        let (edge, mut joins) = (&self.edges[index], Vec::new());
        // Each use, between the split points that stand for its ends.
        let span = |it: &EdgeUse| ascending(it.on_edge).map(|t| edge.split_point_near(t));
        let mut uses: Vec<(&EdgeUse, [usize; 2])> = edge.uses.iter().map(|it| (it, span(it))).collect();
        uses.retain(|(_, [start, end])| start < end);
        uses.sort_by_key(|(_, [start, _])| *start);
        let mut partners: Vec<(&EdgeUse, usize)> = Vec::new();
        for (edge_use, [start, end]) in uses {
            partners.retain(|&(_, partner_end)| partner_end > start);
            for &(partner, partner_end) in &partners {
                let (pair, segments) = ([partner, edge_use], start..end.min(partner_end));
                let continuity = grade(pair.map(|it| self.flank(edge, it, &segments)), self.is_cad(index), size);
                let [a, b] = pair.map(|it| self.faces[it.face].spline);
                joins.push(Join { surfaces: [a.min(b), a.max(b)], edge: index, segments, continuity });
            }
            if partners.len() < MAX_PARTNERS {
                partners.push((edge_use, end));
            }
        }
        joins
    }

    fn flank<'a>(&self, edge: &Edge, edge_use: &'a EdgeUse, segments: &Range<usize>) -> Flank<'a> {
        let curve = self.faces[edge_use.face].trimmed.boundary_curve(edge_use.p_curve);
        Flank { edge_use, curve, range: [segments.start, segments.end].map(|it| edge.split_points[it]) }
    }
}

fn grade(flanks: [Flank; 2], is_cad: bool, size: f64) -> Continuity {
    if is_cad {
        return grade_shape(&flanks, APPROXIMATION, size);
    }
    let [Some((one, side)), Some((other, other_side))] = flanks.each_ref().map(Flank::strip) else {
        return grade_shape(&flanks, ROUNDING, size);
    };
    match one.continuity(side, &other, other_side).unwrap_or(Continuity::C0) {
        Continuity::G1 => Continuity::G1.max(grade_shape(&flanks, ROUNDING, size)),
        by_derivatives => by_derivatives,
    }
}

/// C0, G1 or G2. A place where either face has no tangent plane says nothing.
fn grade_shape(flanks: &[Flank; 2], allowance: Allowance, size: f64) -> Continuity {
    let [Some(ours), Some(theirs)] = flanks.each_ref().map(Flank::brinks) else { return Continuity::C0 };
    let mut least = None;
    for (ours, theirs) in ours.zip(theirs).filter_map(|(ours, theirs)| ours.zip(theirs)) {
        // A curved face turns on its way across the gap between the two.
        let turn = ours.point.distance(theirs.point) * ours.bend.max(theirs.bend);
        let angle = allowance.angle + turn.min(MOST_TURN);
        if ours.exit.dot(theirs.exit) >= 0.0 || ours.normal.cross(theirs.normal).length() > angle {
            return Continuity::C0;
        }
        let greater = ours.curvature.length().max(theirs.curvature.length());
        if ours.curvature.distance(theirs.curvature) > allowance.curvature * greater + FLATNESS / size {
            least = Some(Continuity::G1);
        }
        least.get_or_insert(Continuity::G2);
    }
    least.unwrap_or(Continuity::C0)
}

impl Flank<'_> {
    /// The parameter of its p-curve, at a share of the way along it.
    fn parameter(&self, share: f64) -> f64 {
        self.edge_use.p_curve_parameter(lerp(self.range, share)).clamp(0.0, 1.0)
    }

    /// If it lies on a side of its piece: the part of the piece that has it for a whole side, in the surface's own
    /// parameters, and that side.
    fn strip(&self) -> Option<(Surface, Side)> {
        let SurfaceCurve { surface, p_curve } = &self.curve;
        let (side, along) = p_curve.on_side()?;
        let axis = side % 2;
        let ends = [0.0, 1.0].map(|share| lerp(along, self.parameter(share)));
        let shares = ascending(ends.map(|t| if side < 2 { t } else { 1.0 - t }));
        let net = surface.pieces[p_curve.piece].part([Direction::U, Direction::V][axis], shares);
        let mut ranges = [0, 1].map(|axis| surface.range_of(p_curve.piece, axis));
        ranges[axis] = shares.map(|share| lerp(ranges[axis], share));
        Some((Surface::from_piece(&net, ranges).ok()?, Side::ALL[side]))
    }

    /// At even steps along it.
    fn brinks(&self) -> Option<impl Iterator<Item = Option<Brink>>> {
        let SurfaceCurve { surface, p_curve } = &self.curve;
        let piece = Surface::from_piece(&surface.pieces[p_curve.piece], [[0.0, 1.0]; 2]).ok()?;
        Some((0..SAMPLES).map(move |step| {
            let t = self.parameter((step as f64 + 0.5) / SAMPLES as f64);
            let (at, heading) = (p_curve.at(t), p_curve.path.heading(t));
            let d = piece.derivatives(at.x, at.y);
            let area = d.du.cross(d.dv);
            if area.length() <= 1e-9 * (d.du.length_squared() + d.dv.length_squared()) {
                return None;
            }
            let (normal, along) = (area.normalize(), (d.du * heading.x + d.dv * heading.y).try_normalize()?);
            // The second fundamental form, of a unit tangent.
            let curvature = |tangent: DVec3| {
                let [u, v] = [tangent.cross(d.dv), d.du.cross(tangent)].map(|it| it.dot(area) / area.length_squared());
                normal.dot(d.duu * u * u + 2.0 * d.duv * u * v + d.dvv * v * v)
            };
            let exit = along.cross(normal);
            let (across, lengthwise) = (curvature(exit), curvature(along));
            Some(Brink { point: d.point, normal, exit, curvature: across * normal, bend: across.hypot(lengthwise) })
        }))
    }
}
