//! Takes the JSON out of a glTF file, and the binary chunk out of a GLB. They are told apart by their contents.

use serde::Deserialize;

use super::schema::Document;
use crate::error::{Error, Result, bail};
use crate::io::encoding;

const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

pub(super) fn read(bytes: &[u8]) -> Result<(Document, Option<&[u8]>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((parse(bytes)?, None));
    }
    let (Some(version), Some(length)) = (word(bytes, 4), word(bytes, 8)) else { bail!("the file ends in its header") };
    if version != 2 {
        bail!(Unsupported: "this is glTF {version}, and only glTF 2 is read");
    }
    if length > bytes.len() {
        bail!("the file is cut short: its header gives {length} bytes, and there are {}", bytes.len());
    }
    let (json, rest) = chunk(bytes.get(HEADER_BYTES..length).unwrap_or_default(), b"JSON")?;
    let json = json.ok_or_else(|| Error::new("the first chunk is not JSON"))?;
    Ok((parse(json)?, chunk(rest, b"BIN\0")?.0))
}

fn word(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// The first chunk's contents if it is of this kind, and what follows it.
fn chunk<'a>(bytes: &'a [u8], kind: &[u8; 4]) -> Result<(Option<&'a [u8]>, &'a [u8])> {
    let (Some(length), Some((header, rest))) = (word(bytes, 0), bytes.split_at_checked(CHUNK_HEADER_BYTES)) else {
        return Ok((None, &[]));
    };
    let Some((contents, rest)) = rest.split_at_checked(length) else {
        bail!("a chunk gives its length as {length} bytes, and {} are left", rest.len())
    };
    Ok((header.ends_with(kind).then_some(contents), rest))
}

/// What every version has. It is read first, since the rest has another form in glTF 1.
#[derive(Deserialize)]
struct Preamble {
    asset: Asset,
}

#[derive(Deserialize)]
struct Asset {
    version: String,
}

fn parse(json: &[u8]) -> Result<Document> {
    let (text, _) = encoding::decode(json)?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\0');
    let broken = |error: serde_json::Error| Error::new(error.to_string()).within("the JSON is not valid glTF");
    let Preamble { asset } = serde_json::from_str(text).map_err(broken)?;
    if asset.version.split('.').next() != Some("2") {
        bail!(Unsupported: "this is glTF {}, and only glTF 2 is read", asset.version);
    }
    serde_json::from_str(text).map_err(broken)
}
