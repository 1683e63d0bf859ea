//! `lissom info`.

use std::collections::BTreeSet;

use glam::DVec3;
use lissom::{Scene, printable};
use serde_json::{Value, json};

use super::arguments::InfoCommand;
use super::{Outcome, table, warn};
use crate::settings::parse::AXIS_NAMES;
use crate::settings::with_commas;

pub(super) fn run(command: &InfoCommand) -> Outcome {
    let opened = super::read(&command.model, Some(&command.file))?;
    let (mut facts, warnings) = (facts(&command.file.display().to_string(), &opened.scene), opened.remarks());
    if command.json {
        facts["warnings"] = json!(warnings);
        return Ok(format!("{facts}\n"));
    }
    warn(&warnings);
    let says_something = |value: &Value| !value.is_null() && *value != 0 && *value != json!([]);
    let shown = facts.as_object().into_iter().flatten().filter(|(_, value)| says_something(value));
    let rows: Vec<_> =
        shown.map(|(key, value)| (key.replace("non_", "non-").replace('_', " "), plain(value))).collect();
    Ok(table(&rows))
}

fn facts(file: &str, scene: &Scene) -> Value {
    let (census, bounds) = (scene.census(), scene.bounds());
    let shown = scene.instances().iter().filter_map(|instance| scene.shapes()[instance.shape].cage());
    let schemes: BTreeSet<&str> = shown.map(|cage| cage.scheme().name()).collect();
    let joins = census.joins.iter().map(|([a, b], continuity)| format!("{}-{} {continuity:?}", a + 1, b + 1));
    json!({
        "file": file,
        "bounds": { "min": bounds.min.to_array(), "max": bounds.max.to_array() },
        "metres_per_unit": scene.metres_per_unit,
        "up_axis": scene.up.map(axis_name),
        "time": scene.time_range().map(|[start, end]| json!({ "start": start, "end": end })),
        "time_codes_per_second": scene.time_codes_per_second(),
        "shapes": scene.shapes().len(),
        "nodes": scene.nodes().len(),
        "instances": scene.instances().len(),
        "cages": census.cages,
        "schemes": schemes,
        "vertices": census.vertices,
        "edges": census.edges,
        "faces": census.triangles + census.quads + census.ngons,
        "triangles": census.triangles,
        "quads": census.quads,
        "ngons": census.ngons,
        "creases": census.creases,
        "corners": census.corners,
        "holes": census.holes,
        "border_edges": census.boundary_edges,
        "extraordinary_vertices": census.extraordinary_vertices,
        "non_manifold_edges": census.non_manifold_edges,
        "non_manifold_vertices": census.non_manifold_vertices,
        "surfaces": census.surfaces,
        "trimmed_surfaces": census.trimmed_surfaces,
        "curves": census.curves,
        "control_points": census.control_points,
        "bezier_pieces": census.bezier_pieces,
        "degrees": census.degrees,
        "joins": joins.collect::<Vec<_>>(),
        "materials": census.materials,
    })
}

/// The nearest axis, as `--up` spells it.
fn axis_name(direction: DVec3) -> String {
    let axis = direction.abs().max_position();
    format!("{}{}", if direction[axis] < 0.0 { "-" } else { "" }, AXIS_NAMES[axis])
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => printable(text),
        Value::Array(list) => list.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => {
            let field = |(key, value): (&String, &Value)| match value {
                Value::Array(_) => format!("{key} ({})", plain(value)),
                _ => format!("{key} {}", plain(value)),
            };
            fields.iter().map(field).collect::<Vec<_>>().join("  ")
        }
        other => other.as_u64().map_or_else(|| other.to_string(), with_commas),
    }
}
