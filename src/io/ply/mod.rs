//! PLY: tables of vertices, faces and edges, as text or in binary of either byte order.
//!
//! `ply-rs-bw` is not used, since it refuses what scanners and exporters write: `.5`, `nan`, a blank line, or a comment
//! that is not in UTF-8.

mod body;
mod elements;
mod header;
mod write;

use std::path::Path;
use std::sync::Arc;

use glam::Vec3;

use self::body::Body;
use self::elements::Elements;
use self::header::{Header, Storage};
pub(super) use self::write::MESH;
use super::resolver::Resolver;
use super::{encoding, signature, textures};
use crate::error::{Result, Warnings, bail};
use crate::scene::{Channel, Looks, Map, Maps, Material, Scene, Subset, Texture};

pub(super) fn read(bytes: &[u8], path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    let narrowed = encoding::is_wide(bytes).then(|| encoding::decode(bytes)).transpose()?;
    let (header, body, storage) = Header::read(narrowed.as_ref().map_or(bytes, |(text, _)| text.as_bytes()))?;
    let text = (storage == Storage::Text).then(|| encoding::decode(body)).transpose()?;
    let start = || match &text {
        Some((text, _)) => Body::of_text(text, header.lines),
        None => Body::Binary { rest: body, storage },
    };

    // Whatever comes before the vertices is skipped, and read once they are known.
    let Some(vertices) = header.elements.iter().position(|element| element.name == "vertex") else {
        bail!("the header lists no vertices")
    };
    let (early, rest) = header.elements.split_at(vertices);
    let (mut elements, mut body, mut early_body) = (Elements::default(), start(), start());
    early.iter().try_for_each(|element| body.for_each_row(element, |_| Ok(())))?;
    rest.iter().try_for_each(|element| elements.read(element, &mut body, warnings))?;
    early.iter().try_for_each(|element| elements.read(element, &mut early_body, warnings))?;
    if body.has_more() {
        warnings.note("extra", format_args!("the file holds more than its header lists, which was passed over"));
    }

    let mut scene = Scene::of_shapes(elements.into_mesh().finish(warnings)?);
    match rest[0].count {
        _ if !scene.shapes().is_empty() => {}
        0 => bail!("the file holds no geometry"),
        count => bail!(Unsupported: "the file has {count} vertices, but no faces or edges; points are not shown"),
    }
    scene.looks = looks(&header.textures, path.parent().unwrap_or(path), resolver, warnings).into();
    header.comments.iter().for_each(|comment| signature::apply(comment, &mut scene));
    Ok(scene)
}

/// A subset for each texture, with a material if the picture can be read.
fn looks(names: &[String], folder: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Looks {
    let (mut looks, mut cache) = (Looks::default(), textures::Cache::default());
    for name in names {
        let mut subset = Subset::default();
        match cache.find(resolver, folder, name) {
            Ok(texture) => {
                subset.material = Some(looks.materials.len());
                looks.materials.push(textured(texture).into());
            }
            Err(error) => warnings.add("texture", || error),
        }
        looks.subsets.push(subset);
    }
    looks
}

fn textured(texture: Arc<Texture>) -> Material {
    let clay = Material::clay(&Path::new(&texture.name).file_stem().unwrap_or_default().to_string_lossy());
    let maps = Maps { diffuse: Some(Map::new(texture, Channel::Colour)), ..Maps::default() };
    Material { is_defined: true, diffuse: Vec3::ONE, maps, ..clay }
}
