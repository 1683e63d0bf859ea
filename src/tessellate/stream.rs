//! A tessellation that passes through the GPU one page at a time, so that any size takes bounded memory.

use super::Detail;
use crate::Result;
use crate::error::bail;
use crate::geometry::{MeshChunk, Normalisation};
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::MAX_EXPORT_TRIANGLES;
use crate::scene::Model;
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::layout::{Layout, Totals};
use crate::tessellate::meshing::numbering::{ChunkData, Numbering};
use crate::tessellate::patches::patch::Allocation;

pub(crate) struct Stream {
    gpu: Gpu,
    scratch: Scratch,
    model: GpuScene,
    layout: Layout,
    triangles: u64,
}

impl Stream {
    pub fn new(gpu: &Gpu, model: &Model, detail: Detail) -> Result<Self> {
        let mut scratch = Scratch::default();
        let mut commands = Commands::new(gpu, &mut scratch, None);
        let mut model = GpuScene::new(&mut commands, model)?;
        commands.submit();

        let levels = detail.levels(gpu, &mut scratch, &mut model)?;
        let capacity = model.capacity(&levels);
        if capacity.triangles > MAX_EXPORT_TRIANGLES {
            bail!("that would be {} triangles, and the limit is {MAX_EXPORT_TRIANGLES}", capacity.triangles);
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

    pub fn normalisation(&self) -> Normalisation {
        self.model.normalisation
    }

    /// Whether any of the mesh has this attribute.
    pub fn has(&self, attribute: Attribute) -> bool {
        (0..self.model.batches.len()).any(|batch| self.model.has(batch, attribute))
    }

    /// Hands every piece of the mesh to `take`, in order, with these attributes beside the shape.
    pub fn for_each_chunk(
        mut self,
        attributes: &[Attribute],
        take: &mut dyn FnMut(&MeshChunk) -> Result<()>,
    ) -> Result<()> {
        let gpu = &self.gpu;
        let mut page = self.layout.shared_page();
        let mut numbering = Numbering::new(&self.model.patches, self.model.normalisation);
        for chunks in self.layout.chunks.chunk_by(|a, b| a.page == b.page) {
            let mut commands = Commands::new(gpu, &mut self.scratch, None);
            for chunk in chunks {
                chunk.triangulate(&mut commands, &mut page);
                for &attribute in [Attribute::Position].iter().chain(attributes) {
                    chunk.evaluate(&mut commands, &mut self.model, &mut page, attribute)?;
                }
            }
            commands.submit();

            let capacity = self.layout.pages[chunks[0].page];
            let read = |attribute| {
                page.attribute(attribute).map(|buffer| gpu.read(buffer, capacity.vertices as usize)).transpose()
            };
            let (vertices, uvs, colours) =
                (read(Attribute::Position)?.unwrap_or_default(), read(Attribute::Uv)?, read(Attribute::Colour)?);
            let triangles = gpu.read(page.indices_to_fill(gpu), capacity.triangles as usize)?;
            for chunk in chunks {
                let allocations: Vec<Allocation> = gpu.read(chunk.allocations(), chunk.patches.len())?;
                let data = ChunkData {
                    first_patch: chunk.patches.start,
                    allocations: &allocations,
                    triangles: &triangles,
                    vertices: &vertices,
                    uvs: uvs.as_deref().filter(|_| self.model.has(chunk.batch, Attribute::Uv)),
                    colours: colours.as_deref().filter(|_| self.model.has(chunk.batch, Attribute::Colour)),
                };
                numbering.cut_into_pieces(&self.model.patches, &data, take)?;
            }
        }
        Ok(())
    }
}
