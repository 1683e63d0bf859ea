//! glTF's materials, each read when a primitive first uses it. A texture that cannot be read is a warning.

use std::sync::Arc;

use glam::{Affine2, Vec2, Vec4};
use rustc_hash::FxHashMap;

use super::file::{File, Resource};
use super::schema::{self, TextureInfo, item};
use crate::error::{Error, Result, Warnings, bail};
use crate::io::textures;
use crate::scene::{Channel, Looks, Map, Maps, Material, Subset, Texture, Wrap};

const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;
const DEFAULT_CUTOFF: f32 = 0.5;

pub(super) struct Materials<'a> {
    file: &'a File<'a>,
    looks: Looks,
    /// For each of the file's materials that has been read, what [`subset`](Self::subset) returns.
    known: FxHashMap<Option<usize>, (u32, usize)>,
    images: FxHashMap<usize, Result<Arc<Texture>>>,
    image_files: textures::Cache,
}

/// What either of glTF's models of a surface comes to.
struct Surface {
    colour: Option<[f32; 4]>,
    colour_texture: Option<TextureInfo>,
    metalness: f32,
    roughness: f64,
    /// Roughness in green, and metalness in blue.
    finish_texture: Option<TextureInfo>,
}

impl Surface {
    fn of(material: &schema::Material) -> Self {
        let metallic = &material.pbr_metallic_roughness;
        match &material.extensions.specular_glossiness {
            Some(glossy) => Self {
                colour: glossy.diffuse_factor,
                colour_texture: glossy.diffuse_texture,
                metalness: 0.0,
                roughness: 1.0 - glossy.glossiness_factor.unwrap_or(1.0),
                finish_texture: None,
            },
            None => Self {
                colour: metallic.base_color_factor,
                colour_texture: metallic.base_color_texture,
                metalness: metallic.metallic_factor.unwrap_or(1.0),
                roughness: metallic.roughness_factor.unwrap_or(1.0),
                finish_texture: metallic.metallic_roughness_texture,
            },
        }
    }

    /// A mesh has one set of UVs, which is that of its first texture.
    fn uv_set(&self) -> usize {
        self.colour_texture.or(self.finish_texture).map_or(0, uv_set)
    }
}

