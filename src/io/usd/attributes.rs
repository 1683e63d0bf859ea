//! A prim's attributes as plain numbers and words, whatever precision they were written in, and its transform.

use std::borrow::Cow;

use glam::{DMat4, DQuat, DVec3};
use openusd::sdf::{Path, Value};
use openusd::usd::{Attribute, Prim, TimeCode};

use crate::error::bail;
use crate::io::numbers::quoted;
use crate::{Error, Result};

/// An error of the USD reader, with its causes, on one line.
pub(super) fn failed(error: impl std::fmt::Display) -> Error {
    Error::new(format!("{error:#}").split_whitespace().take(80).collect::<Vec<_>>().join(" "))
}

/// A layer, and a path in it.
type Opinion = (String, Path);

pub(super) struct Attributes(pub Prim);

impl Attributes {
    pub fn path(&self) -> &str {
        self.0.path().as_str()
    }

    /// `openusd` never returns from a query about some malformed names, and names may come from the file.
    fn attribute(&self, name: &str) -> Result<Attribute> {
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | ':')) {
            bail!("{} cannot be an attribute's name", quoted(name));
        }
        Ok(self.0.attribute(name))
    }

    /// One field of one layer's opinion.
    fn field(&self, (layer, path): &Opinion, field: &str) -> Result<Option<Value>> {
        let Some(layer) = self.0.stage().layer(layer) else { return Ok(None) };
        Ok(layer.data().try_field(path, field).map_err(failed)?.map(Cow::into_owned))
    }

    fn has_field(&self, (layer, path): &Opinion, field: &str) -> bool {
        self.0.stage().layer(layer).is_some_and(|layer| layer.data().has_field(path, field))
    }

    /// From the strongest layer that has either: the first time sample, or else the default. `openusd` would let a
    /// weaker layer's samples win, so it is left only the attributes that no layer samples, which clips may.
    fn value(&self, name: &str) -> Result<Option<Value>> {
        let attribute = self.attribute(name)?;
        let opinions = attribute.property_stack().map_err(failed)?;
        let mut found = None;
        if opinions.iter().any(|opinion| self.has_field(opinion, "timeSamples")) {
            for opinion in &opinions {
                found = match self.field(opinion, "timeSamples")? {
                    _ if found.is_some() => break,
                    Some(Value::TimeSamples(samples)) if !samples.is_empty() => {
                        samples.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, value)| value)
                    }
                    _ => self.field(opinion, "default")?,
                };
            }
        } else {
            let first = attribute.time_sample_times().map_err(failed)?.first().copied().map(TimeCode::new);
            found = attribute.get_at::<Value>(first).map_err(failed)?;
        }
        Ok(found.filter(|value| !matches!(value, Value::None | Value::ValueBlock)))
    }

    /// The operations of its transform that are animated by a spline.
    pub fn splined_operations(&self) -> Result<Vec<String>> {
        let mut operations = self.value("xformOpOrder")?.map(words).unwrap_or_default();
        operations.retain(|name| {
            let opinions = self.attribute(name).and_then(|attribute| attribute.property_stack().map_err(failed));
            opinions.iter().flatten().any(|opinion| self.has_field(opinion, "spline"))
        });
        Ok(operations)
    }

    /// The prims that it refers to and that have brought no opinion, of which `openusd` says nothing.
    pub fn missing_references(&self) -> Result<Vec<String>> {
        let (opinions, mut targets) = (self.0.prim_stack().map_err(failed)?, Vec::new());
        for opinion in opinions.iter().rev() {
            if let Some(Value::ReferenceListOp(list)) = self.field(opinion, "references")? {
                targets.retain(|target| !list.explicit && !list.deleted_items.contains(target));
                targets.extend(
                    [list.explicit_items, list.added_items, list.prepended_items, list.appended_items].concat(),
                );
            }
        }
        let is_missing = |path: &Path| !path.is_empty() && !opinions.iter().any(|opinion| opinion.1 == *path);
        targets.retain(|target| is_missing(&target.prim_path));
        Ok(targets.iter().map(|target| format!("@{}@<{}>", target.asset_path, target.prim_path)).collect())
    }

    /// `primvars:st`, or else the first primvar that has the type of texture coordinates.
    pub fn name_of_uvs(&self) -> Result<String> {
        let names = self.0.property_names().map_err(failed)?;
        let is_uvs = |name: &&str| {
            let kind = self.attribute(name).ok().and_then(|attribute| attribute.type_name().ok()?);
            name.starts_with("primvars:") && kind.is_some_and(|kind| kind.as_str().starts_with("texCoord2"))
        };
        let mut names = names.iter().map(|name| name.as_str());
        Ok(names
            .clone()
            .find(|&name| name == "primvars:st")
            .or_else(|| names.find(is_uvs))
            .unwrap_or("primvars:st")
            .into())
    }

    pub fn token(&self, name: &str) -> Result<Option<String>> {
        Ok(self.value(name)?.and_then(|value| words(value).pop()))
    }

    pub fn interpolation(&self, primvar: &str) -> Result<String> {
        let stated = self.attribute(primvar)?.get_metadata::<Value>("interpolation").map_err(failed)?;
        Ok(stated.and_then(|value| words(value).pop()).unwrap_or("constant".into()))
    }

    /// Every component of every element. Empty if the attribute is not there.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        macro_rules! flat {
            ($items:expr $(, $field:ident)+) => {
                $items.iter().flat_map(|item| [$(f64::from(item.$field)),+]).collect()
            };
            ($items:expr) => {
                $items.iter().map(|&item| f64::from(item)).collect()
            };
        }
        Ok(match self.value(name)? {
            None => Vec::new(),
            Some(Value::Int(x)) => flat!([x]),
            Some(Value::Int64(x)) => vec![x as f64],
            Some(Value::Half(x)) => flat!([x]),
            Some(Value::Float(x)) => flat!([x]),
            Some(Value::Double(x)) => vec![x],
            Some(Value::IntVec(xs)) => flat!(xs),
            Some(Value::UintVec(xs)) => flat!(xs),
            Some(Value::HalfVec(xs)) => flat!(xs),
            Some(Value::FloatVec(xs)) => flat!(xs),
            Some(Value::DoubleVec(xs)) => xs,
            Some(Value::Vec2f(v)) => flat!([v], x, y),
            Some(Value::Vec2d(v)) => vec![v.x, v.y],
            Some(Value::Vec3h(v)) => flat!([v], x, y, z),
            Some(Value::Vec3f(v)) => flat!([v], x, y, z),
            Some(Value::Vec3d(v)) => vec![v.x, v.y, v.z],
            Some(Value::Quath(q)) => flat!([q], x, y, z, w),
            Some(Value::Quatf(q)) => flat!([q], x, y, z, w),
            Some(Value::Quatd(q)) => vec![q.x, q.y, q.z, q.w],
            Some(Value::Vec2hVec(vs)) => flat!(vs, x, y),
            Some(Value::Vec2fVec(vs)) => flat!(vs, x, y),
            Some(Value::Vec2dVec(vs)) => vs.iter().flat_map(|v| [v.x, v.y]).collect(),
            Some(Value::Vec3hVec(vs)) => flat!(vs, x, y, z),
            Some(Value::Vec3fVec(vs)) => flat!(vs, x, y, z),
            Some(Value::Vec3dVec(vs)) => vs.iter().flat_map(|v| [v.x, v.y, v.z]).collect(),
            Some(Value::Matrix4d(matrix)) => matrix.0.into(),
            Some(_) => bail!("{name} is not of a type that it can have"),
        })
    }

    pub fn tuples<const N: usize>(&self, name: &str) -> Result<Vec<[f64; N]>> {
        match self.numbers(name)?.as_chunks() {
            (tuples, []) => Ok(tuples.to_vec()),
            _ => bail!("{name} does not have {N} numbers to each element"),
        }
    }

    /// Counts or indices.
    pub fn naturals(&self, name: &str) -> Result<Vec<usize>> {
        let natural = |x: f64| {
            if (0.0..4e9).contains(&x) { Ok(x as usize) } else { bail!("{name} holds {x}, which is no count or index") }
        };
        self.numbers(name)?.into_iter().map(natural).collect()
    }

    /// A primvar's values, through its indices if it has any.
    pub fn primvar<const N: usize>(&self, name: &str) -> Result<Vec<[f64; N]>> {
        let (values, indices) = (self.tuples::<N>(name)?, self.naturals(&format!("{name}:indices"))?);
        let indexed: Option<Vec<_>> = indices.iter().map(|&index| values.get(index).copied()).collect();
        match indexed {
            _ if !values.as_flattened().iter().all(|value| value.abs() < 1e9) => bail!("{name} is not finite"),
            Some(indexed) => Ok(if indices.is_empty() { values } else { indexed }),
            None => bail!("{name} has an index past its values"),
        }
    }

    /// Applies the whole `xformOpOrder`, within `parent`. USD's matrices act on rows, so they read as glam's columns.
    pub fn transform(&self, parent: DMat4) -> Result<DMat4> {
        let mut matrix = parent;
        for operation in self.value("xformOpOrder")?.map(words).unwrap_or_default() {
            if operation == "!resetXformStack!" {
                matrix = DMat4::IDENTITY;
                continue;
            }
            let name = operation.trim_start_matches("!invert!");
            let kind = name.split(':').nth(1).unwrap_or_default();
            let (verb, axes) = kind.split_at(kind.find(['X', 'Y', 'Z']).unwrap_or(kind.len()));
            let axes: Vec<usize> = axes.chars().filter_map(|axis| "XYZ".find(axis)).collect();
            let turn = |axis: usize, degrees: f64| DMat4::from_axis_angle(DVec3::AXES[axis], degrees.to_radians());
            let step = match (verb, &axes[..], &self.numbers(name)?[..]) {
                (.., []) => DMat4::IDENTITY,
                ("translate", [], &[x, y, z]) => DMat4::from_translation(DVec3::new(x, y, z)),
                ("translate", &[axis], &[by]) => DMat4::from_translation(DVec3::AXES[axis] * by),
                ("scale", [], &[x, y, z]) => DMat4::from_scale(DVec3::new(x, y, z)),
                ("scale", &[axis], &[by]) => DMat4::from_scale(DVec3::ONE + DVec3::AXES[axis] * (by - 1.0)),
                ("rotate", &[axis], &[degrees]) => turn(axis, degrees),
                ("rotate", [_, _, _], degrees @ [_, _, _]) => {
                    axes.iter().rev().map(|&axis| turn(axis, degrees[axis])).product()
                }
                ("orient", [], &[x, y, z, w]) => DMat4::from_quat(DQuat::from_xyzw(x, y, z, w).normalize()),
                ("transform", [], values) if values.len() == 16 => DMat4::from_cols_slice(values),
                _ => bail!("the transform {name} cannot be applied"),
            };
            matrix *= if name == operation { step } else { step.inverse() };
        }
        Ok(matrix)
    }
}

fn words(value: Value) -> Vec<String> {
    match value {
        Value::Token(token) => vec![token.as_str().into()],
        Value::String(word) => vec![word],
        Value::TokenVec(tokens) => tokens.iter().map(|token| token.as_str().into()).collect(),
        Value::StringVec(words) => words,
        _ => Vec::new(),
    }
}

/// Cuts `items` into runs of these lengths, which must use them all.
pub(super) fn runs<'a, T>(
    mut items: &'a [T],
    lengths: impl IntoIterator<Item = usize>,
    name: &str,
) -> Result<Vec<&'a [T]>> {
    let count = items.len();
    let runs: Option<Vec<_>> = lengths.into_iter().map(|length| items.split_off(..length)).collect();
    runs.filter(|_| items.is_empty())
        .ok_or_else(|| Error::new(format!("{name} has {count} elements, which is not what its counts add up to")))
}
