//! The files that a scene was read from.

use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    /// Every file that is part of the scene, by its absolute path: its own, and then its layers, materials and textures.
    pub files: Arc<Vec<PathBuf>>,
    /// What they hold that the scene does not, in a user's words, so that saving can say what it leaves out.
    pub passed_over: Arc<Vec<String>>,
}

/// Where a scene came from is no part of what it is.
impl PartialEq for Sources {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
