//! Reads a binary layer, which USD calls a crate: tables of tokens, paths, fields and specs that index each other.

mod cursor;
mod specs;
mod values;

use self::cursor::{Cursor, damaged, item, unsigned};
use self::values::Unpacker;
use super::{PrimSpec, Value};
use crate::error::{Result, bail};
use crate::io::usd::depth::check_depth;

pub(super) const MAGIC: &[u8] = b"PXR-USDC";

/// Later versions have only added types of value, so any of them is read. Earlier ones were not compressed.
const OLDEST_MINOR_VERSION: u8 = 4;

pub(super) fn read(bytes: Vec<u8>) -> Result<PrimSpec> {
    let version = Cursor::new(&bytes, MAGIC.len() as u64).take(1, 2)?;
    let (major, minor_version) = (version[0], version[1]);
    if major > 0 || minor_version < OLDEST_MINOR_VERSION {
        bail!(Unsupported: "version {major}.{minor_version} of USD's binary format is not read; save it as .usda");
    }
    let (tokens, strings) = (tokens(&bytes)?, section(&bytes, "STRINGS")?.numbers(4)?.collect());
    let (paths, root) = paths(&bytes)?;
    specs::read(&Crate { bytes, minor_version, tokens, strings, paths }.into(), root)
}

/// The file, and the tables that its values index.
pub(in crate::io::usd) struct Crate {
    bytes: Vec<u8>,
    minor_version: u8,
    tokens: Vec<String>,
    /// Each is a token.
    strings: Vec<u64>,
    /// None for the root, and for the empty path.
    paths: Vec<Option<Step>>,
}

/// The last step of a path.
#[derive(Clone, Copy)]
struct Step {
    parent: usize,
    token: u64,
    is_property: bool,
}

impl Crate {
    pub(super) fn unpack(&self, representation: u64) -> Result<Value> {
        Unpacker::new(self).value(representation)
    }

    /// With no variants.
    fn path(&self, index: u64) -> Result<String> {
        let (mut parts, mut last) = (Vec::new(), *item(&self.paths, index)?);
        while let Some(step) = last {
            let name = item(&self.tokens, step.token)?;
            if !name.starts_with('{') {
                parts.extend([name.as_str(), if step.is_property { "." } else { "/" }]);
            }
            last = self.paths[step.parent];
        }
        Ok(parts.into_iter().rev().collect())
    }
}

fn section<'a>(bytes: &'a [u8], name: &str) -> Result<Cursor<'a>> {
    let mut contents = Cursor::new(bytes, Cursor::new(bytes, 16).number(8)?);
    for _ in 0..contents.number(8)? {
        let (title, start, _size) = (contents.take(1, 16)?, contents.number(8)?, contents.number(8)?);
        if title.split(|&byte| byte == 0).next() == Some(name.as_bytes()) {
            return Ok(Cursor::new(bytes, start));
        }
    }
    Err(damaged(&format!("it has no {name} section")))
}

fn tokens(bytes: &[u8]) -> Result<Vec<String>> {
    let mut cursor = section(bytes, "TOKENS")?;
    let (_count, size) = (cursor.number(8)?, cursor.number(8)?);
    let text = cursor.decompressed(size)?;
    Ok(text.split(|&byte| byte == 0).map(|token| String::from_utf8_lossy(token).into()).collect())
}

/// Each field's name and value.
fn fields(bytes: &[u8]) -> Result<Vec<(i64, u64)>> {
    let mut cursor = section(bytes, "FIELDS")?;
    let count = cursor.number(8)?;
    let (names, values) = (cursor.integers(count, 4)?, cursor.decompressed(count.saturating_mul(8))?);
    Ok(names.into_iter().zip(values.chunks(8).map(unsigned)).collect())
}

/// The paths, and which is the root. They are stored as a tree, depth first. Each has a jump that says what follows it:
/// -2 nothing, -1 a child, 0 a sibling, and any other a child, with a sibling that far on.
fn paths(bytes: &[u8]) -> Result<(Vec<Option<Step>>, usize)> {
    let mut cursor = section(bytes, "PATHS")?;
    let (total, count) = (cursor.number(8)?, cursor.number(8)?);
    let [indices, tokens, jumps] = [cursor.integers(count, 4)?, cursor.integers(count, 4)?, cursor.integers(count, 4)?];
    // The empty path alone is not in the tree.
    let mut paths = vec![None; total.min(count + 1) as usize];
    let (mut is_seen, mut pending) = (vec![false; paths.len()], vec![(0, None, 0_usize)]);
    while let Some((at, parent, depth)) = pending.pop() {
        let index = *item(&indices, at)?;
        if *item(&is_seen, index)? {
            return Err(damaged("a path comes twice"));
        }
        let (index, token, jump) = (index as usize, tokens[at], jumps[at]);
        is_seen[index] = true;
        paths[index] = parent.map(|parent| Step { parent, token: token.unsigned_abs(), is_property: token < 0 });
        // A prim's property, and a target of that, lie deeper than the prim.
        check_depth(depth.saturating_sub(2))?;
        if jump >= 0 {
            pending.push((at + jump.max(1) as usize, parent, depth));
        }
        if jump > 0 || jump == -1 {
            pending.push((at + 1, Some(index), depth + 1));
        }
    }
    Ok((paths, indices[0] as usize))
}
