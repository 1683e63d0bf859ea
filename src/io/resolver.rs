//! Where readers get their bytes, and say how far they have got. They open no file themselves.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::paths::absolute;
use super::progress::Progress;
use crate::error::{Error, Result};

/// A file's contents, and where it was found.
pub(super) struct Fetched {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

type Fetch = dyn Fn(&Path) -> io::Result<Fetched> + Send + Sync;

/// Fetches the files that a model refers to, and remembers which. Clones share that list.
#[derive(Clone)]
pub(super) struct Resolver {
    fetch: Arc<Fetch>,
    sources: Arc<Mutex<Vec<PathBuf>>>,
    progress: Option<Arc<Progress>>,
}

impl Resolver {
    pub fn new(read: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'static) -> Self {
        Self::finding(move |path| Ok(Fetched { path: path.to_owned(), bytes: read(path)? }))
    }

    /// `fetch` may find a file under another name than it was asked for.
    pub fn finding(fetch: impl Fn(&Path) -> io::Result<Fetched> + Send + Sync + 'static) -> Self {
        Self { fetch: Arc::new(fetch), sources: Arc::default(), progress: None }
    }

    pub fn reporting_to(self, progress: Progress) -> Self {
        Self { progress: Some(progress.into()), ..self }
    }

    /// Says what share of the reading is done. The error means that it should stop.
    pub fn report(&self, share_done: f64) -> Result<()> {
        self.progress.as_ref().map_or(Ok(()), |progress| progress.report(share_done))
    }

    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        Ok(self.fetch(path).map_err(|error| Error::from(error).in_file(path))?.bytes)
    }

    pub fn fetch(&self, path: &Path) -> io::Result<Fetched> {
        (self.fetch)(path).inspect(|fetched| self.protect(&fetched.path))
    }

    /// Counts a file as part of the model, so that nothing is written over it, without reading it.
    pub fn protect(&self, path: &Path) {
        self.sources.lock().unwrap_or_else(PoisonError::into_inner).push(absolute(path));
    }

    /// Every file that has been read or protected, once each and in order.
    pub fn sources(&self) -> Vec<PathBuf> {
        let sources = self.sources.lock().unwrap_or_else(PoisonError::into_inner);
        let mut seen = FxHashSet::default();
        sources.iter().filter(|path| seen.insert(*path)).cloned().collect()
    }
}
