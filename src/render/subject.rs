//! What a renderer keeps on the GPU for one tessellation: its view, its instances and its overlays.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, Vec2, Vec4};
use wgpu::{Buffer, BufferUsages};

use super::materials::{clay, pack_material};
use super::overlay::{Line, Sketch};
use super::pipelines::Target;
use super::style::Style;
use crate::geometry::{Normalisation, Revision, Scheme};
use crate::gpu::Gpu;
use crate::shaders::render::ground::{self, Ground};
use crate::shaders::render::items::{self, Item};
use crate::shaders::render::materials;
use crate::shaders::render::view::{self, ViewUniforms};
use crate::tessellate::{DrawItem, Tessellation};
use crate::view::View;

/// Overlays are listed again only when the scene or the style changes.
pub(super) struct Overlays {
    revision: Revision,
    style: Style,
    normalisation: Normalisation,
    /// Each buffer, with how many lines it holds.
    pub lines: Vec<(Buffer, u32)>,
    pub ground: Option<ground::Resources>,
}

pub(super) struct Subject {
    pub view: view::Resources,
    pub items: items::Resources,
    pub materials: materials::Resources,
    pub overlays: Option<Overlays>,
}

impl Subject {
    pub fn new(gpu: &Gpu) -> Self {
        let (items, transforms) = (gpu.array::<Item>("items", 1), gpu.array::<[Vec4; 3]>("transforms", 1));
        Self {
            view: view::Resources { view: gpu.uniform("view", ViewUniforms::zeroed()), encodes_srgb: false },
            items: items::Resources { items, transforms, has_one_item: true, has_one_transform: true },
            materials: materials::Resources { has_metal: false },
            overlays: None,
        }
    }

    pub fn update(&mut self, gpu: &Gpu, target: Target, tessellation: &Tessellation, view: &View, style: &Style) {
        let normalisation = tessellation.normalisation();
        let mut uniforms = ViewUniforms::zeroed();
        [uniforms.view_from_unit, uniforms.clip_from_view] = view.in_normalisation(&normalisation);
        uniforms.viewport = Vec2::from(view.size.map(|pixels| pixels as f32));
        uniforms.scale = style.scale;
        self.view.encodes_srgb = target.needs_srgb_encoding();
        uniforms.near_depth = if view.has_reversed_depth() { 1.0 } else { 0.0 };
        let palette = style.shading.palette();
        uniforms.palette = palette.map(|[red, green, blue]| Vec4::from([red, green, blue, 255].map(f32::from)) / 255.0);
        gpu.write(&self.view.view, &[uniforms]);

        // Taking the eye's place from each instance's in f64 keeps the detail of a scene far from the origin.
        let rows = |&world_from_unit: &DAffine3| {
            let view_from_unit = view.view_from_model * DMat4::from(world_from_unit);
            [0, 1, 2].map(|row| (view_from_unit.row(row) / normalisation.radius).as_vec4())
        };
        let transforms: Vec<[Vec4; 3]> = tessellation.world_from_unit().iter().map(rows).collect();
        let items: Vec<Item> = tessellation.items().map(|item| look_of(tessellation, &item, style)).collect();
        write_growing(gpu, &mut self.items.transforms, "transforms", &transforms);
        write_growing(gpu, &mut self.items.items, "items", &items);
        self.items.has_one_item = items.len() == 1;
        // A view that leaves out all but one instance should not compile another pipeline.
        self.items.has_one_transform = tessellation.scene().instances().len() == 1;
        self.materials.has_metal = tessellation.scene().looks.materials.iter().any(|material| material.metalness > 0.0);
    }

    pub fn update_overlays(&mut self, gpu: &Gpu, tessellation: &Tessellation, style: &Style) {
        let (scene, normalisation) = (tessellation.scene(), tessellation.normalisation());
        let upload = |lines: &[Line]| {
            let buffer = gpu.buffer("lines", size_of_val(lines) as u64, BufferUsages::VERTEX);
            gpu.write(&buffer, lines);
            (buffer, lines.len() as u32)
        };
        let ground = |up| ground::Resources { ground: gpu.uniform("ground", Ground::under(scene, &normalisation, up)) };
        let stale = self.overlays.take_if(|known| known.revision != tessellation.revision() || known.style != *style);
        // The ground lies under a whole animation, so another pose leaves it where it is.
        let serves = |known: &Overlays| known.normalisation == normalisation && known.style.grid == style.grid;
        let kept = stale.filter(|known| scene.time().is_some() && serves(known)).and_then(|known| known.ground);
        self.overlays.get_or_insert_with(|| Overlays {
            revision: tessellation.revision(),
            style: *style,
            normalisation,
            lines: Sketch::of_scene(scene, normalisation, style).lines.chunks(1 << 20).map(upload).collect(),
            ground: kept.or_else(|| style.grid.map(ground)),
        });
    }
}

fn look_of(tessellation: &Tessellation, item: &DrawItem, style: &Style) -> Item {
    let scene = tessellation.scene();
    let clay = clay(item.has_colours);
    let material = scene.looks.material_of(item.subset).map_or(&clay, |index| &scene.looks.materials[index]);
    let is_plain = scene.shapes()[item.shape].cage().is_some_and(|cage| cage.scheme() == Scheme::None);
    let has_values = if style.shading.is_curvature() { !is_plain } else { item.has_colours };
    let mut look = Item::zeroed();
    look.diffuse = material.diffuse;
    look.material = pack_material(material);
    look.first_instance = item.instances.start;
    look.instance_count = item.instances.len() as u32;
    look.has_values = f32::from(has_values);
    look
}

fn write_growing<T: Pod>(gpu: &Gpu, buffer: &mut Buffer, label: &str, values: &[T]) {
    if buffer.size() < size_of_val(values) as u64 {
        *buffer = gpu.array::<T>(label, values.len().next_power_of_two());
    }
    gpu.write(buffer, values);
}
