// Makes the cycles from the cage: those of faces, and from them those of vertices.

import package::tessellate::evaluate::cage::creases::INFINITE;
import package::tessellate::evaluate::cage::eigenvectors::turn;
import super::cycles::{Cycle, controls, cycles, points, projections, sources, subdominant_at};

struct Range {
    first: u32,
    count: u32,
}

// The cycles that a dispatch makes.
var<uniform> range: Range;

fn project(cycle: Cycle) -> mat3x3f {
    let origin = points[cycle.first];
    var sum = mat3x3f();
    for (var i = 1u; i < cycle.size; i++) {
        let offset = (points[cycle.first + i] - origin) / f32(cycle.size);
        let phase = 2.0 * turn(f32(i) / f32(cycle.size));
        sum += mat3x3(offset, phase.x * offset, phase.y * offset);
    }
    return mat3x3(origin + sum[0], sum[1], sum[2]);
}

@compute @workgroup_size(64)
fn make_face_cycles(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= range.count {
        return;
    }
    let cycle = cycles[range.first + thread.x];
    for (var i = cycle.first; i < cycle.first + cycle.size; i++) {
        points[i] = controls[sources[i].vertex].xyz;
    }
    let projection = project(cycle);
    for (var i = 0u; i < cycle.size; i++) {
        let offset = points[cycle.first + i] - projection[0];
        points[cycle.first + i] = projection[0] + (offset + subdominant_at(projection, cycle, i)) / 4.0;
    }
    projections[range.first + thread.x] = mat3x3(projection[0], projection[1] / 2.0, projection[2] / 2.0);
}

@compute @workgroup_size(64)
fn make_vertex_cycles(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= range.count {
        return;
    }
    let cycle = cycles[range.first + thread.x];
    let vertex = controls[sources[cycle.first].vertex];
    // The sum of the offsets from the vertex, and how many points are reflections.
    var sum = vec4(0.0);
    for (var i = cycle.first; i < cycle.first + cycle.size; i++) {
        let source = sources[i];
        let mirror = 0.75 * vertex.xyz + (controls[source.far_ends[0]].xyz + controls[source.far_ends[1]].xyz) / 8.0;
        points[i] = points[source.point] + 2.0 * f32(source.reflections) * (mirror - points[source.point]);
        sum += vec4(points[i] - vertex.xyz, f32(source.reflections > 0u));
    }
    if cycle.is_open != 0u && vertex.w >= INFINITE {
        for (var i = cycle.size - u32(sum.w); i < cycle.size; i++) {
            points[cycle.first + i] -= sum.xyz / sum.w;
        }
    }
    projections[range.first + thread.x] = project(cycle);
}
