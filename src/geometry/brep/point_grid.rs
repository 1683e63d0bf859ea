//! A spatial hash, for finding the points that lie at one place.

use glam::DVec3;
use rustc_hash::FxHashMap;

/// In tolerances. Cubes are far larger than the tolerance, so one look is nearly always enough.
const CUBE_SIZE: f64 = 64.0;
/// Keeps the cubes' faces off the round numbers that models are full of.
const CUBE_OFFSET: f64 = 0.37;

/// Numbers, filed by a point each.
pub(super) struct PointGrid {
    tolerance: f64,
    cubes: FxHashMap<[i64; 3], Vec<usize>>,
}

impl PointGrid {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, cubes: FxHashMap::default() }
    }

    fn cube(&self, point: DVec3) -> [i64; 3] {
        (point / (CUBE_SIZE * self.tolerance) + CUBE_OFFSET).floor().to_array().map(|x| x as i64)
    }

    /// Numbers must come in ascending order.
    pub fn insert(&mut self, point: DVec3, number: usize) {
        self.cubes.entry(self.cube(point)).or_default().push(number);
    }

    /// The lowest number that passes `test`, which must refuse any filed farther than the tolerance from `point`.
    pub fn first_near(&self, point: DVec3, test: impl Fn(usize) -> bool) -> Option<usize> {
        let (low, high) = (self.cube(point - self.tolerance), self.cube(point + self.tolerance));
        let mut first: Option<usize> = None;
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                for z in low[2]..=high[2] {
                    let found = self.cubes.get(&[x, y, z]).and_then(|cube| cube.iter().copied().find(|&it| test(it)));
                    first = first.into_iter().chain(found).min();
                }
            }
        }
        first
    }
}
