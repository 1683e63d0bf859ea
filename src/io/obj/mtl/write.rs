//! Writes an MTL file beside an OBJ file, under a name that costs no other model its materials.

use std::cell::LazyCell;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::statements::library;
use crate::error::Result;
use crate::io::obj::text::plain_name;
use crate::io::output::Output;
use crate::io::paths::{extension, folder_of, is_same_entry};
use crate::io::statements::statements;
use crate::scene::Looks;

const HEADER: &str = "# Materials written by lissom";

/// How much of an OBJ file is searched for `mtllib`, which exporters put in its first lines.
const HEAD_BYTES: u64 = 1 << 14;

/// Has the materials written with the OBJ file, as `names`. Returns the `mtllib` statement, if there are any to write.
///
/// The file takes the OBJ's stem, or else that with the first number that will do. An earlier file is replaced only if
/// lissom wrote it, the scene was not read from it, and no other OBJ file in the folder uses it.
pub(in crate::io::obj) fn write_beside(output: &mut Output, looks: &Looks, names: &[String]) -> Result<Option<String>> {
    if !looks.materials.iter().any(|material| material.is_defined) {
        return Ok(None);
    }
    let obj = output.target().to_owned();
    let text = format!("{HEADER}\n{}", library(output, looks, names)?);
    let used_by_obj = LazyCell::new(|| libraries_of(&obj));
    let used_by_others = LazyCell::new(|| libraries_of_neighbours(&obj));

    let stem = plain_name(&obj.file_stem().unwrap_or_default().to_string_lossy()).replace([' ', '\\'], "_");
    let mut name = format!("{stem}.mtl");
    for number in 1.. {
        let (path, key) = (obj.with_file_name(&name), name.to_lowercase());
        let is_free = match output.neighbour(&path) {
            None => true,
            Some(earlier) if earlier.is_file() => {
                let contents = fs::read(&path).unwrap_or_default();
                if contents == text.as_bytes() && used_by_obj.contains(&key) {
                    break;
                }
                contents.starts_with(HEADER.as_bytes())
                    && !earlier.permissions().readonly()
                    && !output.is_source(&path)
                    && !used_by_others.contains(&key)
            }
            Some(_) => false,
        };
        if is_free {
            output.add_companion(&path, text.as_bytes())?;
            break;
        }
        name = format!("{stem}-{number}.mtl");
    }
    Ok(Some(format!("mtllib {name}")))
}

/// The names of the material files that an OBJ file may use, in lower case and with no folder.
fn libraries_of(obj: &Path) -> Vec<String> {
    let mut head = Vec::new();
    if obj.is_file() {
        _ = File::open(obj).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    }
    let text = String::from_utf8_lossy(&head).to_lowercase();
    let words = statements(&text).filter(|statement| statement.keyword == "mtllib").map(|statement| statement.name());
    words.flat_map(|names| names.split([' ', '/', '\\']).map(str::to_owned).collect::<Vec<_>>()).collect()
}

fn libraries_of_neighbours(obj: &Path) -> FxHashSet<String> {
    let paths = fs::read_dir(folder_of(obj)).into_iter().flatten().flatten().map(|entry| entry.path());
    let others = paths.filter(|path| extension(path) == "obj" && !is_same_entry(path, obj));
    others.flat_map(|other| libraries_of(&other)).collect()
}
