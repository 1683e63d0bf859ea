//! How fine a tessellation is to be.

use super::gpu_model::GpuModel;
use crate::Result;
use crate::error::bail;
use crate::limits::MAX_LEVEL;

/// How levels are chosen. At level L a cage edge or a knot span becomes 2^L segments.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Detail {
    /// One level, up to [`MAX_LEVEL`], for every face.
    Level(u8),
}

impl Detail {
    /// A level for each patch.
    pub(super) fn levels(self, model: &GpuModel) -> Result<Vec<u8>> {
        match self {
            Self::Level(level) if level > MAX_LEVEL => bail!("level {level} is past the limit of {MAX_LEVEL}"),
            Self::Level(level) => Ok(model.uniform_levels(level)),
        }
    }
}
