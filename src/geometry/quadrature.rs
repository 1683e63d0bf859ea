//! A surface as a weighted sum of small flat elements, which gives its area under any linear map, and its volume.
//!
//! An element is kept as its vector area: its normal times its area. By the divergence theorem, the volume of a closed
//! surface is a third of the sum of each element's position dotted with that.

use glam::{DMat3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::point::cofactors;

/// The most elements times maps that are summed one by one, which takes about a tenth of a second.
const MOST_TERMS: usize = 1 << 25;
/// Past that, elements are merged if their normals agree to about one part in this. The error is near 1e-4.
const DIRECTION_STEPS: f64 = 16.0;
/// How far a map may be from keeping angles, and still count as doing so. A rotation in `f32` is this near.
const SIMILAR: f64 = 1e-6;

#[derive(Default)]
pub(crate) struct Quadrature {
    added: Vec<DVec3>,
    /// Those of negative weight, which extrapolation gives.
    subtracted: Vec<DVec3>,
    volume: f64,
}

impl Quadrature {
    /// `position` is from any one point near the surface.
    pub fn add(&mut self, weight: f64, position: DVec3, vector_area: DVec3) {
        let list = if weight < 0.0 { &mut self.subtracted } else { &mut self.added };
        list.push(weight * vector_area);
        self.volume += weight * position.dot(vector_area) / 3.0;
    }

    pub fn add_all(&mut self, weight: f64, other: &Self) {
        let (same, opposite) =
            if weight < 0.0 { (&other.subtracted, &other.added) } else { (&other.added, &other.subtracted) };
        self.added.extend(same.iter().map(|element| weight * element));
        self.subtracted.extend(opposite.iter().map(|element| weight * element));
        self.volume += weight * other.volume;
    }

    /// It means nothing unless the surface is closed, and is negative if that faces inwards.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    pub fn area(&self) -> f64 {
        let total = |list: &[DVec3]| list.iter().map(|element| element.length()).sum::<f64>();
        total(&self.added) - total(&self.subtracted)
    }

    /// The area of a copy under each of these maps, all together.
    pub fn area_of_copies(&self, maps: &[DMat3]) -> f64 {
        let (mut scales, mut stretches) = (0.0, Vec::new());
        for turn in maps.iter().map(|&map| cofactors(map)) {
            match scale_if_similar(turn) {
                Some(scale) => scales += scale,
                None => stretches.push(turn),
            }
        }
        scales * self.area() + stretched_area(&self.added, &stretches) - stretched_area(&self.subtracted, &stretches)
    }
}

fn scale_if_similar(map: DMat3) -> Option<f64> {
    let scale = (map.x_axis.length() + map.y_axis.length() + map.z_axis.length()) / 3.0;
    let turn = map / scale;
    (turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, SIMILAR).then_some(scale)
}

/// `stretches` act on vector areas.
fn stretched_area(elements: &[DVec3], stretches: &[DMat3]) -> f64 {
    let merged = (elements.len().saturating_mul(stretches.len()) > MOST_TERMS).then(|| merged_by_direction(elements));
    let elements = merged.as_deref().unwrap_or(elements);
    let area = |stretch: &DMat3| elements.iter().map(|&element| (*stretch * element).length()).sum::<f64>();
    stretches.par_iter().map(area).collect::<Vec<_>>().iter().sum()
}

/// One element for all that are nearly parallel, with their mean direction and their whole area.
fn merged_by_direction(elements: &[DVec3]) -> Vec<DVec3> {
    let mut bins: FxHashMap<[i32; 3], (DVec3, f64)> = FxHashMap::default();
    for &element in elements.iter().filter(|&&element| element != DVec3::ZERO) {
        let longest = element[element.abs().max_position()];
        let direction = (element / longest * DIRECTION_STEPS).to_array().map(|steps| steps.round() as i32);
        let (sum, area) = bins.entry(direction).or_default();
        *sum += element * longest.signum();
        *area += element.length();
    }
    bins.into_values().map(|(sum, area)| sum.normalize_or_zero() * area).collect()
}
