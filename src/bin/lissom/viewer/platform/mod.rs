//! All that differs between a desktop and a page in a browser. Each has a module with the same names in it, and nothing
//! else in the viewer asks which it is on.

#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(target_family = "wasm")]
mod page;

use std::path::Path;

#[cfg(not(target_family = "wasm"))]
pub(super) use desktop::*;
#[cfg(target_family = "wasm")]
pub(super) use page::*;

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// What the window says of itself, outside its picture.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Status {
    pub title: String,
    pub is_opening: bool,
    pub has_unsaved_edits: bool,
}
