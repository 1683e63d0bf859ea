//! What a writer fills: a file and its companions, which appear whole or not at all.

use std::fs::{self, Metadata};
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file_system::{FileSystem, Memory};
use super::paths::{follow_links, is_among};
use super::staging::Staging;
use crate::error::{Result, bail};
use crate::scene::Texture;

/// Replaces `path` with what `fill` writes, unless it is one of `sources`.
pub(super) fn write_atomically(
    files: &FileSystem,
    path: &Path,
    sources: &[PathBuf],
    fill: impl FnOnce(&mut Output) -> Result<()>,
) -> Result<()> {
    let write = || {
        let mut output = Output::new(files, path, sources)?;
        fill(&mut output)?;
        output.commit()
    };
    write().map_err(|error| error.in_file(path))
}

/// The textures that one output has named.
#[derive(Default)]
pub(super) struct Links {
    /// By each texture's address, which holding it keeps from being used again.
    pub known: FxHashMap<*const Texture, (Arc<Texture>, String)>,
    /// The names of the files that have been chosen beside the output.
    pub taken: FxHashSet<String>,
}

/// A file that is being written. Nothing comes of it unless it is [committed](Self::commit).
pub(crate) struct Output<'a> {
    target: PathBuf,
    sink: Sink<'a>,
    sources: &'a [PathBuf],
    pub(super) links: Links,
}

enum Sink<'a> {
    Disk(Staging),
    Memory { memory: &'a Memory, file: Cursor<Vec<u8>>, companions: Vec<(PathBuf, Vec<u8>)> },
}

impl<'a> Output<'a> {
    /// On the disk, it follows a symbolic link, and refuses to replace any of `sources`.
    pub fn new(files: &'a FileSystem, path: &Path, sources: &'a [PathBuf]) -> Result<Self> {
        let (target, sink) = match &files.0 {
            Some(memory) => (path.to_owned(), Sink::Memory { memory, file: Cursor::default(), companions: Vec::new() }),
            None if is_among(path, sources) => {
                bail!("this would replace a file of the model itself; choose another name")
            }
            None => {
                let target = follow_links(path)?;
                (target.clone(), Sink::Disk(Staging::new(target)?))
            }
        };
        Ok(Self { target, sink, sources, links: Links::default() })
    }

    /// Where the file will be, past any symbolic links.
    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn is_on_disk(&self) -> bool {
        matches!(self.sink, Sink::Disk(_))
    }

    /// What is already at a path beside the output. In memory there never is anything.
    pub fn neighbour(&self, path: &Path) -> Option<Metadata> {
        self.is_on_disk().then(|| fs::symlink_metadata(path).ok()).flatten()
    }

    pub fn is_source(&self, path: &Path) -> bool {
        is_among(path, self.sources)
    }

    /// Has `bytes` written to `path` if and when this file is. The caller has made sure that `path` may be replaced.
    pub fn add_companion(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        match &mut self.sink {
            Sink::Disk(staging) => staging.add_companion(path, bytes).map_err(|error| error.in_file(path))?,
            Sink::Memory { companions, .. } => companions.push((path.to_owned(), bytes.to_vec())),
        }
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        match self.sink {
            Sink::Disk(staging) => staging.commit()?,
            Sink::Memory { memory, file, companions } => {
                memory.written().extend(companions.into_iter().chain([(self.target, file.into_inner())]));
            }
        }
        Ok(())
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Disk(staging) => staging.file.write(bytes),
            Sink::Memory { file, .. } => {
                make_room(file.get_mut(), bytes.len())?;
                file.write(bytes)
            }
        }
    }

    /// Nothing can read the file before it is committed, which flushes it.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Output<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match &mut self.sink {
            Sink::Disk(staging) => staging.file.seek(to),
            Sink::Memory { file, .. } => file.seek(to),
        }
    }
}

/// A page has at most 4 GiB, and running out in any other way would end it.
pub(super) fn make_room(file: &mut Vec<u8>, bytes: usize) -> io::Result<()> {
    let cause = "the file is too large to be made in memory; choose less detail";
    file.try_reserve(bytes).map_err(|_| io::Error::new(io::ErrorKind::OutOfMemory, cause))
}
