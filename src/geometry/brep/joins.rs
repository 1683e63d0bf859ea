//! How smoothly a shell's faces meet along its edges: each other, and themselves along a seam.

use glam::DVec3;

use super::edge::{Edge, EdgeUse};
use super::p_curve::{SurfaceCurve, ascending, lerp};
use super::shell::Shell;
use crate::geometry::spline::{Bezier, Continuity, Direction, Side, Surface};

/// How many earlier uses of the same stretch one use is joined to. This keeps the time linear where thousands meet.
const MAX_PARTNERS: usize = 16;
/// In radians, as for the sides of surfaces: files often carry only six digits.
const TANGENT_TOLERANCE: f64 = 1e-3;
/// How many places of a join at a trim are tried.
const SAMPLES: usize = 12;

/// A stretch of an edge between two cells.
pub(crate) struct Join {
    /// Indices among the splines, the lower first.
    pub surfaces: [usize; 2],
    pub curve: Bezier,
    pub continuity: Continuity,
}

/// A stretch of a face's p-curve, in its edge's direction.
struct Flank {
    curve: SurfaceCurve,
    range: [f64; 2],
}

impl Shell {
    pub fn joins(&self) -> Vec<Join> {
        let mut joins = Vec::new();
        for edge in self.edges.iter().filter(|edge| edge.uses.len() > 1) {
            // Each use, between the split points that stand for its ends.
            let span = |it: &EdgeUse| ascending(it.on_edge.map(|t| edge.split_points[edge.split_point_near(t)]));
            let mut uses: Vec<(&EdgeUse, [f64; 2])> = edge.uses.iter().map(|it| (it, span(it))).collect();
            uses.retain(|(_, [start, end])| start < end);
            uses.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
            let mut partners: Vec<(&EdgeUse, f64)> = Vec::new();
            for (edge_use, [start, end]) in uses {
                partners.retain(|&(_, partner_end)| partner_end > start);
                for &(partner, partner_end) in &partners {
                    joins.push(self.join(edge, [partner, edge_use], [start, end.min(partner_end)]));
                }
                if partners.len() < MAX_PARTNERS {
                    partners.push((edge_use, end));
                }
            }
        }
        joins
    }

    fn join(&self, edge: &Edge, uses: [&EdgeUse; 2], range: [f64; 2]) -> Join {
        let [one, other] = uses.map(|it| Flank {
            curve: self.faces[it.face].trimmed.boundary_curve(it.p_curve),
            range: range.map(|t| it.p_curve_parameter(t).clamp(0.0, 1.0)),
        });
        let continuity = match (one.strip(), other.strip()) {
            (Some((a, a_side)), Some((b, b_side))) => a.continuity(a_side, &b, b_side).unwrap_or(Continuity::C0),
            // A trim has no parameter that crosses it, so there are no derivatives to compare.
            _ if is_tangent(&one, &other) => Continuity::G1,
            _ => Continuity::C0,
        };
        let [a, b] = uses.map(|it| self.faces[it.face].spline);
        Join { surfaces: [a.min(b), a.max(b)], curve: edge.curve.to_bezier(range), continuity }
    }
}

impl Flank {
    /// If it lies on a side of its piece: the part of the piece that has it for a whole side, in the surface's own
    /// parameters, and that side.
    fn strip(&self) -> Option<(Surface, Side)> {
        let SurfaceCurve { surface, p_curve } = &self.curve;
        let (side, along) = p_curve.on_side()?;
        let axis = side % 2;
        let shares = ascending(self.range.map(|t| lerp(along, t)).map(|t| if side < 2 { t } else { 1.0 - t }));
        let net = surface.pieces[p_curve.piece].part([Direction::U, Direction::V][axis], shares);
        let mut ranges = [0, 1].map(|axis| surface.range_of(p_curve.piece, axis));
        ranges[axis] = shares.map(|share| lerp(ranges[axis], share));
        Some((Surface::from_piece(&net, ranges).ok()?, Side::ALL[side]))
    }

    /// At even steps along it, the direction in the tangent plane that leaves the face at right angles to it.
    fn exits(&self) -> Option<[DVec3; SAMPLES]> {
        let SurfaceCurve { surface, p_curve } = &self.curve;
        let piece = Surface::from_piece(&surface.pieces[p_curve.piece], [[0.0, 1.0]; 2]).ok()?;
        Some(std::array::from_fn(|step| {
            let t = lerp(self.range, (step as f64 + 0.5) / SAMPLES as f64);
            let (at, heading) = (p_curve.at(t), p_curve.path.heading(t));
            let derivatives = piece.derivatives(at.x, at.y);
            (derivatives.du * heading.x + derivatives.dv * heading.y)
                .cross(piece.normal(at.x, at.y))
                .normalize_or_zero()
        }))
    }
}

/// Whether each face carries on where the other leaves off.
fn is_tangent(one: &Flank, other: &Flank) -> bool {
    let (Some(ours), Some(theirs)) = (one.exits(), other.exits()) else { return false };
    ours.into_iter().zip(theirs).all(|(a, b)| (a + b).length() <= TANGENT_TOLERANCE)
}
