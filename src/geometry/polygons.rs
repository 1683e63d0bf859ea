//! A list of polygons, stored flat.

use std::ops::Range;

/// Polygons as runs of vertex indices, with nothing known about how they meet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Polygons {
    starts: Vec<u32>,
    corners: Vec<u32>,
}

impl Default for Polygons {
    fn default() -> Self {
        Self { starts: vec![0], corners: Vec::new() }
    }
}

impl Polygons {
    /// For each key below `key_count`, the places in `keys` that hold it, in order: a counting sort.
    pub fn group_by(key_count: usize, keys: impl DoubleEndedIterator<Item = u32> + ExactSizeIterator + Clone) -> Self {
        let mut starts = vec![0; key_count + 1];
        keys.clone().for_each(|key| starts[key as usize] += 1);
        (0..key_count).for_each(|key| starts[key + 1] += starts[key]);
        let mut corners = vec![0; keys.len()];
        for (place, key) in keys.enumerate().rev() {
            starts[key as usize] -= 1;
            corners[starts[key as usize] as usize] = place as u32;
        }
        Self { starts, corners }
    }

    pub fn push(&mut self, vertices: impl IntoIterator<Item = u32>) {
        self.corners.extend(vertices);
        self.starts.push(self.corners.len() as u32);
    }

    /// Adds all of `other`, with `offset` added to each of its vertices.
    pub fn append(&mut self, other: &Self, offset: u32) {
        let first = self.corners.len() as u32;
        self.starts.extend(other.starts[1..].iter().map(|start| first + start));
        self.corners.extend(other.corners.iter().map(|vertex| offset + vertex));
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where a polygon lies in [`corners`](Self::corners).
    pub fn range(&self, polygon: usize) -> Range<usize> {
        self.starts[polygon] as usize..self.starts[polygon + 1] as usize
    }

    /// Every polygon's vertices, one polygon after another.
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    pub fn get(&self, polygon: usize) -> &[u32] {
        &self.corners[self.range(polygon)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|polygon| self.get(polygon))
    }
}

impl<P: IntoIterator<Item = u32>> FromIterator<P> for Polygons {
    fn from_iter<I: IntoIterator<Item = P>>(polygons: I) -> Self {
        let mut all = Self::default();
        polygons.into_iter().for_each(|polygon| all.push(polygon));
        all
    }
}
