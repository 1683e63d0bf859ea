//! MTL files and their textures. Nothing here is ever an error: the model opens without what could not be read.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::numbers::{quoted, real};
use super::obj::{numbers, plain_name};
use super::statements::statements;
use super::{encoding, folder_of, read_file, write_bytes};
use crate::error::{Warnings, bail};
use crate::limits::MAX_PICTURE_SIDE;
use crate::scene::{Material, Texture};
use crate::{Error, Result};

/// Finds a file that another names, as users expect: with either slash, beside it if its own folder has gone, and in
/// any case of letters.
fn locate(folder: &Path, name: &str) -> Option<PathBuf> {
    let given = PathBuf::from(name.replace('\\', "/"));
    let leaf = given.file_name()?;
    let in_any_case = |path: &PathBuf| {
        let entries = std::fs::read_dir(folder_of(path)).ok()?.flatten();
        entries
            .map(|entry| entry.path())
            .find(|entry| entry.file_name().is_some_and(|name| name.eq_ignore_ascii_case(leaf)) && entry.is_file())
    };
    // A path to another machine is never followed.
    let is_remote = given.to_string_lossy().starts_with("//");
    let candidates = [folder.join(if is_remote { leaf.as_ref() } else { given.as_path() }), folder.join(leaf)];
    candidates.iter().find(|path| path.is_file()).cloned().or_else(|| candidates.iter().find_map(in_any_case))
}

/// The materials called `names`, from the `mtllib` statements of an OBJ file in `folder`, each with its line.
pub(super) fn read(
    names: &[String],
    libraries: &[(usize, String)],
    folder: &Path,
    warnings: &mut Warnings,
) -> Vec<Arc<Material>> {
    let mut materials: Vec<Material> = names.iter().map(|name| Material::clay(name)).collect();
    let (mut seen, mut is_complete) = (Vec::new(), true);
    for (line, library) in libraries {
        // The statement is one name with spaces, or else a list.
        let paths: Vec<PathBuf> = match locate(folder, library) {
            Some(path) => vec![path],
            None => library.split(' ').filter_map(|word| locate(folder, word)).collect(),
        };
        if paths.is_empty() {
            warnings.add_at(*line, "mtllib", format_args!("the material file {} was not found", quoted(library)));
            is_complete = false;
        }
        for path in paths {
            if !seen.contains(&path)
                && let Err(error) = read_library(&path, &mut materials, warnings)
            {
                warnings.add("mtl", || error.in_file(&path));
                is_complete = false;
            }
            seen.push(path);
        }
    }
    for material in materials.iter().filter(|material| !material.is_defined && is_complete && !libraries.is_empty()) {
        warnings
            .add("usemtl", || Error::new(format!("the material {} is in no material file", quoted(&material.name))));
    }
    materials.into_iter().map(Arc::new).collect()
}

fn read_library(path: &Path, materials: &mut [Material], warnings: &mut Warnings) -> Result<()> {
    // tobj gets only what it can read: clean numbers, three to a colour, and indices for names.
    let bytes = read_file(path)?;
    let (text, _) = encoding::decode(&bytes)?;
    let wanted: FxHashMap<&str, usize> = materials.iter().map(|material| &*material.name).zip(0..).collect();
    let (mut clean, mut is_wanted) = (String::new(), false);
    for statement in statements(&text) {
        let keyword = statement.keyword.to_ascii_lowercase();
        let values: Vec<f64> = statement.words().map_while(|word| real(word).ok()).collect();
        let line = match (&*keyword, &values[..]) {
            ("newmtl", _) => {
                let index = wanted.get(&*statement.name());
                is_wanted = index.is_some();
                index.map(|index| format!("newmtl {index}"))
            }
            _ if !is_wanted => None,
            ("kd" | "ks", &[red, green, blue, ..]) => Some(format!("K{} {red} {green} {blue}", &keyword[1..])),
            ("kd" | "ks", &[grey]) => Some(format!("K{} {grey} {grey} {grey}", &keyword[1..])),
            ("ns", &[exponent, ..]) => Some(format!("Ns {exponent}")),
            ("map_kd", _) => Some(format!("map_Kd {} {}", statement.line, statement.name())),
            ("kd" | "ks" | "ns", _) => {
                warnings.add("colour", || {
                    Error::new(format!("this {} cannot be read", statement.keyword))
                        .at_line(statement.line)
                        .in_file(path)
                });
                None
            }
            _ => None,
        };
        clean.extend(line.map(|line| line + "\n"));
    }

    let mut textures: FxHashMap<PathBuf, Result<Arc<Texture>>> = FxHashMap::default();
    for read in tobj::load_mtl_buf(&mut clean.as_bytes()).map_err(|error| Error::new(error.to_string()))?.0 {
        let Some(material) = read.name.parse().ok().and_then(|index: usize| materials.get_mut(index)) else { continue };
        let colour = |values: [f32; 3]| Vec3::from(values).clamp(Vec3::ZERO, Vec3::ONE);
        if let Some((line, map)) = read.diffuse_texture.as_deref().and_then(|map| map.split_once(' ')) {
            let placed = |error: Error| error.at_line(line.parse().unwrap_or(0)).in_file(path);
            let (name, is_moved) = without_options(map);
            if is_moved {
                warnings.add("texture options", || placed(Error::new("a texture's offset and scale are not applied")));
            }
            let found = locate(folder_of(path), &name)
                .ok_or_else(|| Error::new(format!("the texture {} was not found", quoted(&name))));
            let texture =
                found.and_then(|found| textures.entry(found).or_insert_with_key(|found| read_texture(found)).clone());
            material.texture = texture.map_err(|error| warnings.add("texture", || placed(error))).ok();
        }
        // Some programs write black for a colour that a texture replaces.
        let diffuse =
            read.diffuse.map(colour).filter(|&diffuse| diffuse != Vec3::ZERO || read.diffuse_texture.is_none());
        material.diffuse = diffuse.unwrap_or(if material.texture.is_some() { Vec3::ONE } else { material.diffuse });
        material.specular = read.specular.map_or(material.specular, colour);
        material.shininess = read.shininess.map_or(material.shininess, |exponent| exponent.clamp(0.0, 1000.0));
        material.is_defined = true;
    }
    Ok(())
}

