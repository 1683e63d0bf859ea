//! A prim's attributes as plain numbers and words, whatever precision they were written in.

use std::borrow::Cow;
use std::cell::RefCell;

use glam::DQuat;
use openusd::sdf::{Path, Value};
use openusd::usd::TimeCode;

use super::prim::{Prim, Site, failed};
use crate::error::{Error, Result, bail};
use crate::io::numbers::quoted;
use crate::scene::Samples;

/// How an attribute gets from one time sample to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Blend {
    Held,
    Linear,
    Spherical,
}

/// An attribute's value at one time: every component of every element, with a quaternion's real part last.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Numbers {
    pub values: Vec<f64>,
    blend: Blend,
}

/// An attribute through time. One that is not there has one empty sample.
pub(super) struct Track(pub Samples<Numbers>);

impl Track {
    pub fn is_animated(&self) -> bool {
        self.0.0.len() > 1
    }

    /// The times at which it changes course. None if it is still.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.0.0.iter().filter(|_| self.is_animated()).map(|(time, _)| *time)
    }

    pub fn has_one_length(&self) -> bool {
        self.0.0.windows(2).all(|pair| pair[0].1.values.len() == pair[1].1.values.len())
    }

    /// Makes it still.
    pub fn hold_at(&mut self, time: f64) {
        self.0 = Samples(vec![(0.0, Numbers { values: self.at(time).into_owned(), blend: Blend::Held })]);
    }

    pub fn at(&self, time: f64) -> Cow<'_, [f64]> {
        let (Numbers { values: before, blend }, Numbers { values: after, .. }, share) = self.0.around(time);
        if share == 0.0 || before.len() != after.len() {
            return before.into();
        }
        match blend {
            Blend::Held => before.into(),
            Blend::Linear => before.iter().zip(after).map(|(a, b)| a * (1.0 - share) + b * share).collect(),
            Blend::Spherical => {
                let pairs = before.as_chunks().0.iter().zip(after.as_chunks().0);
                pairs.flat_map(|(&a, &b)| DQuat::from_array(a).slerp(DQuat::from_array(b), share).to_array()).collect()
            }
        }
    }
}

/// A prim, read at one time code.
pub(super) struct Attributes<'a> {
    pub prim: &'a Prim,
    pub time: f64,
    /// The attributes that change, and were read at that time alone.
    pub held: RefCell<Vec<String>>,
}

impl<'a> Attributes<'a> {
    pub fn new(prim: &'a Prim, time: f64) -> Self {
        Self { prim, time, held: RefCell::default() }
    }

    /// The sites that have this property, strongest first, each with the property's path there.
    fn sites(&self, name: &str) -> impl Iterator<Item = (&Site, Path)> {
        let authors = self.prim.sites.iter().filter(move |site| site.properties.iter().any(|it| it.as_str() == name));
        authors.filter_map(move |site| Some((site, site.path.append_property(name).ok()?)))
    }

    pub fn is_authored(&self, name: &str) -> bool {
        self.sites(name).next().is_some()
    }

