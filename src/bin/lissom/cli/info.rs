//! `lissom info`.

use serde_json::{Value, json};

use super::arguments::InfoCommand;
use super::{Outcome, table, tell, with_commas};
use crate::error::printable;
use crate::geometry::{Cage, EdgeKind, VertexKind};

pub(super) fn run(command: &InfoCommand) -> Outcome {
    let loaded = command.model.load(Some(&command.file))?;
    let model = &loaded.model;
    let sum = |count: &dyn Fn(&Cage) -> usize| model.cages.iter().map(count).sum::<usize>();
    let faces = |is_counted: fn(usize) -> bool| sum(&|cage| cage.faces().filter(|face| is_counted(face.len())).count());
    let edges = |kind| sum(&|cage| cage.topology.edges().filter(|&edge| cage.topology.edge_kind(edge) == kind).count());
    let non_manifold = |cage: &Cage| {
        let kinds = cage.topology.vertices().map(|vertex| cage.topology.vertex_kind(vertex));
        kinds.filter(|kind| matches!(kind, VertexKind::NonManifoldCrease | VertexKind::NonManifoldCorner)).count()
    };
    let extraordinary = |cage: &Cage| cage.topology.vertices().filter(|&vertex| cage.is_extraordinary(vertex)).count();
    let forms = || model.splines.all().iter().map(|spline| spline.form());
    let bounds = model.bounds();
    let facts = json!({
        "file": command.file.display().to_string(),
        "bounds": { "min": bounds.min.to_array(), "max": bounds.max.to_array() },
        "cages": model.cages.len(),
        "schemes": distinct(model.cages.iter().map(|cage| cage.scheme().name())),
        "vertices": sum(&|cage| cage.topology.vertices().count()),
        "edges": sum(&|cage| cage.topology.edge_count()),
        "faces": faces(|_| true),
        "triangles": faces(|sides| sides == 3),
        "quads": faces(|sides| sides == 4),
        "ngons": faces(|sides| sides > 4),
        "creases": sum(&|cage| cage.creases().count()),
        "corners": sum(&|cage| cage.corners().count()),
        "holes": sum(&|cage| cage.holes().count()),
        "border_edges": edges(EdgeKind::Boundary),
        "extraordinary_vertices": sum(&extraordinary),
        "non_manifold_edges": edges(EdgeKind::NonManifold),
        "non_manifold_vertices": sum(&non_manifold),
        "surfaces": model.splines.surface_count(),
        "trimmed_surfaces": forms().filter(|form| !form.regions.is_empty()).count(),
        "curves": model.splines.curve_count(),
        "control_points": forms().map(|form| form.points.len()).sum::<usize>(),
        "bezier_pieces": model.splines.all().iter().map(|spline| spline.pieces.len()).sum::<usize>(),
        "degrees": distinct(forms().flat_map(|form| &form.axes).map(|axis| axis.basis.degree())),
        "joins": joins(model),
        "materials": model.looks.materials.iter().map(|material| &material.name).collect::<Vec<_>>(),
        "warnings": loaded.warnings,
    });
    if command.json {
        return Ok(format!("{facts}\n"));
    }
    loaded.warnings.iter().for_each(|warning| tell("warning", warning));
    let shown = facts.as_object().into_iter().flatten().filter(|(key, value)| {
        *key != "warnings" && **value != 0 && value.as_array().is_none_or(|list| !list.is_empty())
    });
    Ok(table(
        &shown.map(|(key, value)| (key.replace("non_", "non-").replace('_', " "), plain(value))).collect::<Vec<_>>(),
    ))
}

/// For each pair of surfaces that meet, numbered from 1, the least continuity between them.
fn joins(model: &crate::Model) -> Vec<String> {
    let mut least = std::collections::BTreeMap::new();
    for join in model.splines.joins() {
        least.entry(join.surfaces).and_modify(|known| *known = join.continuity.min(*known)).or_insert(join.continuity);
    }
    least.into_iter().map(|([a, b], continuity)| format!("{}-{} {continuity:?}", a + 1, b + 1)).collect()
}

fn distinct<T: Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    values.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => printable(text),
        Value::Array(list) => list.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => {
            fields.iter().map(|(key, value)| format!("{key} ({})", plain(value))).collect::<Vec<_>>().join("  ")
        }
        other => other.as_u64().map_or_else(|| other.to_string(), with_commas),
    }
}
