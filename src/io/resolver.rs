//! Where readers get their bytes. They open no file themselves.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::scene::Sources;
use crate::{Error, Result};

type Fetch = dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync;

/// Fetches the files that a model refers to, and remembers which. Clones share that list.
#[derive(Clone)]
pub(super) struct Resolver {
    fetch: Arc<Fetch>,
    fetched: Arc<Mutex<Vec<PathBuf>>>,
}

impl Resolver {
    pub fn new(fetch: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'static) -> Self {
        Self { fetch: Arc::new(fetch), fetched: Arc::default() }
    }

    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let bytes = (self.fetch)(path).map_err(|error| Error::from(error).in_file(path))?;
        self.fetched.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_owned());
        Ok(bytes)
    }

    /// Every file that has been read.
    pub fn sources(&self) -> Sources {
        Sources(self.fetched.lock().unwrap_or_else(PoisonError::into_inner).clone().into())
    }
}
