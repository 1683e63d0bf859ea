//! Triangles as binary STL, which has single precision, no shared vertices and no curves.

use std::io::{Seek, SeekFrom, Write};

use super::{Job, MeshWriter};
use crate::Result;
use crate::geometry::MeshChunk;
use crate::io::Output;

pub(super) fn start<'a>(_: &Job<'a>, output: &mut Output) -> Result<Box<dyn MeshWriter + 'a>> {
    write!(output, "{:84}", "Tessellated by lissom")?;
    Ok(Box::new(Stl { triangles: 0 }))
}

struct Stl {
    triangles: u32,
}

impl MeshWriter for Stl {
    fn write(&mut self, piece: &MeshChunk, output: &mut Output) -> Result<()> {
        for triangle in &piece.triangles {
            let [a, b, c] = triangle.map(|index| piece.vertices[index as usize].position);
            let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c]
                .map(|vector| vector.as_vec3().to_array().map(f32::to_le_bytes));
            output.write_all(vectors.as_flattened().as_flattened())?;
            output.write_all(&[0; 2])?;
        }
        self.triangles += piece.triangles.len() as u32;
        Ok(())
    }

    fn finish(self: Box<Self>, output: &mut Output) -> Result<()> {
        output.seek(SeekFrom::Start(80))?;
        Ok(output.write_all(&self.triangles.to_le_bytes())?)
    }
}
