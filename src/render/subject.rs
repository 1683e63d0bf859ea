//! What a renderer keeps on the GPU for one tessellation: its view, its instances and its overlays.

use std::collections::BTreeSet;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, DVec3, Vec2, Vec4};
use wgpu::{Buffer, BufferUsages};

use super::caps::{Solids, tally};
use super::ground::Grid;
use super::materials::{clay, pack_material};
use super::overlay::{Line, Sketch};
use super::pipelines::Target;
use super::style::Style;
use crate::geometry::{Normalisation, Revision, Scheme};
use crate::gpu::Gpu;
use crate::shaders::render::ground::{self, Ground};
use crate::shaders::render::items::{self, Item};
use crate::shaders::render::lights::CURVATURE_SPAN;
use crate::shaders::render::view::{self, ViewUniforms};
use crate::shaders::render::{materials, section, selection};
use crate::tessellate::{DrawItem, Tessellation};
use crate::view::View;

/// Overlays are listed again only when the scene or the style changes.
pub(super) struct Overlays {
    revision: Revision,
    style: Style,
    normalisation: Normalisation,
    /// Each buffer, with how many lines it holds.
    pub lines: Vec<(Buffer, u32)>,
    up: Option<DVec3>,
    grid: Option<Grid>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum GridPlace {
    Under,
    Behind,
}

pub(super) struct Subject {
    pub view: view::Resources,
    pub items: items::Resources,
    pub materials: materials::Resources,
    pub section: section::Resources,
    pub selection: selection::Resources,
    pub ground: ground::Resources,
    pub grid: Option<GridPlace>,
    pub overlays: Option<Overlays>,
    solids: Solids,
}

impl Subject {
    pub fn new(gpu: &Gpu) -> Self {
        let (items, transforms) = (gpu.array::<Item>("items", 1), gpu.array::<[Vec4; 3]>("transforms", 1));
        Self {
            view: view::Resources { view: gpu.uniform("view", ViewUniforms::zeroed()), encodes_srgb: false },
            items: items::Resources { items, transforms, has_one_item: true, has_one_transform: true },
            materials: materials::Resources { has_metal: false },
            section: section::Resources { is_sectioned: false },
            selection: selection::Resources { selected: gpu.array::<u32>("selected", 1), has_selection: false },
            ground: ground::Resources { ground: gpu.uniform("ground", Ground::zeroed()) },
            grid: None,
            overlays: None,
            solids: Solids::default(),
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
        uniforms.view_from_clip = uniforms.clip_from_view.as_dmat4().inverse().as_mat4();
        let plane = style.section.and_then(|section| section.in_view(view, &normalisation));
        uniforms.section = plane.unwrap_or_default();
        self.section.is_sectioned = plane.is_some();
        uniforms.pull = view.view_from_model.transform_vector3(style.pull.normalize_or(DVec3::Z)).as_vec3();
        uniforms.draft_angle = style.draft_angle.to_radians();
        uniforms.across_stripes = Vec2::from_angle(style.stripe_angle.to_radians()).perp();
        uniforms.stripes = style.stripes;
        uniforms.curvature_scale =
            CURVATURE_SPAN / (style.curvature_at_ends(normalisation.radius) * normalisation.radius) as f32;
        gpu.write(&self.view.view, &[uniforms]);

        // Taking the eye's place from each instance's in f64 keeps the detail of a scene far from the origin.
        let rows = |&world_from_unit: &DAffine3| {
            let view_from_unit = view.view_from_model * DMat4::from(world_from_unit);
            [0, 1, 2].map(|row| (view_from_unit.row(row) / normalisation.radius).as_vec4())
        };
        let transforms: Vec<[Vec4; 3]> = tessellation.world_from_unit().iter().map(rows).collect();
        let mut items: Vec<Item> = tessellation.items().map(|item| look_of(tessellation, &item, style)).collect();
        if self.section.is_sectioned {
            self.give_caps(tessellation, &mut items);
        }
        write_growing(gpu, &mut self.items.transforms, "transforms", &transforms);
        write_growing(gpu, &mut self.items.items, "items", &items);
        self.items.has_one_item = items.len() == 1;
        // A view that leaves out all but one instance should not compile another pipeline.
        self.items.has_one_transform = tessellation.scene().instances().len() == 1;
        self.materials.has_metal = tessellation.scene().looks.materials.iter().any(|material| material.metalness > 0.0);
    }

    /// Marks the instances of these nodes, and of all under them.
    pub fn update_selection(&mut self, gpu: &Gpu, tessellation: &Tessellation, nodes: &BTreeSet<usize>) {
        self.selection.has_selection = !nodes.is_empty();
        if self.selection.has_selection {
            let is_selected = |node| tessellation.scene().lineage(node).any(|above| nodes.contains(&above));
            let flags: Vec<u32> = tessellation.drawn_nodes().map(|node| is_selected(node).into()).collect();
            write_growing(gpu, &mut self.selection.selected, "selected", &flags);
        }
    }

    /// All the items of a shape take the colour of its first, or its faces would not cancel.
    fn give_caps(&mut self, tessellation: &Tessellation, looks: &mut [Item]) {
        let scene = tessellation.scene();
        let mut of_shapes = vec![None; scene.shapes().len()];
        for (DrawItem { shape, .. }, look) in tessellation.items().zip(looks) {
            if self.solids.contains(scene, shape) {
                look.cap = *of_shapes[shape].get_or_insert_with(|| tally(shape, look.diffuse));
            }
        }
    }

    pub fn update_overlays(&mut self, gpu: &Gpu, tessellation: &Tessellation, view: &View, style: &Style) {
        let (scene, normalisation) = (tessellation.scene(), tessellation.normalisation());
        let upload = |lines: &[Line]| {
            let buffer = gpu.buffer("lines", size_of_val(lines) as u64, BufferUsages::VERTEX);
            gpu.write(&buffer, lines);
            (buffer, lines.len() as u32)
        };
        let (revision, sketched) = (tessellation.revision(), Sketch::relevant(style));
        let stale =
            self.overlays.take_if(|known| (known.revision, known.style, known.up) != (revision, sketched, style.grid));
        // The ground lies under a whole animation, so another pose leaves it where it is.
        let serves = |known: &Overlays| known.normalisation == normalisation && known.up == style.grid;
        let kept = stale.filter(|known| scene.time().is_some() && serves(known)).and_then(|known| known.grid);
        let overlays = self.overlays.get_or_insert_with(|| Overlays {
            revision,
            style: sketched,
            normalisation,
            lines: Sketch::of_scene(scene, normalisation, &sketched).lines.chunks(1 << 20).map(upload).collect(),
            up: style.grid,
            grid: kept.or_else(|| style.grid.map(|up| Grid::under(scene, normalisation, up))),
        });
        self.grid = None;
        if let Some(grid) = overlays.grid {
            let backdrop = grid.backdrop(view);
            gpu.write(&self.ground.ground, &[backdrop.unwrap_or_else(|| grid.ground())]);
            self.grid = Some(if backdrop.is_some() { GridPlace::Behind } else { GridPlace::Under });
        }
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
