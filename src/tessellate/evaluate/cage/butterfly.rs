//! The tables of `shaders/tessellate/evaluate/cage/butterfly.wesl`, and the stages that run over them.
//!
//! Its working grids depend on the level, so its tables are made for each chunk, in groups that fit one binding.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Zeroable;
use glam::Vec4;
use rustc_hash::FxHashMap;

use super::control_mesh::{ControlMesh, Gather, Reach};
use super::kernels::Kernels;
use super::patch_table::PatchParam;
use crate::Result;
use crate::error::bail;
use crate::geometry::{Face, Halfedge, Topology, VertexKind};
use crate::gpu::{Commands, Gpu, ScratchBuffer};
use crate::shaders::tessellate::evaluate::cage::butterfly::{self, finish_butterfly, start_butterfly, step_butterfly};
use crate::tessellate::patches::jobs::{Jobs, List};
use crate::tessellate::patches::patch::Domain;

/// With this many points, a step still fits one dispatch.
const MAX_GRID_BYTES: u64 = 40 << 20;

struct Group {
    /// Counted from the start of the chunk.
    patches: Range<usize>,
    gather: Gather,
    /// Each face's level, which descends.
    levels: Vec<u8>,
    faces: wgpu::Buffer,
    grid_bytes: u64,
}

pub(crate) struct Butterfly {
    faces: Vec<Face>,
    mesh: Option<Arc<ControlMesh>>,
    level: u8,
    /// For each chunk at that level.
    groups: FxHashMap<Range<usize>, Vec<Group>>,
}

impl Butterfly {
    pub fn new(topology: &Topology, params: &[PatchParam]) -> Self {
        Self {
            faces: params.iter().map(|param| topology.face(param.halfedge)).collect(),
            mesh: None,
            level: 0,
            groups: FxHashMap::default(),
        }
    }
}

/// `own`, and then three rings of faces around them, each with the level that it is needed to.
fn with_halo(topology: &Topology, own: &[Face], level: u8) -> (Vec<(Face, u8)>, FxHashMap<Face, u32>) {
    let mut faces: Vec<(Face, u8)> = own.iter().map(|&face| (face, level)).collect();
    let mut numbers: FxHashMap<Face, u32> = own.iter().copied().zip(0..).collect();
    let mut inner = 0;
    for ring_level in [level, level.min(1), 0] {
        let mut vertices: Vec<_> = faces[inner..]
            .iter()
            .flat_map(|&(face, _)| topology.halfedges(face))
            .map(|halfedge| topology.vertex(halfedge))
            .collect();
        vertices.sort_unstable();
        vertices.dedup();
        inner = faces.len();
        for face in vertices.into_iter().flat_map(|vertex| topology.faces_around(vertex)) {
            numbers.entry(face).or_insert_with(|| {
                faces.push((face, ring_level));
                faces.len() as u32 - 1
            });
        }
    }
    (faces, numbers)
}

/// Adds groups for `patches`, halving until their grids fit.
fn add_groups(
    gpu: &Gpu,
    topology: &Topology,
    chunk: &[Face],
    patches: Range<usize>,
    level: u8,
    groups: &mut Vec<Group>,
) -> Result<()> {
    let (faces, numbers) = with_halo(topology, &chunk[patches.clone()], level);
    let grid_bytes: u64 = faces.iter().map(|&(_, level)| Domain::Triangle.capacity(level).vertex_bytes()).sum();
    if grid_bytes > gpu.tuning.max_binding.min(MAX_GRID_BYTES) {
        if patches.len() == 1 {
            bail!(
                Limit: "at level {level}, butterfly cannot hold a face together with all its neighbours; \
                 choose a lower level"
            );
        }
        let middle = patches.start.midpoint(patches.end);
        return [patches.start..middle, middle..patches.end]
            .into_iter()
            .try_for_each(|half| add_groups(gpu, topology, chunk, half, level, groups));
    }

    let (mut gather, mut records, mut first_point) = (Gather::default(), Vec::new(), 0);
    for &(face, level) in &faces {
        let corners = [0, 1, 2].map(|k| Halfedge(3 * face.0 + k));
        let twin = |halfedge| {
            topology.twin(halfedge).and_then(|twin| Some(numbers.get(&topology.face(twin))? << 2 | (twin.0 % 3)))
        };
        let valence = |vertex| {
            if topology.vertex_kind(vertex) == VertexKind::Interior { topology.ring(vertex).len() as u32 } else { 0 }
        };
        records.push(butterfly::Face {
            vertices: corners.map(|halfedge| gather.number(topology.vertex(halfedge))),
            first_point,
            twins: corners.map(|halfedge| twin(halfedge).unwrap_or(butterfly::NONE)),
            level: level.into(),
            valences: corners.map(|halfedge| valence(topology.vertex(halfedge))),
            ..Zeroable::zeroed()
        });
        first_point += Domain::Triangle.capacity(level).vertices as u32;
    }
    let levels = faces.iter().map(|&(_, level)| level).collect();
    groups.push(Group { patches, gather, levels, faces: gpu.upload("faces", &records), grid_bytes });
    Ok(())
}

impl Kernels for Butterfly {
    fn load(&mut self, _: &mut Commands, mesh: &Arc<ControlMesh>, _: &Reach) {
        self.mesh = Some(Arc::clone(mesh));
    }

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()> {
        let (gpu, Some(mesh), Some(level)) = (commands.gpu, &self.mesh, jobs.facts.level) else {
            bail!("butterfly needs one level for all of its faces");
        };
        if std::mem::replace(&mut self.level, level) != level {
            self.groups.clear();
        }
        let chunk = jobs.facts.patches.clone();
        if !self.groups.contains_key(&chunk) {
            let mut groups = Vec::new();
            add_groups(gpu, &mesh.topology, &self.faces[chunk.clone()], 0..chunk.len(), level, &mut groups)?;
            self.groups.insert(chunk.clone(), groups);
        }

        jobs.plan_whole_patches(commands);
        for group in &self.groups[&chunk] {
            let controls = gpu.upload::<Vec4>("controls", &group.gather.of(mesh));
            let points = commands.scratch(ScratchBuffer::Points, group.grid_bytes);
            let at_level = |faces: usize, level: u8| {
                let uniform = butterfly::Group {
                    first_patch: group.patches.start as u32,
                    patch_count: group.patches.len() as u32,
                    face_count: faces as u32,
                    level: level.into(),
                };
                butterfly::Resources {
                    controls: controls.clone(),
                    faces: group.faces.clone(),
                    points: points.clone(),
                    group: gpu.uniform("group", uniform),
                }
            };
            commands.dispatch(start_butterfly(&at_level(group.levels.len(), 0)), 3 * group.levels.len());
            for step in 0..level {
                let faces = group.levels.partition_point(|&level| level > step);
                commands.dispatch(step_butterfly(&at_level(faces, step)), (3 * faces) << (2 * step));
            }
            let finest = at_level(0, level);
            jobs.run(
                commands,
                List::PatchBlocks,
                finish_butterfly(&finest, &jobs.chunk, &jobs.grid, &jobs.lists, &jobs.output),
            );
        }
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.groups.values().flatten().map(|group| group.faces.size()).sum()
    }
}
