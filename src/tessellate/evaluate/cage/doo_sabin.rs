//! The tables of `shaders/tessellate/evaluate/cage/doo_sabin/`, and the stages that run over them.

use std::sync::Arc;

use bytemuck::Zeroable;
use glam::Vec4;
use rustc_hash::FxHashMap;

use super::control_mesh::{ControlMesh, Gather, Reach};
use super::kernels::Kernels;
use super::patch_table::PatchParam;
use crate::Result;
use crate::geometry::{Halfedge, Topology};
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::evaluate::cage::doo_sabin::cycles::{self, Cycle, Quadrant, Source};
use crate::shaders::tessellate::evaluate::cage::doo_sabin::first_step::{
    self, Range, make_face_cycles, make_vertex_cycles,
};
use crate::shaders::tessellate::evaluate::cage::doo_sabin::quadrants::{evaluate_doo_sabin, plan_quadrants};
use crate::tessellate::patches::jobs::{Jobs, List};
use crate::tessellate::patches::patch::Domain;

pub(crate) struct DooSabin {
    gather: Gather,
    /// How many cycles belong to faces, and how many, after those, to vertices.
    counts: [u32; 2],
    tables: cycles::Resources,
}

/// Cycles in the making, and for each corner its cycle and its rank there.
#[derive(Default)]
struct Cycles {
    cycles: Vec<Cycle>,
    sources: Vec<Source>,
    of_face: FxHashMap<Halfedge, (u32, u32)>,
    of_vertex: FxHashMap<Halfedge, (u32, u32)>,
}

impl Cycles {
    fn add(&mut self, sources: Vec<Source>, is_open: bool) {
        self.cycles.push(Cycle {
            first: self.sources.len() as u32,
            size: sources.len() as u32,
            is_open: is_open.into(),
        });
        self.sources.extend(sources);
    }

    /// The point that lies `offset` points on from a rank in a cycle.
    fn point(&self, (cycle, rank): (u32, u32), offset: i32) -> u32 {
        let cycle = self.cycles[cycle as usize];
        cycle.first + (rank + cycle.size).wrapping_add_signed(offset) % cycle.size
    }
}

impl DooSabin {
    pub fn new(gpu: &Gpu, topology: &Topology, params: &[PatchParam]) -> Self {
        let corners_of = |param: &PatchParam| {
            let count = if param.domain == Domain::Quad { 4 } else { 1 };
            std::iter::successors(Some(param.halfedge), |&halfedge| Some(topology.next(halfedge))).take(count)
        };
        let mut vertices: Vec<_> =
            params.iter().flat_map(corners_of).map(|halfedge| topology.vertex(halfedge)).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let mut faces: Vec<_> = vertices.iter().flat_map(|&vertex| topology.faces_around(vertex)).collect();
        faces.sort_unstable();
        faces.dedup();

        let (mut gather, mut all) = (Gather::default(), Cycles::default());
        for &face in &faces {
            all.of_face.extend(topology.halfedges(face).zip((0..).map(|rank| (all.cycles.len() as u32, rank))));
            let source = |halfedge| Source { vertex: gather.number(topology.vertex(halfedge)), ..Source::zeroed() };
            all.add(topology.halfedges(face).map(source).collect(), false);
        }
        for (vertex, (fan, is_open)) in
            vertices.iter().flat_map(|&vertex| topology.fans(vertex).into_iter().map(move |fan| (vertex, fan)))
        {
            all.of_vertex.extend(fan.iter().copied().zip((0..).map(|rank| (all.cycles.len() as u32, rank))));
            let reflections = if is_open { topology.reflections(&fan) } else { Vec::new() };
            let sources = fan.iter().map(|&halfedge| (halfedge, 0, [vertex; 2])).chain(reflections).map(
                |(halfedge, reflections, ends)| Source {
                    vertex: gather.number(vertex),
                    point: all.point(all.of_face[&halfedge], 0),
                    reflections,
                    far_ends: ends.map(|end| gather.number(end)),
                },
            );
            all.add(sources.collect(), is_open);
        }

        let mut quadrants = vec![[Quadrant::zeroed(); 4]; params.len()];
        for (quadrant, halfedge) in
            quadrants.iter_mut().zip(params).flat_map(|(four, param)| four.iter_mut().zip(corners_of(param)))
        {
            let (at_vertex, at_face) = (all.of_vertex[&halfedge], all.of_face[&halfedge]);
            let diagonals = [(topology.next(halfedge), 1), (topology.previous(halfedge), -1)]
                .map(|(other, offset)| all.point(all.of_vertex[&other], offset));
            *quadrant = Quadrant { cycles: [at_vertex.0, at_face.0], ranks: [at_vertex.1, at_face.1], diagonals };
        }
        let tables = cycles::Resources {
            controls: gpu.array::<Vec4>("controls", gather.len()),
            cycles: gpu.upload("cycles", &all.cycles),
            sources: gpu.upload("sources", &all.sources),
            quadrants: gpu.upload("quadrants", &quadrants),
            points: gpu.array::<Vec4>("points", all.sources.len()),
            projections: gpu.array::<[Vec4; 3]>("projections", all.cycles.len()),
        };
        Self { gather, counts: [faces.len(), all.cycles.len() - faces.len()].map(|count| count as u32), tables }
    }
}

impl Kernels for DooSabin {
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach) {
        if self.gather.is_within(reach) {
            commands.write(&self.tables.controls, &self.gather.of(mesh));
            let [faces, vertices] = self.counts;
            let gpu = commands.gpu;
            let range = |first, count| first_step::Resources { range: gpu.uniform("range", Range { first, count }) };
            commands.dispatch(make_face_cycles(&self.tables, &range(0, faces)), faces as usize);
            commands.dispatch(make_vertex_cycles(&self.tables, &range(faces, vertices)), vertices as usize);
        }
    }

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()> {
        jobs.plan(commands, plan_quadrants(&jobs.chunk, &jobs.grid, &jobs.lists));
        jobs.run(
            commands,
            List::CornerBlocks,
            evaluate_doo_sabin(&self.tables, &jobs.chunk, &jobs.grid, &jobs.lists, &jobs.output),
        );
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.tables.bytes()
    }
}
