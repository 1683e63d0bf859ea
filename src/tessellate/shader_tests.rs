//! Tests that Rust and WGSL agree.

use super::evaluate::cage::{butterfly, doo_sabin, tables};
use super::meshing::layout::{ChunkUniform, Totals};
use super::patches::patch::{Allocation, Patch, Vertex};
use super::{lod, stages};
use crate::gpu::reflect;
use crate::tests::wgsl_size;

#[test]
fn every_stage_is_valid_core_wgsl() {
    for stage in stages::all() {
        let (module, _) =
            reflect(&stage.sources.concat().concat()).unwrap_or_else(|error| panic!("{}: {error}", stage.name));
        assert!(module.entry_points.iter().any(|entry| entry.name == stage.name), "{}", stage.name);
    }
}

#[test]
fn structs_have_the_sizes_of_their_wgsl_twins() {
    let sources: Vec<String> = stages::all().iter().map(|stage| stage.sources.concat().concat()).collect();
    for (name, size) in [
        ("Patch", size_of::<Patch>()),
        ("Allocation", size_of::<Allocation>()),
        ("List", super::patches::jobs::LIST_BYTES as usize),
        ("Vertex", size_of::<Vertex>()),
        ("Chunk", size_of::<ChunkUniform>()),
        ("Totals", size_of::<Totals>()),
        ("Piece", size_of::<super::evaluate::spline::pieces::Piece>()),
        ("Face", size_of::<butterfly::FaceRecord>()),
        ("Cycle", size_of::<doo_sabin::Cycle>()),
        ("Source", size_of::<doo_sabin::Source>()),
        ("Quadrant", size_of::<doo_sabin::Quadrant>()),
        ("Choice", size_of::<Totals>()),
        ("ErrorTable", size_of::<lod::error_table::Record>()),
        ("Distances", size_of::<lod::candidate::Distances>()),
        ("ViewUniforms", size_of::<lod::view::ViewUniforms>()),
        ("BudgetHistogram", lod::view::BUDGET_HISTOGRAM_BYTES),
        ("Ring", size_of::<tables::Ring>()),
        ("Slot", size_of::<tables::Slot>()),
        ("Corners", size_of::<tables::Corners>()),
        ("Polygon", size_of::<tables::Polygon>()),
        ("Neighbourhood", size_of::<tables::Neighbourhood>()),
    ] {
        let source = sources.iter().find(|source| source.contains(&format!("struct {name} {{"))).unwrap();
        assert_eq!(wgsl_size(source, name), Some(size), "{name}");
    }
}
