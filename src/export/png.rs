//! Pictures as PNG.

use std::path::Path;

use image::{ImageEncoder, RgbaImage};

use crate::io::write_atomically;
use crate::{Error, Result};

pub(crate) fn save_png(picture: &RgbaImage, path: &Path) -> Result<()> {
    write_atomically(path, |output| {
        let encoder = image::codecs::png::PngEncoder::new(output);
        let written = encoder.write_image(picture, picture.width(), picture.height(), image::ExtendedColorType::Rgba8);
        written.map_err(|error| Error::new(error.to_string()))
    })
}
