//! A section of a file that must wait its turn, kept on disk so that memory stays bounded.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use super::output::Output;
use super::paths::folder_of;
use crate::error::Result;

const BUFFER_BYTES: usize = 1 << 18;

pub(super) struct Spool {
    file: BufWriter<File>,
    pub bytes: u64,
}

impl Spool {
    /// It lies beside the output, where there is room for the export, and has no name to be left behind under.
    pub fn beside(output: &Output) -> Result<Self> {
        let file = tempfile::tempfile_in(folder_of(output.target()))?;
        Ok(Self { file: BufWriter::with_capacity(BUFFER_BYTES, file), bytes: 0 })
    }

    /// Returns where the bytes lie.
    pub fn push(&mut self, bytes: &[u8]) -> Result<Range<u64>> {
        let start = self.bytes;
        self.bytes += bytes.len() as u64;
        self.file.write_all(bytes)?;
        Ok(start..self.bytes)
    }

    pub fn copy_all(self, output: &mut Output) -> Result<()> {
        let all = 0..self.bytes;
        self.copy([all], output)
    }

    /// Writes these ranges of what was pushed, in this order.
    pub fn copy(self, ranges: impl IntoIterator<Item = Range<u64>>, output: &mut Output) -> Result<()> {
        let mut file = self.file.into_inner().map_err(io::IntoInnerError::into_error)?;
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
}
