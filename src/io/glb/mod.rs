//! Triangles and curves as binary glTF, with the scene's nodes and the textures inside.
//!
//! Each shape is stored once, in its own frame, however many nodes show it. The JSON comes first in the file and is
//! known last, so the [`primitives`] wait on disk until the [`document`] has been written.

mod document;
mod list;
mod materials;
mod nodes;
mod primitives;
mod transform;

use std::io::Write;

use self::document::Document;
use self::materials::Materials;
use self::primitives::Primitives;
use super::mesh_writer::{Contents, Frame, MeshFormat, MeshJob, MeshWriter};
use super::output::Output;
use crate::error::{Result, Warnings, bail};
use crate::geometry::MeshChunk;

pub(super) const MESH: MeshFormat =
    MeshFormat { frame: Frame::Shape, holds: Contents::ALL, is_single_precision: false, check, start };

/// The file's own header, and those of its two chunks.
const HEADER_BYTES: u64 = 28;

const EMPTY: &str = "there is nothing to draw, and a GLB file cannot be empty";

fn check(job: MeshJob, warnings: &mut Warnings) -> Result<()> {
    if job.triangles == 0 && !job.has_curves {
        bail!("{EMPTY}");
    }
    materials::warn_of_losses(&job.scene.looks, warnings);
    // A triangle takes 12 bytes, and brings at least half a vertex of 24.
    checked_size(24 * job.triangles).map(drop)
}

fn start<'a>(job: MeshJob<'a>, output: &mut Output) -> Result<Box<dyn MeshWriter + 'a>> {
    Ok(Box::new(Glb { job, primitives: Primitives::new(job, output)? }))
}

fn checked_size(bytes: u64) -> Result<u32> {
    u32::try_from(bytes).or_else(|_| bail!(Limit: "a GLB file holds at most 4 GiB; choose less detail, or .ply"))
}

struct Glb<'a> {
    job: MeshJob<'a>,
    primitives: Primitives<'a>,
}

impl MeshWriter for Glb<'_> {
    fn write(&mut self, chunk: &MeshChunk, _: Option<usize>, _: &mut Output) -> Result<()> {
        self.primitives.add(chunk)?;
        checked_size(self.primitives.bytes()).map(drop)
    }

    fn finish(self: Box<Self>, output: &mut Output) -> Result<()> {
        if self.primitives.bytes() == 0 {
            bail!("{EMPTY}");
        }
        let materials = Materials::new(self.job, &self.primitives)?;
        let mut document = Document::new(self.job, &self.primitives, materials);
        nodes::add_scene(&mut document, self.job.scene, &self.primitives);
        let (mut json, images) = document.finish();
        json.resize(json.len().next_multiple_of(4), b' ');

        let binary_bytes = self.primitives.bytes() + images.len() as u64;
        let whole = checked_size(HEADER_BYTES + json.len() as u64 + binary_bytes)?;
        output.write_all([*b"glTF", 2u32.to_le_bytes(), whole.to_le_bytes()].as_flattened())?;
        output.write_all([(json.len() as u32).to_le_bytes(), *b"JSON"].as_flattened())?;
        output.write_all(&json)?;
        output.write_all([(binary_bytes as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
        self.primitives.copy_into(output)?;
        Ok(output.write_all(&images)?)
    }
}
