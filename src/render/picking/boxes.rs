//! A tree of boxes round runs of items, so that a search passes over most of a large scene.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use glam::{DVec2, DVec3};

use crate::geometry::Bounds;

/// How many items a leaf holds, and how many boxes any other does. Neighbours in a file tend to be neighbours in space.
/// Where they are not, a search only takes longer.
const BRANCHES: usize = 16;

pub(super) struct BoxTree {
    items: usize,
    /// From the leaves up to the one root.
    levels: Vec<Vec<Bounds>>,
}

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rectangle {
    pub low: DVec2,
    pub high: DVec2,
}

impl Rectangle {
    /// Holds all of a box that `project` puts on screen. None if the box is wholly before the near plane.
    pub fn around(bounds: &Bounds, project: impl Fn(DVec3) -> Option<DVec3>) -> Option<Self> {
        let pixels = bounds.corners().map(|corner| project(corner).map(DVec3::truncate));
        // A box that crosses the near plane may be anywhere.
        let low = pixels.iter().fold(DVec2::MAX, |low, pixel| low.min(pixel.unwrap_or(DVec2::MIN)));
        let high = pixels.iter().fold(DVec2::MIN, |high, pixel| high.max(pixel.unwrap_or(DVec2::MAX)));
        pixels.iter().any(Option::is_some).then_some(Self { low, high })
    }

    pub fn contains(&self, pixel: DVec2) -> bool {
        self.meets(&Self { low: pixel, high: pixel })
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.low.cmple(other.high).all() && other.low.cmple(self.high).all()
    }
}

impl BoxTree {
    pub fn new<I: IntoIterator<Item = DVec3>>(items: usize, points_of: impl Fn(usize) -> I) -> Self {
        let leaves = (0..items.div_ceil(BRANCHES)).map(|leaf| Bounds::around(run(leaf, items).flat_map(&points_of)));
        let mut levels: Vec<Vec<Bounds>> = vec![leaves.collect()];
        while let Some(top) = levels.last().filter(|top| top.len() > 1) {
            let around = |boxes: &[Bounds]| Bounds::around(boxes.iter().flat_map(|bounds| [bounds.min, bounds.max]));
            levels.push(top.chunks(BRANCHES).map(around).collect());
        }
        Self { items, levels }
    }

    /// Every item that `project` puts in the rectangle, in order, and some that it does not.
    pub fn items_in(&self, rectangle: &Rectangle, project: impl Fn(DVec3) -> Option<DVec3>) -> Vec<usize> {
        let mut found = vec![0];
        for level in self.levels.iter().rev() {
            let meets =
                |&index: &usize| Rectangle::around(&level[index], &project).is_some_and(|it| it.meets(rectangle));
            found = found.into_iter().flat_map(|parent| run(parent, level.len())).filter(meets).collect();
        }
        found.into_iter().flat_map(|leaf| run(leaf, self.items)).collect()
    }

    /// The items from the nearest to the farthest, with their distances. Boxes are opened only as that calls for. None
    /// may be farther than an item in it, and whatever has no distance is passed over.
    pub fn items_by(
        &self,
        to_box: impl Fn(&Bounds) -> Option<f64>,
        to_item: impl Fn(usize) -> Option<f64>,
    ) -> impl Iterator<Item = (f64, usize)> {
        // Each entry is a distance, whose bits sort as it does, a height above the items, and an index at that height.
        let mut queue = BinaryHeap::from([Reverse((0, self.levels.len() + 1, 0))]);
        std::iter::from_fn(move || {
            loop {
                let Reverse((bits, height, index)) = queue.pop()?;
                let Some(below) = height.checked_sub(1) else { return Some((f64::from_bits(bits), index)) };
                let level = below.checked_sub(1).map(|level| &self.levels[level]);
                for child in run(index, level.map_or(self.items, Vec::len)) {
                    let distance = level.map_or_else(|| to_item(child), |level| to_box(&level[child]));
                    queue.extend(distance.map(|distance| Reverse((distance.abs().to_bits(), below, child))));
                }
            }
        })
    }
}

/// The children of a box, where there are `count` on the level below.
fn run(parent: usize, count: usize) -> Range<usize> {
    parent * BRANCHES..count.min((parent + 1) * BRANCHES)
}
