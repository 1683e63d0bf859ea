//! A glTF file with its buffers, and the bytes that its views and URIs stand for.

use std::borrow::Cow;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD_INDIFFERENT;
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use super::schema::{Document, item};
use crate::error::{Error, Result, bail};
use crate::io::resolver::Resolver;
use crate::io::textures;

/// What a URI stands for.
pub(super) enum Resource {
    Data(Vec<u8>),
    /// Nothing is fetched from a network, so an address is looked for as a file too.
    File(String),
}

impl Resource {
    pub fn at(uri: &str) -> Result<Self> {
        let Some((kind, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) else {
            return Ok(Self::File(percent_decode_str(uri).decode_utf8_lossy().into_owned()));
        };
        let data = Cow::from(percent_decode_str(data));
        if !kind.ends_with(";base64") {
            return Ok(Self::Data(data.into_owned()));
        }
        STANDARD_NO_PAD_INDIFFERENT.decode(data).map(Self::Data).map_err(|_| Error::new("its data is not valid Base64"))
    }
}

pub(super) struct File<'a> {
    pub document: &'a Document,
    pub folder: &'a Path,
    pub resolver: &'a Resolver,
    /// Its own length, and those of its buffers' files.
    pub total_bytes: usize,
    /// For each buffer, its place in `contents`, which those with one URI share.
    places: Vec<usize>,
    /// One that cannot be read is an error only if it is used.
    contents: Vec<Result<Cow<'a, [u8]>>>,
}

impl<'a> File<'a> {
    /// `binary` is a GLB's own chunk, and `length` that of the whole file.
    pub fn new(
        document: &'a Document,
        binary: Option<&'a [u8]>,
        length: usize,
        folder: &'a Path,
        resolver: &'a Resolver,
    ) -> Self {
        let mut file = Self { document, folder, resolver, total_bytes: length, places: vec![], contents: vec![] };
        let mut known = FxHashMap::default();
        for buffer in &document.buffers {
            let place = *known.entry(&buffer.uri).or_insert_with(|| {
                let contents = match &buffer.uri {
                    Some(uri) => file.load(uri).map(Cow::from),
                    None => binary.map(Cow::from).ok_or_else(|| Error::new("it has no `uri`, and no binary chunk")),
                };
                file.contents.push(contents);
                file.contents.len() - 1
            });
            file.places.push(place);
        }
        file
    }

    fn load(&mut self, uri: &str) -> Result<Vec<u8>> {
        match Resource::at(uri)? {
            Resource::Data(bytes) => Ok(bytes),
            Resource::File(name) => {
                let bytes = textures::find(self.resolver, self.folder, &name, "file")?.bytes;
                self.total_bytes += bytes.len();
                Ok(bytes)
            }
        }
    }

    /// A buffer view's bytes, and its stride if it has one.
    pub fn view(&self, index: usize) -> Result<(&[u8], Option<usize>)> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let buffer = self.contents[*item(&self.places, view.buffer, "buffer")?].as_ref();
        let buffer = buffer.map_err(|error| error.clone().within(format_args!("buffer {}", view.buffer)))?;
        let Some(bytes) = buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length)) else {
            bail!("buffer view {index} runs past the end of buffer {}, which has {} bytes", view.buffer, buffer.len())
        };
        Ok((bytes, view.byte_stride.filter(|&stride| stride > 0)))
    }
}
