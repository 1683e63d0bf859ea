//! Reads MTL files and their textures. Nothing here is ever an error: the model opens without what could not be read.

use std::path::Path;
use std::sync::Arc;

use glam::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result, Warnings};
use crate::io::encoding;
use crate::io::numbers::{quoted, real};
use crate::io::paths::folder_of;
use crate::io::resolver::{Fetched, Resolver};
use crate::io::statements::statements;
use crate::io::textures::{self, find, places};
use crate::scene::{Channel, Map, Material, Texture, roughness_of_exponent};

/// Statements that name a picture, besides those that start with `map_`.
const OTHER_MAPS: [&str; 5] = ["bump", "decal", "disp", "norm", "refl"];

/// The materials that `numbers` names, in the order of their numbers. `libraries` has each `mtllib` statement of the
/// OBJ file at `path`, with its line.
pub(in crate::io::obj) fn read(
    numbers: &FxHashMap<String, usize>,
    libraries: &[(usize, String)],
    path: &Path,
    resolver: &Resolver,
    warnings: &mut Warnings,
) -> Vec<Arc<Material>> {
    let mut materials = vec![Material::clay(""); numbers.len()];
    numbers.iter().for_each(|(name, &number)| materials[number].name.clone_from(name));
    let mut reader = Reader { numbers, materials, textures: textures::Cache::default(), resolver, warnings };

    let folder = path.parent().unwrap_or(Path::new(""));
    let (mut seen_names, mut seen_paths, mut is_complete) = (FxHashSet::default(), FxHashSet::default(), true);
    for (line, library) in libraries.iter().filter(|(_, library)| seen_names.insert(library)) {
        let files = find_libraries(resolver, folder, library).unwrap_or_else(|error| {
            reader.warnings.add("mtllib", || error.at_line(*line));
            is_complete = false;
            Vec::new()
        });
        for file in files.iter().filter(|file| seen_paths.insert(file.path.clone())) {
            if let Err(error) = reader.read_library(file) {
                reader.warnings.add("mtl", || error.in_file(&file.path));
                is_complete = false;
            }
        }
    }
    if is_complete && !libraries.is_empty() {
        for material in reader.materials.iter().filter(|material| !material.is_defined) {
            let cause = format_args!("the material {} is in no material file", quoted(&material.name));
            reader.warnings.note("usemtl", cause);
        }
    }
    reader.materials.into_iter().map(Arc::new).collect()
}

/// The statement is one name with spaces, or else a list.
fn find_libraries(resolver: &Resolver, folder: &Path, names: &str) -> Result<Vec<Fetched>> {
    let find = |name| find(resolver, folder, name, "material file");
    find(names).map(|file| vec![file]).or_else(|error| {
        let files: Vec<_> = names.split(' ').filter(|word| word != &names).filter_map(|word| find(word).ok()).collect();
        if files.is_empty() { Err(error) } else { Ok(files) }
    })
}

struct Reader<'a> {
    numbers: &'a FxHashMap<String, usize>,
    materials: Vec<Material>,
    textures: textures::Cache,
    resolver: &'a Resolver,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn read_library(&mut self, file: &Fetched) -> Result<()> {
        let clean = self.clean(&encoding::decode(&file.bytes)?.0, &file.path);
        for read in tobj::load_mtl_buf(&mut clean.as_bytes()).map_err(|error| Error::new(error.to_string()))?.0 {
            let Ok(number) = read.name.parse::<usize>() else { continue };
            if let Some((line, map)) = read.diffuse_texture.as_deref().and_then(|map| map.split_once(' ')) {
                let texture = self.map(map, &file.path, line.parse().unwrap_or(0));
                self.materials[number].maps.diffuse = texture.map(|texture| Map::new(texture, Channel::Colour));
            }
            let material = &mut self.materials[number];
            let colour = |values: [f32; 3]| Vec3::from(values).clamp(Vec3::ZERO, Vec3::ONE);
            // Some programs write black for a colour that a texture replaces.
            let diffuse =
                read.diffuse.map(colour).filter(|&diffuse| diffuse != Vec3::ZERO || read.diffuse_texture.is_none());
            material.diffuse =
                diffuse.unwrap_or(if material.maps.diffuse.is_some() { Vec3::ONE } else { material.diffuse });
            material.specular = read.specular.map_or(material.specular, colour);
            material.roughness = read.shininess.map_or(material.roughness, roughness_of_exponent);
            material.is_defined = true;
        }
        Ok(())
    }

    /// Only what tobj can read: clean numbers, three to a colour, and the materials' numbers for their names.
    fn clean(&mut self, text: &str, path: &Path) -> String {
        let (mut clean, mut is_wanted) = (String::new(), false);
        for statement in statements(text) {
            let keyword = statement.keyword.to_ascii_lowercase();
            // A picture that is not drawn is still one of the model's files.
            if keyword.starts_with("map_") || OTHER_MAPS.contains(&&*keyword) {
                let (name, _) = without_options(&statement.name());
                places(folder_of(path), &name).iter().for_each(|place| self.resolver.protect(place));
            }
            let values = || statement.words().map_while(|word| real(word).ok()).collect::<Vec<f64>>();
            let line = match &*keyword {
                "newmtl" => {
                    let number = self.numbers.get(&statement.name());
                    is_wanted = number.is_some();
                    number.map(|number| format!("newmtl {number}\n"))
                }
                _ if !is_wanted => None,
                "map_kd" => Some(format!("map_Kd {} {}\n", statement.line, statement.name())),
                "kd" | "ks" | "ns" => match (&*keyword, &values()[..]) {
                    ("ns", [exponent, ..]) => Some(format!("Ns {exponent}\n")),
                    (_, [red, green, blue, ..]) => Some(format!("K{} {red} {green} {blue}\n", &keyword[1..])),
                    (_, [grey]) => Some(format!("K{} {grey} {grey} {grey}\n", &keyword[1..])),
                    _ => {
                        let error = || Error::new(format!("this {} cannot be read", statement.keyword));
                        self.warnings.add("colour", || error().at_line(statement.line).in_file(path));
                        None
                    }
                },
                _ => None,
            };
            clean.extend(line);
        }
        clean
    }

    /// The texture of a `map_Kd` statement, at `line` of the file at `path`.
    fn map(&mut self, map: &str, path: &Path, line: usize) -> Option<Arc<Texture>> {
        let placed = |error: Error| error.at_line(line).in_file(path);
        let (name, is_moved) = without_options(map);
        if is_moved {
            self.warnings.add("texture options", || placed(Error::new("a texture's offset and scale are not applied")));
        }
        let texture = self.textures.find(self.resolver, path.parent().unwrap_or(Path::new("")), &name);
        texture.map_err(|error| self.warnings.add("texture", || placed(error))).ok()
    }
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
