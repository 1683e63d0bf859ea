//! `lissom info`.

mod tree;
mod words;

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use lissom::Scene;
use serde_json::{Value, json};

use super::arguments::InfoCommand;
use super::{Outcome, warn};
use crate::settings::parse::AXIS_NAMES;

/// The most rows of the tree in JSON, and in words.
const MOST_ROWS: [usize; 2] = [10_000, 40];

pub(super) fn run(command: &InfoCommand) -> Outcome {
    let opened = super::read(&command.model, &command.parts, Some(&command.file), |_| ())?;
    let (mut facts, warnings) = (facts(&command.file.display().to_string(), &opened.scene), opened.remarks());
    let ([in_json, in_words], scene) = (MOST_ROWS, &opened.scene);
    if command.json {
        let tree = tree::Tree::of(scene, in_json);
        facts["tree"] = tree.to_json();
        facts["tree_rows_left_out"] = json!(tree.left_out);
        facts["warnings"] = json!(warnings);
        return Ok(format!("{facts}\n"));
    }
    warn(&warnings);
    Ok(words::in_words(&facts, &tree::Tree::of(scene, in_words)))
}

fn facts(file: &str, scene: &Scene) -> Value {
    let (census, bounds, measures) = (scene.census(), scene.bounds(), scene.measure());
    let shown = scene.instances().iter().filter_map(|instance| scene.shapes()[instance.shape].cage());
    let schemes: BTreeSet<&str> = shown.map(|cage| cage.scheme().name()).collect();
    let joins = census.joins.iter().map(|([a, b], continuity)| format!("{}-{} {continuity:?}", a + 1, b + 1));
    json!({
        "file": file,
        "bounds": { "min": bounds.min.to_array(), "max": bounds.max.to_array() },
        "size": scene.size().to_array(),
        "area": measures.area,
        "volume": measures.volume,
        "unit": scene.unit().map(|unit| unit.name),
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
        "faces_by_surface": census.faces_by_surface,
        "bodies": bodies(scene),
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

/// Each shape that is shown and has spline surfaces, under the name of the first node that shows it.
fn bodies(scene: &Scene) -> Vec<Value> {
    let mut shown: BTreeMap<usize, (&str, u64)> = BTreeMap::new();
    for instance in scene.instances() {
        shown.entry(instance.shape).or_insert_with(|| (name_above(scene, instance.node), 0)).1 += 1;
    }
    let body = |(shape, (name, instances)): (usize, (&str, u64))| {
        let splines = scene.shapes()[shape].splines().filter(|splines| splines.surface_count() > 0)?;
        let (faces, closed) = (splines.surface_count(), splines.is_closed());
        Some(json!({ "name": name, "instances": instances, "faces": faces, "closed": closed }))
    };
    shown.into_iter().filter_map(body).collect()
}

/// A node's name, or that of its nearest ancestor that has one.
fn name_above(scene: &Scene, node: usize) -> &str {
    scene.lineage(node).map(|node| scene.nodes()[node].name()).find(|name| !name.is_empty()).unwrap_or_default()
}
