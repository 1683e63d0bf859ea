//! The units of a representation, and the points and frames that are measured in them.

use glam::{DAffine3, DMat3, DVec3};

use super::syntax::{Record, Value};
use crate::error::Result;
use crate::geometry::{MAX_COORDINATE, is_usable};

/// The longest chain of records that each stand for the next. Real ones have two or three, so a longer one is a cycle.
pub(super) const MAX_CHAIN: usize = 16;

/// Each SI prefix, and its power of ten.
const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// How many millimetres and radians the file's own units are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Units {
    pub millimetres: f64,
    pub radians: f64,
}

impl Default for Units {
    fn default() -> Self {
        Self { millimetres: 1.0, radians: 1.0 }
    }
}

impl Units {
    /// Those of a representation's context. None if it has no unit of length that can be read.
    pub fn of_context(context: Record) -> Option<Self> {
        let [units] = context.own("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2);
        let size_in = |base| units.records().find_map(|unit| size(unit, base));
        Some(Self { millimetres: size_in(("METRE", 3))?, radians: size_in(("RADIAN", 0)).unwrap_or(1.0) })
    }

    pub fn length(self, value: Value) -> Result<f64> {
        Ok((value.real()? * self.millimetres).clamp(-MAX_COORDINATE, MAX_COORDINATE))
    }

    pub fn point(self, value: Value) -> Result<DVec3> {
        let point = value.record()?.among(&["CARTESIAN_POINT"], "a point")?;
        Some(coordinates(point)? * self.millimetres)
            .filter(|&position| is_usable(position))
            .ok_or_else(|| point.error("the point is too far away"))
    }

    /// A `VECTOR`.
    pub fn vector(self, value: Value) -> Result<DVec3> {
        let vector = value.record()?.among(&["VECTOR"], "a vector")?;
        let [_, along, length] = vector.attributes();
        let along = direction(along)?.ok_or_else(|| vector.error("the vector has no direction"))?;
        let length = self.length(length)?;
        Ok(if length == 0.0 { along } else { along * length })
    }

    /// The origin and direction of an `AXIS1_PLACEMENT`.
    pub fn axis(self, value: Value) -> Result<(DVec3, DVec3)> {
        let [_, origin, axis] = value.record()?.attributes();
        Ok((self.point(origin)?, direction(axis)?.unwrap_or(DVec3::Z)))
    }

    /// An `AXIS2_PLACEMENT_3D`, as a rotation and a translation.
    pub fn frame(self, value: Value) -> Result<DAffine3> {
        let [_, origin, z, hint] = value.record()?.among(&["AXIS2_PLACEMENT_3D"], "a placement")?.attributes();
        Ok(DAffine3::from_mat3_translation(rotation(direction(z)?, direction(hint)?), self.point(origin)?))
    }

    /// A frame, or a `CARTESIAN_TRANSFORMATION_OPERATOR_3D`, which may also scale and mirror.
    pub fn transform(self, value: Value) -> Result<DAffine3> {
        let operator = value.record()?;
        if operator.kind() != "CARTESIAN_TRANSFORMATION_OPERATOR_3D" {
            return self.frame(value);
        }
        // Writers disagree on how many names come first.
        let attributes: [Value; 8] = operator.attributes();
        let names = operator.attribute_count().clamp(5, 8) - 5;
        let [x, y, origin, scale, z] = std::array::from_fn(|index| attributes[names + index]);
        let mut linear = rotation(direction(z)?, direction(x)?);
        if direction(y)?.is_some_and(|y| y.dot(linear.y_axis) < 0.0) {
            linear.y_axis = -linear.y_axis;
        }
        let scale = if scale.is_set() { scale.real()? } else { 1.0 };
        Ok(DAffine3::from_mat3_translation(linear * scale, self.point(origin)?))
    }
}

/// A unit's size, if it comes down to the SI unit `name`. That unit itself has the size 10 to the `power`.
fn size(mut unit: Record, (name, power): (&str, i32)) -> Option<f64> {
    let mut factor = 1.0;
    for _ in 0..MAX_CHAIN {
        if !unit.is("CONVERSION_BASED_UNIT") {
            let [prefix, base] = unit.own("SI_UNIT", 1);
            let shift = PREFIXES.iter().find(|(known, _)| *known == prefix.name()).map_or(0, |&(_, shift)| shift);
            let size = factor * 10_f64.powi(power + shift);
            return (base.name() == name && size.is_normal() && size > 0.0).then_some(size);
        }
        let [_, measure] = unit.own("CONVERSION_BASED_UNIT", 1);
        let [value, next] = measure.record().ok()?.own("MEASURE_WITH_UNIT", 0);
        factor *= value.real().ok()?;
        unit = next.record().ok()?;
    }
    None
}

fn coordinates(record: Record) -> Result<DVec3> {
    let [_, list] = record.attributes();
    let mut coordinates = DVec3::ZERO;
    for (axis, value) in list.list().take(3).enumerate() {
        coordinates[axis] = value.real()?;
    }
    Ok(coordinates)
}

/// Of length 1. None if it is unset or zero.
fn direction(value: Value) -> Result<Option<DVec3>> {
    if !value.is_set() {
        return Ok(None);
    }
    Ok(coordinates(value.record()?.among(&["DIRECTION"], "a direction")?)?.try_normalize())
}

/// Its x is the first that does not lie along z, of the hint and the world's x and y.
fn rotation(z: Option<DVec3>, hint: Option<DVec3>) -> DMat3 {
    /// The sine of an angle so small that the plane of its two directions is lost in rounding.
    const PARALLEL: f64 = 1e-9;
    let z = z.unwrap_or(DVec3::Z);
    let across = hint.into_iter().chain([DVec3::X]).map(|x| z.cross(x)).find(|y| y.length() > PARALLEL);
    let y = across.unwrap_or(z.cross(DVec3::Y));
    let x = y.cross(z).normalize();
    DMat3::from_cols(x, z.cross(x), z)
}
