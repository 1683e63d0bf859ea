//! What a path names, and where it leads on the disk.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::error::{Result, bail};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// A path's extension in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path that means the same whatever the working folder becomes.
pub(super) fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Where symbolic links lead from `path`, whether or not a file is there.
pub(super) fn follow_links(path: &Path) -> Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    bail!(Io: "its symbolic links lead in a circle")
}

/// Whether two paths lead to one name in one folder, so that replacing either replaces both.
pub(crate) fn is_same_entry(a: &Path, b: &Path) -> bool {
    matches!([a, b].map(fs::canonicalize), [Ok(a), Ok(b)] if a == b)
}

/// Whether any of `others` is the file at `path`, by any name or link.
pub(super) fn is_among(path: &Path, others: &[PathBuf]) -> bool {
    identity(path).is_some_and(|file| others.iter().any(|other| identity(other).as_ref() == Some(&file)))
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

/// This cannot see a hard link, but renaming a new file over one leaves the contents whole under their other names.
#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}

/// The way from a folder with no links in its path to `file`, with forward slashes. It is absolute only if the two are
/// on different drives.
pub(super) fn relative(folder: &Path, file: &Path) -> String {
    let real_folder = fs::canonicalize(folder_of(file)).unwrap_or_else(|_| folder_of(file).to_owned());
    let real = real_folder.join(file.file_name().unwrap_or_default());
    let shared = folder.components().zip(real.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        // Other programs do not read the form that `canonicalize` gives.
        let whole = file.to_string_lossy().replace(r"\\?\UNC\", "//");
        return whole.trim_start_matches(r"\\?\").replace('\\', "/");
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let steps: Vec<_> =
        up.chain(real.components().skip(shared)).map(|step| step.as_os_str().to_string_lossy()).collect();
    steps.join("/")
}
