//! Opens a stage. Each of its layers passes through here on its way to `openusd`.

use std::io::{self, Cursor};
use std::path::Path;

use openusd::ar::{self, Asset, DefaultResolver, ResolvedPath, Resolver};
use openusd::usd::Stage;

use super::attributes::failed;
use super::{binary, text};
use crate::error::bail;
use crate::io::{extension, read_file};
use crate::{Error, Result};

/// Keep the folder for as long as the stage.
pub(super) fn open(path: &Path) -> Result<(Stage, Option<tempfile::TempDir>)> {
    // Brackets in a name mean a place inside a package, so a package whose own path has any is read from a copy.
    let needs_copy = extension(path) == "usdz" && std::fs::canonicalize(path)?.to_string_lossy().contains(['[', ']']);
    let folder = needs_copy.then(tempfile::tempdir).transpose()?;
    let copy = folder.as_ref().map(|folder| folder.path().join("stage.usdz"));
    copy.iter().try_for_each(|copy| std::fs::copy(path, copy).map(drop))?;
    let Some(name) = copy.as_deref().unwrap_or(path).to_str() else { bail!("a USD file's name must be Unicode") };

    let stage = Stage::builder().resolver(Layers(DefaultResolver::new())).open(name).map_err(|error| {
        let text = read_file(path).ok().and_then(|bytes| String::from_utf8(bytes).ok());
        match text.filter(|text| text.starts_with("#usda")).as_deref().and_then(text::broken_line) {
            Some(line) if error.root_cause().to_string().contains("()") => {
                Error::new("this is not USD's syntax").at_line(line)
            }
            Some(line) => failed(error.root_cause()).at_line(line),
            None => failed(error),
        }
    })?;
    Ok((stage, folder))
}

struct Layers(DefaultResolver);

impl Resolver for Layers {
    /// In a package, a name that is not found beside the layer that uses it is looked for from the package's root.
    fn create_identifier(&self, name: &str, anchor: Option<&ResolvedPath>) -> String {
        let beside = self.0.create_identifier(name, anchor);
        let package = anchor.and_then(|anchor| ar::split_package_relative_path_inner(anchor.to_str()?));
        let from_root = package.map(|(package, _)| ar::join_package_relative_path(&package, name));
        from_root
            .filter(|from_root| self.resolve(&beside).is_none() && self.resolve(from_root).is_some())
            .unwrap_or(beside)
    }

    fn resolve(&self, name: &str) -> Option<ResolvedPath> {
        self.0.resolve(name)
    }

    fn resolve_for_new_asset(&self, name: &str) -> Option<ResolvedPath> {
        self.0.resolve_for_new_asset(name)
    }

    fn open_asset(&self, path: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        let mut bytes = if ar::is_package_relative_path(&path.to_string_lossy()) {
            self.0.open_asset(path)?.read_all()?
        } else {
            read_file(path).map_err(io::Error::other)?
        };
        if bytes.starts_with(openusd::usdc::MAGIC) && !binary::is_sound(&bytes) {
            return Err(io::Error::other("the file is damaged: its counts or its names make no sense"));
        } else if bytes.starts_with(b"#usda") {
            bytes = text::respelled(&String::from_utf8_lossy(&bytes)).into_bytes();
        }
        Ok(Box::new(Cursor::new(bytes)))
    }
}
