//! The files that a scene was read from.

use std::path::PathBuf;
use std::sync::Arc;

/// Every file that was read as part of a scene: its own, and its layers, materials and textures.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources(pub Arc<Vec<PathBuf>>);

/// Where a scene came from is no part of what it is.
impl PartialEq for Sources {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
