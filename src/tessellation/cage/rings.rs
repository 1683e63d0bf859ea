//! Runs the kernels of the schemes that have creases, on one batch.
//!
//! The cage is stepped once. Regular faces are then evaluated straight from the cage. For the rest, the ring around
//! each corner is refined on its own, and each face walks down to its corners, drawing the tiles that it passes.

use glam::Vec4;
use wgpu::Buffer;

use super::control_mesh::{ControlMesh, Reach};
use super::tables::{Node, Tables};
use crate::gpu::{Bindings, Commands, Gpu};
use crate::limits::MAX_LEVEL;
use crate::tessellation::jobs::{Jobs, List};
use crate::tessellation::stages::{self, RingStages};

/// The working memory of some rings, as `shaders/subdivision/ring_points.wgsl` lays it out.
pub(super) fn ring_bytes(rings: usize, slots: usize) -> u64 {
    let layers = usize::from(MAX_LEVEL) + 1;
    (size_of::<Vec4>() * (rings * (layers + 4) + slots * (2 * layers + 1))) as u64
}

pub(super) struct RingKernels {
    stages: &'static RingStages,
    nodes: Vec<Node>,
    /// The node of each polygon, and of each ring's centre.
    polygons: Vec<u32>,
    centres: Vec<u32>,
    slots: usize,
    /// How many dispatches take every ring to the last layer.
    rounds: u32,
    buffers: Vec<(&'static str, Buffer)>,
}

impl RingKernels {
    pub fn new(gpu: &Gpu, stages: &'static RingStages, tables: Tables) -> Self {
        // A step goes twice round a ring, and lavapipe allows a thread 65,535 turns of its loops.
        let largest = tables.rings.iter().map(|ring| ring.size).max().unwrap_or(1);
        let steps_per_round = (60_000 / (2 * largest + 4)).clamp(1, MAX_LEVEL.into());
        let buffers = vec![
            ("controls", gpu.array::<Vec4>("controls", tables.nodes.len())),
            ("stepped", gpu.array::<Vec4>("stepped", tables.nodes.len())),
            ("rings", gpu.upload("rings", &tables.rings)),
            ("slots", gpu.upload("slots", &tables.slots)),
            ("corners", gpu.upload("corners", &tables.corners)),
            ("neighbourhoods", gpu.upload("neighbourhoods", &tables.neighbourhoods)),
            ("polygons", gpu.upload("polygons", &tables.polygons)),
            ("polygon_nodes", gpu.upload("polygon_nodes", &tables.polygon_nodes)),
            ("steps_per_round", gpu.uniform("steps_per_round", steps_per_round)),
        ];
        Self {
            stages,
            polygons: tables.polygons.iter().map(|polygon| polygon.node).collect(),
            centres: tables.rings.iter().map(|ring| ring.centre).collect(),
            slots: tables.slots.len(),
            nodes: tables.nodes,
            rounds: u32::from(MAX_LEVEL).div_ceil(steps_per_round),
            buffers,
        }
    }

    fn buffers(&self) -> impl Iterator<Item = (&'static str, &Buffer)> {
        self.buffers.iter().map(|(name, buffer)| (*name, buffer))
    }

    /// Uploads `mesh`, and steps the faces and vertices in `reach`.
    pub fn load(&self, commands: &mut Commands, mesh: &ControlMesh, reach: &Reach) {
        let touched = |nodes: &[u32], is_touched: &dyn Fn(Node) -> bool| {
            let mut list = vec![0];
            list.extend(
                (0..).zip(nodes).filter(|&(_, &node)| is_touched(self.nodes[node as usize])).map(|(index, _)| index),
            );
            list[0] = list.len() as u32 - 1;
            list
        };
        let faces = touched(&self.polygons, &|node| matches!(node, Node::Face(face) if reach.has_face(face)));
        if faces[0] == 0 {
            return;
        }
        let vertices = touched(&self.centres, &|node| matches!(node, Node::Vertex(vertex) if reach.has_vertex(vertex)));

        let control = |node: &Node| match *node {
            Node::Vertex(vertex) => mesh.vertices[vertex.index()],
            Node::Edge(edge) => Vec4::W * mesh.edges[edge.index()],
            Node::Face(face) if mesh.smooth_triangles && mesh.topology.sides(face) == 3 => Vec4::X,
            Node::Face(_) | Node::Nothing => Vec4::ZERO,
        };
        let bindings = Bindings::default().with(self.buffers());
        commands.gpu.write(bindings.get("controls"), &self.nodes.iter().map(control).collect::<Vec<_>>());
        for (stage, list) in [(&stages::STEP_FACES, faces), (&self.stages.step_vertices, vertices)] {
            let bindings = bindings.with([("touched", &commands.gpu.upload("touched", &list))]);
            commands.dispatch(stage, &bindings, list.len() - 1);
        }
    }

    pub fn evaluate(&self, commands: &mut Commands, jobs: &Jobs) {
        let depths_bytes = (size_of::<u32>() * self.centres.len()) as u64;
        let points = commands.scratch("ring_points", ring_bytes(self.centres.len(), self.slots));
        let depths = commands.scratch("ring_depths", depths_bytes);
        let jobs = jobs.with(self.buffers()).with([("ring_points", &points), ("ring_depths", &depths)]);
        commands.clear(&depths, depths_bytes);
        jobs.plan(commands, &stages::PLAN_FACES);
        jobs.run(commands, &stages::EVALUATE_REGULAR_FACES, List::PatchBlocks);
        jobs.run(commands, &self.stages.start_rings, List::Rings);
        for _ in 0..self.rounds {
            jobs.run(commands, &self.stages.refine_rings, List::Rings);
        }
        jobs.run(commands, &self.stages.limit_rings, List::Rings);
        jobs.run(commands, &self.stages.evaluate_cage_vertices, List::CornerBlocks);
        jobs.run(commands, &self.stages.evaluate_irregular_faces, List::CornerBlocks);
    }

    pub fn bytes(&self) -> u64 {
        self.buffers().map(|(_, buffer)| buffer.size()).sum()
    }
}
