//! An edge as rational Bézier pieces, from its first vertex to its second.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, DVec4};

use super::{BodyCurve, BodyEdge};
use crate::Result;
use crate::error::bail;
use crate::geometry::brep::p_curve::nearest;
use crate::geometry::spline::{Bezier, Curve, Direction};

/// Piece `k` has the parameters from `k` to `k + 1`.
pub(super) struct Path {
    pub pieces: Vec<Bezier>,
}

impl Path {
    /// A vertex within `tolerance` of an end of the curve is at that end.
    pub fn of_edge(edge: &BodyEdge, tolerance: f64) -> Result<Self> {
        let ends = if edge.follows_curve { edge.ends } else { [edge.ends[1], edge.ends[0]] };
        let path = Self::between(&edge.curve, ends, edge.is_closed, tolerance)?;
        Ok(if edge.follows_curve { path } else { path.reversed() })
    }

    fn between(curve: &BodyCurve, ends: [DVec3; 2], is_closed: bool, tolerance: f64) -> Result<Self> {
        let local = |frame: &DAffine3| ends.map(|end| frame.inverse().transform_point3(end));
        let pieces = match curve {
            BodyCurve::Line { .. } => vec![Bezier::curve(ends.map(|end| end.extend(1.0)).into())],
            BodyCurve::Ellipse { frame, radii: [a, b] } => {
                let [from, to] = local(frame).map(|end| (end.y * a).atan2(end.x * b));
                let sweep = (to - from).rem_euclid(TAU);
                let sweep = if is_closed || sweep < 1e-12 { TAU } else { sweep };
                let at = |t: f64| frame.transform_vector3(DVec3::new(a * t.cos(), b * t.sin(), 0.0));
                pieces_of(&Curve::arc(frame.translation, at(from), at(from + TAU / 4.0), sweep)?)
            }
            BodyCurve::Hyperbola { frame, radii: [a, b] } => {
                let [from, to] = local(frame).map(|end| (end.y / b).asinh());
                // Steps of one keep the weights near to 1.
                let count = (to - from).abs().ceil().clamp(1.0, 16.0);
                let half = (to - from) / (2.0 * count);
                let at = |t: f64| DVec3::new(a * t.cosh(), b * t.sinh(), 0.0);
                let arc = |t: f64| [(at(t), 1.0), (at(t + half) / half.cosh(), half.cosh()), (at(t + 2.0 * half), 1.0)];
                (0..count as usize).map(|step| conic(frame, arc(from + 2.0 * half * step as f64))).collect()
            }
            BodyCurve::Parabola { frame, focal_length } => {
                let [from, to] = local(frame).map(|end| end.y / (2.0 * focal_length));
                let blossom = |s: f64, t: f64| (focal_length * DVec3::new(s * t, s + t, 0.0), 1.0);
                vec![conic(frame, [blossom(from, from), blossom(from, to), blossom(to, to)])]
            }
            BodyCurve::Spline(spline) => Self { pieces: spline.pieces.clone() }.cut(ends, is_closed, tolerance),
        };
        if pieces.is_empty() || !pieces.iter().flat_map(|piece| &piece.points).all(|point| point.is_finite()) {
            bail!("an edge's vertices do not bound a part of its curve");
        }
        Ok(Self { pieces })
    }

    /// All of a curve, or for one with no end, the part that reaches `reach` from the point nearest to `centre`.
    pub fn of_profile(curve: &BodyCurve, centre: DVec3, reach: f64) -> Result<Self> {
        let (middle, along) = match curve {
            BodyCurve::Spline(spline) => return Ok(Self { pieces: spline.pieces.clone() }),
            BodyCurve::Ellipse { frame, radii } => {
                return Self::between(curve, [frame.transform_point3(radii[0] * DVec3::X); 2], true, 0.0);
            }
            BodyCurve::Line { origin, direction } => (*origin, direction.normalize()),
            BodyCurve::Hyperbola { frame, .. } | BodyCurve::Parabola { frame, .. } => {
                (frame.translation, frame.matrix3.y_axis)
            }
        };
        let middle = middle + (centre - middle).project_onto_normalized(along);
        Self::between(curve, [middle - reach * along, middle + reach * along], false, 0.0)
    }

