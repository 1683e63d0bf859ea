//! How finely the window exports.

use lissom::{Detail, Scene};

use super::Session;
use crate::settings::has_cad_faces;
use crate::viewer::action::Purpose;

/// The default tolerance is at most this share of the scene's diagonal: about a fifth of a pixel when it fills a window.
const SHARE_OF_SIZE: f64 = 1.0 / 4000.0;

/// The largest round number, 1, 2 or 5 times a power of ten, that is fine enough.
pub(super) fn default_tolerance(scene: &Scene) -> f64 {
    let most = SHARE_OF_SIZE * Some(scene.bounds().diagonal()).filter(|size| size.is_normal()).unwrap_or(1.0);
    let exponent = most.log10().floor();
    // Parsing gives the number that prints as it reads.
    let mut round = [5, 2, 1].into_iter().filter_map(|digit| format!("{digit}e{exponent}").parse().ok());
    round.find(|&tolerance| tolerance <= most).unwrap_or(most)
}

impl Session {
    /// A level or a tolerance that the user has fixed holds for exports too, until they give the export a tolerance of
    /// its own. The camera counts only if asked to.
    pub fn export_detail(&self) -> Detail {
        match self.export_tolerance {
            _ if self.exports_view => self.wanted_detail(),
            Some(tolerance) => Detail::Tolerance(tolerance),
            None if self.is_adaptive() => Detail::Tolerance(self.usual_tolerance),
            None => self.wanted_detail(),
        }
    }

    /// The one that an export has, or would have in place of a level.
    pub fn export_tolerance(&self) -> f64 {
        self.export_tolerance.or(self.detail.tolerance).unwrap_or(self.usual_tolerance)
    }

    /// Those of the files that a dialog lists.
    pub fn extensions_for(&self, purpose: Purpose) -> Vec<&'static str> {
        if purpose == Purpose::Export { vec![self.export_format()] } else { purpose.file_action().extensions() }
    }

    /// An extension. Until one is chosen, CAD goes to STL, as for a print.
    pub fn export_format(&self) -> &'static str {
        self.export_format.unwrap_or(if has_cad_faces(self.document.scene()) { "stl" } else { "obj" })
    }
}
