//! A prim's attributes as plain numbers and words, through time.

use std::borrow::Cow;
use std::cell::RefCell;

use glam::{DAffine3, DMat4, DQuat, DVec3};

use super::layer::{Stored, Value};
use super::prim::Prim;
use crate::error::{Error, Result, bail};
use crate::scene::{Blend, Samples};

/// The most numbers in all the samples of one attribute, at 8 bytes each.
const MOST_NUMBERS: usize = 1 << 27;

/// How an attribute gets from one time sample to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Interpolation {
    Held,
    Linear,
    Spherical,
}

/// An attribute through time. A sample has every component of every element, with a quaternion's real part last. An
/// attribute that is not there has one empty sample.
pub(super) struct Track {
    pub samples: Samples<Vec<f64>>,
    interpolation: Interpolation,
}

impl Track {
    pub fn is_animated(&self) -> bool {
        self.samples.is_animated()
    }

    pub fn has_one_length(&self) -> bool {
        self.samples.0.windows(2).all(|pair| pair[0].1.len() == pair[1].1.len())
    }

    /// Makes it still.
    pub fn hold_at(&mut self, time: f64) {
        self.samples = Samples::still(self.at(time).into_owned());
    }

    pub fn at(&self, time: f64) -> Cow<'_, [f64]> {
        let (before, after, share) = self.samples.around(time);
        match self.interpolation {
            _ if share == 0.0 || before.len() != after.len() => before.into(),
            Interpolation::Held => before.into(),
            Interpolation::Linear => before.blend(after, share).into(),
            Interpolation::Spherical => {
                rotations(before).blend(&rotations(after), share).iter().flat_map(|turn| turn.to_array()).collect()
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

    /// Whether it has a value, at some time.
    pub fn is_authored(&self, name: &str) -> bool {
        let is_block = |stored: &Stored| matches!(stored, Stored::Ready(Value::Blocked));
        self.stored(name).iter().any(|(_, stored)| !is_block(stored))
    }

    /// The strongest opinion about one field of a property.
    pub fn metadata(&self, name: &str, field: &str) -> Option<&'a Value> {
        self.prim.opinions(name).find_map(|(_, property)| property.fields.get(field))
    }

    pub fn metadata_has(&self, name: &str, field: &str) -> bool {
        self.prim.opinions(name).any(|(_, property)| property.fields.has(field))
    }

    /// As in `point3f[]`. Empty if it is not there.
    pub fn type_of(&self, name: &str) -> &'a str {
        self.prim.opinions(name).map(|(_, it)| &*it.type_name).find(|kind| !kind.is_empty()).unwrap_or_default()
    }

    /// From the strongest layer that has either: the time samples, or else the default. Clips come before a default.
    fn stored(&self, name: &str) -> Vec<(f64, &'a Stored)> {
        let mut samples = Vec::new();
        for (site, property) in self.prim.opinions(name) {
            samples.extend(property.samples.iter().map(|(time, stored)| (site.offset.apply(*time), stored)));
            if samples.is_empty() {
                samples.extend(property.default.iter().map(|stored| (0.0, stored)));
            }
            if !samples.is_empty() {
                break;
            }
        }
        if let Some(clips) = self.prim.clips.as_ref().filter(|_| samples.len() < 2)
            && let clipped @ [_, ..] = &clips.samples(&self.prim.path, name)[..]
        {
            samples = clipped.to_vec();
        }
        samples.retain(|(time, _)| time.is_finite());
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        samples.dedup_by_key(|sample| sample.0);
        if samples.windows(2).all(|pair| pair[0].1.is_same_as(pair[1].1)) {
            samples.truncate(1);
        }
        samples
    }

    /// One that is not there has one sample, the default of its type. One that never changes has one too.
    fn samples<T: Default + PartialEq>(
        &self,
        name: &str,
        mut convert: impl FnMut(Value) -> Result<T>,
    ) -> Result<Samples<T>> {
        let mut samples = Vec::new();
        for (time, stored) in self.stored(name) {
            match stored.get().or_else(|error| bail!("{name} cannot be read, since {error}"))?.into_owned() {
                Value::Blocked => {}
                value => samples.push((time, convert(value)?)),
            }
        }
        if samples.windows(2).all(|pair| pair[0].1 == pair[1].1) {
            return Ok(Samples::still(samples.pop().map(|sample| sample.1).unwrap_or_default()));
        }
        Ok(Samples(samples))
    }

