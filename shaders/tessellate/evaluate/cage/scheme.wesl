// What a subdivision scheme with creases provides. The stages that import this are built once for each folder in
// `scheme/`, which has the scheme's `rules`, `net` and `tiles`.
//
// Points are offsets from the vertex in question, whose valence is n. A pair of weights is for one slot of its ring:
// for the edge point, at the edge's far end, and for the face point, at the far corner of the face after that edge.

import package::tessellate::patches::grid::Allocation;
import package::tessellate::patches::jobs::{Job, Span};
import self::variant;
import super::corner::Corner;
import super::tile::{CornerView, FineNet, Net, Tile};

// Whether a step puts a point in each face, and so makes quads. If not, the second weight of every pair is zero.
const HAS_FACE_POINTS = variant::rules::HAS_FACE_POINTS;
const REGULAR_VALENCE = variant::rules::REGULAR_VALENCE;

// In a new edge point, the weight of each of the two points beside the edge: new face points, or opposite vertices.
const FLANK_WEIGHT = variant::rules::FLANK_WEIGHT;

// Where a step moves a smooth vertex, from the sums of its edges' far ends and of its new face points.
fn smooth_vertex(n: f32, far_ends: vec3f, face_points: vec3f) -> vec3f {
    return variant::rules::smooth_vertex(n, far_ends, face_points);
}

// The limit mask of a smooth vertex, before it is divided by its sum: each slot's pair, and the vertex's own weight.
const SMOOTH_LIMIT_WEIGHTS = variant::rules::SMOOTH_LIMIT_WEIGHTS;

fn limit_centre_weight(n: f32) -> f32 {
    return variant::rules::limit_centre_weight(n);
}

// Slot i's pair in that mask at a dart, whose sharp edge is in slot 0.
fn dart_limit_weights(n: f32, i: f32) -> vec2f {
    return variant::rules::dart_limit_weights(n, i);
}

// The subdivision matrix's eigenvalue for the eigenvector that advances by `share` of a turn from slot to slot.
fn eigenvalue(share: f32) -> f32 {
    return variant::rules::eigenvalue(share);
}

// A slot's pair in the tangent mask of that eigenvector, from its values at this slot and the next.
fn tangent_weights(lambda: f32, own: f32, next: f32) -> vec2f {
    return variant::rules::tangent_weights(lambda, own, next);
}

// What a crease's far end passes on to the sector's first face and first inner edge, weighed by their masks.
fn share_of_crease_end(first_face: f32, first_edge: f32) -> f32 {
    return variant::rules::share_of_crease_end(first_face, first_edge);
}

// The pairs of du, dv, duu, duv and dvv at a regular vertex, for the slot whose edge has the direction `e`.
fn derivative_weights(e: vec2f) -> array<vec2f, 5> {
    return variant::rules::derivative_weights(e);
}

// The control points around one corner of a patch, at a level of its rings. The corner is at net[1][1].
fn gather_net(job: Job, allocation: Allocation, corner: Corner, level: u32) -> Net {
    return variant::net::gather_net(job, allocation, corner, level);
}

// The last grid point that a corner draws.
fn last_point(view: CornerView) -> vec2u {
    return variant::net::last_point(view);
}

// One step by the regular rules. `creases` are those along u, along v and on the next corner's side.
fn refine_net(net: Net, creases: vec3f) -> FineNet {
    return variant::net::refine_net(net, creases);
}

// Sets the two points of a refined net whose rules reach round the corner, outside the net.
fn set_neighbours(fine: ptr<function, FineNet>, before_u: vec3f, after_v: vec3f) {
    variant::net::set_neighbours(fine, before_u, after_v);
}

// Writes a lane's share of the vertices in `span`.
fn draw_tile(tile: Tile, view: CornerView, span: Span, lane: u32) {
    variant::tiles::draw_tile(tile, view, span, lane);
}

// The same, for a tile that is a whole regular face.
fn draw_face(tile: Tile, allocation: Allocation, span: Span, lane: u32) {
    variant::tiles::draw_face(tile, allocation, span, lane);
}
