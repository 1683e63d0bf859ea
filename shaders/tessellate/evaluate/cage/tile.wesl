// A tile is a square of a face over which the surface has a closed form in 4 x 4 control points.

import package::tessellate::patches::grid::{Allocation, side_count, side_point};
import package::tessellate::patches::output::{CURVATURE, Jet, put_jet};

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
    // The tile's first corner and its width, in cells of the grid.
    start: vec2f,
    size: f32,
}

// A patch's grid as seen from one of its corners, with u along the side that starts there.
struct CornerView {
    allocation: Allocation,
    corner: u32,
    origin: vec2i,
    u: vec2i,
    v: vec2i,
}

fn view_from(allocation: Allocation, corner: u32) -> CornerView {
    let origin = vec2i(side_point(allocation, corner, 0u));
    let before = (corner + side_count(allocation.domain) - 1u) % side_count(allocation.domain);
    let u = vec2i(side_point(allocation, corner, 1u)) - origin;
    return CornerView(allocation, corner, origin, u, sign(vec2i(side_point(allocation, before, 0u)) - origin));
}

fn grid_point(view: CornerView, at: vec2u) -> vec2u {
    return vec2u(view.origin + i32(at.x) * view.u + i32(at.y) * view.v);
}

// The last grid point of a quad's quarter. A line through the middle goes to the quarter nearer the first corner.
fn last_of_quarter(view: CornerView, size: u32) -> vec2u {
    return size - min(vec2(size), vec2(u32(view.u.x + view.u.y < 0), u32(view.v.x + view.v.y < 0)));
}

// `offsets` is in the units of the tile's net.
fn put_tile_jet(tile: Tile, view: CornerView, at: vec2u, offsets: Jet, inward: vec2f) {
    // A step halves the net and the parameters alike, so only second derivatives change with the scale.
    let position = tile.origin + tile.scale * offsets.position;
    let bend = select(1.0, 1.0 / tile.scale, CURVATURE);
    let jet = Jet(position, offsets.du, offsets.dv, bend * offsets.duu, bend * offsets.duv, bend * offsets.dvv);
    put_jet(view.allocation, grid_point(view, at), jet, inward);
}
