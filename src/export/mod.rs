//! Writes what the GPU made to files: triangles as they stream off it, and pictures.

mod glb;
mod obj;
mod ply;
mod png;
mod spool;
mod stl;

use std::path::Path;

pub(crate) use png::save_png;

use crate::error::bail;
use crate::geometry::{MeshChunk, Normalisation};
use crate::io::{Output, extension, is_same_file, write_atomically};
use crate::scene::Model;
use crate::tessellate::{Attribute, Stream};
use crate::{Error, Result};

/// What a writer knows before the first piece.
#[derive(Clone, Copy)]
struct Job<'a> {
    model: &'a Model,
    path: &'a Path,
    normalisation: Normalisation,
    triangles: u64,
    has_uvs: bool,
    has_colours: bool,
}

trait MeshWriter {
    fn write(&mut self, piece: &MeshChunk, output: &mut Output) -> Result<()>;

    fn finish(self: Box<Self>, _output: &mut Output) -> Result<()> {
        Ok(())
    }
}

type Start = for<'a> fn(&Job<'a>, &mut Output) -> Result<Box<dyn MeshWriter + 'a>>;

/// A file format for triangles.
pub(crate) struct MeshFormat {
    pub extension: &'static str,
    pub holds_curves: bool,
    /// What it holds beside the shape.
    attributes: &'static [Attribute],
    start: Start,
}

const ALL_ATTRIBUTES: &[Attribute] = &[Attribute::Uv, Attribute::Colour];

pub(crate) const MESH_FORMATS: &[MeshFormat] = &[
    MeshFormat { extension: "obj", holds_curves: true, attributes: ALL_ATTRIBUTES, start: obj::start },
    MeshFormat { extension: "ply", holds_curves: true, attributes: ALL_ATTRIBUTES, start: ply::start },
    MeshFormat { extension: "stl", holds_curves: false, attributes: &[], start: stl::start },
    MeshFormat { extension: "glb", holds_curves: true, attributes: ALL_ATTRIBUTES, start: glb::start },
];

/// Refuses to write to `path` if that is `source`, which the model was read from.
pub(crate) fn check_is_not(source: &Path, path: &Path) -> Result<()> {
    if is_same_file(source, path) {
        return Err(Error::new("this would replace a file of the model itself; choose another name").in_file(path));
    }
    Ok(())
}

impl MeshFormat {
    pub fn of(path: &Path) -> Result<&'static Self> {
        match MESH_FORMATS.iter().find(|format| format.extension == extension(path)) {
            Some(format) => Ok(format),
            None => {
                let known: Vec<_> = MESH_FORMATS.iter().map(|format| format!(".{}", format.extension)).collect();
                let hint =
                    if extension(path) == "usda" { "; for the control geometry, use --cage or Save As" } else { "" };
                bail!("{}: triangles can be written as {}{hint}", path.display(), known.join(", "))
            }
        }
    }

    /// `progress` hears how many triangles each piece had.
    pub fn write(&self, path: &Path, model: &Model, stream: Stream, progress: &dyn Fn(u64)) -> Result<()> {
        if !self.holds_curves && !model.has_area() {
            return Err(
                Error::new(format!("the model is all curves, which .{} cannot hold", self.extension)).in_file(path)
            );
        }
        let has = |attribute| self.attributes.contains(&attribute) && stream.has(attribute);
        let job = Job {
            model,
            path,
            normalisation: stream.normalisation(),
            triangles: stream.triangles(),
            has_uvs: has(Attribute::Uv),
            has_colours: has(Attribute::Colour),
        };
        write_atomically(path, |output| {
            let mut writer = (self.start)(&job, output)?;
            stream.for_each_chunk(self.attributes, &mut |piece| {
                progress(piece.triangles.len() as u64);
                writer.write(piece, output)
            })?;
            writer.finish(output)
        })
    }
}
