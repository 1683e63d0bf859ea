//! Materials as the surface pass binds them.

use std::sync::Arc;

use glam::Vec3;
use image::{Rgba, RgbaImage};
use rustc_hash::FxHashMap;
use wgpu::util::DeviceExt;

use crate::Gpu;
use crate::scene::{Material, Texture, linear_from_srgb, srgb_from_linear};
use crate::shaders::render::fragment::Finish;

impl Finish {
    /// Vertex colours take the place of plain clay, and tint any other material.
    pub(super) fn new(material: Option<&Material>, has_vertex_colours: bool) -> Self {
        let clay = Material {
            diffuse: if has_vertex_colours { Vec3::splat(0.85) } else { Material::clay("").diffuse },
            ..Material::clay("")
        };
        let material = material.unwrap_or(&clay);
        let (diffuse, specular, shininess) = (material.diffuse, material.specular, material.shininess());
        // A low exponent spreads a highlight over half the model, so it is dimmed to carry about the same light.
        let specular = specular * ((shininess + 2.0) / 38.0).min(1.0);
        Self { diffuse, shininess: shininess.max(1.0), specular, ..bytemuck::Zeroable::zeroed() }
    }
}

pub(super) struct Textures {
    pub sampler: wgpu::Sampler,
    white: wgpu::TextureView,
    /// By the texture's address.
    uploaded: FxHashMap<usize, (Arc<Texture>, wgpu::TextureView)>,
}

impl Textures {
    pub fn new(gpu: &Gpu) -> Self {
        let (repeat, linear) = (wgpu::AddressMode::Repeat, wgpu::FilterMode::Linear);
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: repeat,
            address_mode_v: repeat,
            mag_filter: linear,
            min_filter: linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        Self {
            sampler,
            white: upload(gpu, &RgbaImage::from_pixel(1, 1, Rgba([255; 4]))),
            uploaded: FxHashMap::default(),
        }
    }

    /// Forgets the textures that no model holds any more.
    pub fn trim(&mut self) {
        self.uploaded.retain(|_, (texture, _)| Arc::strong_count(texture) > 1);
    }

    pub fn view(&mut self, gpu: &Gpu, texture: Option<&Arc<Texture>>) -> wgpu::TextureView {
        let Some(texture) = texture else { return self.white.clone() };
        let entry = self.uploaded.entry(Arc::as_ptr(texture).addr());
        entry.or_insert_with(|| (Arc::clone(texture), upload(gpu, &texture.pixels))).1.clone()
    }
}

/// With every mipmap, from the first that the device can hold.
fn upload(gpu: &Gpu, pixels: &RgbaImage) -> wgpu::TextureView {
    let largest = gpu.device.limits().max_texture_dimension_2d.min(4096);
    let levels =
        std::iter::successors(Some(pixels.clone()), |image| (image.dimensions() != (1, 1)).then(|| halved(image)));
    let levels: Vec<RgbaImage> = levels.skip_while(|image| image.width().max(image.height()) > largest).collect();
    let descriptor = wgpu::TextureDescriptor {
        label: Some("material"),
        size: wgpu::Extent3d { width: levels[0].width(), height: levels[0].height(), depth_or_array_layers: 1 },
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let bytes = levels.iter().map(|image| image.as_raw().as_slice()).collect::<Vec<_>>().concat();
    gpu.device
        .create_texture_with_data(&gpu.queue, &descriptor, Default::default(), &bytes)
        .create_view(&Default::default())
}

/// Averages in linear light, or fine detail would darken with distance.
fn halved(image: &RgbaImage) -> RgbaImage {
    let linear: [f32; 256] = std::array::from_fn(|byte| linear_from_srgb(Vec3::splat(byte as f32 / 255.0)).x);
    RgbaImage::from_fn((image.width() / 2).max(1), (image.height() / 2).max(1), |x, y| {
        let block = [(0, 0), (1, 0), (0, 1), (1, 1)]
            .map(|(i, j)| image[((2 * x + i).min(image.width() - 1), (2 * y + j).min(image.height() - 1))]);
        let sum: Vec3 =
            block.iter().map(|pixel| Vec3::from([0, 1, 2].map(|channel| linear[usize::from(pixel[channel])]))).sum();
        Rgba(srgb_from_linear(sum / 4.0).extend(1.0).to_array().map(|value| (value * 255.0).round() as u8))
    })
}
