//! Evaluates subdivision cages. The schemes share patches, batches and the tracking of edits; each brings its
//! [`Kernels`]. UVs and colours are meshes of their own with the same faces, and go through the same kernels.

mod batching;
mod bilinear;
pub(super) mod butterfly;
mod control_mesh;
pub(super) mod doo_sabin;
mod kernels;
mod nodes;
mod outline;
mod rings;
pub(super) mod tables;

use std::ops::Range;
use std::sync::Arc;

use control_mesh::{ControlMesh, Reach};
use kernels::Kernels;
use outline::Site;

use super::evaluator::{Built, Change, Evaluator, Layer, draw_alike};
use super::jobs::Jobs;
use super::patch::{Patch, Shape};
use crate::Result;
use crate::geometry::{Cage, Face, Frame, INFINITELY_SHARP, Model, Scheme, Variant};
use crate::gpu::Commands;

/// The mesh that one layer is the limit of.
struct Channel {
    layer: Layer,
    variant: Variant,
    mesh: Arc<ControlMesh>,
    batches: Vec<Box<dyn Kernels>>,
}

pub(super) struct CageEvaluator {
    /// Which of the model's cages this is, and how it was when last loaded.
    index: usize,
    cage: Cage,
    frame: Frame,
    drawn: Vec<bool>,
    first_patch: usize,
    sites: Vec<Site>,
    /// Each batch's sites.
    ranges: Vec<Range<usize>>,
    /// The shape's comes first. The others are made when first needed.
    channels: Vec<Channel>,
}

impl CageEvaluator {
    pub fn build(
        commands: &mut Commands,
        model: &Model,
        index: usize,
        frame: &Frame,
        patches: &mut Vec<Patch>,
    ) -> Result<Built> {
        let cage = &model.cages[index];
        let variant = Variant::shape(cage)?;
        let topology = &*variant.topology;
        let part = |face: Face| cage.data.parts[variant.cage_face(cage, face).index()];
        let drawn = cage.drawn_faces();
        let mut faces: Vec<Face> =
            topology.faces().filter(|&face| drawn[variant.cage_face(cage, face).index()]).collect();
        faces.sort_by_key(|&face| model.material_of(part(face)));

        let sites = outline::sites(
            topology,
            &faces,
            if cage.scheme().needs_triangles() { Shape::Triangle } else { Shape::Quad },
        );
        let first_patch = patches.len();
        outline::add_patches(topology, &sites, part, patches);
        let patches = &mut patches[first_patch..];
        patches
            .iter_mut()
            .filter(|_| cage.scheme() == Scheme::Butterfly)
            .for_each(|patch| patch.flags |= Patch::ONE_LEVEL);
        let ranges = batching::cut(topology, &sites, &commands.gpu.tuning, |site| {
            draw_alike(model, &patches[site - 1], &patches[site])
        });

        let batches = ranges.iter().map(|range| first_patch + range.start..first_patch + range.end).collect();
        let mut this =
            Self { index, cage: cage.clone(), frame: *frame, drawn, first_patch, sites, ranges, channels: Vec::new() };
        this.add_channel(commands, Layer::Shape, variant);
        Ok(Built { evaluator: Box::new(this), batches })
    }

    fn add_channel(&mut self, commands: &mut Commands, layer: Layer, variant: Variant) {
        let mesh = Arc::new(ControlMesh::new(&self.cage, &variant, layer, &self.frame));
        let sites = self.ranges.iter().map(|range| &self.sites[range.clone()]);
        let mut batches = kernels::build(commands.gpu, self.cage.scheme(), &variant.topology, sites);
        let everything = Reach::everything(&variant.topology);
        batches.iter_mut().for_each(|batch| batch.load(commands, &mesh, &everything));
        self.channels.push(Channel { layer, variant, mesh, batches });
    }
}

impl Evaluator for CageEvaluator {
    fn update(&mut self, commands: &mut Commands, model: &Model, frame: &Frame) -> Result<Change> {
        let cage = &model.cages[self.index];
        if !cage.has_structure_of(&self.cage) || cage.drawn_faces() != self.drawn {
            return Ok(Change::Structure);
        }
        self.cage = cage.clone();
        let mut reaches = Vec::new();
        for channel in &mut self.channels {
            let topology = &*channel.variant.topology;
            let mesh = Arc::new(ControlMesh::new(cage, &channel.variant, channel.layer, frame));
            let differences = mesh.differences(&channel.mesh);
            let first_step = Reach::around(topology, &differences, 1);
            channel.batches.iter_mut().for_each(|batch| batch.load(commands, &mesh, &first_step));
            channel.mesh = mesh;
            // This is one ring more than the edit shapes, since that ring must copy its borders again.
            reaches.push(Reach::around(topology, &differences, kernels::support(cage.scheme()) + 1));
        }
        let topology = &self.channels[0].variant.topology;
        let is_stale = |site: &Site| reaches.iter().any(|reach| reach.has_face(topology.face(site.corner)));
        Ok(Change::Patches(
            (self.first_patch..).zip(&self.sites).filter(|(_, site)| is_stale(site)).map(|(patch, _)| patch).collect(),
        ))
    }

    fn has(&self, _: usize, layer: Layer) -> bool {
        match layer {
            Layer::Shape | Layer::Curvature => true,
            Layer::Uv => !self.cage.data.corner_uvs.is_empty(),
            Layer::Colour => !self.cage.data.colours.is_empty(),
        }
    }

    fn evaluate(&mut self, commands: &mut Commands, batch: usize, layer: Layer, jobs: &Jobs) -> Result<()> {
        let layer = if layer == Layer::Curvature { Layer::Shape } else { layer };
        let channel = self.channels.iter().position(|channel| channel.layer == layer).unwrap_or(self.channels.len());
        if channel == self.channels.len() {
            let variant = if layer == Layer::Uv { Variant::uvs(&self.cage)? } else { self.channels[0].variant.clone() };
            self.add_channel(commands, layer, variant);
        }
        self.channels[channel].batches[batch].evaluate(commands, jobs)
    }

    fn hard_sides(&self, patch: usize) -> u32 {
        let (site, mesh) = (self.sites[patch - self.first_patch], &self.channels[0].mesh);
        let is_hard = |corner| u32::from(mesh.edges[mesh.topology.edge(corner).index()] >= INFINITELY_SHARP);
        match site.shape {
            _ if self.cage.scheme() == Scheme::Bilinear => 0b1111,
            Shape::Subquad => is_hard(site.corner) | is_hard(mesh.topology.previous(site.corner)) << 3,
            _ => mesh
                .topology
                .corners(mesh.topology.face(site.corner))
                .enumerate()
                .map(|(side, corner)| is_hard(corner) << side)
                .sum(),
        }
    }

    fn bytes(&self) -> u64 {
        self.channels.iter().flat_map(|channel| &channel.batches).map(|batch| batch.bytes()).sum()
    }
}
