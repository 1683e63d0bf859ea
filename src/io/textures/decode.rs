//! Decodes the pictures that materials use.

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{Result, bail};
use crate::io::numbers::quoted;
use crate::io::paths::absolute;
use crate::io::resolver::Fetched;
use crate::limits::MAX_PICTURE_SIDE;
use crate::scene::Texture;

pub(in crate::io) fn of_file(Fetched { path, bytes }: Fetched) -> Result<Arc<Texture>> {
    decode(&path.file_name().unwrap_or_default().to_string_lossy(), Some(absolute(&path)), bytes)
}

/// `path` is None for a picture that lay inside another file.
pub(in crate::io) fn decode(name: &str, path: Option<PathBuf>, file: Vec<u8>) -> Result<Arc<Texture>> {
    let mut reader = image::ImageReader::new(Cursor::new(&file)).with_guessed_format()?;
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_PICTURE_SIDE), Some(MAX_PICTURE_SIDE));
    reader.limits(limits);
    match reader.decode() {
        Ok(image) if image.width() > 0 && image.height() > 0 => {
            Ok(Arc::new(Texture { name: name.into(), path, pixels: image.into_rgba8(), file }))
        }
        _ => bail!("the texture {} is not a PNG or JPEG that can be read", quoted(name)),
    }
}
