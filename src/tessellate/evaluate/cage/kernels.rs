//! What each scheme provides.

use std::sync::Arc;

use super::control_mesh::{ControlMesh, Reach};
use crate::Result;
use crate::gpu::Commands;
use crate::tessellate::patches::jobs::Jobs;

/// One scheme's tables and stages, for one batch of one mesh.
pub(crate) trait Kernels: Send {
    /// Takes new numbers. Only those within `reach` differ from the last.
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach);

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()>;

    fn bytes(&self) -> u64;
}