/// The file name after options such as `-s 2 2 1`, and whether those would move the texture.
fn without_options(map: &str) -> (String, bool) {
    let mut words = map.split(' ').peekable();
    let mut is_moved = false;
    while let Some(option) = words.next_if(|word| word.starts_with('-') && !word.contains('.')) {
        words.next_if(|word| real(word).is_err() && !word.contains('.'));
        while let Some(value) = words.next_if(|word| real(word).is_ok()) {
            is_moved |= matches!((option, real(value)), ("-s", Ok(scale)) if scale != 1.0)
                || (option == "-o" && real(value) != Ok(0.0));
        }
    }
    (words.collect::<Vec<_>>().join(" ").trim_matches('"').to_owned(), is_moved)
}

fn read_texture(path: &Path) -> Result<Arc<Texture>> {
    let file = read_file(path)?;
    let mut reader = image::ImageReader::new(Cursor::new(&file)).with_guessed_format()?;
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_PICTURE_SIDE), Some(MAX_PICTURE_SIDE));
    reader.limits(limits);
    match reader.decode() {
        Ok(image) if image.width() > 0 && image.height() > 0 => {
            Ok(Arc::new(Texture { path: std::path::absolute(path)?, pixels: image.into_rgba8(), file }))
        }
        _ => bail!(
            "the texture {} is not a PNG or JPEG that can be read",
            quoted(&path.file_name().unwrap_or_default().to_string_lossy())
        ),
    }
}

const HEADER: &str = "# Materials written by lissom";

/// Writes the materials beside the OBJ file at `path`, and returns the `mtllib` statement, if there are any to write.
/// A file of that name that lissom did not write is left alone, and another name is taken.
pub(crate) fn write_beside(path: &Path, materials: &[Arc<Material>]) -> Result<Option<String>> {
    let mut lines = vec![HEADER.to_owned()];
    for material in materials.iter().filter(|material| material.is_defined) {
        lines.push(format!("\nnewmtl {}", plain_name(&material.name)));
        lines.extend([
            numbers("Kd", material.diffuse.to_array()),
            numbers("Ks", material.specular.to_array()),
            numbers("Ns", [material.shininess]),
        ]);
        if let Some(texture) = &material.texture {
            let nearby =
                std::path::absolute(folder_of(path)).ok().and_then(|folder| texture.path.strip_prefix(folder).ok());
            lines.push(format!("map_Kd {}", plain_name(&nearby.unwrap_or(&texture.path).to_string_lossy())));
        }
    }
    if lines.len() == 1 {
        return Ok(None);
    }
    let stem = plain_name(&path.file_stem().unwrap_or_default().to_string_lossy()).replace([' ', '\\'], "_");
    let mut names =
        (0..).map(|number| if number == 0 { format!("{stem}.mtl") } else { format!("{stem}-{number}.mtl") });
    let is_free = |name: &String| {
        read_file(&path.with_file_name(name)).ok().is_none_or(|text| text.starts_with(HEADER.as_bytes()))
    };
    let name = names.find(is_free).unwrap_or_default();
    write_bytes(&path.with_file_name(&name), (lines.join("\n") + "\n").as_bytes())?;
    Ok(Some(format!("mtllib {name}")))
}
