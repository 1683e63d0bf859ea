//! The units of length that have names.

use super::graph::Scene;

/// A common unit of length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// As in `millimetre`.
    pub name: &'static str,
    /// As in `mm`.
    pub symbol: &'static str,
    /// Its length.
    pub metres: f64,
}

impl Unit {
    pub(crate) const ALL: [Self; 8] = [
        Self { name: "micrometre", symbol: "µm", metres: 1e-6 },
        Self { name: "millimetre", symbol: "mm", metres: 1e-3 },
        Self { name: "centimetre", symbol: "cm", metres: 1e-2 },
        Self { name: "inch", symbol: "in", metres: 0.0254 },
        Self { name: "foot", symbol: "ft", metres: 0.3048 },
        Self { name: "yard", symbol: "yd", metres: 0.9144 },
        Self { name: "metre", symbol: "m", metres: 1.0 },
        Self { name: "kilometre", symbol: "km", metres: 1e3 },
    ];
}

impl Scene {
    /// The world's unit, if the file gives one and it is a common one.
    pub fn unit(&self) -> Option<Unit> {
        let metres = self.metres_per_unit?;
        Unit::ALL.into_iter().find(|unit| (metres / unit.metres - 1.0).abs() < 1e-6)
    }
}
