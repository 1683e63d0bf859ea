//! Runs the kernels of the schemes that have creases, on one batch.
//!
//! The cage is stepped once. Regular faces are then evaluated straight from the cage. The rest go corner by corner: a
//! regular corner is one tile. At any other the ring is refined on its own, and the face walks down to the corner,
//! drawing the tiles that it passes.

use std::sync::Arc;

use glam::Vec4;

use super::components::{Components, is_on_quads};
use super::control_mesh::{ControlMesh, Reach};
use super::kernels::Kernels;
use super::tables::Tables;
use crate::Result;
use crate::gpu::{Commands, Gpu, ScratchBuffer};
use crate::shaders::tessellate::evaluate::cage::cage_vertices::borrow_curvature;
use crate::shaders::tessellate::evaluate::cage::irregular_corners::evaluate_irregular_corners;
use crate::shaders::tessellate::evaluate::cage::plan_faces::plan_faces;
use crate::shaders::tessellate::evaluate::cage::regular_faces::{self, evaluate_regular_faces};
use crate::shaders::tessellate::evaluate::cage::ring_points::{self, HEADER, POINTS_PER_SLOT, RING_LEVELS};
use crate::shaders::tessellate::evaluate::cage::rings::{self, Tasks, refine_regular_rings, refine_rings};
use crate::shaders::tessellate::evaluate::cage::scheme::Variant;
use crate::shaders::tessellate::evaluate::cage::scheme::catmull_clark::regular_corners::evaluate_regular_corners;
use crate::shaders::tessellate::evaluate::cage::scheme::loop_subdivision::cones::evaluate_cones;
use crate::tessellate::patches::jobs::{Jobs, List};

/// The working memory of some rings.
pub(crate) fn ring_bytes(rings: usize, slots: usize) -> u64 {
    (size_of::<Vec4>() * (rings * HEADER as usize + slots * POINTS_PER_SLOT as usize)) as u64
}

pub(crate) struct RingKernels {
    scheme: Variant,
    components: Components,
    regular_faces: regular_faces::Resources,
    rings: usize,
    slots: usize,
    /// The tasks of each dispatch of `refine_rings`.
    rounds: Vec<rings::Resources>,
}

impl RingKernels {
    pub fn new(gpu: &Gpu, scheme: Variant, tables: Tables) -> Self {
        // A task goes twice round a ring, and lavapipe allows a thread 65,535 iterations of its loops.
        let largest = tables.rings.iter().map(|ring| ring.size).max().unwrap_or(1);
        let count = (60_000 / (2 * largest + 4)).max(1);
        let round = |first| rings::Resources { tasks: gpu.uniform("tasks", Tasks { first, end: first + count }) };
        let neighbourhoods = gpu.upload("neighbourhoods", &tables.neighbourhoods);
        Self {
            scheme,
            regular_faces: regular_faces::Resources { neighbourhoods },
            rings: tables.rings.len(),
            slots: tables.slots.len(),
            components: Components::new(gpu, tables),
            rounds: (0..=RING_LEVELS).step_by(count as usize).map(round).collect(),
        }
    }
}

impl Kernels for RingKernels {
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach) {
        self.components.load(commands, mesh, reach, Some(self.scheme));
    }

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()> {
        let Jobs { chunk, grid, lists, output, .. } = jobs;
        let (scheme, tables) = (self.scheme, &self.components.tables);
        let depths_bytes = (size_of::<u32>() * self.rings) as u64;
        let points = &ring_points::Resources {
            ring_points: commands.scratch(ScratchBuffer::Points, ring_bytes(self.rings, self.slots)),
            ring_depths: commands.scratch(ScratchBuffer::Counters, depths_bytes),
        };
        commands.clear(&points.ring_depths, depths_bytes);
        jobs.plan(commands, plan_faces(scheme, points, tables, chunk, grid, lists));
        for tasks in &self.rounds {
            jobs.run(commands, List::Rings, refine_rings(scheme, points, tasks, tables, lists));
        }
        let faces = evaluate_regular_faces(scheme, &self.regular_faces, tables, chunk, grid, lists, output);
        jobs.run(commands, List::PatchBlocks, faces);
        if is_on_quads(scheme) {
            jobs.run(commands, List::RegularRings, refine_regular_rings(scheme, points, tables, lists));
            let quarters = evaluate_regular_corners(points, tables, chunk, grid, lists, output);
            jobs.run(commands, List::QuarterBlocks, quarters);
        } else if !grid.is_uniform {
            jobs.run(commands, List::CostlyBlocks, evaluate_cones(scheme, points, tables, chunk, grid, lists, output));
        }
        let corners = evaluate_irregular_corners(scheme, points, tables, chunk, grid, lists, output);
        jobs.run(commands, List::CornerBlocks, corners);
        if output.curvature {
            jobs.run(
                commands,
                List::CornerBlocks,
                borrow_curvature(scheme, points, tables, chunk, grid, lists, output),
            );
        }
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.components.bytes() + self.regular_faces.bytes()
    }
}
