//! The line with which an STL or PLY file is signed. Neither format has an up axis or a unit, so this holds them.

use glam::DVec3;

use crate::geometry::AXIS_NAMES;
use crate::scene::{Scene, Unit};

const START: &str = "Tessellated by lissom";

/// As in `Tessellated by lissom, z up, in mm`.
pub(super) fn of(scene: &Scene) -> String {
    let up = DVec3::AXES.into_iter().position(|axis| scene.up == Some(axis));
    let up = up.map(|axis| format!(", {} up", AXIS_NAMES[axis]));
    let unit = scene.unit().filter(|unit| unit.symbol.is_ascii()).map(|unit| format!(", in {}", unit.symbol));
    format!("{START}{}{}", up.unwrap_or_default(), unit.unwrap_or_default())
}

/// Gives a scene what a line says, if it is a signature.
pub(super) fn apply(line: &str, scene: &mut Scene) {
    for clause in line.trim().strip_prefix(START).into_iter().flat_map(|rest| rest.split(", ")) {
        if let Some(axis) = AXIS_NAMES.iter().position(|name| clause == format!("{name} up")) {
            scene.up = Some(DVec3::AXES[axis]);
        } else if let Some(unit) = Unit::ALL.iter().find(|unit| clause.strip_prefix("in ") == Some(unit.symbol)) {
            scene.metres_per_unit = Some(unit.metres);
        }
    }
}
