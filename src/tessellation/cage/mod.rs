//! Evaluates subdivision cages.

mod batching;
mod control_mesh;
mod outline;
mod rings;
pub(super) mod tables;

use control_mesh::{ControlMesh, Reach};
use outline::Site;
use rings::RingKernels;
use tables::TableBuilder;

use super::evaluator::{Built, Change, Evaluator, Layer, draw_alike};
use super::jobs::Jobs;
use super::patch::{Patch, Shape};
use super::stages;
use crate::Result;
use crate::geometry::{Cage, Face, Frame, Model};
use crate::gpu::Commands;

pub(super) struct CageEvaluator {
    /// Which of the model's cages this is, and how it was when last loaded.
    index: usize,
    cage: Cage,
    drawn: Vec<bool>,
    first_patch: usize,
    sites: Vec<Site>,
    mesh: ControlMesh,
    batches: Vec<RingKernels>,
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
        let topology = &*cage.topology;
        let part = |face: Face| cage.data.parts[face.index()];
        let drawn = cage.drawn_faces();
        let mut faces: Vec<Face> = topology.faces().filter(|face| drawn[face.index()]).collect();
        faces.sort_by_key(|&face| model.material_of(part(face)));

        let sites = outline::sites(topology, &faces, Shape::Quad);
        let first_patch = patches.len();
        outline::add_patches(topology, &sites, part, patches);
        let patches = &patches[first_patch..];
        let ranges = batching::cut(topology, &sites, &commands.gpu.tuning, |site| {
            draw_alike(model, &patches[site - 1], &patches[site])
        });

        let mesh = ControlMesh::of_shape(cage, frame);
        let (mut builder, everything) = (TableBuilder::new(topology), Reach::everything(topology));
        let mut batches = Vec::new();
        for range in &ranges {
            let kernels = RingKernels::new(commands.gpu, &stages::CATMULL_CLARK, builder.build(&sites[range.clone()]));
            kernels.load(commands, &mesh, &everything);
            batches.push(kernels);
        }
        Ok(Built {
            evaluator: Box::new(Self { index, cage: cage.clone(), drawn, first_patch, sites, mesh, batches }),
            batches: ranges.into_iter().map(|range| first_patch + range.start..first_patch + range.end).collect(),
        })
    }
}

impl Evaluator for CageEvaluator {
    fn update(&mut self, commands: &mut Commands, model: &Model, frame: &Frame) -> Result<Change> {
        let cage = &model.cages[self.index];
        if !cage.has_structure_of(&self.cage) || cage.drawn_faces() != self.drawn {
            return Ok(Change::Structure);
        }
        let topology = &*cage.topology;
        let mesh = ControlMesh::of_shape(cage, frame);
        let mut reach = Reach::around(topology, mesh.differences(&self.mesh));
        self.batches.iter().for_each(|batch| batch.load(commands, &mesh, &reach));
        (self.cage, self.mesh) = (cage.clone(), mesh);

        // A point shapes two rings of faces. A third ring must copy its borders from them again.
        reach.grow(topology);
        reach.grow(topology);
        let stale =
            (self.first_patch..).zip(&self.sites).filter(|(_, site)| reach.has_face(topology.face(site.corner)));
        Ok(Change::Patches(stale.map(|(patch, _)| patch).collect()))
    }

    fn evaluate(&mut self, commands: &mut Commands, batch: usize, _: Layer, jobs: &Jobs) -> Result<()> {
        self.batches[batch].evaluate(commands, jobs);
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.batches.iter().map(RingKernels::bytes).sum()
    }
}
