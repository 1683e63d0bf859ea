//! What the picture shows: the overlays, and the plain cages in place of their surfaces.

use lissom::{Shading, Style};

use super::Session;
use crate::settings::{Overlay, across_ground, has_cad_faces};
use crate::viewer::document::Version;

/// The surface of a cage with no more faces than this, and no creases, looks nothing like it. Its edges say what it is.
const FEW_FACES: usize = 100;

impl Session {
    /// Those that suit a file that has just been opened.
    pub(super) fn choose_overlays(&mut self) {
        let (scene, summary) = (self.document.scene(), self.summary());
        let is_bare =
            summary.has_cages() && !summary.is_plain() && scene.cages().all(|it| it.creases().next().is_none());
        let needs_edges = has_cad_faces(scene) || (is_bare && summary.faces <= FEW_FACES);
        // Curves are there to be pulled about.
        let needs_cage = !summary.has_area();
        if self.has_edges_by_default {
            self.style.edges = needs_edges;
        }
        if self.has_cage_by_default {
            self.style.cage = needs_cage;
        }
        self.show_grid(self.style.grid.is_some());
    }

    /// Whether the shading's colours stand for something.
    pub(super) fn is_inspecting(&self) -> bool {
        !matches!(self.style.shading, Shading::Phong | Shading::Flat | Shading::Clay | Shading::Metal)
    }

    /// What was chosen to look into one model would only puzzle in the next.
    pub(super) fn stop_inspecting(&mut self) {
        if self.is_inspecting() {
            self.style.shading = self.first_style.shading;
        }
        self.style.curvature_range = self.first_style.curvature_range;
        self.style.x_ray = self.first_style.x_ray;
        self.style.section = None;
        self.ruler = None;
    }

    /// The floating cage shows when it is asked for, and while any of it is selected.
    pub fn shows_cage(&self) -> bool {
        self.style.cage || !self.selection.is_empty()
    }

    /// What the viewport is to draw, and how.
    pub fn picture(&self) -> (Version, Style) {
        let (version, mut style) = (self.document.version(), self.style);
        style.cage = self.shows_cage();
        style.edges |= self.shows_plain_cages;
        style.grid.take_if(|_| self.is_all_hidden());
        let plain = || self.derived.plain.get_or_init(|| version.plain());
        (if self.shows_plain_cages { plain() } else { version }.clone(), style)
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
            Overlay::Cage => {
                style.cage = is_on;
                self.has_cage_by_default = false;
            }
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
