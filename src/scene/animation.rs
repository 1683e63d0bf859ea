//! Transforms and points that change with time.

use glam::{DAffine3, DMat4, DVec3};

/// Values at one or more ascending time codes. Between two a value is interpolated, and past the ends it is held.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Samples<T>(pub Vec<(f64, T)>);

impl<T> Samples<T> {
    /// The times of the first and the last.
    pub fn span(&self) -> [f64; 2] {
        [self.0[0].0, self.0[self.0.len() - 1].0]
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
}

impl Samples<DAffine3> {
    /// Matrices blend entry by entry, so a reader samples a turning node closely.
    pub fn at(&self, time: f64) -> DAffine3 {
        let (&before, &after, share) = self.around(time);
        DAffine3::from_mat4(DMat4::from(before) * (1.0 - share) + DMat4::from(after) * share)
    }
}

impl Samples<Vec<DVec3>> {
    pub fn at(&self, time: f64) -> impl Iterator<Item = DVec3> {
        let (before, after, share) = self.around(time);
        before.iter().zip(after).map(move |(before, after)| before.lerp(*after, share))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Animation {
    /// The first and last time codes.
    pub range: [f64; 2],
    pub codes_per_second: f64,
    /// By the index of the node.
    pub transforms: Vec<(usize, Samples<DAffine3>)>,
    /// By the index of the shape, which is a cage with as many points as each sample.
    pub points: Vec<(usize, Samples<Vec<DVec3>>)>,
}

/// It holds no NaN. This lets two `Arc`s of one animation compare equal at once.
impl Eq for Animation {}
