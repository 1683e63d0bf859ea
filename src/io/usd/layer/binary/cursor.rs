//! Reads a binary layer's numbers, plain or compressed. Each count is checked against the bytes that must hold it.

use crate::error::{Error, Result};

/// The most that LZ4 can gain.
const MOST_PER_BYTE: usize = 255;

pub(super) fn damaged(cause: &str) -> Error {
    Error::new(format!("the file is damaged: {cause}"))
}

/// The item that an index from the file names.
pub(super) fn item<T>(items: &[T], index: impl TryInto<usize>) -> Result<&T> {
    index.try_into().ok().and_then(|index| items.get(index)).ok_or_else(|| damaged("an index is past its table"))
}

/// From one to eight bytes.
pub(super) fn unsigned(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

pub(super) fn signed(bytes: &[u8]) -> i64 {
    let unused = 64 - 8 * bytes.len();
    (unsigned(bytes) << unused).cast_signed() >> unused
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    at: u64,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], at: u64) -> Self {
        Self { bytes, at }
    }

    /// The bytes of `count` things that have this size.
    pub fn take(&mut self, count: u64, size: usize) -> Result<&'a [u8]> {
        let end = count.saturating_mul(size as u64).saturating_add(self.at);
        if end > self.bytes.len() as u64 {
            return Err(damaged(&format!("what starts at byte {} runs past the end", self.at)));
        }
        Ok(&self.bytes[std::mem::replace(&mut self.at, end) as usize..end as usize])
    }

    pub fn number(&mut self, size: usize) -> Result<u64> {
        self.take(1, size).map(unsigned)
    }

    /// A count, and that many numbers of this size.
    pub fn numbers(&mut self, size: usize) -> Result<impl ExactSizeIterator<Item = u64> + use<'a>> {
        let count = self.number(8)?;
        Ok(self.take(count, size)?.chunks(size).map(unsigned))
    }

    /// Follows a signed offset.
    pub fn jump(&mut self) -> Result<()> {
        self.at = self.at.wrapping_add(self.number(8)?);
        Ok(())
    }

    /// A block of LZ4 that comes to no more than `most` bytes. Only one of over 2 GiB would have several chunks.
    pub fn decompressed(&mut self, most: u64) -> Result<Vec<u8>> {
        let (start, size) = (self.at, self.number(8)?);
        let broken = || damaged(&format!("the compressed block at byte {start} cannot be unpacked"));
        let [0, block @ ..] = self.take(size, 1)? else { return Err(broken()) };
        let mut bytes = vec![0; most.min(block.len().saturating_mul(MOST_PER_BYTE) as u64) as usize];
        let length = lz4_flex::decompress_into(block, &mut bytes).map_err(|_| broken())?;
        bytes.truncate(length);
        Ok(bytes)
    }

    /// Compressed integers of 4 or 8 bytes. They are stored as differences: the commonest, then two bits for each that
    /// say whether it is that one or how long it is, and then the others.
    pub fn integers(&mut self, count: u64, size: usize) -> Result<Vec<i64>> {
        let bytes = self.decompressed(count.saturating_mul(size as u64 + 1).saturating_add(8))?;
        let decode = |mut data: Cursor| -> Result<Vec<i64>> {
            let (commonest, codes) = (signed(data.take(1, size)?), data.take(count.div_ceil(4), 1)?);
            let (mut integers, mut last) = (Vec::with_capacity(count as usize), 0_i64);
            for index in 0..count as usize {
                last = last.wrapping_add(match codes[index / 4] >> (2 * (index % 4)) & 3 {
                    0 => commonest,
                    code => signed(data.take(1, size >> (3 - code))?),
                });
                integers.push(if size == 4 { i64::from(last as i32) } else { last });
            }
            Ok(integers)
        };
        if count == 0 {
            return Ok(Vec::new());
        }
        decode(Cursor::new(&bytes, 0))
            .map_err(|_| damaged(&format!("the integers before byte {} are cut short", self.at)))
    }
}
