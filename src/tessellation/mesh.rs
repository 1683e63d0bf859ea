//! A tessellation read back into memory.

use glam::{DVec3, Vec2, Vec3};

use super::{Detail, Layer, Stream};
use crate::{Gpu, Model, Result};

/// Triangles on the CPU. Faces share vertices, except that a sharp crease or a UV seam has one for each side, at one
/// position.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Points on the exact surface, in the model's units.
    pub positions: Vec<DVec3>,
    /// The surface's unit normal at each position.
    pub normals: Vec<Vec3>,
    /// Texture coordinates for each position, or none if the model has none.
    pub uvs: Vec<Vec2>,
    /// Indices, counter-clockwise about the normals.
    pub triangles: Vec<[u32; 3]>,
    /// The indices of each segment of each curve.
    pub segments: Vec<[u32; 2]>,
}

impl Mesh {
    /// Tessellates a model on the GPU, and waits for the result.
    ///
    /// # Errors
    /// If the detail passes a [limit](crate::limits), or the device fails.
    pub fn tessellate(gpu: &Gpu, model: &Model, detail: Detail) -> Result<Self> {
        let mut mesh = Self::default();
        let stream = Stream::new(gpu, model, detail)?;
        let has_uvs = stream.has(Layer::Uv);
        stream.pour(&[Layer::Uv], &mut |piece| {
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
