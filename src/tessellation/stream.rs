//! A tessellation that passes through the GPU one store at a time, so that any size takes bounded memory.

use super::Detail;
use super::evaluator::Layer;
use super::gpu_model::GpuModel;
use super::layout::{Layout, Totals};
use super::numbering::{Numbering, Piece, RunData};
use super::patch::Placement;
use crate::Result;
use crate::error::bail;
use crate::geometry::{Frame, Model};
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::MAX_EXPORT_TRIANGLES;

pub(crate) struct Stream {
    gpu: Gpu,
    scratch: Scratch,
    model: GpuModel,
    layout: Layout,
    triangles: u64,
}

impl Stream {
    pub fn new(gpu: &Gpu, model: &Model, detail: Detail) -> Result<Self> {
        let mut scratch = Scratch::default();
        let mut commands = Commands::new(gpu, &mut scratch, None);
        let mut model = GpuModel::new(&mut commands, model)?;
        commands.submit();

        let levels = detail.levels(gpu, &mut scratch, &mut model)?;
        let room = model.room(&levels);
        if room.triangles > MAX_EXPORT_TRIANGLES {
            bail!("that would be {} triangles, and the limit is {MAX_EXPORT_TRIANGLES}", room.triangles);
        }
        let mut layout = Layout::for_streaming(gpu, &model, &levels)?;
        let mut commands = Commands::new(gpu, &mut scratch, None);
        layout.allocate(&mut commands);
        commands.submit();
        let triangles = gpu.read::<Totals>(&layout.totals, 1)?[0].triangles.into();
        Ok(Self { gpu: gpu.clone(), scratch, model, layout, triangles })
    }

    /// How many triangles will come.
    pub fn triangles(&self) -> u64 {
        self.triangles
    }

    pub fn frame(&self) -> Frame {
        self.model.frame
    }

    /// Whether any of the mesh has this layer.
    pub fn has(&self, layer: Layer) -> bool {
        (0..self.model.batches.len()).any(|batch| self.model.has(batch, layer))
    }

    /// Hands every piece of the mesh to `take`, in order, with these layers beside the shape.
    pub fn pour(mut self, layers: &[Layer], take: &mut dyn FnMut(&Piece) -> Result<()>) -> Result<()> {
        let gpu = &self.gpu;
        let mut store = self.layout.shared_store();
        let mut numbering = Numbering::new(&self.model.patches, self.model.frame);
        for runs in self.layout.runs.chunk_by(|a, b| a.store == b.store) {
            let mut commands = Commands::new(gpu, &mut self.scratch, None);
            for run in runs {
                run.triangulate(&mut commands, &mut store);
                for &layer in [Layer::Shape].iter().chain(layers) {
                    run.evaluate(&mut commands, &mut self.model, &mut store, layer)?;
                }
            }
            commands.submit();

            let room = self.layout.stores[runs[0].store];
            let read = |layer| store.layer(layer).map(|buffer| gpu.read(buffer, room.vertices as usize)).transpose();
            let (vertices, uvs, colours) =
                (read(Layer::Shape)?.unwrap_or_default(), read(Layer::Uv)?, read(Layer::Colour)?);
            let triangles = gpu.read(store.indices_to_fill(gpu), room.triangles as usize)?;
            for run in runs {
                let placements: Vec<Placement> = gpu.read(run.bindings.get("placements"), run.patches.len())?;
                let data = RunData {
                    first_patch: run.patches.start,
                    placements: &placements,
                    triangles: &triangles,
                    vertices: &vertices,
                    uvs: uvs.as_deref().filter(|_| self.model.has(run.batch, Layer::Uv)),
                    colours: colours.as_deref().filter(|_| self.model.has(run.batch, Layer::Colour)),
                };
                numbering.cut_into_pieces(&self.model.patches, &data, take)?;
            }
        }
        Ok(())
    }
}
