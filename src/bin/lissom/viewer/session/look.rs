//! What the picture shows: the overlays, and the plain cages in place of their surfaces.

use lissom::Style;

use super::Session;
use crate::settings::{Overlay, across_ground};
use crate::viewer::document::Version;

impl Session {
    /// The floating cage shows when it is asked for, and while any of it is selected.
    pub fn shows_cage(&self) -> bool {
        self.style.cage || !self.selection.is_empty()
    }

    /// What the viewport is to draw, and how.
    pub fn picture(&self) -> (Version, Style) {
        let (version, mut style) = (self.document.version(), self.style);
        style.cage = self.shows_cage();
        style.edges |= self.shows_plain_cages;
        (if self.shows_plain_cages { version.plain() } else { version.clone() }, style)
    }

    /// Whether an overlay is switched on.
    pub fn shows(&self, overlay: Overlay) -> bool {
        let style = &self.style;
        match overlay {
            Overlay::Cage => style.cage,
            Overlay::Wire => style.wire,
            Overlay::Edges => style.edges,
            Overlay::Creases => style.creases,
            Overlay::Grid => style.grid.is_some(),
            Overlay::Markers => style.markers,
            Overlay::Joins => style.joins,
            Overlay::Shadows => style.shadows,
            Overlay::XRay => style.x_ray,
            Overlay::Comb => style.comb > 0.0,
            Overlay::None => false,
        }
    }

    pub(super) fn toggle(&mut self, overlay: Overlay) {
        let (is_on, style) = (!self.shows(overlay), &mut self.style);
        match overlay {
            Overlay::Cage => style.cage = is_on,
            Overlay::Wire => style.wire = is_on,
            Overlay::Edges => {
                style.edges = is_on;
                self.has_edges_by_default = false;
            }
            Overlay::Creases => style.creases = is_on,
            Overlay::Grid => self.show_grid(is_on),
            Overlay::Markers => style.markers = is_on,
            Overlay::Joins => style.joins = is_on,
            Overlay::Shadows => style.shadows = is_on,
            Overlay::XRay => style.x_ray = is_on,
            Overlay::Comb => style.comb = is_on.into(),
            Overlay::None => {}
        }
    }

    pub(super) fn show_grid(&mut self, is_shown: bool) {
        self.style.grid = is_shown.then(|| across_ground(self.document.scene(), self.camera.up));
    }
}
