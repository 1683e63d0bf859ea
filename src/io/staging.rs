//! Replaces files on the disk so that no work is lost.
//!
//! A file, and any that goes with it, is first written whole under a temporary name beside its target. Only then are
//! they renamed, so a failure or a signal leaves every earlier file as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::paths::folder_of;
use crate::error::{Result, bail};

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

/// A file and its companions, under their temporary names.
pub(super) struct Staging {
    pub file: BufWriter<File>,
    staged: Staged,
    companions: Vec<Companion>,
}

impl Staging {
    /// An earlier file's permissions are kept.
    pub fn new(target: PathBuf) -> Result<Self> {
        let (staged, file) = Staged::new(target)?;
        Ok(Self { file: BufWriter::with_capacity(1 << 18, file), staged, companions: Vec::new() })
    }

    pub fn add_companion(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let earlier = if path.exists() { Some(Staged::holding(path, &fs::read(path)?)?) } else { None };
        self.companions.push(Companion { new: Staged::holding(path, bytes)?, earlier });
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        sync(&self.file.into_inner().map_err(io::IntoInnerError::into_error)?)?;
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

/// On macOS this asks the drive itself to flush, which a network share refuses. The bytes are written all the same.
fn sync(file: &File) -> io::Result<()> {
    const MACOS_ENOTSUP: i32 = 45;
    match file.sync_all() {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(()),
        Err(error) if cfg!(target_os = "macos") && error.raw_os_error() == Some(MACOS_ENOTSUP) => Ok(()),
        synced => synced,
    }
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
        sync(&file)?;
        Ok(staged)
    }

    /// On Windows a virus scanner or an indexer may hold either file for a moment.
    fn rename(&self) -> io::Result<()> {
        const ACCESS_DENIED: i32 = 5;
        const SHARING_VIOLATION: i32 = 32;
        for milliseconds in [10, 50, 250] {
            match fs::rename(&self.temporary, &self.target) {
                Err(error)
                    if cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION)) =>
                {
                    std::thread::sleep(Duration::from_millis(milliseconds));
                }
                renamed => return renamed,
            }
        }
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
