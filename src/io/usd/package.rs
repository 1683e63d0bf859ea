//! The files in a USDZ package, which is a ZIP archive.

use std::cell::RefCell;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::failed;
use crate::error::{Error, Result, bail};

pub(super) struct Package {
    archive: RefCell<ZipArchive<Cursor<Vec<u8>>>>,
    /// The stage's root.
    pub first_layer: PathBuf,
}

impl Package {
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes))
            .map_err(|error| Error::new(format!("this is not a whole USDZ package: {error}")))?;
        let is_layer = |name: &&str| [".usd", ".usda", ".usdc"].iter().any(|end| name.ends_with(end));
        let Some(first_layer) = archive.file_names().find(is_layer).map(PathBuf::from) else {
            bail!("the package holds no USD layer");
        };
        Ok(Self { archive: archive.into(), first_layer })
    }

    pub fn has(&self, path: &Path) -> bool {
        self.index_of(path).is_some()
    }

    fn index_of(&self, path: &Path) -> Option<usize> {
        self.archive.borrow().index_for_name(&path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/"))
    }

    /// None if there is no such entry.
    pub fn entry(&self, path: &Path) -> Option<Result<Vec<u8>>> {
        let index = self.index_of(path)?;
        let mut archive = self.archive.borrow_mut();
        let mut read = || {
            let mut bytes = Vec::new();
            archive.by_index(index).map_err(failed)?.read_to_end(&mut bytes).map_err(failed)?;
            Ok(bytes)
        };
        Some(read())
    }
}
