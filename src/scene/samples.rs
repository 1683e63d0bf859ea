//! Values that change with time.

use glam::{DAffine3, DMat4, DQuat, DVec3, Vec3};

/// Values at one or more ascending time codes. Between two a value is blended, and past the ends it is held.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Samples<T>(pub Vec<(f64, T)>);

impl<T> Samples<T> {
    pub fn still(value: T) -> Self {
        Self(vec![(0.0, value)])
    }

    pub fn is_animated(&self) -> bool {
        self.0.len() > 1
    }

    /// The times at which it changes course. None if it is still.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.0.iter().filter(|_| self.is_animated()).map(|(time, _)| *time)
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|(_, value)| value)
    }

    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Samples<U> {
        Samples(self.0.iter().map(|(time, value)| (*time, convert(value))).collect())
    }

    /// Adds a sample, or replaces the one at that time.
    pub fn set(&mut self, time: f64, value: T) {
        let index = self.0.partition_point(|(at, _)| *at < time);
        if self.0.get(index).is_some_and(|(at, _)| *at == time) {
            self.0[index].1 = value;
        } else {
            self.0.insert(index, (time, value));
        }
    }

    /// The samples on each side of `time`, and the share of the way from the first to the second.
    pub fn around(&self, time: f64) -> (&T, &T, f64) {
        let next = self.0.partition_point(|(at, _)| *at <= time);
        let ((start, before), (end, after)) = (&self.0[next.max(1) - 1], &self.0[next.min(self.0.len() - 1)]);
        (before, after, if start < end && *start < time { (time - start) / (end - start) } else { 0.0 })
    }

    /// The last sample that is not after `time`, or else the first.
    pub fn held_at(&self, time: f64) -> &T {
        self.around(time).0
    }
}

impl<T: Blend> Samples<T> {
    pub fn at(&self, time: f64) -> T {
        match self.around(time) {
            (only, _, 0.0) => only.clone(),
            (before, after, share) => before.blend(after, share),
        }
    }
}

/// How a value gets from one sample to the next.
pub(crate) trait Blend: Clone {
    fn blend(&self, next: &Self, share: f64) -> Self;
}

impl Blend for f64 {
    fn blend(&self, next: &Self, share: f64) -> Self {
        self * (1.0 - share) + next * share
    }
}

impl Blend for DVec3 {
    fn blend(&self, next: &Self, share: f64) -> Self {
        self.lerp(*next, share)
    }
}

impl Blend for Vec3 {
    fn blend(&self, next: &Self, share: f64) -> Self {
        self.lerp(*next, share as f32)
    }
}

impl Blend for DQuat {
    fn blend(&self, next: &Self, share: f64) -> Self {
        self.slerp(*next, share)
    }
}

/// Entry by entry, so a reader samples a turning node closely.
impl Blend for DAffine3 {
    fn blend(&self, next: &Self, share: f64) -> Self {
        Self::from_mat4(DMat4::from(*self) * (1.0 - share) + DMat4::from(*next) * share)
    }
}

/// A list that changes its length is held.
impl<T: Blend> Blend for Vec<T> {
    fn blend(&self, next: &Self, share: f64) -> Self {
        if self.len() != next.len() {
            return self.clone();
        }
        self.iter().zip(next).map(|(before, after)| before.blend(after, share)).collect()
    }
}
