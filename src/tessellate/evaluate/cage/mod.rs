//! Evaluates subdivision cages. The schemes share patches, batches and the tracking of edits; each brings its
//! [`Kernels`]. UVs and colours are meshes of their own with the same faces, and go through the same kernels.

mod batching;
mod bilinear;
pub(crate) mod butterfly;
mod components;
mod control_mesh;
pub(crate) mod doo_sabin;
mod kernels;
mod patch_table;
mod rings;
pub(crate) mod tables;

use std::ops::Range;
use std::sync::Arc;

use control_mesh::{ControlMesh, Reach};
use kernels::Kernels;
use patch_table::PatchParam;

use crate::Result;
use crate::geometry::{Cage, Face, FaceVarying, INFINITELY_SHARP, Normalisation, Scheme};
use crate::gpu::Commands;
use crate::scene::Model;
use crate::tessellate::evaluate::evaluator::{Attribute, Built, Change, Evaluator, draw_alike};
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::patch::{Domain, Patch};

/// The mesh that one attribute is the limit of.
struct Channel {
    attribute: Attribute,
    face_varying: FaceVarying,
    mesh: Arc<ControlMesh>,
    batches: Vec<Box<dyn Kernels>>,
}

pub(crate) struct CageEvaluator {
    /// Which of the model's cages this is, and how it was when last loaded.
    index: usize,
    cage: Cage,
    normalisation: Normalisation,
    drawn: Vec<bool>,
    first_patch: usize,
    params: Vec<PatchParam>,
    /// Each batch's patch params.
    ranges: Vec<Range<usize>>,
    /// The shape's comes first. The others are made when first needed.
    channels: Vec<Channel>,
}

impl CageEvaluator {
    pub fn build(
        commands: &mut Commands,
        model: &Model,
        index: usize,
        normalisation: &Normalisation,
        patches: &mut Vec<Patch>,
    ) -> Result<Built> {
        let cage = &model.cages[index];
        let face_varying = FaceVarying::shape(cage)?;
        let topology = &*face_varying.topology;
        let subset = |face: Face| cage.data.subsets[face_varying.cage_face(cage, face).index()];
        let drawn = cage.drawn_faces();
        let mut faces: Vec<Face> =
            topology.faces().filter(|&face| drawn[face_varying.cage_face(cage, face).index()]).collect();
        faces.sort_by_key(|&face| model.looks.material_of(subset(face)));

        let params = patch_table::params(
            topology,
            &faces,
            if cage.scheme().needs_triangles() { Domain::Triangle } else { Domain::Quad },
        );
        let first_patch = patches.len();
        patch_table::add_patches(topology, &params, subset, patches);
        let patches = &mut patches[first_patch..];
        patches
            .iter_mut()
            .filter(|_| cage.scheme() == Scheme::Butterfly)
            .for_each(|patch| patch.flags |= Patch::ONE_LEVEL);
        let ranges = batching::cut(topology, &params, &commands.gpu.tuning, |param| {
            draw_alike(model, &patches[param - 1], &patches[param])
        });

        let batches = ranges.iter().map(|range| first_patch + range.start..first_patch + range.end).collect();
        let mut this = Self {
            index,
            cage: cage.clone(),
            normalisation: *normalisation,
            drawn,
            first_patch,
            params,
            ranges,
            channels: Vec::new(),
        };
        this.add_channel(commands, Attribute::Position, face_varying);
        Ok(Built { evaluator: Box::new(this), batches })
    }

    fn add_channel(&mut self, commands: &mut Commands, attribute: Attribute, face_varying: FaceVarying) {
        let mesh = Arc::new(ControlMesh::new(&self.cage, &face_varying, attribute, &self.normalisation));
        let params = self.ranges.iter().map(|range| &self.params[range.clone()]);
        let mut batches = kernels::build(commands.gpu, self.cage.scheme(), &face_varying.topology, params);
        let everything = Reach::everything(&face_varying.topology);
        batches.iter_mut().for_each(|batch| batch.load(commands, &mesh, &everything));
        self.channels.push(Channel { attribute, face_varying, mesh, batches });
    }
}

impl Evaluator for CageEvaluator {
    fn update(&mut self, commands: &mut Commands, model: &Model, normalisation: &Normalisation) -> Result<Change> {
        let cage = &model.cages[self.index];
        if !cage.has_structure_of(&self.cage) || cage.drawn_faces() != self.drawn {
            return Ok(Change::Structure);
        }
        self.cage = cage.clone();
        let mut reaches = Vec::new();
        for channel in &mut self.channels {
            let topology = &*channel.face_varying.topology;
            let mesh = Arc::new(ControlMesh::new(cage, &channel.face_varying, channel.attribute, normalisation));
            let differences = mesh.differences(&channel.mesh);
            let first_step = Reach::around(topology, &differences, 1);
            channel.batches.iter_mut().for_each(|batch| batch.load(commands, &mesh, &first_step));
            channel.mesh = mesh;
            // This is one ring more than the edit shapes, since that ring must copy its boundaries again.
            reaches.push(Reach::around(topology, &differences, kernels::support(cage.scheme()) + 1));
        }
        let topology = &self.channels[0].face_varying.topology;
        let is_dirty = |param: &PatchParam| reaches.iter().any(|reach| reach.has_face(topology.face(param.halfedge)));
        Ok(Change::Patches(
            (self.first_patch..)
                .zip(&self.params)
                .filter(|(_, param)| is_dirty(param))
                .map(|(patch, _)| patch)
                .collect(),
        ))
    }

    fn has(&self, _: usize, attribute: Attribute) -> bool {
        match attribute {
            Attribute::Position | Attribute::Curvature => true,
            Attribute::Uv => !self.cage.data.corner_uvs.is_empty(),
            Attribute::Colour => !self.cage.data.colours.is_empty(),
        }
    }

    fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()> {
        let attribute = if attribute == Attribute::Curvature { Attribute::Position } else { attribute };
        let channel =
            self.channels.iter().position(|channel| channel.attribute == attribute).unwrap_or(self.channels.len());
        if channel == self.channels.len() {
            let face_varying = if attribute == Attribute::Uv {
                FaceVarying::uvs(&self.cage)?
            } else {
                self.channels[0].face_varying.clone()
            };
            self.add_channel(commands, attribute, face_varying);
        }
        self.channels[channel].batches[batch].evaluate(commands, jobs)
    }

    fn hard_sides(&self, patch: usize) -> u32 {
        let (param, mesh) = (self.params[patch - self.first_patch], &self.channels[0].mesh);
        let is_hard = |halfedge| u32::from(mesh.edges[mesh.topology.edge(halfedge).index()] >= INFINITELY_SHARP);
        match param.domain {
            _ if self.cage.scheme() == Scheme::Bilinear => 0b1111,
            Domain::Subquad => is_hard(param.halfedge) | is_hard(mesh.topology.previous(param.halfedge)) << 3,
            _ => mesh
                .topology
                .halfedges(mesh.topology.face(param.halfedge))
                .enumerate()
                .map(|(side, halfedge)| is_hard(halfedge) << side)
                .sum(),
        }
    }

    fn bytes(&self) -> u64 {
        self.channels.iter().flat_map(|channel| &channel.batches).map(|batch| batch.bytes()).sum()
    }
}
