//! The ruler, and how lengths are written.

use lissom::glam::DVec3;

use super::Session;
use crate::viewer::action::Tab;

/// A number to five significant digits, with no zeros at its end.
pub(in crate::viewer) fn rounded(value: f64) -> String {
    rounded_to(value, 5)
}

pub(in crate::viewer) fn rounded_to(value: f64, digits: usize) -> String {
    let short = format!("{value:.0$e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-5..1e10).contains(&short.abs()) { (short + 0.0).to_string() } else { format!("{short:e}") }
}

impl Session {
    /// What follows a length, with its space. Empty unless the file names a common unit.
    pub fn unit(&self) -> String {
        self.document.scene().unit().map_or_else(String::new, |unit| format!(" {}", unit.symbol))
    }

    /// A length, or with a `power` of "²" or "³", an area or a volume.
    pub fn quantity(&self, value: f64, power: &str) -> String {
        format!("{}{}{}", rounded(value), self.unit(), if self.unit().is_empty() { "" } else { power })
    }

    /// Three lengths. One that is only rounding beside the others is 0.
    pub fn lengths(&self, lengths: DVec3) -> String {
        let noise = 1e-7 * lengths.max_element();
        let texts = lengths.to_array().map(|length| rounded(if length <= noise { 0.0 } else { length }));
        texts.join(" × ") + &self.unit()
    }

    /// How a surface bends, from its principal curvatures: its radius in words, and its diameter if it is round.
    pub fn radius_and_diameter(&self, curvatures: [f64; 2]) -> (Option<String>, Option<String>) {
        let flat = 1e-4 / self.bounds().diagonal();
        match curvatures.map(|curvature| (curvature.abs() > flat).then(|| 1.0 / curvature.abs())) {
            [None, _] => (None, None),
            [Some(a), Some(b)] if b > 1.001 * a => (Some(format!("{} and {}", rounded(a), self.quantity(b, ""))), None),
            [Some(radius), _] => (Some(self.quantity(radius, "")), Some(self.quantity(2.0 * radius, ""))),
        }
    }

    /// The same in a line.
    pub fn bend(&self, curvatures: [f64; 2]) -> String {
        match self.radius_and_diameter(curvatures) {
            (None, _) => "flat".into(),
            (Some(radii), None) => format!("radii {radii}"),
            (Some(radius), Some(diameter)) => {
                format!("radius {}, diameter {diameter}", radius.trim_end_matches(&self.unit()))
            }
        }
    }

    pub(super) fn toggle_ruler(&mut self) {
        self.ruler = self.ruler.take().xor(Some(Vec::new()));
        if self.ruler.is_some() {
            self.tab = Tab::Measure;
        }
    }

    /// A third point starts a new measurement.
    pub(super) fn measure(&mut self, point: DVec3, curvatures: Option<[f64; 2]>) {
        self.curvatures = curvatures;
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
