//! The attachments that are drawn to, and the fixed-function state of each render pass.

use wgpu::{
    BlendComponent, BlendFactor, BlendOperation, CompareFunction, VertexBufferLayout, VertexStepMode, vertex_attr_array,
};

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
    Some(ITEMS),
];

const ITEMS: VertexBufferLayout = VertexBufferLayout {
    array_stride: size_of::<u32>() as u64,
    step_mode: VertexStepMode::Vertex,
    attributes: &vertex_attr_array![4 => Uint32],
};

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
        let depth = self.depth_state(nearer(view), matches!(coat, Coat::Solid | Coat::Depth));
        let mut state = RenderState { vertex_buffers: &SURFACE, depth, ..self.blended_state(view) };
        match coat {
            Coat::Solid => state.colour.blend = None,
            Coat::UnderBacks => state.culled = Some(wgpu::Face::Front),
            Coat::UnderFronts => state.culled = Some(wgpu::Face::Back),
            Coat::Depth => state.colour.write_mask = wgpu::ColorWrites::empty(),
            Coat::Top => {}
        }
        state
    }

    pub(super) fn cap_state(self, view: &View) -> RenderState {
        RenderState { depth: self.depth_state(nearer(view), true), ..self.blended_state(view) }
    }

    /// For a pass that multiplies the colours behind it, and leaves their alpha.
    pub(super) fn shadow_state(self, view: &View) -> RenderState {
        let mut state = self.blended_state(view);
        let product =
            BlendComponent { src_factor: BlendFactor::Zero, dst_factor: BlendFactor::Src, ..BlendComponent::REPLACE };
        state.colour.blend = Some(wgpu::BlendState { color: product, alpha: BlendComponent::REPLACE });
        state.colour.write_mask = wgpu::ColorWrites::COLOR;
        state
    }

    /// The same for a square on the far plane, which covers only the samples that have a surface.
    pub(super) fn darkening_state(self, view: &View) -> RenderState {
        RenderState { depth: self.depth_state(CompareFunction::NotEqual, false), ..self.shadow_state(view) }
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
            depth: self.depth_state(nearer(view), false),
            samples: self.samples,
            culled: None,
        }
    }

    fn depth_state(self, compare: CompareFunction, is_written: bool) -> Option<wgpu::DepthStencilState> {
        Some(wgpu::DepthStencilState {
            format: self.depth,
            depth_write_enabled: Some(is_written),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: Default::default(),
        })
    }
}

fn nearer(view: &View) -> CompareFunction {
    if view.has_reversed_depth() { CompareFunction::GreaterEqual } else { CompareFunction::LessEqual }
}

/// For a square that fills a texture of its own.
pub(super) fn filling_state(format: wgpu::TextureFormat) -> RenderState {
    RenderState { vertex_buffers: &[], colour: format.into(), depth: None, samples: 1, culled: None }
}

/// For triangles, from positions and draw items, whose every layer is combined in a texture of their own.
pub(super) fn layering_state(format: wgpu::TextureFormat, operation: BlendOperation) -> RenderState {
    let each = BlendComponent { src_factor: BlendFactor::One, dst_factor: BlendFactor::One, operation };
    let mut state = RenderState { vertex_buffers: &[Some(Draw::VERTEX_LAYOUT), Some(ITEMS)], ..filling_state(format) };
    state.colour.blend = Some(wgpu::BlendState { color: each, alpha: each });
    state
}