    pub fn note_as_held(&self, name: &str) {
        self.held.borrow_mut().push(name.to_owned());
    }

    /// The value of an attribute that is never interpolated.
    fn held<T: Clone>(&self, name: &str, samples: &Samples<T>) -> T {
        if samples.is_animated() {
            self.note_as_held(name);
        }
        samples.held_at(self.time).clone()
    }

    pub fn word_samples(&self, name: &str) -> Result<Samples<Vec<String>>> {
        self.samples(name, |value| Ok(value.words().to_vec()))
    }

    /// Empty if the attribute is not there, as are all the lists below.
    pub fn words(&self, name: &str) -> Result<Vec<String>> {
        Ok(self.held(name, &self.word_samples(name)?))
    }

    pub fn token(&self, name: &str) -> Result<Option<String>> {
        Ok(self.words(name)?.pop())
    }

    pub fn ids(&self, name: &str) -> Result<Vec<i64>> {
        Ok(self.held(name, &self.samples(name, |value| Ok(value.integers()))?))
    }

    pub fn track(&self, name: &str) -> Result<Track> {
        let (mut interpolation, mut count) = (Interpolation::Held, 0);
        let samples = self.samples(name, |value| {
            match value {
                Value::Reals(_) => interpolation = Interpolation::Linear,
                Value::Rotations(_) => interpolation = Interpolation::Spherical,
                _ => {}
            }
            let Some(numbers) = value.into_reals() else { bail!("{name} is not of a type that it can have") };
            count += numbers.len();
            if count > MOST_NUMBERS {
                bail!(Limit: "the samples of {name} hold more numbers than the limit of {MOST_NUMBERS}");
            }
            Ok(numbers)
        })?;
        Ok(Track { samples, interpolation })
    }

    /// Every component of every element.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        let mut track = self.track(name)?;
        if track.is_animated() {
            self.note_as_held(name);
            track.hold_at(self.time);
        }
        Ok(track.samples.0.swap_remove(0).1)
    }

    /// None if it is not there.
    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        match self.numbers(name)?.first() {
            Some(number) if !number.is_finite() => bail!("{name} is not finite"),
            number => Ok(number.copied()),
        }
    }

    pub fn tuples<const N: usize>(&self, name: &str) -> Result<Vec<[f64; N]>> {
        tuples(&self.numbers(name)?, name).map(<[_]>::to_vec)
    }

    /// USD's act on rows, so they read as glam's columns.
    pub fn matrices(&self, name: &str) -> Result<Vec<DAffine3>> {
        Ok(self.tuples(name)?.iter().map(|entries| DAffine3::from_mat4(DMat4::from_cols_array(entries))).collect())
    }

    /// Counts or indices.
    pub fn naturals(&self, name: &str) -> Result<Vec<usize>> {
        let natural = |x: f64| {
            if (0.0..4e9).contains(&x) { Ok(x as usize) } else { bail!("{name} holds {x}, which is no count or index") }
        };
        self.numbers(name)?.into_iter().map(natural).collect()
    }

    /// The first choice is the default.
    pub fn one_of<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        let Some(word) = self.token(name)? else { return Ok(choices[0].1) };
        match choices.iter().find(|choice| choice.0 == word) {
            Some(choice) => Ok(choice.1),
            None => bail!("{name} is `{word}`, which lissom does not know"),
        }
    }

    pub fn is_left_handed(&self) -> Result<bool> {
        Ok(self.token("orientation")?.as_deref() == Some("leftHanded"))
    }
}

pub(super) fn tuples<'a, const N: usize>(numbers: &'a [f64], name: &str) -> Result<&'a [[f64; N]]> {
    match numbers.as_chunks() {
        (tuples, []) => Ok(tuples),
        _ => bail!("{name} does not have {N} numbers to each element"),
    }
}

pub(super) fn vectors(numbers: &[f64]) -> Vec<DVec3> {
    numbers.as_chunks().0.iter().copied().map(DVec3::from_array).collect()
}

pub(super) fn rotations(numbers: &[f64]) -> Vec<DQuat> {
    numbers.as_chunks().0.iter().copied().map(DQuat::from_array).collect()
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
