//! Reads MTL files and their textures. Nothing here is ever an error: the model opens without what could not be read.

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::description::{Coverages, Description};
use super::options::{self, Options};
use crate::error::{Error, Result, Warnings, bail};
use crate::io::encoding;
use crate::io::numbers::{quoted, real};
use crate::io::resolver::{Fetched, Resolver};
use crate::io::statements::{Statement, statements};
use crate::io::textures::{self, find, places};
use crate::scene::{Channel, Map, Maps, Material};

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
    let (textures, coverages) = Default::default();
    let mut reader = Reader { numbers, materials, textures, coverages, resolver, warnings };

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
    coverages: Coverages,
    resolver: &'a Resolver,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn read_library(&mut self, file: &Fetched) -> Result<()> {
        let (text, folder) = (encoding::decode(&file.bytes)?.0, file.path.parent().unwrap_or(Path::new("")));
        // Those that the model uses, each with its number.
        let (mut described, mut is_wanted) = (Vec::new(), false);
        for statement in statements(&text) {
            let keyword = statement.keyword.to_ascii_lowercase();
            // A picture that is not drawn is still one of the model's files.
            if is_map(&keyword) {
                let name = options::parse(&statement.name()).file;
                places(folder, &name).iter().for_each(|place| self.resolver.protect(place));
            }
            if keyword == "newmtl" {
                let number = self.numbers.get(&statement.name());
                is_wanted = number.is_some();
                described.extend(number.map(|&number| (number, Description::default())));
            } else if is_wanted && let Some((_, description)) = described.last_mut() {
                let (kind, read) = if is_map(&keyword) {
                    let slot = slot_of(&keyword, &mut description.maps);
                    (if slot.is_some() { "texture" } else { "other map" }, self.read_map(&statement, slot, folder))
                } else {
                    ("colour", read_value(&keyword, &statement, description))
                };
                if let Err(error) = read {
                    self.warnings.add(kind, || error.at_line(statement.line).in_file(&file.path));
                }
            }
        }
        for (number, description) in described {
            description.apply(&mut self.materials[number], &mut self.coverages);
        }
        Ok(())
    }

    fn read_map(&mut self, statement: &Statement, slot: Option<&mut Option<Map>>, folder: &Path) -> Result<()> {
        let Options { file, channel, transform, wrap } = options::parse(&statement.name());
        if file.is_empty() {
            return Ok(());
        }
        let Some(slot) = slot else {
            bail!(
                "{} is not drawn; only maps of colour, roughness, metalness and opacity are",
                quoted(statement.keyword)
            )
        };
        let texture = self.textures.find(self.resolver, folder, &file)?;
        let channel = channel.filter(|_| !statement.keyword.eq_ignore_ascii_case("map_kd")).unwrap_or(Channel::Colour);
        *slot = Some(Map { texture, channel, transform, wrap: [wrap; 2] });
        Ok(())
    }
}

fn is_map(keyword: &str) -> bool {
    keyword.starts_with("map_") || OTHER_MAPS.contains(&keyword)
}

fn slot_of<'a>(keyword: &str, maps: &'a mut Maps) -> Option<&'a mut Option<Map>> {
    match keyword {
        "map_kd" => Some(&mut maps.diffuse),
        "map_pr" => Some(&mut maps.roughness),
        "map_pm" => Some(&mut maps.metalness),
        "map_d" | "map_opacity" => Some(&mut maps.opacity),
        _ => None,
    }
}

fn read_value(keyword: &str, statement: &Statement, description: &mut Description) -> Result<()> {
    let words = statement.words().skip_while(|word| *word == "-halo");
    let values: Vec<f64> = words.map_while(|word| real(word).ok()).collect();
    let unreadable = || Error::new(format!("this {} cannot be read", statement.keyword));
    let number = || values.first().copied().ok_or_else(unreadable);
    let share = || number().map(|value| Some(value.clamp(0.0, 1.0)));
    let colour = || match values[..] {
        [red, green, blue, ..] => Ok(DVec3::new(red, green, blue).as_vec3().saturate()),
        [grey] => Ok(DVec3::splat(grey).as_vec3().saturate()),
        _ => Err(unreadable()),
    };
    match keyword {
        "kd" => description.diffuse = Some(colour()?),
        "ks" => description.specular = Some(colour()?),
        "ns" => description.exponent = Some(number()?),
        "pr" => description.roughness = share()?,
        "pm" => description.metalness = share()?,
        "d" => description.dissolve = share()?,
        "tr" => description.transparency = share()?,
        _ => {}
    }
    Ok(())
}
