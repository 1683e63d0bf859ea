//! Values that lie on a mesh: one for all of it, or for each face, point or corner.

use super::attributes::{Attributes, words};
use crate::error::{Result, bail};

/// What a primvar has one element for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rate {
    Mesh,
    Face,
    Point,
    Corner,
}

/// An index, or a count, at each rate.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub face: usize,
    pub point: usize,
    pub corner: usize,
}

pub(super) struct Primvar<const N: usize> {
    pub rate: Rate,
    pub values: Vec<[f64; N]>,
    /// Empty, or for each element an index into `values`.
    indices: Vec<usize>,
}

impl<const N: usize> Primvar<N> {
    /// None if it is not there. It must have one of `rates`, and as many elements as `counts` says.
    pub fn read(prim: &Attributes, name: &str, counts: Place, rates: &[Rate]) -> Result<Option<Self>> {
        let values = prim.tuples::<N>(name)?;
        if values.is_empty() {
            return Ok(None);
        }
        if !values.as_flattened().iter().all(|value| value.abs() < 1e9) {
            bail!("{name} is not finite");
        }
        let indices = prim.naturals(&format!("{name}:indices"))?;
        if indices.iter().any(|&index| index >= values.len()) {
            bail!("{name} has an index past its values");
        }
        let stated = prim.metadata(name, "interpolation")?.and_then(|value| words(&value).pop());
        let interpolation = stated.as_deref().unwrap_or(if name == "normals" { "vertex" } else { "constant" });
        let (rate, wanted) = match interpolation {
            "constant" => (Rate::Mesh, 1),
            "uniform" => (Rate::Face, counts.face),
            "vertex" | "varying" => (Rate::Point, counts.point),
            _ => (Rate::Corner, counts.corner),
        };
        let count = if indices.is_empty() { values.len() } else { indices.len() };
        if !rates.contains(&rate) || count != wanted {
            bail!("{name} has {count} {interpolation} values");
        }
        Ok(Some(Self { rate, values, indices }))
    }

    /// Which of the values is at a place.
    pub fn index(&self, place: Place) -> usize {
        let element = match self.rate {
            Rate::Mesh => 0,
            Rate::Face => place.face,
            Rate::Point => place.point,
            Rate::Corner => place.corner,
        };
        self.indices.get(element).copied().unwrap_or(element)
    }

    pub fn value(&self, place: Place) -> [f64; N] {
        self.values[self.index(place)]
    }
}

/// `primvars:st`, or else the first primvar that has the type of texture coordinates.
pub(super) fn name_of_uvs<'a>(prim: &Attributes<'a>) -> Result<&'a str> {
    const USUAL: &str = "primvars:st";
    if prim.is_authored(USUAL) {
        return Ok(USUAL);
    }
    let names = prim.prim.sites.iter().flat_map(|site| &site.properties).map(|name| name.as_str());
    let mut names: Vec<&str> = names.filter(|name| name.starts_with("primvars:")).collect();
    names.sort_unstable();
    for name in names {
        let kind = prim.metadata(name, "typeName")?.and_then(|kind| words(&kind).pop());
        if kind.is_some_and(|kind| kind.starts_with("texCoord2")) {
            return Ok(name);
        }
    }
    Ok(USUAL)
}
