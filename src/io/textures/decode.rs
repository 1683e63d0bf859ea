//! Decodes pictures, and scales down those that are too large to draw.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::UVec2;
use image::{DynamicImage, GenericImageView, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};

use crate::error::{Error, ErrorKind, Result, bail};
use crate::io::numbers::quoted;
use crate::io::paths::{absolute, extension};
use crate::io::resolver::Fetched;
use crate::scene::{Shrinker, Texture};

const FORMATS: [ImageFormat; 5] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Tga, ImageFormat::Tiff];

/// Twice the side of the largest textures that are in use.
const MAX_FILE_SIDE: u32 = 32_768;
/// The most that a picture may take while it is held whole: 16,384 texels to a side, of four bytes.
const MAX_DECODED_BYTES: u64 = 1 << 30;
/// Deflate gives at most 1,032 bytes for one, and a texel takes at least a bit.
const MAX_TEXELS_PER_BYTE: u64 = 8 * 1032;

pub(in crate::io) fn of_file(Fetched { path, bytes }: Fetched) -> Result<Arc<Texture>> {
    decode(&path.file_name().unwrap_or_default().to_string_lossy(), Some(absolute(&path)), bytes)
}

/// `path` is None for a picture that lay inside another file.
pub(in crate::io) fn decode(name: &str, path: Option<PathBuf>, file: Vec<u8>) -> Result<Arc<Texture>> {
    match format_of(name, &file).and_then(|format| pixels_of(&file, format)) {
        Ok(pixels) => Ok(Arc::new(Texture { name: name.into(), path, file, pixels })),
        Err(cause) => Err(Error::new(format!("the texture {} {cause}", quoted(name))).with_kind(cause.kind())),
    }
}

/// A texture that was in no file, as a PNG.
pub(in crate::io) fn encode(name: &str, pixels: RgbaImage) -> Result<Arc<Texture>> {
    let mut file = Cursor::new(Vec::new());
    pixels.write_to(&mut file, ImageFormat::Png).map_err(|error| Error::new(error.to_string()))?;
    Ok(Arc::new(Texture { name: name.into(), path: None, file: file.into_inner(), pixels }))
}

/// A file's signature counts for more than its name, but TGA has none.
fn format_of(name: &str, file: &[u8]) -> Result<ImageFormat> {
    const KNOWN: &str = "PNG, JPEG, BMP, TGA or TIFF";
    let is_tga = extension(Path::new(name)) == "tga";
    match image::guess_format(file) {
        _ if file.is_empty() => bail!(Malformed: "is empty"),
        Ok(format) if FORMATS.contains(&format) => Ok(format),
        _ if is_tga => Ok(ImageFormat::Tga),
        Ok(other) => bail!(Unsupported: "is in the format {}, and only {KNOWN} is read", name_of(other)),
        Err(_) => bail!(Unsupported: "is not a {KNOWN} file"),
    }
}

fn name_of(format: ImageFormat) -> String {
    format!("{format:?}").to_uppercase()
}

fn pixels_of(file: &[u8], format: ImageFormat) -> Result<RgbaImage> {
    let failure = |error| failure(format, error);
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    let mut limits = image::Limits::default();
    // TIFF's decoder holds a second copy.
    limits.max_alloc = Some(2 * MAX_DECODED_BYTES);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(failure)?;
    let size = UVec2::from(decoder.dimensions());
    check_size(size, file.len())?;

    let small = size.min(UVec2::splat(Texture::MAX_SIDE));
    if small != size
        && format == ImageFormat::Png
        && let Some(pixels) = shrink_png(file, size, small).map_err(|error| damaged(format, &error))?
    {
        return Ok(pixels);
    }
    if decoder.total_bytes() > MAX_DECODED_BYTES {
        bail!(Limit: "has {}x{} pixels, which would take more than 1 GiB to decode", size.x, size.y);
    }
    let whole = DynamicImage::from_decoder(decoder).map_err(failure)?;
    let mut pixels = if small == size { whole.into_rgba8() } else { shrink(&whole, small) };
    // Many programs write 32 bits to a texel in these, and leave the last eight at 0.
    if matches!(format, ImageFormat::Bmp | ImageFormat::Tga) && pixels.pixels().all(|texel| texel[3] == 0) {
        pixels.pixels_mut().for_each(|texel| texel[3] = u8::MAX);
    }
    Ok(pixels)
}

fn check_size(size: UVec2, file_bytes: usize) -> Result<()> {
    let [width, height] = size.to_array();
    if size.min_element() == 0 {
        bail!(Malformed: "has no pixels");
    }
    if u64::from(width) * u64::from(height) > MAX_TEXELS_PER_BYTE * file_bytes as u64 {
        bail!(Malformed: "claims {width}x{height} pixels, which its {file_bytes} bytes cannot hold");
    }
    if size.max_element() > MAX_FILE_SIDE {
        bail!(Limit: "has {width}x{height} pixels, past the limit of {MAX_FILE_SIDE} to a side");
    }
    Ok(())
}

fn failure(format: ImageFormat, error: ImageError) -> Error {
    match error {
        ImageError::Unsupported(error) => {
            let cause = format!("is a kind of {} that is not read: {}", name_of(format), error);
            Error::new(cause).with_kind(ErrorKind::Unsupported)
        }
        ImageError::Limits(_) => Error::new("would take more than 1 GiB to decode").with_kind(ErrorKind::Limit),
        error => damaged(format, std::error::Error::source(&error).unwrap_or(&error)),
    }
}

fn damaged(format: ImageFormat, cause: &dyn std::error::Error) -> Error {
    let cause = format!("is a damaged {} file: {}", name_of(format), cause.to_string().trim());
    Error::new(cause).with_kind(ErrorKind::Malformed)
}

fn shrink(whole: &DynamicImage, to: UVec2) -> RgbaImage {
    let mut shrinker = Shrinker::new(whole.dimensions().into(), to);
    for y in 0..whole.height() {
        shrinker.add_row((0..whole.width()).map(|x| whole.get_pixel(x, y).0));
    }
    shrinker.finish()
}

/// Holds one row of the file at a time. None if it is interlaced, and so has no whole rows.
fn shrink_png(file: &[u8], from: UVec2, to: UVec2) -> Result<Option<RgbaImage>, png::DecodingError> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    if reader.info().interlaced {
        return Ok(None);
    }
    let samples = reader.output_color_type().0.samples();
    let mut shrinker = Shrinker::new(from, to);
    while let Some(row) = reader.next_row()? {
        shrinker.add_row(row.data().chunks_exact(samples).map(|texel| match *texel {
            [grey] => [grey, grey, grey, u8::MAX],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, u8::MAX],
            _ => [texel[0], texel[1], texel[2], texel[3]],
        }));
    }
    Ok(Some(shrinker.finish()))
}
