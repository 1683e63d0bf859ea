//! The files in a USDZ package, which is a ZIP archive whose entries are stored as they are.

use std::io::Cursor;
use std::ops::Range;
use std::path::{Path, PathBuf};

use openusd::usda::TextWriter;
use openusd::usdc::CrateWriter;
use openusd::usdz::Archive;
use rustc_hash::FxHashMap;

use super::prim::failed;
use crate::Result;
use crate::error::bail;

const END_OF_DIRECTORY: &[u8] = b"PK\x05\x06";
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
/// Stands for a size or an offset that is given in 64 bits, in an extra field.
const ELSEWHERE: usize = u32::MAX as usize;

struct Entry {
    name: String,
    /// None if it is compressed.
    stored: Option<Range<usize>>,
}

pub(super) struct Package {
    bytes: Vec<u8>,
    entries: FxHashMap<PathBuf, Entry>,
    first_layer: PathBuf,
}

impl Package {
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        let Some(entries) = directory(&bytes) else { bail!("this is not a whole USDZ package") };
        let is_layer = |entry: &&Entry| [".usd", ".usda", ".usdc"].iter().any(|end| entry.name.ends_with(end));
        let Some(first_layer) = entries.iter().find(is_layer).map(|entry| PathBuf::from(&entry.name)) else {
            bail!("the package holds no USD layer");
        };
        let entries = entries.into_iter().map(|entry| (PathBuf::from(&entry.name), entry)).collect();
        Ok(Self { bytes, entries, first_layer })
    }

    /// The stage's root.
    pub fn first_layer(&self) -> &Path {
        &self.first_layer
    }

    /// None if there is no such entry.
    pub fn entry(&self, path: &Path) -> Option<Result<Vec<u8>>> {
        let Entry { name, stored } = self.entries.get(path)?;
        Some(stored.clone().map_or_else(|| self.compressed_layer(name), |range| Ok(self.bytes[range].to_vec())))
    }

    /// The format forbids compression, but a package that was zipped by hand has it. `openusd` can inflate a layer, and
    /// gives it only parsed.
    fn compressed_layer(&self, name: &str) -> Result<Vec<u8>> {
        let layer = Archive::from_reader(Cursor::new(&self.bytes)).and_then(|mut archive| archive.read(name));
        let (layer, mut bytes) = (layer.map_err(failed)?, Cursor::new(Vec::new()));
        if name.ends_with(".usda") {
            TextWriter::write(&*layer, &mut bytes).map_err(failed)?;
        } else {
            CrateWriter::write(&*layer, &mut bytes).map_err(failed)?;
        }
        Ok(bytes.into_inner())
    }
}

/// The central directory, as in PKWARE's APPNOTE, section 4.3. None if it is damaged.
fn directory(bytes: &[u8]) -> Option<Vec<Entry>> {
    let part = |at: usize, size: usize| bytes.get(at..)?.get(..size);
    let number = |at: usize, size: usize| Some(part(at, size)?.iter().rfold(0, |sum, &byte| sum << 8 | byte as usize));
    let end = memchr::memmem::rfind(bytes, END_OF_DIRECTORY)?;
    let (mut at, mut entries) = (number(end + 16, 4)?, Vec::new());
    while part(at, 4)? == DIRECTORY_ENTRY {
        let (method, size, header) = (number(at + 10, 2)?, number(at + 20, 4)?, number(at + 42, 4)?);
        let name = part(at + 46, number(at + 28, 2)?)?;
        let mut stored = None;
        if method == 0 && size != ELSEWHERE && header != ELSEWHERE {
            part(header, 30)?;
            let start = header + 30 + number(header + 26, 2)? + number(header + 28, 2)?;
            stored = Some(start..start + part(start, size)?.len());
        }
        entries.push(Entry { name: String::from_utf8_lossy(name).into_owned(), stored });
        at += 46 + name.len() + number(at + 30, 2)? + number(at + 32, 2)?;
    }
    Some(entries)
}
