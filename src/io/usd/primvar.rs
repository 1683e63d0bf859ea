//! Values that lie on a surface: one for all of it, or for each face, point or corner.

use super::attributes::Attributes;
use super::layer::Value;
use crate::error::{Result, bail};

/// What a primvar has one element for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rate {
    Mesh,
    Face,
    /// Blended as the points are.
    Point,
    /// At the points, and blended linearly.
    Varying,
    Corner,
}

/// An index, or a count, at each rate.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub face: usize,
    pub point: usize,
    pub corner: usize,
}

impl Place {
    fn at(self, rate: Rate) -> Option<usize> {
        match rate {
            Rate::Mesh => None,
            Rate::Face => Some(self.face),
            Rate::Point | Rate::Varying => Some(self.point),
            Rate::Corner => Some(self.corner),
        }
    }
}

pub(super) struct Primvar<const N: usize> {
    pub rate: Rate,
    pub values: Vec<[f64; N]>,
    /// Empty, or for each element an index into `values`.
    indices: Vec<usize>,
}

impl<const N: usize> Primvar<N> {
    /// None if it is not there. It must have as many elements as `counts` says. Of each, the first `N` numbers are kept.
    pub fn read(prim: &Attributes, name: &str, counts: Place) -> Result<Option<Self>> {
        let numbers = prim.numbers(name)?;
        if numbers.is_empty() {
            return Ok(None);
        }
        if !numbers.iter().all(|value| value.abs() < 1e9) {
            bail!("{name} is not finite");
        }
        let width = (2..=4).find(|width: &usize| prim.type_of(name).contains(&width.to_string())).unwrap_or(N);
        let Some(values) = numbers.chunks(width).map(|value| value.first_chunk().copied()).collect::<Option<Vec<_>>>()
        else {
            bail!("{name} does not have {N} numbers to each element");
        };
        let indices = prim.naturals(&format!("{name}:indices"))?;
        if indices.iter().any(|&index| index >= values.len()) {
            bail!("{name} has an index past its values");
        }
        let stated = prim.metadata(name, "interpolation").and_then(Value::word);
        let interpolation = stated.unwrap_or(if name == "normals" { "vertex" } else { "constant" });
        let rate = match interpolation {
            "constant" => Rate::Mesh,
            "uniform" => Rate::Face,
            "vertex" => Rate::Point,
            "varying" => Rate::Varying,
            _ => Rate::Corner,
        };
        let count = if indices.is_empty() { values.len() } else { indices.len() };
        if let Some(wanted) = counts.at(rate).filter(|&wanted| wanted != count) {
            bail!("{name} has {count} {interpolation} values, and not {wanted}");
        }
        Ok(Some(Self { rate, values, indices }))
    }

    /// Which of the values is at a place.
    pub fn index(&self, place: Place) -> usize {
        let element = place.at(self.rate).unwrap_or(0);
        self.indices.get(element).copied().unwrap_or(element)
    }

    pub fn value(&self, place: Place) -> [f64; N] {
        self.values[self.index(place)]
    }

    pub fn varies_within_faces(&self) -> bool {
        !matches!(self.rate, Rate::Mesh | Rate::Face)
    }
}
