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
use crate::formats::{Output, extension, is_same_file, write_atomically};
use crate::geometry::{Frame, Model};
use crate::tessellation::{Layer, Piece, Stream};
use crate::{Error, Result};

/// What a writer knows before the first piece.
#[derive(Clone, Copy)]
struct Job<'a> {
    model: &'a Model,
    path: &'a Path,
    frame: Frame,
    triangles: u64,
    has_uvs: bool,
    has_colours: bool,
}

trait MeshWriter {
    fn write(&mut self, piece: &Piece, output: &mut Output) -> Result<()>;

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
    layers: &'static [Layer],
    start: Start,
}

const ALL_LAYERS: &[Layer] = &[Layer::Uv, Layer::Colour];

pub(crate) const MESH_FORMATS: &[MeshFormat] = &[
    MeshFormat { extension: "obj", holds_curves: true, layers: ALL_LAYERS, start: obj::start },
    MeshFormat { extension: "ply", holds_curves: true, layers: ALL_LAYERS, start: ply::start },
    MeshFormat { extension: "stl", holds_curves: false, layers: &[], start: stl::start },
    MeshFormat { extension: "glb", holds_curves: true, layers: ALL_LAYERS, start: glb::start },
];

/// Refuses to write triangles to `path` if that is the model's own file.
pub(crate) fn check_is_not(source: &Path, path: &Path) -> Result<()> {
    if is_same_file(source, path) {
        let cause = "the triangles would replace the model that they come from; choose another name";
        return Err(Error::new(cause).in_file(path));
    }
    Ok(())
}

impl MeshFormat {
    pub fn of(path: &Path) -> Result<&'static Self> {
        match MESH_FORMATS.iter().find(|format| format.extension == extension(path)) {
            Some(format) => Ok(format),
            None => {
                let known: Vec<_> = MESH_FORMATS.iter().map(|format| format!(".{}", format.extension)).collect();
                bail!("{}: triangles can be written as {}", path.display(), known.join(", "))
            }
        }
    }

    /// `progress` hears how many triangles each piece had.
    pub fn write(&self, path: &Path, model: &Model, stream: Stream, progress: &dyn Fn(u64)) -> Result<()> {
        let has = |layer| self.layers.contains(&layer) && stream.has(layer);
        let job = Job {
            model,
            path,
            frame: stream.frame(),
            triangles: stream.triangles(),
            has_uvs: has(Layer::Uv),
            has_colours: has(Layer::Colour),
        };
        write_atomically(path, |output| {
            let mut writer = (self.start)(&job, output)?;
            stream.pour(self.layers, &mut |piece| {
                progress(piece.triangles.len() as u64);
                writer.write(piece, output)
            })?;
            writer.finish(output)
        })
    }
}
