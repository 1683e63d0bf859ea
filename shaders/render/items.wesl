// Where a vertex is and how it looks, by its draw item and its instance.

struct Item {
    // As `unpack_material` takes it.
    material: vec4u,
    diffuse: vec3f,
    // Its share of `transforms`.
    first_instance: u32,
    instance_count: u32,
    // 1 if its vertices have colours, or under a shading that shows it, curvature. Otherwise 0.
    has_values: f32,
    // Under a section, the four bytes that `crossings.wesl` adds up. They are 0 for a shape that is not closed.
    cap: u32,
}

var<storage> items: array<Item>;
// From each instance's unit space to view space. The columns here are the rows of that affine map.
var<storage> transforms: array<mat3x4f>;

// These spare a CPU driver from looking up the same item, or the same transform, for each vertex.
override HAS_ONE_ITEM: bool;
override HAS_ONE_TRANSFORM: bool;

fn item_at(index: u32) -> Item {
    return items[select(index, 0u, HAS_ONE_ITEM)];
}

// A draw has as many instances as the item that has most. For any other item, the spare ones shrink to a point.
fn view_from_vertex(item: Item, instance: u32) -> mat3x4f {
    if HAS_ONE_TRANSFORM {
        return transforms[0];
    }
    return transforms[item.first_instance + instance] * f32(instance < item.instance_count);
}

fn place(position: vec3f, transform: mat3x4f) -> vec3f {
    return vec4(position, 1.0) * transform;
}
