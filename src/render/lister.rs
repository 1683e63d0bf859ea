//! Makes the calls that draw one tessellation.

use wgpu::{BlendOperation, TextureFormat};

use super::calls::{Call, Count, Offscreen};
use super::coats::Coat;
use super::materials::Textures;
use super::pipelines::{Target, filling_state, layering_state};
use super::style::{Shading, Style};
use super::subject::{GridPlace, Subject};
use super::texture::Sheet;
use crate::gpu::{Bound, Gpu, Pass, RenderState};
use crate::scene::Maps;
use crate::shaders::render::{
    cap, coats, contact_shadow, crossings, curves, edges, fetch, footprint, ground, items, maps, overlay, section,
    soften, surface, view, wire,
};
use crate::tessellate::{Draw, Tessellation};
use crate::view::View;

const TALLIES: TextureFormat = TextureFormat::Rgba16Float;
const SHADES: TextureFormat = TextureFormat::Rg16Float;
/// A footprint is blurred, and so needs few texels.
const FOOTPRINT_SIZE: [u32; 2] = [192; 2];

/// A pass that fetches its own vertices.
type FetchingPass = for<'a> fn(
    &'a fetch::Resources,
    &'a items::Resources,
    &'a section::Resources,
    &'a view::Resources,
) -> Bound<'a, Pass>;

/// What one tessellation's offscreen passes draw in.
#[derive(Default)]
pub(super) struct Sheets {
    tallies: Sheet,
    shades: [Sheet; 2],
}

pub(super) struct Lister<'a> {
    pub gpu: &'a Gpu,
    pub target: Target,
    pub subject: &'a Subject,
    pub tessellation: &'a Tessellation,
    pub view: &'a View,
    pub style: &'a Style,
}

