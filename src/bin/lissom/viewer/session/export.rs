//! How finely the window exports.

use lissom::{Detail, Scene};

use super::Session;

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
    /// A level or a tolerance that the user has fixed holds for exports too. The camera counts only if asked to.
    pub fn export_detail(&self) -> Detail {
        if self.is_adaptive() && !self.exports_view {
            Detail::Tolerance(self.export_tolerance)
        } else {
            self.wanted_detail()
        }
    }

    /// What follows a length, with its space. Empty unless the file names a common unit.
    pub fn unit(&self) -> &'static str {
        let units = [(1e-3, " mm"), (1e-2, " cm"), (0.0254, " in"), (0.3048, " ft"), (1.0, " m")];
        let metres = self.document.scene().metres_per_unit.unwrap_or(0.0);
        units.into_iter().find(|(size, _)| (metres / size - 1.0).abs() < 1e-6).map_or("", |(_, name)| name)
    }
}