    /// The strongest opinion about one field of an attribute.
    pub fn metadata(&self, name: &str, field: &str) -> Result<Option<Value>> {
        for (site, path) in self.sites(name) {
            if let Some(value) = site.with_field(&self.prim.stage, &path, field, |value| Ok(value.clone()))? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// From the strongest layer that has either: the time samples, or else the default. Those that never change come
    /// as one.
    fn samples<T: PartialEq>(&self, name: &str, convert: impl Fn(&Value) -> Result<T>) -> Result<Vec<(f64, T)>> {
        let convert_all = |samples: &mut dyn Iterator<Item = (f64, &Value)>| -> Result<Vec<(f64, T)>> {
            let present = samples.filter(|(time, value)| time.is_finite() && !is_block(value));
            present.map(|(time, value)| Ok((time, convert(value)?))).collect()
        };
        let mut found = None;
        for (site, path) in self.sites(name) {
            let timed = site.with_field(&self.prim.stage, &path, "timeSamples", |value| match value {
                Value::TimeSamples(samples) if !samples.is_empty() => {
                    convert_all(&mut samples.iter().map(|(time, value)| (site.offset.apply(*time), value))).map(Some)
                }
                _ => Ok(None),
            })?;
            found = match timed.flatten() {
                None => site.with_field(&self.prim.stage, &path, "default", |value| {
                    convert_all(&mut std::iter::once((0.0, value)))
                })?,
                samples => samples,
            };
            if found.is_some() {
                break;
            }
        }
        if self.prim.is_under_clips && found.as_ref().is_none_or(|samples| samples.len() < 2) {
            let clipped = self.samples_from_clips(name)?;
            if !clipped.is_empty() {
                found = Some(convert_all(&mut clipped.iter().map(|(time, value)| (*time, value)))?);
            }
        }
        let mut samples = found.unwrap_or_default();
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        samples.dedup_by_key(|sample| sample.0);
        if samples.windows(2).all(|pair| pair[0].1 == pair[1].1) {
            samples.truncate(1);
        }
        Ok(samples)
    }

    fn samples_from_clips(&self, name: &str) -> Result<Vec<(f64, Value)>> {
        check_name(name)?;
        let attribute = self.prim.stage.prim(self.prim.path.clone()).attribute(name);
        let mut samples = Vec::new();
        for time in attribute.time_sample_times().map_err(failed)? {
            let value = attribute.get_at::<Value>(Some(TimeCode::new(time))).map_err(failed)?;
            samples.extend(value.map(|value| (time, value)));
        }
        Ok(samples)
    }

    pub fn note_as_held(&self, name: &str) {
        self.held.borrow_mut().push(name.to_owned());
    }

    /// The value of an attribute that is never interpolated. Empty if it is not there.
    fn stepped<T: PartialEq>(&self, name: &str, convert: impl Fn(&Value) -> Result<Vec<T>>) -> Result<Vec<T>> {
        let mut samples = self.samples(name, convert)?;
        if samples.len() > 1 {
            self.note_as_held(name);
        }
        samples.truncate(samples.partition_point(|sample| sample.0 <= self.time).max(1));
        Ok(samples.pop().map(|sample| sample.1).unwrap_or_default())
    }

    pub fn words(&self, name: &str) -> Result<Vec<String>> {
        self.stepped(name, |value| Ok(words(value)))
    }

    pub fn token(&self, name: &str) -> Result<Option<String>> {
        Ok(self.words(name)?.pop())
    }

    pub fn ids(&self, name: &str) -> Result<Vec<i64>> {
        self.stepped(name, |value| match value {
            Value::Int64Vec(ids) => Ok(ids.clone()),
            _ => Ok(numbers(name, value)?.values.into_iter().map(|id| id as i64).collect()),
        })
    }

    pub fn track(&self, name: &str) -> Result<Track> {
        let mut samples = self.samples(name, |value| numbers(name, value))?;
        if samples.is_empty() {
            samples.push((0.0, Numbers { values: Vec::new(), blend: Blend::Held }));
        }
        Ok(Track(Samples(samples)))
    }

    /// Every component of every element. Empty if the attribute is not there.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        let mut track = self.track(name)?;
        if track.is_animated() {
            self.note_as_held(name);
            return Ok(track.at(self.time).into_owned());
        }
        Ok(track.0.0.swap_remove(0).1.values)
    }

    pub fn tuples<const N: usize>(&self, name: &str) -> Result<Vec<[f64; N]>> {
        tuples(&self.numbers(name)?, name).map(<[_]>::to_vec)
    }

    /// Counts or indices.
    pub fn naturals(&self, name: &str) -> Result<Vec<usize>> {
        let natural = |x: f64| {
            if (0.0..4e9).contains(&x) { Ok(x as usize) } else { bail!("{name} holds {x}, which is no count or index") }
        };
        self.numbers(name)?.into_iter().map(natural).collect()
    }
}

/// `openusd` never returns from a query about some malformed names, and names may come from the file.
pub(super) fn check_name(name: &str) -> Result<()> {
    if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | ':')) {
        bail!("{} cannot be an attribute's name", quoted(name));
    }
    Ok(())
}

