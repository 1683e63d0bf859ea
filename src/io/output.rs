//! Writes files so that no work is lost.
//!
//! A file, and any that goes with it, is first written whole under a temporary name beside its target. Only then are
//! they renamed, so a failure or a signal leaves every earlier file as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{folder_of, follow_links, is_among};
use crate::error::{Result, bail};
use crate::scene::Texture;

/// The temporary files that exist now. Files are renamed under this lock, so a signal comes before all or after all.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of every save and export under way, and ends the process. Call it on Ctrl+C, from an
/// ordinary thread. Without it an interrupted write still leaves its target whole, but also a temporary file.
pub fn abandon_writes_and_exit(code: i32) -> ! {
    let paths = unfinished();
    paths.iter().for_each(|path| _ = fs::remove_file(path));
    std::process::exit(code)
}

/// Replaces `path` with what `fill` writes, unless it is one of `sources`. A symbolic link is followed, and an earlier
/// file's permissions are kept.
pub(crate) fn write_atomically<T>(
    path: &Path,
    sources: &[PathBuf],
    fill: impl FnOnce(&mut Output) -> Result<T>,
) -> Result<T> {
    let write = || {
        if is_among(path, sources) {
            bail!("this would replace a file of the model itself; choose another name");
        }
        let (staged, file) = Staged::new(follow_links(path)?)?;
        let file = BufWriter::with_capacity(1 << 18, file);
        let mut output = Output { file, staged, companions: Vec::new(), sources, links: Links::default() };
        let value = fill(&mut output)?;
        output.commit()?;
        Ok(value)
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

/// A file on its way to the disk.
pub(crate) struct Output<'a> {
    file: BufWriter<File>,
    staged: Staged,
    companions: Vec<Companion>,
    sources: &'a [PathBuf],
    pub(super) links: Links,
}

/// A file that goes with another, as an MTL or a texture does with an OBJ.
struct Companion {
    new: Staged,
    /// A copy of what it replaces, to put back if a later file cannot be renamed.
    earlier: Option<Staged>,
}

impl Companion {
    fn take_back(&self) -> io::Result<()> {
        self.earlier.as_ref().map_or_else(|| fs::remove_file(&self.new.target), Staged::rename)
    }
}

impl Output<'_> {
    /// Where the file will be, past any symbolic links.
    pub fn target(&self) -> &Path {
        &self.staged.target
    }

    pub fn is_source(&self, path: &Path) -> bool {
        is_among(path, self.sources)
    }

    /// Has `bytes` written to `path` if and when this file is. The caller has made sure that `path` may be replaced.
    pub fn add_companion(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let stage = || -> Result<Companion> {
            let earlier = if path.exists() { Some(Staged::holding(path, &fs::read(path)?)?) } else { None };
            Ok(Companion { new: Staged::holding(path, bytes)?, earlier })
        };
        self.companions.push(stage().map_err(|error| error.in_file(path))?);
        Ok(())
    }

    fn commit(self) -> Result<()> {
        self.file.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
        let _no_signal = unfinished();
        let files = self.companions.iter().map(|companion| &companion.new).chain([&self.staged]);
        for (renamed, file) in files.enumerate() {
            if let Err(error) = file.rename() {
                self.companions[..renamed].iter().for_each(|companion| _ = companion.take_back());
                return Err(error.into());
            }
        }
        Ok(())
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Output<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// A temporary file beside its target. It is removed when dropped, unless it has been renamed.
struct Staged {
    temporary: PathBuf,
    target: PathBuf,
}

impl Staged {
    fn new(target: PathBuf) -> Result<(Self, File)> {
        let folder = folder_of(&target);
        let earlier = fs::metadata(&target).ok();
        match &earlier {
            Some(earlier) if !earlier.is_file() => bail!(Io: "this is not a regular file, so it was left alone"),
            Some(earlier) if earlier.permissions().readonly() => bail!(Io: "the file is read-only"),
            None if !folder.is_dir() => bail!(Io: "the folder {} does not exist", folder.display()),
            _ => {}
        }
        let mut paths = unfinished();
        let made = tempfile::Builder::new().prefix(".lissom-").make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = made.keep().map_err(|error| error.error)?;
        paths.push(temporary.clone());
        drop(paths);

        let staged = Self { temporary, target };
        if let Some(earlier) = earlier {
            file.set_permissions(earlier.permissions())?;
        }
        Ok((staged, file))
    }

    fn holding(target: &Path, bytes: &[u8]) -> Result<Self> {
        let (staged, mut file) = Self::new(target.to_owned())?;
        file.write_all(bytes)?;
        file.sync_all()?;
        Ok(staged)
    }

    fn rename(&self) -> io::Result<()> {
        fs::rename(&self.temporary, &self.target)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let mut paths = unfinished();
        _ = fs::remove_file(&self.temporary);
        paths.retain(|path| *path != self.temporary);
    }
}
