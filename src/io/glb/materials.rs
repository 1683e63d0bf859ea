//! Materials as glTF's.
//!
//! glTF has one picture for colour and opacity, and one for roughness and metalness, each in fixed channels and in PNG
//! or JPEG. A texture that is already so goes in as it is. Any others are packed into a new one.

use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2};
use image::ImageFormat;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::list::List;
use super::primitives::Primitives;
use crate::error::{Result, Warnings};
use crate::io::mesh_writer::MeshJob;
use crate::io::numbers::quoted;
use crate::io::textures;
use crate::scene::{Channel, Looks, Map, Maps, Material, Placement, Source, Texture, Wrap, packed};

const TRANSFORM: &str = "KHR_texture_transform";

const REPEAT: u32 = 10497;
const MIRRORED_REPEAT: u32 = 33648;
const CLAMP_TO_EDGE: u32 = 33071;

/// The cosine between a transform's axes, past which it is more than rounding.
const MAX_SHEAR: f32 = 1e-4;

/// What each channel of a new picture is made from, and how that lies if it matters.
type Recipe = [Option<(Source, Option<Placement>)>; 4];

#[derive(Default)]
pub(super) struct Materials {
    pub list: List,
    pub textures: List,
    pub samplers: List,
    pub extensions: List,
    pub images: Vec<Arc<Texture>>,
    /// The index in its list of everything that has been added.
    material_indices: FxHashMap<usize, usize>,
    texture_indices: FxHashMap<(usize, [Wrap; 2]), usize>,
    sampler_indices: FxHashMap<[Wrap; 2], usize>,
    image_indices: FxHashMap<*const Texture, usize>,
    packed: FxHashMap<Recipe, Arc<Texture>>,
    has_alpha: FxHashMap<Source, bool>,
    has_transforms: bool,
}

impl Materials {
    /// Those that the primitives use.
    pub fn new(job: MeshJob, primitives: &Primitives) -> Result<Self> {
        let (mut this, looks) = (Self::default(), &job.scene.looks);
        for index in primitives.list.iter().filter_map(|primitive| looks.subset(primitive.subset).material) {
            if !this.material_indices.contains_key(&index) {
                let mut material = Material::clone(&looks.materials[index]);
                if !job.has_uvs {
                    material.maps = Maps::default();
                }
                let item = this.material(&material)?;
                this.material_indices.insert(index, this.list.add(&item));
            }
        }
        if this.has_transforms {
            this.extensions.add(&TRANSFORM.into());
        }
        Ok(this)
    }

    /// The index here of one of the scene's materials that a primitive uses.
    pub fn index_of(&self, material: usize) -> usize {
        self.material_indices[&material]
    }

    fn material(&mut self, material: &Material) -> Result<Value> {
        let mut surface = json!({
            "baseColorFactor": material.diffuse.extend(material.opacity).saturate().to_array(),
            "metallicFactor": material.metalness,
            "roughnessFactor": material.roughness as f32,
        });
        if let Some(map) = self.colour_and_opacity(material)? {
            surface["baseColorTexture"] = self.reference(&map);
        }
        if let Some(map) = self.roughness_and_metalness(material)? {
            surface["metallicRoughnessTexture"] = self.reference(&map);
        }
        let mut item = json!({ "name": material.name, "doubleSided": true, "pbrMetallicRoughness": surface });
        if material.is_translucent() {
            item["alphaMode"] = if material.cutoff.is_some() { "MASK" } else { "BLEND" }.into();
            if let Some(cutoff) = material.cutoff {
                item["alphaCutoff"] = cutoff.into();
            }
        }
        Ok(item)
    }

    fn colour_and_opacity(&mut self, material: &Material) -> Result<Option<Map>> {
        let [diffuse, _, _, opacity] = material.maps.slots();
        let fits = |diffuse: &&Map| {
            let has_alpha = || diffuse.texture.has_alpha();
            let alpha_fits = match opacity {
                Some(opacity) => is_channel_of(opacity, Channel::Alpha, diffuse),
                None => {
                    !material.is_translucent() || !*self.has_alpha.entry(diffuse.source()).or_insert_with(has_alpha)
                }
            };
            diffuse.channel == Channel::Colour && alpha_fits
        };
        let whole = diffuse.filter(fits);
        self.whole_or_packed(whole, [diffuse, diffuse, diffuse, opacity])
    }