impl<'a> Materials<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        let (known, images) = Default::default();
        Self { file, looks: Looks::default(), known, images, image_files: textures::Cache::default() }
    }

    /// The subset of the faces that have this material, and which set of UVs they need.
    pub fn subset(&mut self, index: Option<usize>, warnings: &mut Warnings) -> Result<(u32, usize)> {
        if let Some(&known) = self.known.get(&index) {
            return Ok(known);
        }
        let (mut subset, mut uv_set) = (Subset::default(), 0);
        if let Some(index) = index {
            let stated = item(&self.file.document.materials, index, "material")?;
            let material = self.material(stated, index, warnings);
            subset.material = Some(self.looks.materials.len());
            self.looks.materials.push(material.into());
            uv_set = Surface::of(stated).uv_set();
        }
        self.looks.subsets.push(subset);
        Ok(*self.known.entry(index).or_insert((self.looks.subsets.len() as u32 - 1, uv_set)))
    }

    pub fn into_looks(self) -> Looks {
        self.looks
    }

    fn material(&mut self, stated: &schema::Material, index: usize, warnings: &mut Warnings) -> Material {
        warn_of_the_rest(stated, warnings);
        let surface = Surface::of(stated);
        let [colour_map, finish_map] = [surface.colour_texture, surface.finish_texture].map(|info| {
            self.map(info?, surface.uv_set()).inspect_err(|error| warnings.add("texture", || error.clone())).ok()
        });
        let channel = |map: &Option<Map>, channel| map.clone().map(|map| Map { channel, ..map });
        let mode = stated.alpha_mode.as_deref();
        let has_alpha = matches!(mode, Some("MASK" | "BLEND"));
        let colour = surface.colour.map_or(Vec4::ONE, Vec4::from).clamp(Vec4::ZERO, Vec4::ONE);
        // The factor is most often 1, and means all metal only where the missing picture would have said so.
        let lacks_finish = surface.finish_texture.is_some() && finish_map.is_none();
        Material {
            is_defined: true,
            diffuse: colour.truncate(),
            roughness: surface.roughness.clamp(0.0, 1.0),
            metalness: if lacks_finish { 0.0 } else { surface.metalness.clamp(0.0, 1.0) },
            opacity: if has_alpha { colour.w } else { 1.0 },
            cutoff: (mode == Some("MASK")).then(|| stated.alpha_cutoff.unwrap_or(DEFAULT_CUTOFF).clamp(0.0, f32::MAX)),
            maps: Maps {
                roughness: channel(&finish_map, Channel::Green),
                metalness: channel(&finish_map, Channel::Blue),
                opacity: channel(&colour_map, Channel::Alpha).filter(|_| has_alpha),
                diffuse: colour_map,
            },
            ..Material::clay(&stated.name.clone().unwrap_or_else(|| format!("material {index}")))
        }
    }

    fn map(&mut self, info: TextureInfo, mesh_uv_set: usize) -> Result<Map> {
        let document = self.file.document;
        let texture = item(&document.textures, info.index, "texture")?;
        let Some(image) = texture.source else {
            bail!("texture {} was passed over, since it has no PNG or JPEG picture", info.index)
        };
        if uv_set(info) != mesh_uv_set {
            bail!("texture {} was passed over, since it needs a second set of UVs", info.index);
        }
        let transform = transform(info);
        if !transform.is_finite() {
            bail!("texture {} was passed over, since its transform is not finite", info.index);
        }
        let sampler = texture.sampler.map(|index| item(&document.samplers, index, "sampler")).transpose()?;
        let wrap = sampler.map_or([None; 2], |sampler| [sampler.wrap_s, sampler.wrap_t]).map(|code| match code {
            Some(CLAMP_TO_EDGE) => Wrap::Clamp,
            Some(MIRRORED_REPEAT) => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let picture = self.images.entry(image).or_insert_with(|| picture(self.file, image, &mut self.image_files));
        Ok(Map { transform, wrap, ..Map::new(picture.clone()?, Channel::Colour) })
    }
}

fn picture(file: &File, index: usize, files: &mut textures::Cache) -> Result<Arc<Texture>> {
    let image = item(&file.document.images, index, "image")?;
    let place = |error: Error| error.within(format_args!("image {index}"));
    let resource = match (&image.uri, image.buffer_view) {
        (_, Some(view)) => Resource::Data(file.view(view).map_err(place)?.0.to_vec()),
        (Some(uri), None) => Resource::at(uri).map_err(place)?,
        (None, None) => bail!("image {index} has neither a `uri` nor a `bufferView`"),
    };
    match resource {
        Resource::File(name) => files.find(file.resolver, file.folder, &name),
        Resource::Data(bytes) => {
            textures::decode(&image.name.clone().unwrap_or_else(|| format!("image {index}")), None, bytes)
        }
    }
}

fn uv_set(info: TextureInfo) -> usize {
    info.extensions.transform.tex_coord.unwrap_or(info.tex_coord)
}

/// In glTF v runs downwards, and a positive rotation takes u towards -v.
fn transform(info: TextureInfo) -> Affine2 {
    let stated = info.extensions.transform;
    let scale = stated.scale.map_or(Vec2::ONE, Vec2::from);
    let downwards = Affine2::from_scale_angle_translation(scale, -stated.rotation, stated.offset.into());
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    flip * downwards * flip
}

fn warn_of_the_rest(material: &schema::Material, warnings: &mut Warnings) {
    let glossy = material.extensions.specular_glossiness.as_ref();
    for (has, what) in [
        (material.normal_texture.is_some(), "a normal map"),
        (material.occlusion_texture.is_some(), "an occlusion map"),
        (material.emissive_factor != [0.0; 3], "a material's emission"),
        (glossy.is_some_and(|glossy| glossy.specular_glossiness_texture.is_some()), "a glossiness map"),
    ] {
        if has {
            warnings.note(what, format_args!("{what} was passed over"));
        }
    }
}
