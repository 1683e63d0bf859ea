//! Gives each texture a file that an output can name.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::ImageFormat;

use crate::error::Result;
use crate::io::output::Output;
use crate::io::paths::{folder_of, relative};
use crate::scene::Texture;

/// File systems allow 255 bytes to a name. This leaves room for an output's stem and a texture's.
const MAX_STEM_BYTES: usize = 100;

/// The relative path by which `output` should name a texture. One with no file on the disk gets one beside the output.
pub(in crate::io) fn link(output: &mut Output, texture: &Arc<Texture>) -> Result<String> {
    if let Some((_, known)) = output.links.known.get(&Arc::as_ptr(texture)) {
        return Ok(known.clone());
    }
    let path = match &texture.path {
        Some(path) if output.is_on_disk() && path.is_file() => path.clone(),
        _ => write_beside(output, texture)?,
    };
    let link = if output.is_on_disk() {
        relative(&fs::canonicalize(folder_of(output.target()))?, &path)
    } else {
        path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    };
    output.links.known.insert(Arc::as_ptr(texture), (texture.clone(), link.clone()));
    Ok(link)
}

/// The file is named for the output and the texture, with the first number that will do. No file is replaced, and one
/// that already has the same contents is used.
fn write_beside(output: &mut Output, texture: &Texture) -> Result<PathBuf> {
    let stem = format!("{}_{}", plain_stem(output.target()), plain_stem(Path::new(&texture.name)));
    // TGA alone has no signature.
    let extension = image::guess_format(&texture.file).unwrap_or(ImageFormat::Tga).extensions_str()[0];
    let mut name = format!("{stem}.{extension}");
    for number in 1.. {
        let path = output.target().with_file_name(&name);
        let exists = output.neighbour(&path).is_some();
        if (!exists || holds(&path, &texture.file)) && output.links.taken.insert(name.clone()) {
            if !exists {
                output.add_companion(&path, &texture.file)?;
            }
            break;
        }
        name = format!("{stem}-{number}.{extension}");
    }
    Ok(output.target().with_file_name(name))
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|contents| contents == bytes)
}

/// Letters and digits only, which every format can hold, and in lower case, which some file systems ignore.
fn plain_stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    stem[..stem.floor_char_boundary(MAX_STEM_BYTES)].replace(|c: char| !c.is_alphanumeric(), "_")
}
