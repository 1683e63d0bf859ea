//! Points that outline a spline, for framing it and for its bounds.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{Spline, TrimCurve, encloses};

/// How many points stand for a curved arc of a trim. A quarter circle then lies within 2% of them.
const PER_ARC: usize = 4;

impl Spline {
    /// Its control points and some samples. If it is trimmed, only samples of what is kept.
    pub(super) fn outline(&self) -> Vec<DVec3> {
        let outer_loops = self.form.regions.iter().map(|region| region.outer.as_deref());
        if let Some(loops) = outer_loops.collect::<Option<Vec<_>>>().filter(|loops| !loops.is_empty()) {
            return loops.into_iter().flat_map(|curves| self.outline_within(curves)).collect();
        }
        let rows: &[f64] = if self.form.is_surface() { &[0.0, 0.5, 1.0] } else { &[0.0] };
        let mut points = Vec::new();
        for piece in &self.pieces {
            points.extend(rows.iter().flat_map(|&v| [0.0, 0.5, 1.0].map(|u| piece.point(u, v))));
        }
        if self.form.axes.iter().all(|axis| axis.basis.has_points_in_space()) {
            points.extend(self.form.points.iter().map(|point| point.position));
        }
        points
    }

    fn outline_within(&self, curves: &[TrimCurve]) -> Vec<DVec3> {
        let (mut polygon, degrees) = (Vec::new(), self.pieces[0].degrees());
        for arc in curves.iter().flat_map(TrimCurve::arcs) {
            // A straight trim is a curve in space too, unless the surface is flat.
            let count = if degrees != [1, 1] {
                PER_ARC * self.pieces.len().min(4)
            } else if arc.width > 2 {
                PER_ARC
            } else {
                1
            };
            polygon.extend((0..count).map(|step| arc.point(step as f64 / count as f64, 0.0).xy()));
        }
        let mut points: Vec<DVec3> = polygon.iter().map(|&at| self.point_at(at)).collect();
        // A ruled surface reaches no farther than its boundary.
        for piece in (0..self.pieces.len()).filter(|_| !degrees.contains(&1) || self.pieces.len() > 16) {
            let [u, v] = [0, 1].map(|axis| self.range_of(piece, axis));
            for share in [DVec2::splat(0.5), DVec2::splat(1e-9), DVec2::new(0.5, 1e-9), DVec2::new(1e-9, 0.5)] {
                if encloses(&polygon, DVec2::new(u[0], v[0]) + share * DVec2::new(u[1] - u[0], v[1] - v[0])) {
                    points.push(self.pieces[piece].point(share.x, share.y));
                }
            }
        }
        points
    }

    /// A surface's point, at the nearest parameters that it has.
    pub(crate) fn point_at(&self, at: DVec2) -> DVec3 {
        let [(column, u), (row, v)] = [0, 1].map(|axis| {
            let breaks = &self.breaks[axis];
            let span = breaks.partition_point(|&line| line <= at[axis]).clamp(1, breaks.len() - 1) - 1;
            (span, ((at[axis] - breaks[span]) / (breaks[span + 1] - breaks[span])).clamp(0.0, 1.0))
        });
        self.pieces[row * (self.breaks[0].len() - 1) + column].point(u, v)
    }
}
