//! Chooses each patch's own lines. That is all that a view or a tolerance does: the rest is as for a level.
//!
//! Both work by measurement, with one error model, and not by analysis of each kind of surface. A patch is sampled
//! between its lines, and the samples say which strips must be split.

mod one_level;
pub(crate) mod refiner;
#[cfg(test)]
mod tests;
mod tolerance;
pub(crate) mod view;
pub(crate) mod visibility;

use crate::Result;
use crate::error::bail;
use crate::gpu::Commands;
use crate::limits::MAX_LEVEL;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::grids::Grids;
use crate::view::View;

/// How finely a surface is tessellated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "one is passed to each frame, and a box would cost it `Copy`")]
pub enum Detail {
    /// One level, up to [`MAX_LEVEL`], for every face. At level L a cage edge or a knot span becomes 2^L segments.
    Level(u8),
    /// Few triangles, such that no point of the surface is farther than this from the mesh, in scene units. Choosing
    /// them waits for the GPU.
    Tolerance(f64),
    /// Few triangles, such that the surface is within about this many pixels of the mesh in the view, and its highlights
    /// keep their shape. Faces out of sight are not drawn, and are exported with the fewest. Past a budget of
    /// triangles, all get coarser evenly.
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

    /// Grids whose sizes the CPU knows. For anything but a level, this waits for the GPU.
    pub(crate) async fn grids(self, commands: &mut Commands<'_>, scene: &mut GpuScene) -> Result<Grids> {
        self.check()?;
        match self {
            Self::Level(level) => Ok(Grids::uniform(scene, level)),
            Self::Tolerance(tolerance) => tolerance::grids(commands, scene, tolerance).await,
            Self::Pixels(pixels, view) => view::grids(commands, scene, pixels, &view).await,
        }
    }
}
