//! Reads from the disk, as forgivingly as users expect.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use rustc_hash::FxHashMap;

use super::paths::folder_of;
use super::resolver::{Fetched, Resolver};

/// A regular file's contents. A device or a pipe might never end.
pub(super) fn read(path: &Path) -> io::Result<Vec<u8>> {
    match fs::metadata(path)? {
        metadata if metadata.is_dir() => Err(io::Error::other("this is a folder, not a file")),
        metadata if !metadata.is_file() => Err(io::Error::other("this is not a regular file")),
        _ => fs::read(path),
    }
}

/// Finds a file in any case of letters, since models come from systems where case does not matter.
pub(super) fn resolver() -> Resolver {
    let folders: Mutex<FxHashMap<PathBuf, Listing>> = Mutex::default();
    Resolver::finding(move |path| {
        let missing = match read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => error,
            bytes => return Ok(Fetched { path: path.to_owned(), bytes: bytes? }),
        };
        let mut folders = folders.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = folders.entry(folder_of(path).to_owned()).or_insert_with_key(|folder| list(folder));
        let name = path.file_name().and_then(|name| listing.get(&name.to_ascii_lowercase())).ok_or(missing)?;
        let path = path.with_file_name(name);
        Ok(Fetched { bytes: read(&path)?, path })
    })
}

/// The names in a folder, by their spelling in lower case.
type Listing = FxHashMap<OsString, OsString>;

fn list(folder: &Path) -> Listing {
    let names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
    names.map(|name| (name.to_ascii_lowercase(), name)).collect()
}
