//! Which way depth runs: from 0 near to 1 far, or reversed, which spreads the precision of floats evenly.

use glam::{DMat4, DVec4};

use super::projection::View;

impl View {
    /// Whether depth falls with distance, so that the greater is the nearer.
    pub(crate) fn has_reversed_depth(&self) -> bool {
        // Depth is (a z + b) / (c z + d), and the eye looks down -z.
        let DMat4 { z_axis, w_axis, .. } = self.clip_from_view;
        z_axis.z * w_axis.w - w_axis.z * z_axis.w > 0.0
    }

    /// What a depth attachment is cleared to.
    pub(crate) fn far_depth(&self) -> f32 {
        if self.has_reversed_depth() { 0.0 } else { 1.0 }
    }

    /// `clip_from_view`, with depth from 0 near to 1 far whichever way it runs.
    pub(crate) fn with_forward_depth(&self) -> DMat4 {
        let flip = DMat4::from_cols(DVec4::X, DVec4::Y, -DVec4::Z, DVec4::Z + DVec4::W);
        if self.has_reversed_depth() { flip * self.clip_from_view } else { self.clip_from_view }
    }
}