    fn reversed(self) -> Self {
        Self { pieces: self.pieces.into_iter().rev().map(Bezier::reversed).collect() }
    }

    pub fn end(&self) -> f64 {
        self.pieces.len() as f64
    }

    pub fn point(&self, t: f64) -> DVec3 {
        let index = (t as usize).min(self.pieces.len() - 1);
        self.pieces[index].point(t - index as f64, 0.0)
    }

    /// Whether it is a line or a conic, of few pieces.
    pub fn is_simple(&self) -> bool {
        self.pieces.len() <= 4 && self.pieces[0].width <= 3
    }

    /// Parameters that are close enough together to show its shape, from end to end.
    pub fn steps(&self) -> impl Iterator<Item = f64> + use<> {
        let (count, degree) = (self.pieces.len(), self.pieces[0].width - 1);
        let per_piece = if count > 8 { degree.div_ceil(2) } else { 2 * degree };
        (0..=count * per_piece).map(move |step| step as f64 / per_piece as f64)
    }

    /// The parameter of its nearest point.
    pub fn nearest(&self, point: DVec3) -> f64 {
        let steps: Vec<(f64, DVec3)> = self.steps().map(|t| (t, self.point(t))).collect();
        let mut best = (f64::INFINITY, 0.0);
        let least = steps.iter().map(|(_, at)| at.distance(point)).fold(f64::INFINITY, f64::min);
        for &[(from, a), (to, b)] in steps.array_windows() {
            if a.distance(point).min(b.distance(point)) <= least + a.distance(b) {
                let t = nearest([from, to], point, |t| self.point(t));
                let distance = self.point(t).distance(point);
                if distance < best.0 {
                    best = (distance, t);
                }
            }
        }
        best.1
    }

    /// The pieces between two vertices. On a closed curve they may run past its end.
    fn cut(self, ends: [DVec3; 2], is_closed: bool, tolerance: f64) -> Vec<Bezier> {
        let (last, own_ends) = (self.end(), [self.point(0.0), self.point(self.end())]);
        let at_ends = [0, 1].map(|end| own_ends[end].distance(ends[end]) <= tolerance);
        let [mut from, mut to] =
            [0, 1].map(|end| if at_ends[end] { end as f64 * last } else { self.nearest(ends[end]) });
        let size = self.steps().map(|t| self.point(t).distance(own_ends[0])).fold(0.0, f64::max);
        let is_loop = own_ends[0].distance(own_ends[1]) <= 1e-3 * size;
        if is_loop && (is_closed || to <= from) && at_ends != [true; 2] {
            // A vertex where the curve's ends meet may be found at either.
            let is_at_seam = |t: f64| t.min(last - t) < 1e-4;
            from = if is_at_seam(from) { 0.0 } else { from };
            to = if is_at_seam(to) { 0.0 } else { to };
            return [self.part([from, last]), self.part([0.0, to])].concat();
        }
        if is_closed {
            return self.pieces;
        }
        // The file has the curve's direction wrong if the vertices come the other way.
        if to < from { Self { pieces: self.part([to, from]) }.reversed().pieces } else { self.part([from, to]) }
    }

    fn part(&self, [from, to]: [f64; 2]) -> Vec<Bezier> {
        let part = |(index, piece): (usize, &Bezier)| {
            let range = [from, to].map(|t| (t - index as f64).clamp(0.0, 1.0));
            (range[1] - range[0] > 1e-6 * (to - from).min(1.0)).then(|| piece.part(Direction::U, range))
        };
        self.pieces.iter().enumerate().filter_map(part).collect()
    }
}

fn conic(frame: &DAffine3, points: [(DVec3, f64); 3]) -> Bezier {
    Bezier::curve(points.map(|(point, weight)| frame.transform_point3(point).extend(1.0) * weight).into())
}

/// Those of an arc, which are quadratic and share their ends.
pub(super) fn pieces_of(arc: &Curve) -> Vec<Bezier> {
    arc.control_points().windows(3).step_by(2).map(|points: &[DVec4]| Bezier::curve(points.into())).collect()
}
