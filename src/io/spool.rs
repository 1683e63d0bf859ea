//! A section of a file that must wait its turn. It is kept where the file is, so on the disk memory stays bounded.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use super::output::{Output, make_room};
use super::paths::folder_of;
use crate::error::Result;

const BUFFER_BYTES: usize = 1 << 18;

pub(super) struct Spool {
    store: Store,
    pub bytes: u64,
}

enum Store {
    Disk(BufWriter<File>),
    Memory(Vec<u8>),
}

impl Spool {
    /// It lies beside the output, where there is room for the export, and has no name to be left behind under.
    pub fn beside(output: &Output) -> Result<Self> {
        let store = if output.is_on_disk() {
            Store::Disk(BufWriter::with_capacity(BUFFER_BYTES, tempfile::tempfile_in(folder_of(output.target()))?))
        } else {
            Store::Memory(Vec::new())
        };
        Ok(Self { store, bytes: 0 })
    }

    /// Returns where the bytes lie.
    pub fn push(&mut self, bytes: &[u8]) -> Result<Range<u64>> {
        let start = self.bytes;
        self.bytes += bytes.len() as u64;
        match &mut self.store {
            Store::Disk(file) => file.write_all(bytes)?,
            Store::Memory(all) => make_room(all, bytes.len()).map(|()| all.extend(bytes))?,
        }
        Ok(start..self.bytes)
    }

    pub fn copy_all(self, output: &mut Output) -> Result<()> {
        let all = 0..self.bytes;
        self.copy([all], output)
    }

    /// Writes these ranges of what was pushed, in this order.
    pub fn copy(self, ranges: impl IntoIterator<Item = Range<u64>>, output: &mut Output) -> Result<()> {
        match self.store {
            Store::Disk(file) => copy(file.into_inner().map_err(io::IntoInnerError::into_error)?, ranges, output),
            Store::Memory(all) => copy(io::Cursor::new(all), ranges, output),
        }
    }
}

fn copy(mut file: impl Read + Seek, ranges: impl IntoIterator<Item = Range<u64>>, output: &mut Output) -> Result<()> {
    let mut buffer = vec![0; BUFFER_BYTES];
    for range in ranges {
        file.seek(SeekFrom::Start(range.start))?;
        for start in range.clone().step_by(BUFFER_BYTES) {
            let block = &mut buffer[..(range.end - start).min(BUFFER_BYTES as u64) as usize];
            file.read_exact(block)?;
            output.write_all(block)?;
        }
    }
    Ok(())
}
