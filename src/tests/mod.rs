//! What the crate's tests share, and the tests that cross its layers.

mod bodies;
pub(crate) mod cages;
mod face_varying;
mod layers;
mod measures;
mod models;
mod plain;
mod reference;
pub(crate) mod scenes;
mod schemes;
pub(crate) mod sewing;
pub(crate) mod splines;
mod subdivision;
mod tolerances;
mod views;

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::path::Path;
use std::sync::LazyLock;

use glam::DVec3;

use crate::geometry::position_key;
use crate::{Detail, Gpu, Mesh, Model, Result, Scheme};

/// Every scheme but the one that leaves a cage plain.
pub(crate) const SUBDIVIDING: &[Scheme] =
    &[Scheme::CatmullClark, Scheme::Loop, Scheme::Bilinear, Scheme::DooSabin, Scheme::Butterfly];

/// One device for all tests. With no adapter, they fail.
pub(crate) fn gpu() -> &'static Gpu {
    static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::headless().unwrap());
    &GPU
}

/// A model from `models/`.
pub(crate) fn shipped(name: &str) -> Model {
    Model::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(name)).unwrap().0
}

pub(crate) fn parse(text: impl AsRef<[u8]>) -> Result<Model> {
    crate::Scene::from_bytes(text.as_ref(), "model.obj", |path| std::fs::read(path))?.0.flattened()
}

pub(crate) fn mesh_at(model: impl Into<Model>, level: u8) -> Mesh {
    Mesh::tessellate(gpu(), &model.into(), Detail::Level(level)).unwrap()
}

pub(crate) fn volume(mesh: &Mesh) -> f64 {
    let corners = mesh.triangles.iter().map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize]));
    corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// How many edges have no opposite edge. An empty mesh has none, so it fails.
pub(crate) fn open_edges<V: Copy + Ord + Hash>(triangles: impl IntoIterator<Item = [V; 3]>) -> u32 {
    let mut balance: HashMap<(V, V), i32> = HashMap::new();
    for [a, b, c] in triangles {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_default() += from.cmp(&to) as i32;
        }
    }
    assert!(!balance.is_empty(), "there are no triangles to look for cracks in");
    balance.values().map(|count| count.unsigned_abs()).sum()
}

/// The same, for a mesh whose vertices count as one only where their positions are exactly equal.
pub(crate) fn cracks(mesh: &Mesh) -> u32 {
    open_edges(
        mesh.triangles.iter().map(|triangle| triangle.map(|vertex| position_key(mesh.positions[vertex as usize]))),
    )
}

/// How many edges repeat an earlier one in the same direction. A slicer refuses those.
pub(crate) fn doubled_edges(mesh: &Mesh) -> usize {
    let edges = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let distinct: HashSet<_> = edges.map(|ends| ends.map(|end| position_key(mesh.positions[end as usize]))).collect();
    3 * mesh.triangles.len() - distinct.len()
}

pub(crate) fn distance_to_nearest(point: DVec3, points: &[DVec3]) -> f64 {
    points.iter().map(|other| other.distance_squared(point)).fold(f64::INFINITY, f64::min).sqrt()
}

/// The farthest that a point of either set lies from the other set.
pub(crate) fn set_distance(a: &[DVec3], b: &[DVec3]) -> f64 {
    let one_way = |from: &[DVec3], to| from.iter().map(|&point| distance_to_nearest(point, to)).fold(0.0, f64::max);
    one_way(a, b).max(one_way(b, a))
}

#[test]
#[should_panic = "no triangles"]
fn an_empty_mesh_does_not_pass_for_watertight() {
    cracks(&Mesh::default());
}
