//! The attachments that are drawn to, and the fixed-function state of each render pass.

use wgpu::{VertexBufferLayout, VertexStepMode, vertex_attr_array};

use super::coats::Coat;
use super::overlay::Line;
use crate::gpu::RenderState;
use crate::shaders::tessellate::patches::vertex::Vertex;
use crate::tessellate::Draw;
use crate::view::View;

/// Each attribute has a buffer of its own, in the one vertex format.
const fn per_vertex(attributes: &[wgpu::VertexAttribute]) -> Option<VertexBufferLayout<'_>> {
    Some(VertexBufferLayout { array_stride: size_of::<Vertex>() as u64, step_mode: VertexStepMode::Vertex, attributes })
}

/// Positions with normals, UVs, colours, and draw items.
const SURFACE: [Option<VertexBufferLayout>; 4] = [
    Some(Draw::VERTEX_LAYOUT),
    per_vertex(&vertex_attr_array![2 => Float32x2]),
    per_vertex(&vertex_attr_array![3 => Float32x3]),
    Some(VertexBufferLayout {
        array_stride: size_of::<u32>() as u64,
        step_mode: VertexStepMode::Vertex,
        attributes: &vertex_attr_array![4 => Uint32],
    }),
];

const LINES: VertexBufferLayout = VertexBufferLayout {
    array_stride: size_of::<Line>() as u64,
    step_mode: VertexStepMode::Instance,
    attributes: &vertex_attr_array![
        0 => Float32x3,
        1 => Float32x3,
        2 => Float32x3,
        3 => Float32x3,
        4 => Unorm8x4,
        5 => Float32,
    ],
};

/// The attachments of the pass that a [`Renderer`](crate::Renderer) draws in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub(super) colour: wgpu::TextureFormat,
    pub(super) depth: wgpu::TextureFormat,
    pub(super) samples: u32,
}

impl Target {
    /// One colour attachment and a depth attachment, each with `samples` to a pixel. Clear depth to 1, or to 0 for a
    /// [`View`] whose depth is reversed.
    pub const fn new(colour: wgpu::TextureFormat, depth: wgpu::TextureFormat, samples: u32) -> Self {
        Self { colour, depth, samples }
    }

    /// Whether the format would show linear values too dark.
    pub(super) fn needs_srgb_encoding(&self) -> bool {
        self.colour.add_srgb_suffix() != self.colour || self.colour == wgpu::TextureFormat::Rgb10a2Unorm
    }

    pub(super) fn surface_state(self, view: &View, coat: Coat) -> RenderState {
        let mut state = RenderState { vertex_buffers: &SURFACE, ..self.blended_state(view) };
        state.depth.depth_write_enabled = Some(matches!(coat, Coat::Solid | Coat::Depth));
        match coat {
            Coat::Solid => state.colour.blend = None,
            Coat::UnderBacks => state.culled = Some(wgpu::Face::Front),
            Coat::UnderFronts => state.culled = Some(wgpu::Face::Back),
            Coat::Depth => state.colour.write_mask = wgpu::ColorWrites::empty(),
            Coat::Top => {}
        }
        state
    }

    /// For a buffer of [`Line`]s.
    pub(super) fn lines_state(self, view: &View) -> RenderState {
        RenderState { vertex_buffers: &[Some(LINES)], ..self.blended_state(view) }
    }

    /// For a pass that has no vertex buffer, and is blended over the surface.
    pub(super) fn blended_state(self, view: &View) -> RenderState {
        RenderState {
            vertex_buffers: &[],
            colour: wgpu::ColorTargetState {
                format: self.colour,
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                write_mask: wgpu::ColorWrites::ALL,
            },
            depth: wgpu::DepthStencilState {
                format: self.depth,
                depth_write_enabled: Some(false),
                depth_compare: Some(if view.has_reversed_depth() {
                    wgpu::CompareFunction::GreaterEqual
                } else {
                    wgpu::CompareFunction::LessEqual
                }),
                stencil: Default::default(),
                bias: Default::default(),
            },
            samples: self.samples,
            culled: None,
        }
    }
}