fn is_block(value: &Value) -> bool {
    matches!(value, Value::None | Value::ValueBlock)
}

fn numbers(name: &str, value: &Value) -> Result<Numbers> {
    macro_rules! flat {
        ($items:expr $(, $field:ident)+) => {
            $items.iter().flat_map(|item| [$(f64::from(item.$field)),+]).collect()
        };
        ($items:expr) => {
            $items.iter().map(|&item| f64::from(item)).collect()
        };
    }
    let (blend, values) = match value {
        Value::Int(x) => (Blend::Held, flat!([*x])),
        Value::IntVec(xs) => (Blend::Held, flat!(xs)),
        Value::UintVec(xs) => (Blend::Held, flat!(xs)),
        // `openusd` gives this for any time sample that is spelled as a whole number.
        Value::Int64(x) => (Blend::Linear, vec![*x as f64]),
        Value::Half(x) => (Blend::Linear, flat!([*x])),
        Value::Float(x) => (Blend::Linear, flat!([*x])),
        Value::Double(x) => (Blend::Linear, vec![*x]),
        Value::HalfVec(xs) => (Blend::Linear, flat!(xs)),
        Value::FloatVec(xs) => (Blend::Linear, flat!(xs)),
        Value::DoubleVec(xs) => (Blend::Linear, xs.clone()),
        Value::Vec2f(v) => (Blend::Linear, flat!([v], x, y)),
        Value::Vec2d(v) => (Blend::Linear, flat!([v], x, y)),
        Value::Vec3h(v) => (Blend::Linear, flat!([v], x, y, z)),
        Value::Vec3f(v) => (Blend::Linear, flat!([v], x, y, z)),
        Value::Vec3d(v) => (Blend::Linear, flat!([v], x, y, z)),
        Value::Vec2hVec(vs) => (Blend::Linear, flat!(vs, x, y)),
        Value::Vec2fVec(vs) => (Blend::Linear, flat!(vs, x, y)),
        Value::Vec2dVec(vs) => (Blend::Linear, flat!(vs, x, y)),
        Value::Vec3hVec(vs) => (Blend::Linear, flat!(vs, x, y, z)),
        Value::Vec3fVec(vs) => (Blend::Linear, flat!(vs, x, y, z)),
        Value::Vec3dVec(vs) => (Blend::Linear, flat!(vs, x, y, z)),
        Value::Matrix4d(matrix) => (Blend::Linear, matrix.0.into()),
        Value::Quath(q) => (Blend::Spherical, flat!([q], x, y, z, w)),
        Value::Quatf(q) => (Blend::Spherical, flat!([q], x, y, z, w)),
        Value::Quatd(q) => (Blend::Spherical, flat!([q], x, y, z, w)),
        Value::QuathVec(qs) => (Blend::Spherical, flat!(qs, x, y, z, w)),
        Value::QuatfVec(qs) => (Blend::Spherical, flat!(qs, x, y, z, w)),
        Value::QuatdVec(qs) => (Blend::Spherical, flat!(qs, x, y, z, w)),
        _ => bail!("{name} is not of a type that it can have"),
    };
    Ok(Numbers { values, blend })
}

pub(super) fn tuples<'a, const N: usize>(numbers: &'a [f64], name: &str) -> Result<&'a [[f64; N]]> {
    match numbers.as_chunks() {
        (tuples, []) => Ok(tuples),
        _ => bail!("{name} does not have {N} numbers to each element"),
    }
}

pub(super) fn words(value: &Value) -> Vec<String> {
    match value {
        Value::Token(token) => vec![token.as_str().into()],
        Value::String(word) => vec![word.clone()],
        Value::TokenVec(tokens) => tokens.iter().map(|token| token.as_str().into()).collect(),
        Value::StringVec(words) => words.clone(),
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