impl Lister<'_> {
    /// Those that have this coat.
    pub fn surfaces(&self, coat: Coat, textures: &mut Textures) -> Vec<Call> {
        let shows_materials = self.style.shading.shows_materials();
        let (materials, no_maps) = (&self.tessellation.scene().looks.materials, Maps::default());
        let mut calls = Vec::new();
        for draw in self.tessellation.draws().filter(|draw| !draw.is_lines) {
            let textured = draw.texture.filter(|_| shows_materials && draw.uvs.is_some());
            let maps = textured.map_or(&no_maps, |material| &materials[material].maps);
            let is_translucent = self.style.x_ray || shows_materials && draw.is_translucent;
            let is_partly_solid = maps.opacity.is_some() && !self.style.x_ray;
            let has_coat = if coat == Coat::Solid { !is_translucent || is_partly_solid } else { is_translucent };
            if has_coat {
                calls.push(self.surface(&draw, coat, is_translucent, &textures.bind(maps)));
            }
        }
        calls
    }

    fn surface(&self, draw: &Draw, coat: Coat, is_translucent: bool, maps: &maps::Resources) -> Call {
        let (Subject { items, materials, section, selection, view, .. }, style) = (self.subject, self.style);
        let coats = coats::Resources { coat: coat.in_shader(), is_translucent };
        let has = surface::Resources {
            has_colours: draw.colours.is_some(),
            has_curvature: style.shading.is_curvature(),
            is_x_ray: style.x_ray,
        };
        let pass =
            surface::pass(style.shading.variant(), &coats, items, maps, materials, section, selection, &has, view);
        let values = if style.shading.is_curvature() { draw.curvatures } else { draw.colours };
        let vertices = [draw.vertices, draw.uvs.unwrap_or(draw.vertices), values.unwrap_or(draw.vertices), draw.items];
        Call::triangles(self.gpu.prepare_pass(pass, &self.target.surface_state(self.view, coat)), draw, &vertices)
    }

    /// Every triangle, with nothing but its place and its item.
    fn layers<'a>(&self, pass: impl Fn() -> Bound<'a, Pass>, state: &RenderState) -> Vec<Call> {
        let call =
            |draw: Draw| Call::triangles(self.gpu.prepare_pass(pass(), state), &draw, &[draw.vertices, draw.items]);
        self.tessellation.draws().filter(|draw| !draw.is_lines).map(call).collect()
    }

    /// The cut faces of a section. What must be drawn first is added to `before`.
    pub fn cap(&self, sheets: &mut Sheets, before: &mut Vec<Offscreen>) -> Option<Call> {
        let Subject { items, section, view, .. } = self.subject;
        if !section.is_sectioned {
            return None;
        }
        // Four tallies to a pixel smooth the outline.
        let largest = self.gpu.device.limits().max_texture_dimension_2d;
        let size = self.view.size.map(|pixels| pixels.saturating_mul(2).clamp(1, largest));
        let tallies = sheets.tallies.view(self.gpu, TALLIES, size);
        let calls = self.layers(|| crossings::pass(items, view), &layering_state(TALLIES, BlendOperation::Add));
        before.push(Offscreen { label: "crossings", target: tallies.clone(), calls });

        // A picture of normals is data, which lines would spoil.
        let cap = cap::Resources { tallies, is_hatched: self.style.shading != Shading::Normals };
        let pass = cap::pass(self.style.shading.variant(), &cap, view);
        Some(Call::quad(self.gpu.prepare_pass(pass, &self.target.cap_state(self.view))))
    }

    /// The shadow on the ground. What must be drawn first is added to `before`.
    pub fn contact_shadow(&self, sheets: &mut Sheets, before: &mut Vec<Offscreen>) -> Option<Call> {
        let Subject { items, section, ground, grid, view, .. } = self.subject;
        if !self.style.has_shadows() || *grid != Some(GridPlace::Under) {
            return None;
        }
        let [shades, between] = sheets.shades.each_mut().map(|sheet| sheet.view(self.gpu, SHADES, FOOTPRINT_SIZE));
        let state = layering_state(SHADES, BlendOperation::Max);
        let calls = self.layers(|| footprint::pass(ground, items, section, view), &state);
        before.push(Offscreen { label: "footprint", target: shades.clone(), calls });
        for (from, to, is_along_rows) in [(&shades, &between, true), (&between, &shades, false)] {
            let soften = soften::Resources { sharp: from.clone(), is_along_rows };
            let call = Call::quad(self.gpu.prepare_pass(soften::pass(&soften), &filling_state(SHADES)));
            before.push(Offscreen { label: "soften", target: to.clone(), calls: vec![call] });
        }

        let shades_sampler = self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let shadow = contact_shadow::Resources { shades, shades_sampler };
        let pass = contact_shadow::pass(&shadow, ground, view);
        Some(Call::quad(self.gpu.prepare_pass(pass, &self.target.shadow_state(self.view))))
    }

    fn fetching(&self, pass: FetchingPass, draw: &Draw) -> Call {
        let mesh = fetch::Resources {
            vertices: draw.vertices.clone(),
            vertex_items: draw.items.clone(),
            indices: draw.indices.clone(),
        };
        let pass = pass(&mesh, &self.subject.items, &self.subject.section, &self.subject.view);
        Call {
            pass: self.gpu.prepare_pass(pass, &self.target.blended_state(self.view)),
            vertices: Vec::new(),
            count: Count::Unindexed { arguments: draw.arguments.clone(), offset: draw.unindexed_offset() },
            plain_triangles: draw.plain_triangles,
        }
    }

    pub fn wires(&self) -> impl Iterator<Item = Call> {
        let surfaces = self.tessellation.draws().filter(|draw| !draw.is_lines && self.style.wire);
        surfaces.map(|draw| self.fetching(wire::pass, &draw))
    }

    pub fn edges(&self) -> impl Iterator<Item = Call> {
        self.tessellation.traced_draws().map(|draw| {
            let lines = edges::Resources {
                vertices: draw.vertices.clone(),
                vertex_items: draw.items.clone(),
                segments: draw.segments.clone(),
            };
            let pass = edges::pass(&lines, &self.subject.items, &self.subject.section, &self.subject.view);
            Call {
                pass: self.gpu.prepare_pass(pass, &self.target.blended_state(self.view)),
                vertices: Vec::new(),
                count: Count::Unindexed { arguments: draw.arguments.clone(), offset: draw.offset },
                plain_triangles: 0,
            }
        })
    }

    pub fn curves(&self) -> impl Iterator<Item = Call> {
        self.tessellation.draws().filter(|draw| draw.is_lines).map(|draw| self.fetching(curves::pass, &draw))
    }

    pub fn ground(&self) -> Option<Call> {
        let Subject { ground, grid, view, .. } = self.subject;
        grid.map(|_| {
            Call::quad(self.gpu.prepare_pass(ground::pass(ground, view), &self.target.blended_state(self.view)))
        })
    }

    pub fn lines(&self) -> impl Iterator<Item = Call> {
        self.subject.overlays.iter().flat_map(|overlays| &overlays.lines).map(|(buffer, count)| Call {
            pass: self.gpu.prepare_pass(
                overlay::pass(&self.subject.section, &self.subject.view),
                &self.target.lines_state(self.view),
            ),
            vertices: vec![buffer.clone()],
            count: Count::Quads(*count),
            plain_triangles: 0,
        })
    }
}
