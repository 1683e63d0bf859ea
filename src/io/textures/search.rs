//! Finds the files that a material names, which are often not where it says.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::of_file;
use crate::error::{Result, bail};
use crate::io::numbers::quoted;
use crate::io::resolver::{Fetched, Resolver};
use crate::scene::Texture;

/// Textures by the path that was asked for, and by the one that they were found at.
#[derive(Default)]
pub(in crate::io) struct Cache(FxHashMap<PathBuf, Result<Arc<Texture>>>);

impl Cache {
    /// The texture that a file in `folder` names. Each is read and decoded once, however many materials use it.
    pub fn find(&mut self, resolver: &Resolver, folder: &Path, name: &str) -> Result<Arc<Texture>> {
        let asked = folder.join(name);
        if let Some(known) = self.0.get(&asked) {
            return known.clone();
        }
        let texture = find(resolver, folder, name, "texture")
            .and_then(|file| self.0.entry(file.path.clone()).or_insert_with(|| of_file(file)).clone());
        self.0.insert(asked, texture.clone());
        texture
    }
}

/// Where to look for a file that another names, with either slash: where it says, and beside it in case its own folder
/// has gone. A path to another machine is never followed.
pub(in crate::io) fn places(folder: &Path, name: &str) -> Vec<PathBuf> {
    let name = name.replace('\\', "/");
    let Some(leaf) = Path::new(&name).file_name() else { return Vec::new() };
    if name.starts_with("//") || leaf == &*name {
        vec![folder.join(leaf)]
    } else {
        vec![folder.join(&name), folder.join(leaf)]
    }
}

/// The file at the first of its [`places`] that has one. An error calls it `what`.
pub(in crate::io) fn find(resolver: &Resolver, folder: &Path, name: &str, what: &str) -> Result<Fetched> {
    let mut cause = "was not found";
    for place in places(folder, name) {
        match resolver.fetch(&place) {
            Ok(file) => return Ok(file),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => cause = "may not be read",
            Err(_) => {}
        }
    }
    bail!(Io: "the {what} {} {cause}", quoted(name))
}
