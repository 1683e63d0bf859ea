//! Estimates how far an edit has moved the limit surface, so that a view need not measure what looks as it did.

use rustc_hash::FxHashMap;

use super::control_mesh::{ControlMesh, Differences};
use crate::geometry::{Face, INFINITELY_SHARP, Topology, Vertex};
use crate::tessellate::evaluate::evaluator::ANY_SHIFT;

/// Across a right angle, a smooth limit lies this share of an edge's length from the sharp one. Each unit of sharpness
/// halves that.
const ROUNDING: f32 = 0.25;

#[derive(Default)]
pub(super) struct Shifts {
    /// Limit points are averages of control points, so none moves farther than those do.
    of_points: f32,
    of_sharpness: FxHashMap<Vertex, f32>,
}

impl Shifts {
    pub fn new(mesh: &ControlMesh, differences: &Differences) -> Self {
        let point = |vertex: Vertex| mesh.vertices[vertex.index()].truncate();
        let mut of_sharpness = FxHashMap::default();
        for &(vertex, [old, new]) in &differences.sharpness {
            let lengths = mesh.topology.ring(vertex).iter().map(|edge| point(edge.far).distance(point(vertex)));
            let rounding = ROUNDING * lengths.fold(0.0, f32::max) * ((-old).exp2() - (-new).exp2()).abs();
            // At an infinitely sharp crease the normals part, however little the points move.
            let shift = if old.max(new) < INFINITELY_SHARP { rounding } else { ANY_SHIFT };
            of_sharpness.entry(vertex).and_modify(|most: &mut f32| *most = most.max(shift)).or_insert(shift);
        }
        Self { of_points: differences.farthest, of_sharpness }
    }

    pub fn of(&self, topology: &Topology, face: Face) -> f32 {
        let corners = topology.halfedges(face).filter_map(|corner| self.of_sharpness.get(&topology.vertex(corner)));
        self.of_points + corners.copied().fold(0.0, f32::max)
    }
}
