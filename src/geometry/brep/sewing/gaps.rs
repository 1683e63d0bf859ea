//! Measures how far apart a shell's faces lie where they are joined.

use crate::geometry::brep::edge::{Edge, EdgeUse};
use crate::geometry::brep::p_curve::lerp;
use crate::geometry::brep::shell::Shell;

impl Shell {
    /// The farthest that a face lies from an edge of its own, at the ends and the middle of each use.
    pub fn widest_gap(&self) -> f64 {
        let gaps = |edge: &Edge, it: &EdgeUse| {
            let curve = self.faces[it.face].trimmed.boundary_curve(it.p_curve);
            [0.0, 0.5, 1.0].map(|share| {
                curve.point(lerp(it.on_p_curve, it.warp.at(share))).distance(edge.curve.point(lerp(it.on_edge, share)))
            })
        };
        self.edges.iter().flat_map(|edge| edge.uses.iter().flat_map(move |it| gaps(edge, it))).fold(0.0, f64::max)
    }
}
