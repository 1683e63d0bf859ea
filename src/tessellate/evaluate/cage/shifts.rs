//! Estimates what an edit has done to the limit surface, so that a view need not measure what looks as it did.
//!
//! Subdivision commutes with affine maps. So where the points that shape a face move by such a map, its surface and its
//! triangles move together, and the gap between them only turns and stretches with them. What spoils the triangles is
//! the rest of the motion, and in an animation that is far the lesser part.

use glam::{Mat3A, Vec3A, Vec4};
use rustc_hash::FxHashMap;

use super::control_mesh::{ControlMesh, Differences};
use crate::geometry::{Face, INFINITELY_SHARP, Vertex};
use crate::tessellate::evaluate::evaluator::{ANY_SHIFT, Shift};

/// Across a right angle, a smooth limit lies this share of an edge's length from the sharp one. Each unit of sharpness
/// halves that.
const ROUNDING: f32 = 0.25;
/// A face with more corners than this round it is not fitted, which keeps the time linear. A regular quad has 64.
const MOST_CORNERS: usize = 512;

#[derive(Default)]
pub(super) struct Shifts {
    /// Limit points are averages of control points, so none moves farther than those do.
    farthest: f32,
    /// The vertices as they were, if any has moved and it is worth knowing how.
    before: Option<Vec<Vec4>>,
    of_sharpness: FxHashMap<Vertex, f32>,
}

impl Shifts {
    pub fn new(mesh: &ControlMesh, before: Option<Vec<Vec4>>, differences: &Differences) -> Self {
        let point = |vertex: Vertex| mesh.vertices[vertex.index()].truncate();
        let mut of_sharpness = FxHashMap::default();
        for &(vertex, [old, new]) in &differences.sharpness {
            let lengths = mesh.topology.ring(vertex).iter().map(|edge| point(edge.far).distance(point(vertex)));
            let rounding = ROUNDING * lengths.fold(0.0, f32::max) * ((-old).exp2() - (-new).exp2()).abs();
            // At an infinitely sharp crease the normals part, however little the points move.
            let shift = if old.max(new) < INFINITELY_SHARP { rounding } else { ANY_SHIFT };
            of_sharpness.entry(vertex).and_modify(|most: &mut f32| *most = most.max(shift)).or_insert(shift);
        }
        Self { farthest: differences.farthest, before: before.filter(|_| differences.farthest > 0.0), of_sharpness }
    }

    pub fn of(&self, mesh: &ControlMesh, face: Face) -> Shift {
        let fitted = self.before.as_ref().and_then(|before| fitted(mesh, before, face));
        let of_points = fitted.unwrap_or(self.farthest.into());
        let corners = mesh.topology.halfedges(face).map(|corner| mesh.topology.vertex(corner));
        let rounding = corners.filter_map(|vertex| self.of_sharpness.get(&vertex)).copied().fold(0.0, f32::max);
        Shift { travel: of_points.travel + rounding, drift: of_points.drift + rounding, ..of_points }
    }
}

/// Splits the motion round a face into the affine map that carries the face itself, and what is left. None if the face
/// has no area, or too many neighbours.
fn fitted(mesh: &ControlMesh, before: &[Vec4], face: Face) -> Option<Shift> {
    let (topology, after) = (&*mesh.topology, &mesh.vertices[..]);
    let corners_of = |face: Face| topology.polygons().get(face.index());
    let corners = corners_of(face);
    let new_from_old = frame(after, corners)? * frame(before, corners)?.inverse();
    let [old_origin, new_origin] = [before, after].map(|points| point(points, corners[0]));

    let (mut travel, mut bend, mut visited) = (0.0f32, 0.0f32, 0);
    for neighbour in corners.iter().flat_map(|&corner| topology.faces_around(Vertex(corner))) {
        visited += corners_of(neighbour).len();
        if visited > MOST_CORNERS {
            return None;
        }
        for &vertex in corners_of(neighbour) {
            let [old, new] = [before, after].map(|points| point(points, vertex));
            travel = travel.max(old.distance_squared(new));
            bend = bend.max((new_from_old * (old - old_origin)).distance_squared(new - new_origin));
        }
    }
    // The rows' sums bound the greatest eigenvalue, which is the square of the most that the map lengthens anything.
    let stretch = ((new_from_old.transpose() * new_from_old).abs() * Vec3A::ONE).max_element().sqrt().max(1.0);
    stretch.is_finite().then(|| Shift { travel: travel.sqrt(), drift: 0.0, bend: bend.sqrt(), stretch })
}

/// Two chords across a face, which for a quad are its diagonals, and their unit normal.
fn frame(points: &[Vec4], corners: &[u32]) -> Option<Mat3A> {
    let at = |quarters: usize| point(points, corners[quarters * corners.len() / 4]);
    let (along, across) = (at(2) - at(0), at(3) - at(1));
    Some(Mat3A::from_cols(along, across, along.cross(across).try_normalize()?))
}

fn point(points: &[Vec4], vertex: u32) -> Vec3A {
    Vec3A::from_vec4(points[vertex as usize])
}
