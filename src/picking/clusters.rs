//! Boxes round runs of faces, so that a search on screen can pass over most of a large model.

use std::ops::Range;

use glam::{BVec3, DVec2, DVec3};

use crate::geometry::Bounds;
use crate::view::View;

/// Neighbours in a file tend to be neighbours in space. Where they are not, a search only takes longer.
const SIZE: usize = 32;

pub(super) struct Clusters {
    count: usize,
    boxes: Vec<Bounds>,
}

/// Some items, and a rectangle of pixels that holds them.
pub(super) struct Cluster {
    pub items: Range<usize>,
    pub low: DVec2,
    pub high: DVec2,
}

impl Clusters {
    pub fn new<I: Iterator<Item = DVec3>>(count: usize, points_of: impl Fn(usize) -> I) -> Self {
        Self { count, boxes: runs(count).map(|items| Bounds::around(items.flat_map(&points_of))).collect() }
    }

    pub fn on_screen(&self, view: &View) -> Vec<Cluster> {
        let project = view.projector();
        let cluster = |(items, bounds): (Range<usize>, &Bounds)| {
            let corner = |k: u8| DVec3::select(BVec3::new(k & 1 != 0, k & 2 != 0, k & 4 != 0), bounds.max, bounds.min);
            let pixels = [0, 1, 2, 3, 4, 5, 6, 7].map(|k| project(corner(k)).map(DVec3::truncate));
            // A box that crosses the near plane may be anywhere.
            let low = pixels.iter().fold(DVec2::MAX, |low, pixel| low.min(pixel.unwrap_or(DVec2::MIN)));
            let high = pixels.iter().fold(DVec2::MIN, |high, pixel| high.max(pixel.unwrap_or(DVec2::MAX)));
            pixels.iter().any(Option::is_some).then_some(Cluster { items, low, high })
        };
        runs(self.count).zip(&self.boxes).filter_map(cluster).collect()
    }
}

fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(SIZE).map(move |first| first..count.min(first + SIZE))
}
