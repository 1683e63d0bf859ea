//! A tessellation read back into memory.

use super::Stream;
use crate::Result;
use crate::geometry::{Mesh, MeshChunk};
use crate::gpu::{Gpu, block_on};
use crate::scene::{Model, Scene};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::lod::Detail;

impl Mesh {
    /// Tessellates a model on the GPU, and waits for the result.
    ///
    /// # Errors
    /// If the detail passes a [limit](crate::limits), or the device fails.
    pub fn tessellate(gpu: &Gpu, model: &Model, detail: Detail) -> Result<Self> {
        Self::of_scene(gpu, &model.into(), detail)
    }

    /// The same for a scene. The mesh is in the world's frame, and has a copy of a shape for each of its instances.
    ///
    /// # Errors
    /// As for [`tessellate`](Self::tessellate).
    pub fn of_scene(gpu: &Gpu, scene: &Scene, detail: Detail) -> Result<Self> {
        block_on(Self::of_scene_async(gpu, scene, detail))
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`tessellate`](Self::tessellate).
    pub async fn of_scene_async(gpu: &Gpu, scene: &Scene, detail: Detail) -> Result<Self> {
        let mut mesh = Self::default();
        let stream = Stream::new(gpu, scene, detail).await?;
        let has_uvs = stream.has(Attribute::Uv);
        let take = &mut |chunk: &MeshChunk| {
            for vertex in &chunk.vertices {
                if vertex.number as usize == mesh.positions.len() {
                    mesh.positions.push(vertex.position);
                    mesh.normals.push(vertex.normal);
                    mesh.uvs.extend(has_uvs.then_some(vertex.uv));
                }
            }
            let number = |index: u32| chunk.vertices[index as usize].number;
            mesh.triangles.extend(chunk.triangles.iter().map(|triangle| triangle.map(number)));
            mesh.segments.extend(chunk.segments.iter().map(|segment| segment.map(number)));
            Ok(())
        };
        stream.for_each_placed_chunk(&[Attribute::Uv], take).await?;
        Ok(mesh)
    }
}
