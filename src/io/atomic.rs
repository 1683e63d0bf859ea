//! Writes a file beside its target and renames it, so that a failure leaves any earlier file whole.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Result;
use crate::error::bail;

pub(crate) type Output<'a> = BufWriter<&'a File>;

/// The temporary files that exist now.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file and ends the process, for a signal handler.
pub(crate) fn abandon_and_exit(code: i32) -> ! {
    let paths = unfinished();
    paths.iter().for_each(|path| _ = fs::remove_file(path));
    std::process::exit(code)
}

/// Replaces `path` with what `fill` writes. A link is followed, and an earlier file's permissions are kept.
pub(crate) fn write_atomically(path: &Path, fill: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
    replace(&fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()), fill).map_err(|error| error.in_file(path))
}

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically(path, |output| Ok(output.write_all(bytes)?))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(target: &Path, fill: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
    let folder = folder_of(target);
    let earlier = fs::metadata(target).ok();
    match &earlier {
        Some(earlier) if !earlier.is_file() => bail!("this is not a regular file, so it was left alone"),
        Some(earlier) if earlier.permissions().readonly() => bail!("the file is read-only"),
        None if !folder.is_dir() => bail!("the folder {} does not exist", folder.display()),
        _ => {}
    }
    let temporary = {
        let mut paths = unfinished();
        let file = tempfile::Builder::new().prefix(".lissom-").make_in(folder, |path| File::create_new(path))?;
        paths.push(file.path().to_owned());
        file
    };
    let temporary_path = temporary.path().to_owned();
    let result = (|| {
        let mut output = BufWriter::with_capacity(1 << 18, temporary.as_file());
        fill(&mut output)?;
        output.flush()?;
        drop(output);
        if let Some(earlier) = earlier {
            temporary.as_file().set_permissions(earlier.permissions())?;
        }
        temporary.as_file().sync_all()?;
        temporary.persist(target).map_err(|error| error.error)?;
        Ok(())
    })();
    unfinished().retain(|path| *path != temporary_path);
    result
}
