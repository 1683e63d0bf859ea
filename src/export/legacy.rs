//! What the command line and the viewer use until they have moved to the public API.

use std::path::Path;

use image::{ImageEncoder, RgbaImage};

use crate::io::{is_same_file, write_atomically};
use crate::{Error, Result};

pub(crate) fn check_is_not(source: &Path, path: &Path) -> Result<()> {
    if is_same_file(source, path) {
        return Err(Error::new("this would replace a file of the model itself; choose another name").in_file(path));
    }
    Ok(())
}

pub(crate) fn save_png(picture: &RgbaImage, path: &Path) -> Result<()> {
    write_atomically(path, &[], |output| {
        let encoder = image::codecs::png::PngEncoder::new(output);
        let written = encoder.write_image(picture, picture.width(), picture.height(), image::ExtendedColorType::Rgba8);
        written.map_err(|error| Error::new(error.to_string()))
    })
}
