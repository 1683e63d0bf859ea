//! Where files are read and written: on the disk, or in memory where there is none, as in a browser.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io};

use super::disk;
use super::resolver::Resolver;
use crate::error::{Error, Result};

/// Where files are read and written. Cloning one is cheap, and clones share their files.
///
/// Functions that take only a path, such as [`Scene::open`](crate::Scene::open), use the disk.
#[derive(Clone)]
pub struct FileSystem(pub(super) Option<Arc<Memory>>);

type Fetch = dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync;

pub(super) struct Memory {
    fetch: Box<Fetch>,
    written: Mutex<BTreeMap<PathBuf, Vec<u8>>>,
}

impl Memory {
    pub fn written(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Vec<u8>>> {
        self.written.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let written = self.written().get(path).cloned();
        written.map_or_else(|| (self.fetch)(path), Ok)
    }
}

impl FileSystem {
    /// The computer's own files.
    pub const DISK: Self = Self(None);

    /// Reads files from `fetch`, and keeps those that are written for [`take_written`](Self::take_written). A file that
    /// is written comes with every texture that it names.
    pub fn in_memory(fetch: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(Memory { fetch: Box::new(fetch), written: Mutex::default() })))
    }

    /// Whether it is [`DISK`](Self::DISK).
    pub fn is_disk(&self) -> bool {
        self.0.is_none()
    }

    /// Hands over the files that have been written in memory since the last call, in the order of their paths.
    pub fn take_written(&self) -> Vec<(PathBuf, Vec<u8>)> {
        self.0.iter().flat_map(|memory| std::mem::take(&mut *memory.written())).collect()
    }

    pub(super) fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let read = self.0.as_ref().map_or_else(|| disk::read(path), |memory| memory.read(path));
        read.map_err(|error| Error::from(error).in_file(path))
    }

    pub(super) fn resolver(&self) -> Resolver {
        self.0.clone().map_or_else(disk::resolver, |memory| Resolver::new(move |path| memory.read(path)))
    }
}

impl fmt::Debug for FileSystem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.is_disk() { "disk" } else { "memory" })
    }
}

// The function that fetches is only ever called, so a panic leaves nothing half changed.
impl std::panic::RefUnwindSafe for Memory {}
