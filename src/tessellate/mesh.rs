//! A tessellation read back into memory.

use super::{Attribute, Detail, Stream};
use crate::geometry::Mesh;
use crate::scene::Model;
use crate::{Gpu, Result};

impl Mesh {
    /// Tessellates a model on the GPU, and waits for the result.
    ///
    /// # Errors
    /// If the detail passes a [limit](crate::limits), or the device fails.
    pub fn tessellate(gpu: &Gpu, model: &Model, detail: Detail) -> Result<Self> {
        let mut mesh = Self::default();
        let stream = Stream::new(gpu, model, detail)?;
        let has_uvs = stream.has(Attribute::Uv);
        stream.for_each_chunk(&[Attribute::Uv], &mut |piece| {
            for vertex in &piece.vertices {
                if vertex.number as usize == mesh.positions.len() {
                    mesh.positions.push(vertex.position);
                    mesh.normals.push(vertex.normal);
                    mesh.uvs.extend(has_uvs.then_some(vertex.uv));
                }
            }
            let number = |index: u32| piece.vertices[index as usize].number;
            mesh.triangles.extend(piece.triangles.iter().map(|triangle| triangle.map(number)));
            mesh.segments.extend(piece.segments.iter().map(|segment| segment.map(number)));
            Ok(())
        })?;
        Ok(mesh)
    }
}
