//! Materials as the surface pass binds them.

use std::sync::{Arc, Weak};

use glam::{Affine2, Vec3, Vec4};
use image::{GrayImage, ImageBuffer, Pixel};
use rustc_hash::FxHashMap;
use wgpu::util::DeviceExt;
use wgpu::{Buffer, Sampler, TextureFormat, TextureView};

use super::mipmaps;
use crate::Gpu;
use crate::scene::{Map, Maps, Material, Source, Texture, Wrap};
use crate::shaders::render::maps::{self, Placements};

/// Vertex colours take the place of plain clay, and tint any other material.
pub(super) fn clay(has_vertex_colours: bool) -> Material {
    let clay = Material::clay("");
    Material { diffuse: if has_vertex_colours { Vec3::splat(0.85) } else { clay.diffuse }, ..clay }
}

/// As `unpack_material` in `shaders/render/materials.wesl` takes it.
pub(super) fn pack_material(material: &Material) -> [u32; 4] {
    let &Material { specular, roughness, metalness, opacity, cutoff, .. } = material;
    let pairs = [
        [specular.x, specular.y],
        [specular.z, roughness as f32],
        [metalness, opacity],
        [cutoff.unwrap_or(0.0), f32::from(cutoff.is_some())],
    ];
    let unorm = |value: f32| u32::from((value * f32::from(u16::MAX)).round() as u16);
    pairs.map(|[low, high]| unorm(low) | unorm(high) << 16)
}

/// What an uploaded picture was made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Contents {
    Colours { map: Source, mask: Option<Source> },
    Values(Source),
}

struct Uploaded {
    view: TextureView,
    /// These keep the addresses in its key from being used again.
    sources: Vec<Weak<Texture>>,
}

pub(super) struct Textures {
    gpu: Gpu,
    /// It is bound in place of a map that there is not.
    unused: TextureView,
    uploaded: FxHashMap<Contents, Uploaded>,
    samplers: FxHashMap<[Wrap; 2], Sampler>,
    /// By their bytes.
    placements: FxHashMap<[u8; size_of::<Placements>()], Buffer>,
}

impl Textures {
    pub fn new(gpu: &Gpu) -> Self {
        let unused = upload(gpu, TextureFormat::R8Unorm, &[GrayImage::new(1, 1)]);
        let (uploaded, samplers, placements) = Default::default();
        Self { gpu: gpu.clone(), unused, uploaded, samplers, placements }
    }

    /// Forgets the textures that no model holds any more.
    pub fn trim(&mut self) {
        let before = self.uploaded.len();
        self.uploaded.retain(|_, uploaded| uploaded.sources.iter().all(|source| source.strong_count() > 0));
        if self.uploaded.len() < before {
            self.placements.clear();
        }
    }

    pub fn bind(&mut self, maps: &Maps) -> maps::Resources {
        let [diffuse, roughness, metalness, opacity] = maps.slots();
        maps::Resources {
            placements: self.placements(maps),
            diffuse_map: self.colours(diffuse, maps.diffuse_mask()),
            diffuse_sampler: self.sampler(diffuse),
            has_diffuse_map: diffuse.is_some(),
            roughness_map: self.values(roughness),
            roughness_sampler: self.sampler(roughness),
            has_roughness_map: roughness.is_some(),
            metalness_map: self.values(metalness),
            metalness_sampler: self.sampler(metalness),
            has_metalness_map: metalness.is_some(),
            opacity_map: self.values(opacity),
            opacity_sampler: self.sampler(opacity),
            has_opacity_map: opacity.is_some(),
        }
    }

    fn placements(&mut self, maps: &Maps) -> Buffer {
        let transforms = maps.slots().map(|map| Map::FLIP_V * map.map_or(Affine2::IDENTITY, |map| map.transform));
        let placements = Placements {
            axes: transforms.map(|transform| Vec4::from(transform.matrix2.to_cols_array())),
            offsets: transforms.map(|transform| transform.translation.extend(0.0).extend(0.0)),
        };
        let known = self.placements.entry(bytemuck::cast(placements));
        known.or_insert_with(|| self.gpu.uniform("placements", placements)).clone()
    }

    fn colours(&mut self, map: Option<&Map>, mask: Option<&Map>) -> TextureView {
        let Some(map) = map else { return self.unused.clone() };
        let contents = Contents::Colours { map: map.source(), mask: mask.map(Map::source) };
        let uploaded = self.uploaded.entry(contents).or_insert_with(|| Uploaded {
            view: upload(&self.gpu, TextureFormat::Rgba8UnormSrgb, &mipmaps::of_colours(map, mask)),
            sources: [map].into_iter().chain(mask).map(|map| Arc::downgrade(&map.texture)).collect(),
        });
        uploaded.view.clone()
    }

    fn values(&mut self, map: Option<&Map>) -> TextureView {
        let Some(map) = map else { return self.unused.clone() };
        let uploaded = self.uploaded.entry(Contents::Values(map.source())).or_insert_with(|| Uploaded {
            view: upload(&self.gpu, TextureFormat::R8Unorm, &mipmaps::of_values(map)),
            sources: vec![Arc::downgrade(&map.texture)],
        });
        uploaded.view.clone()
    }

    fn sampler(&mut self, map: Option<&Map>) -> Sampler {
        let wrap = map.map_or([Wrap::Repeat; 2], |map| map.wrap);
        let sampler = self.samplers.entry(wrap).or_insert_with(|| {
            let [address_mode_u, address_mode_v] = wrap.map(|wrap| match wrap {
                Wrap::Repeat => wgpu::AddressMode::Repeat,
                Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
                Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
            });
            self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u,
                address_mode_v,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            })
        });
        sampler.clone()
    }
}

/// From the first level that the device can hold.
fn upload<P: Pixel<Subpixel = u8>>(
    gpu: &Gpu,
    format: TextureFormat,
    levels: &[ImageBuffer<P, Vec<u8>>],
) -> TextureView {
    let largest = gpu.device.limits().max_texture_dimension_2d;
    let levels = &levels[levels.partition_point(|level| level.width().max(level.height()) > largest)..];
    let descriptor = wgpu::TextureDescriptor {
        label: Some("material"),
        size: wgpu::Extent3d { width: levels[0].width(), height: levels[0].height(), depth_or_array_layers: 1 },
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let bytes = levels.iter().map(|level| level.as_raw().as_slice()).collect::<Vec<_>>().concat();
    gpu.device
        .create_texture_with_data(&gpu.queue, &descriptor, Default::default(), &bytes)
        .create_view(&Default::default())
}
