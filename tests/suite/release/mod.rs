//! What has been released keeps working: its public items, its commands, flags and JSON keys, and the files it saved.
//!
//! These tests stand in for users' programs, scripts and files, which cannot be edited to suit a change. So a failure
//! here is mended in lissom, and not in the test. Add to them at each release, and take nothing away.

mod api;
mod commands;
mod saved;

use std::sync::LazyLock;

use lissom::glam::DVec3;
use lissom::{Cage, Detail, Gpu, Mesh, Model};

/// One device for all the tests, so that each pipeline compiles once.
static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::headless().unwrap());

const CUBE_POINTS: [[f64; 3]; 8] = [
    [-1.0, -1.0, -1.0],
    [1.0, -1.0, -1.0],
    [1.0, 1.0, -1.0],
    [-1.0, 1.0, -1.0],
    [-1.0, -1.0, 1.0],
    [1.0, -1.0, 1.0],
    [1.0, 1.0, 1.0],
    [-1.0, 1.0, 1.0],
];
const CUBE_FACES: [[u32; 4]; 6] = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];

fn cube() -> Cage {
    Cage::new(CUBE_POINTS, CUBE_FACES).unwrap()
}

fn mesh_at(level: u8, model: &Model) -> Mesh {
    Mesh::tessellate(&GPU, model, Detail::Level(level)).unwrap()
}

/// Whether a vertex lies at `point`, to the precision of the GPU.
fn reaches(mesh: &Mesh, point: impl Into<DVec3>) -> bool {
    let point = point.into();
    mesh.positions.iter().any(|position| position.distance(point) < 1e-5)
}

fn area(mesh: &Mesh) -> f64 {
    let triangles = mesh.triangles.iter().map(|triangle| triangle.map(|index| mesh.positions[index as usize]));
    triangles.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

fn points(cage: &Cage) -> Vec<[f64; 3]> {
    cage.points().iter().map(DVec3::to_array).collect()
}

/// In ascending order, since none was promised.
fn creases(cage: &Cage) -> Vec<([u32; 2], f32)> {
    let mut creases: Vec<_> = cage.creases().map(|([a, b], sharpness)| ([a.min(b), a.max(b)], sharpness)).collect();
    creases.sort_by_key(|&(ends, _)| ends);
    creases
}
