//! A section of a file that must wait its turn, kept on disk so that memory stays bounded.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use crate::Result;
use crate::io::{Output, folder_of};

pub(super) struct Spool {
    file: BufWriter<File>,
    pub bytes: u64,
}

impl Spool {
    /// It lies beside the target, where there is room for the export, and has no name to be left behind under.
    pub fn beside(target: &Path) -> Result<Self> {
        Ok(Self { file: BufWriter::with_capacity(1 << 18, tempfile::tempfile_in(folder_of(target))?), bytes: 0 })
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.bytes += bytes.len() as u64;
        Ok(self.file.write_all(bytes)?)
    }

    pub fn pour_into(self, output: &mut Output) -> Result<()> {
        let mut file = self.file.into_inner().map_err(|error| error.into_error())?;
        file.rewind()?;
        std::io::copy(&mut file, output)?;
        Ok(())
    }
}
