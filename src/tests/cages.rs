//! Cages to test on: a few that are named, and seeded random ones.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::DVec3;

use super::shipped;
use crate::{BorderMode, Cage, Scheme};

pub(crate) fn cube() -> Cage {
    shipped("cube.obj").cages.remove(0)
}

pub(crate) fn under(scheme: Scheme, mut cage: Cage) -> Cage {
    cage.set_scheme(scheme);
    cage
}

/// `n` by `n` quads, with vertex `y (n + 1) + x` at `(x, y, height(x, y))`.
pub(crate) fn sheet(n: u32, mut height: impl FnMut(u32, u32) -> f64) -> Cage {
    let at = |x, y| y * (n + 1) + x;
    let points = (0..=n).flat_map(|y| (0..=n).map(move |x| (x, y))).map(|(x, y)| [x.into(), y.into(), height(x, y)]);
    let faces = (0..n).flat_map(|y| (0..n).map(move |x| [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)]));
    Cage::new(points, faces).unwrap()
}

/// A pyramid on an n-gon, with its apex last.
pub(crate) fn pyramid(n: u32) -> Cage {
    let base = (0..n).map(|i| TAU * f64::from(i) / f64::from(n)).map(|angle| DVec3::new(angle.cos(), angle.sin(), 0.0));
    let faces = (0..n).map(|i| vec![i, (i + 1) % n, n]).chain([(0..n).rev().collect()]);
    Cage::new(base.chain([DVec3::Z]), faces).unwrap()
}

pub(crate) fn random_vector(rng: &mut Rng) -> DVec3 {
    DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0
}

pub(crate) fn random_sharpness(rng: &mut Rng) -> f32 {
    [10.0, 1.0, 2.0, rng.f32(), 4.0 * rng.f32(), 9.9 * rng.f32()][rng.usize(..6)]
}

/// A torus with regular faces, triangles, n-gons, odd valences, creases and corners. An open one has lost some faces,
/// which may leave two borders meeting at a vertex, and has a hole.
pub(crate) fn random(seed: u64, is_open: bool) -> Cage {
    let rng = &mut Rng::with_seed(seed);
    let (around, across) = (8, 5);
    let at = |i: u32, j: u32| i % around * across + j % across;
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for (i, j) in (0..around).flat_map(|i| (0..across).map(move |j| (i, j))) {
        let [u, v] = [(i, around), (j, across)].map(|(step, steps)| TAU * f64::from(step) / f64::from(steps));
        points.push(
            DVec3::new(u.cos() * (2.5 + v.cos()), u.sin() * (2.5 + v.cos()), v.sin()) + 0.15 * random_vector(rng),
        );
        faces.push(vec![at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
    }
    let above = faces.remove(1);
    faces[0].splice(3..3, above[2..].iter().copied());
    for _ in 0..4 {
        let index = rng.usize(1..faces.len() / 2);
        let face = faces.remove(index);
        if face.len() == 4 && rng.bool() {
            faces.extend([face[..3].to_vec(), vec![face[0], face[2], face[3]]]);
        } else {
            points.push(face.iter().map(|&vertex| points[vertex as usize]).sum::<DVec3>() / face.len() as f64);
            faces.extend((0..face.len()).map(|k| vec![face[k], face[(k + 1) % face.len()], points.len() as u32 - 1]));
        }
    }
    for _ in 0..if is_open { 4 } else { 0 } {
        faces.remove(rng.usize(..faces.len()));
    }

    let mut cage = Cage::new(points, &faces).unwrap();
    for _ in 0..14 {
        let face = &faces[rng.usize(..faces.len())];
        let k = rng.usize(..face.len());
        cage.set_crease(face[k], face[(k + 1) % face.len()], random_sharpness(rng)).unwrap();
    }
    // A whole loop at one sharpness leaves its faces regular.
    let sharpness = random_sharpness(rng);
    (0..across).for_each(|j| _ = cage.set_crease(at(6, j), at(6, j + 1), sharpness));
    (0..2).for_each(|_| cage.set_corner(rng.u32(..around * across), random_sharpness(rng)).unwrap());
    cage.smooth_triangles = rng.bool();
    if is_open {
        cage.set_border_mode([BorderMode::EdgeOnly, BorderMode::EdgeAndCorner][rng.usize(..2)]);
        cage.set_hole(rng.u32(..faces.len() as u32), true).unwrap();
    }
    cage
}
