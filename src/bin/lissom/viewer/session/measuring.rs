//! The ruler, and how lengths are written.

use lissom::glam::DVec3;

use super::Session;
use crate::viewer::action::Tab;

/// A number to five significant digits, with no zeros at its end.
pub(in crate::viewer) fn rounded(value: f64) -> String {
    let short = format!("{value:.4e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-5..1e10).contains(&short.abs()) { (short + 0.0).to_string() } else { format!("{short:e}") }
}

impl Session {
    /// What follows a length, with its space. Empty unless the file names a common unit.
    pub fn unit(&self) -> &'static str {
        let units = [(1e-3, " mm"), (1e-2, " cm"), (0.0254, " in"), (0.3048, " ft"), (1.0, " m")];
        let metres = self.document.scene().metres_per_unit.unwrap_or(0.0);
        units.into_iter().find(|(size, _)| (metres / size - 1.0).abs() < 1e-6).map_or("", |(_, name)| name)
    }

    /// A length, or with a `power` of "²" or "³", an area or a volume.
    pub fn quantity(&self, value: f64, power: &str) -> String {
        format!("{}{}{}", rounded(value), self.unit(), if self.unit().is_empty() { "" } else { power })
    }

    /// Three lengths. One that is only rounding beside the others is 0.
    pub fn lengths(&self, lengths: DVec3) -> String {
        let noise = 1e-7 * lengths.max_element();
        let texts = lengths.to_array().map(|length| rounded(if length <= noise { 0.0 } else { length }));
        texts.join(" × ") + self.unit()
    }

    /// How a surface bends, from its principal curvatures.
    pub fn bend(&self, curvatures: [f64; 2]) -> String {
        let flat = 1e-4 / self.bounds().diagonal();
        match curvatures.map(|curvature| (curvature.abs() > flat).then(|| 1.0 / curvature.abs())) {
            [None, _] => "flat".into(),
            [Some(a), Some(b)] if b > 1.001 * a => format!("radii {} and {}", rounded(a), self.quantity(b, "")),
            [Some(radius), _] => format!("radius {}, diameter {}", rounded(radius), self.quantity(2.0 * radius, "")),
        }
    }

    pub(super) fn toggle_ruler(&mut self) {
        self.ruler = self.ruler.take().xor(Some(Vec::new()));
        if self.ruler.is_some() {
            self.tab = Tab::Measure;
        }
    }

    /// A third point starts a new measurement.
    pub(super) fn measure(&mut self, point: DVec3) {
        let ends = self.ruler.get_or_insert_default();
        if ends.len() == 2 {
            ends.clear();
        }
        ends.push(point);
    }

    /// From the ruler's first end to its second.
    pub fn measured(&self) -> Option<DVec3> {
        if let Some(&[from, to]) = self.ruler.as_deref() { Some(to - from) } else { None }
    }
}
