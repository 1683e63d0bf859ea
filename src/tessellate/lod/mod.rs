//! Chooses a level for each patch. That is all that a view or a tolerance does: the rest is as for one level.
//!
//! Both work by measurement, not by analysis of each kind of surface. A patch is tessellated more finely than the level
//! in question, and the finer points say how far off that level is.

pub(crate) mod candidate;
pub(crate) mod error_table;
mod extrapolation;
mod tolerance;
pub(crate) mod view;
pub(crate) mod visibility;

use crate::Result;
use crate::error::bail;
use crate::gpu::{Gpu, Scratch};
use crate::limits::MAX_LEVEL;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::patches::patch::Levels;
use crate::view::View;

/// How levels are chosen. At level L a cage edge or a knot span becomes 2^L segments.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "one is passed to each frame, and a box would cost it `Copy`")]
pub enum Detail {
    /// One level, up to [`MAX_LEVEL`], for every face.
    Level(u8),
    /// A level for each face, such that no point of the surface is farther than this from the mesh, in scene units.
    /// Choosing waits for the GPU.
    Tolerance(f64),
    /// A level for each face, such that the surface is within this many pixels of the mesh in the view, and its
    /// highlights keep their shape. Faces out of sight get the least. Past a budget of triangles, all get coarser
    /// evenly.
    Pixels(f64, View),
}

impl Detail {
    pub(crate) fn check(self) -> Result<()> {
        match self {
            Self::Level(level) if level > MAX_LEVEL => bail!(Limit: "level {level} is past the limit of {MAX_LEVEL}"),
            Self::Tolerance(error) | Self::Pixels(error, _) if !(error > 0.0 && error.is_finite()) => {
                bail!("an error of {error} cannot be met: it must be more than zero")
            }
            _ => Ok(()),
        }
    }

    /// A level for each patch, on the CPU.
    pub(crate) fn levels(self, gpu: &Gpu, scratch: &mut Scratch, scene: &mut GpuScene) -> Result<Vec<Levels>> {
        self.check()?;
        match self {
            Self::Level(level) => Ok(scene.uniform_levels(level)),
            Self::Tolerance(tolerance) => tolerance::levels(gpu, scratch, scene, tolerance),
            Self::Pixels(pixels, view) => view::levels(gpu, scratch, scene, pixels, &view),
        }
    }
}