    fn roughness_and_metalness(&mut self, material: &Material) -> Result<Option<Map>> {
        let [_, roughness, metalness, _] = material.maps.slots();
        let fits = |roughness: &&Map| {
            let blue_fits =
                metalness.map_or(material.metalness == 0.0, |map| is_channel_of(map, Channel::Blue, roughness));
            roughness.channel.index() == Channel::Green.index() && blue_fits
        };
        self.whole_or_packed(roughness.filter(fits), [None, roughness, metalness, None])
    }

    /// `whole` is a map whose texture already has these channels.
    fn whole_or_packed(&mut self, whole: Option<&Map>, channels: [Option<&Map>; 4]) -> Result<Option<Map>> {
        if let Some(map) = whole.filter(|map| media_type(&map.texture).is_some()) {
            return Ok(Some(map.clone()));
        }
        let Some(first) = channels.into_iter().flatten().next() else { return Ok(None) };
        let lie_alike = channels.into_iter().flatten().all(|map| map.lies_like(first));
        let recipe = channels.map(|map| map.map(|map| (map.source(), (!lie_alike).then(|| map.placement()))));
        let texture = match self.packed.get(&recipe) {
            Some(known) => known.clone(),
            None => textures::encode(&first.texture.name, packed(channels))?,
        };
        self.packed.insert(recipe, texture.clone());
        Ok(Some(if lie_alike { Map { texture, ..*first } } else { Map::new(texture, Channel::Colour) }))
    }

    fn reference(&mut self, map: &Map) -> Value {
        let image = *self.image_indices.entry(Arc::as_ptr(&map.texture)).or_insert_with(|| {
            self.images.push(map.texture.clone());
            self.images.len() - 1
        });
        let texture = *self.texture_indices.entry((image, map.wrap)).or_insert_with(|| {
            let sampler = self.sampler_indices.entry(map.wrap).or_insert_with(|| self.samplers.add(&sampler(map.wrap)));
            self.textures.add(&json!({ "source": image, "sampler": sampler }))
        });
        let mut reference = json!({ "index": texture });
        if map.transform != Affine2::IDENTITY {
            reference["extensions"][TRANSFORM] = transform(map.transform);
            self.has_transforms = true;
        }
        reference
    }
}

/// None for a format that glTF does not have.
pub(super) fn media_type(texture: &Texture) -> Option<&'static str> {
    let format = image::guess_format(&texture.file).ok()?;
    matches!(format, ImageFormat::Png | ImageFormat::Jpeg).then(|| format.to_mime_type())
}

fn is_channel_of(map: &Map, channel: Channel, other: &Map) -> bool {
    map.channel == channel && Arc::ptr_eq(&map.texture, &other.texture) && map.lies_like(other)
}

fn sampler(wrap: [Wrap; 2]) -> Value {
    let [along_u, along_v] = wrap.map(|wrap| match wrap {
        Wrap::Repeat => REPEAT,
        Wrap::Mirror => MIRRORED_REPEAT,
        Wrap::Clamp => CLAMP_TO_EDGE,
    });
    json!({ "wrapS": along_u, "wrapT": along_v })
}

/// In glTF v runs downwards, and so a positive rotation takes u towards -v.
fn transform(upwards: Affine2) -> Value {
    let Affine2 { matrix2: axes, translation } = Map::FLIP_V * upwards * Map::FLIP_V;
    let along_u = axes.x_axis.normalize_or(Vec2::X) * if axes.x_axis.y == 0.0 { axes.x_axis.x.signum() } else { 1.0 };
    let scale = [axes.x_axis.dot(along_u), axes.y_axis.dot(along_u.perp())];
    json!({ "offset": translation.to_array(), "rotation": 0.0 - along_u.to_angle(), "scale": scale })
}

pub(super) fn warn_of_losses(looks: &Looks, warnings: &mut Warnings) {
    for material in &looks.materials {
        let (name, [diffuse, roughness, metalness, opacity]) = (quoted(&material.name), material.maps.slots());
        if [diffuse.zip(opacity), roughness.zip(metalness)].iter().flatten().any(|(a, b)| !a.lies_like(b)) {
            let cause = "lie differently and must share a picture in glTF, which is right only for UVs from 0 to 1";
            warnings.note("texture placement", format_args!("two textures of {name} {cause}"));
        }
        let shear = |axes: Mat2| axes.x_axis.normalize_or_zero().dot(axes.y_axis.normalize_or_zero()).abs();
        if material.maps.iter().any(|map| shear(map.transform.matrix2) > MAX_SHEAR) {
            let cause = format_args!("glTF cannot shear a texture, so one of {name} will lie differently");
            warnings.note("texture shear", cause);
        }
    }
}
