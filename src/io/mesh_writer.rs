//! What a format for triangles must provide. They come in chunks, so that any number take bounded memory.

use super::output::Output;
use super::precision::Precision;
use crate::error::{Result, Warnings};
use crate::geometry::MeshChunk;
use crate::scene::Scene;

/// How a format holds triangles.
pub(crate) struct MeshFormat {
    pub frame: Frame,
    pub holds: Contents,
    /// Whether it can hold positions no better than as `f32` in the world's frame.
    pub is_single_precision: bool,
    /// Refuses a job that it cannot hold, and warns of what it can hold only in part.
    pub check: fn(MeshJob, &mut Warnings) -> Result<()>,
    pub start: for<'a> fn(MeshJob<'a>, &mut Output) -> Result<Box<dyn MeshWriter + 'a>>,
}

/// The frame that a format wants its chunks in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Frame {
    /// Each shape comes once for each of its instances.
    World,
    /// Each shape comes once, and the format places it.
    Shape,
}

/// What there may be besides triangles and their normals.
#[derive(Clone, Copy)]
pub(crate) struct Contents {
    pub curves: bool,
    pub uvs: bool,
    pub colours: bool,
    pub materials: bool,
}

impl Contents {
    pub const ALL: Self = Self { curves: true, uvs: true, colours: true, materials: true };

    /// Warns of all of these that the format called `name` leaves out.
    pub fn warn_of_losses(self, name: &str, holds: Self, warnings: &mut Warnings) {
        let kinds = [
            ("curves", self.curves, holds.curves),
            ("UVs", self.uvs, holds.uvs),
            ("vertex colours", self.colours, holds.colours),
            ("materials", self.materials, holds.materials),
        ];
        let lost: Vec<&str> = kinds.iter().filter(|(_, has, holds)| *has && !holds).map(|(kind, ..)| *kind).collect();
        if !lost.is_empty() {
            warnings.note("contents", format_args!("{name} cannot hold {}, so they are left out", lost.join(" or ")));
        }
    }
}

/// What a writer knows before the first chunk.
#[derive(Clone, Copy)]
pub(crate) struct MeshJob<'a> {
    pub scene: &'a Scene,
    /// How many will come.
    pub triangles: u64,
    pub has_curves: bool,
    pub has_uvs: bool,
    pub has_colours: bool,
    pub precision: Precision,
}

pub(crate) trait MeshWriter {
    /// In the world's frame, `node` is the one that placed the chunk.
    fn write(&mut self, chunk: &MeshChunk, node: Option<usize>, output: &mut Output) -> Result<()>;

    fn finish(self: Box<Self>, _output: &mut Output) -> Result<()> {
        Ok(())
    }
}
