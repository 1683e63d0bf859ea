//! A file as it was read, for saving edits back into.

use std::path::Path;
use std::sync::Arc;

use super::{encoding, extension, obj};
use crate::Result;
use crate::scene::Model;

pub(crate) struct Original {
    pub bytes: Arc<Vec<u8>>,
    /// What the bytes read as. None if lissom wrote them, so that they hold nothing but the model.
    model: Option<Model>,
}

impl Original {
    pub fn read(bytes: Vec<u8>, model: Model) -> Self {
        Self { bytes: bytes.into(), model: Some(model) }
    }

    pub fn written(bytes: Vec<u8>) -> Self {
        Self { bytes: bytes.into(), model: None }
    }

    /// The contents that make the file at `path` hold `edited`. None if they cannot be had without losing some of it.
    pub fn with_edits(&self, edited: &Model, path: &Path) -> Result<Option<Vec<u8>>> {
        let Some(model) = &self.model else { return edited.to_bytes(path).map(Some) };
        if extension(path) != "obj" {
            return Ok(None);
        }
        let (text, encoding) = encoding::decode(&self.bytes)?;
        if super::patches::looks_like_one(&text) || encoding::encode(&text, encoding) != *self.bytes {
            return Ok(None);
        }
        Ok(obj::rewrite(&text, model, edited)?.map(|text| encoding::encode(&text, encoding)))
    }
}
