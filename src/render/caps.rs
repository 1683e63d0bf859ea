//! Which shapes a section caps, and in what colour. `shaders/render/crossings.wesl` says how.

use std::hash::{DefaultHasher, Hash, Hasher};

use glam::Vec3;

use crate::geometry::{Cage, Revision, Scheme, Splines};
use crate::scene::{Scene, Shape};
use crate::shaders::render::cap::COLOUR_STEPS;

/// For each shape, whether it is a solid, and the revision that this was found for.
#[derive(Default)]
pub(super) struct Solids(Vec<Option<(Revision, bool)>>);

impl Solids {
    /// Whether a shape is closed, with its faces all wound one way.
    pub fn contains(&mut self, scene: &Scene, index: usize) -> bool {
        self.0.resize(scene.shapes().len(), None);
        let (shape, known) = (&scene.shapes()[index], &mut self.0[index]);
        let revision = shape.topology_revision().unwrap_or_else(|| shape.points_revision());
        known.take_if(|(known, _)| *known != revision);
        let find = || match shape {
            Shape::Cage(cage) => cage_is_solid(cage),
            Shape::Splines(splines) => shell_is_solid(splines),
        };
        known.get_or_insert_with(|| (revision, find())).1
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Each edge must be run along as often one way as the other, and then hashes that change sign with the direction add up
/// to nothing. That needs no table of edges. A plain mesh's faces meet wherever their points are equal.
fn cage_is_solid(cage: &Cage) -> bool {
    let is_plain = cage.scheme() == Scheme::None;
    let name = |(index, point): (usize, &glam::DVec3)| {
        // Adding zero turns -0 into 0.
        if is_plain { hash((*point + 0.0).to_array().map(f64::to_bits)) } else { hash(index) }
    };
    let names: Vec<u64> = cage.points().iter().enumerate().map(name).collect();
    let mut sum = 0u64;
    for face in cage.faces() {
        for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
            let (from, to) = (names[from as usize], names[to as usize]);
            let [along, back] = [from.wrapping_mul(to.rotate_left(32)), to.wrapping_mul(from.rotate_left(32))];
            sum = sum.wrapping_add(along).wrapping_sub(back);
        }
    }
    sum == 0 && cage.holes().next().is_none()
}

/// The same test, of the segments of its edges.
fn shell_is_solid(splines: &Splines) -> bool {
    let mut sum = 0u64;
    for segment in splines.shell().faces.iter().flat_map(|face| face.segments.iter().flatten()) {
        let name = hash((segment.edge, segment.index));
        sum = if segment.is_reversed { sum.wrapping_sub(name) } else { sum.wrapping_add(name) };
    }
    sum == 0
}

/// What a back face of a solid adds to the tallies. The lowest bits of the colour come from the shape's index, so that
/// an outline parts neighbours of one colour.
pub(super) fn tally(shape: usize, diffuse: Vec3) -> u32 {
    let steps = diffuse.to_array().map(|value| (value.clamp(0.0, 1.0).sqrt() * COLOUR_STEPS) as u8);
    let index = shape as u8;
    u32::from_le_bytes([steps[0] & !3 | index & 3, steps[1] & !1 | index >> 2 & 1, steps[2] & !3 | index >> 3 & 3, 1])
}
