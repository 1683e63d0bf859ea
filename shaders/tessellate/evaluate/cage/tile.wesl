// A tile is a square of a face over which the surface has a closed form in 4 x 4 control points.

import package::tessellate::patches::grid::{
    Allocation, Ruler, WIDTH, last_within, place_on, reversed, side_point, side_ruler,
};
import package::tessellate::patches::output::{CURVATURE, Jet, put_jet};
import package::tessellate::patches::patch::side_count;

// Rows of control points. The tile is the middle cell.
alias Net = array<mat4x3f, 4>;
// A net after one step, which holds those of its four quarters.
alias Five = array<vec3f, 5>;
alias FineNet = array<Five, 5>;

fn transposed(p: Net) -> Net {
    return Net(
        mat4x3(p[0][0], p[1][0], p[2][0], p[3][0]),
        mat4x3(p[0][1], p[1][1], p[2][1], p[3][1]),
        mat4x3(p[0][2], p[1][2], p[2][2], p[3][2]),
        mat4x3(p[0][3], p[1][3], p[2][3], p[3][3]),
    );
}

struct Tile {
    // Offsets from `origin`, in units of `scale`.
    net: Net,
    origin: vec3f,
    scale: f32,
    // The sharpness of the sides v = 0, u = 1, v = 1 and u = 0.
    creases: vec4f,
    // The tile's first corner and its width, as places on the grid.
    start: vec2f,
    size: f32,
}

// A patch's grid as seen from one of its corners, with u along the side that starts there.
struct CornerView {
    allocation: Allocation,
    origin: vec2i,
    u: vec2i,
    v: vec2i,
    along_u: Ruler,
    along_v: Ruler,
}

fn view_from(allocation: Allocation, corner: u32) -> CornerView {
    let origin = vec2i(side_point(allocation, corner, 0u));
    let before = select(corner, side_count(allocation.domain), corner == 0u) - 1u;
    let u = vec2i(side_point(allocation, corner, 1u)) - origin;
    let v = sign(vec2i(side_point(allocation, before, 0u)) - origin);
    let along_v = reversed(side_ruler(allocation, before));
    return CornerView(allocation, origin, u, v, side_ruler(allocation, corner), along_v);
}

fn place_u(view: CornerView, x: u32) -> u32 {
    return place_on(view.allocation, view.along_u, x);
}

fn place_v(view: CornerView, y: u32) -> u32 {
    return place_on(view.allocation, view.along_v, y);
}

// The place of the line nearest to the corner.
fn nearest_line(view: CornerView) -> u32 {
    return min(place_u(view, 1u), place_v(view, 1u));
}

// The last grid point whose places are at most `limits`.
fn last_point_within(view: CornerView, limits: vec2u) -> vec2u {
    let x = last_within(view.allocation, view.along_u, limits.x);
    return vec2(x, last_within(view.allocation, view.along_v, limits.y));
}

fn grid_point(view: CornerView, at: vec2u) -> vec2u {
    return vec2u(view.origin + i32(at.x) * view.u + i32(at.y) * view.v);
}

// The last grid point of a quad's quarter. A line through the middle goes to the quarter nearer the first corner.
fn last_of_quarter(view: CornerView) -> vec2u {
    return last_point_within(view, WIDTH / 2u - vec2u(vec2(view.along_u.is_reversed, view.along_v.is_reversed)));
}

// `offsets` is in the units of the tile's net.
fn put_tile_jet(tile: Tile, allocation: Allocation, at: vec2u, offsets: Jet, inward: vec2f) {
    // A step halves the net and the parameters alike, so only second derivatives change with the scale.
    let position = tile.origin + tile.scale * offsets.position;
    let bend = select(1.0, 1.0 / tile.scale, CURVATURE);
    let jet = Jet(position, offsets.du, offsets.dv, bend * offsets.duu, bend * offsets.duv, bend * offsets.dvv);
    put_jet(allocation, at, jet, inward);
}
