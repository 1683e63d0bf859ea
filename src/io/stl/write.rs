//! Triangles as binary STL, which has single precision, no shared vertices and no curves.

use std::io::{Seek, SeekFrom, Write};

use super::binary::{FACET_BYTES, TITLE_BYTES};
use crate::error::Result;
use crate::geometry::MeshChunk;
use crate::io::mesh_writer::{Contents, Frame, MeshFormat, MeshJob, MeshWriter};
use crate::io::output::Output;
use crate::io::signature;

pub(in crate::io) const MESH: MeshFormat = MeshFormat {
    frame: Frame::World,
    holds: Contents { curves: false, uvs: false, colours: false, materials: false },
    is_single_precision: true,
    check: |_, _| Ok(()),
    start,
};

fn start<'a>(job: MeshJob<'a>, output: &mut Output) -> Result<Box<dyn MeshWriter + 'a>> {
    write!(output, "{:84}", signature::of(job.scene))?;
    Ok(Box::new(Stl { triangles: 0 }))
}

struct Stl {
    triangles: u32,
}

impl MeshWriter for Stl {
    fn write(&mut self, chunk: &MeshChunk, _: Option<usize>, output: &mut Output) -> Result<()> {
        for [a, b, c] in chunk.triangles_in_single_precision() {
            let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c]
                .map(|vector| vector.as_vec3().to_array().map(f32::to_le_bytes));
            let mut facet = [0; FACET_BYTES];
            facet[..48].copy_from_slice(vectors.as_flattened().as_flattened());
            output.write_all(&facet)?;
            self.triangles += 1;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, output: &mut Output) -> Result<()> {
        output.seek(SeekFrom::Start(TITLE_BYTES as u64))?;
        Ok(output.write_all(&self.triangles.to_le_bytes())?)
    }
}
