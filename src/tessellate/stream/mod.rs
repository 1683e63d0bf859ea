//! A tessellation that passes through the GPU one page at a time, so that any size takes bounded memory.

mod mesh;
mod numbering;
mod placing;

use numbering::{Numbering, PageData};
use placing::Placing;

use super::evaluate::evaluator::{Attribute, Order};
use super::evaluate::gpu_scene::GpuScene;
use super::lod::Detail;
use super::meshing::chunk::Chunk;
use super::meshing::layout::Layout;
use super::meshing::page::Page;
use crate::Result;
use crate::error::bail;
use crate::geometry::MeshChunk;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::MAX_EXPORT_TRIANGLES;
use crate::scene::{Instance, Scene};

type Take<'a> = &'a mut dyn FnMut(&MeshChunk) -> Result<()>;

pub(crate) struct Stream {
    gpu: Gpu,
    scratch: Scratch,
    scene: GpuScene,
    layout: Layout,
    /// For each shape, the triangles of one instance.
    triangles: Vec<u64>,
}

fn check_count(triangles: u64) -> Result<()> {
    if triangles > MAX_EXPORT_TRIANGLES {
        bail!(Limit: "that would be {triangles} triangles, and the limit is {MAX_EXPORT_TRIANGLES}");
    }
    Ok(())
}

impl Stream {
    pub async fn new(gpu: &Gpu, scene: &Scene, detail: Detail) -> Result<Self> {
        gpu.guard_async(async {
            let mut scratch = Scratch::default();
            let mut commands = Commands::new(gpu, &mut scratch, None);
            let mut scene = GpuScene::new(&mut commands, scene, Order::ForExport)?;
            let grids = detail.grids(&mut commands, &mut scene).await?;
            check_count(grids.capacity(&scene).triangles)?;
            let mut layout = Layout::for_streaming(gpu, &scene, &grids)?;
            layout.allocate(&mut commands);
            commands.submit();

            let mut triangles = vec![0; scene.frames.shapes().len()];
            let items = scene.items.all();
            let counts = gpu.read::<u32>(&layout.counts.item_triangles, items.len()).await?;
            for (item, count) in items.iter().zip(counts) {
                triangles[item.shape] += u64::from(count);
            }
            for (shape, cage) in scene.plain_meshes() {
                triangles[shape] = cage.plain_triangle_count();
            }
            Ok(Self { gpu: gpu.clone(), scratch, scene, layout, triangles })
        })
        .await
    }

    /// How many triangles [`for_each_chunk`](Self::for_each_chunk) will give.
    pub fn triangles(&self) -> u64 {
        self.triangles.iter().sum()
    }

    /// How many [`for_each_placed_chunk`](Self::for_each_placed_chunk) will give.
    pub fn placed_triangles(&self) -> u64 {
        self.triangles.iter().enumerate().map(|(shape, count)| count * self.scene.frames.count(shape) as u64).sum()
    }

    /// Refuses more of those than an export may have.
    pub fn check_placed_count(&self) -> Result<()> {
        check_count(self.placed_triangles())
    }

    /// Whether any of the mesh has this attribute.
    pub fn has(&self, attribute: Attribute) -> bool {
        let items = self.scene.items.all();
        match attribute {
            Attribute::Uv => items.iter().any(|item| item.has_uvs),
            Attribute::Colour => items.iter().any(|item| item.has_colours),
            Attribute::Position | Attribute::Curvature => true,
        }
    }

    /// Hands over every shape that is shown, once and in its own frame, with these attributes beside its positions.
    pub async fn for_each_chunk(self, attributes: &[Attribute], take: Take<'_>) -> Result<()> {
        let Self { gpu, mut scratch, mut scene, layout, .. } = self;
        let mut page = layout.shared_page();
        let mut numbering = Numbering::new(&scene);
        for chunks in layout.chunks.chunk_by(|a, b| a.page == b.page) {
            let work = async {
                fill(Commands::new(&gpu, &mut scratch, None), &mut scene, (&layout, chunks), &mut page, attributes)?;
                read(&gpu, &mut page, &layout, chunks[0].page).await
            };
            let data = gpu.guard_async(work).await?;
            for chunk in chunks {
                let allocations = chunk.read_allocations(&gpu).await?;
                numbering.cut_into_chunks(&scene, &data, (chunk.patches.start, &allocations), take)?;
            }
        }
        scene
            .plain_meshes()
            .try_for_each(|(shape, cage)| cage.for_each_plain_chunk(shape, &mut numbering.numbers, take))
    }

    /// The same in the world's frame, once for each instance.
    pub async fn for_each_placed_chunk(self, attributes: &[Attribute], take: Take<'_>) -> Result<()> {
        self.check_placed_count()?;
        let (frames, all) = (&self.scene.frames, self.scene.scene.instances());
        let of_shape = |shape| frames.instances(shape).iter().map(|&index| all[index as usize]).collect();
        let instances: Vec<Vec<Instance>> = frames.shapes().map(of_shape).collect();
        let mut placing = Placing::default();
        self.for_each_chunk(attributes, &mut |chunk| placing.place(chunk, &instances[chunk.shape], take)).await
    }
}

fn fill(
    mut commands: Commands,
    scene: &mut GpuScene,
    (layout, chunks): (&Layout, &[Chunk]),
    page: &mut Page,
    attributes: &[Attribute],
) -> Result<()> {
    page.clear_names(&mut commands);
    for chunk in chunks {
        layout.triangulate(&mut commands, chunk, page);
        chunk.name_points(&mut commands, page);
        for &attribute in [Attribute::Position].iter().chain(attributes) {
            chunk.evaluate(&mut commands, scene, page, attribute)?;
        }
    }
    commands.submit();
    Ok(())
}

async fn read(gpu: &Gpu, page: &mut Page, layout: &Layout, index: usize) -> Result<PageData> {
    let (vertices, triangles) = (layout.pages[index].vertices as usize, layout.pages[index].triangles as usize);
    let attribute = async |attribute| match page.attribute(attribute) {
        Some(buffer) => gpu.read(buffer, vertices).await,
        None => Ok(Vec::new()),
    };
    Ok(PageData {
        vertices: attribute(Attribute::Position).await?,
        uvs: attribute(Attribute::Uv).await?,
        colours: attribute(Attribute::Colour).await?,
        names: gpu.read(page.names_to_fill(gpu), vertices).await?,
        triangles: gpu.read(page.indices_to_fill(gpu), triangles).await?,
    })
}
