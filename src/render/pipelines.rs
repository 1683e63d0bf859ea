//! The render pipelines, each compiled when first used.

use rustc_hash::FxHashMap;
use wgpu::{RenderPipeline, VertexBufferLayout, VertexStepMode, vertex_attr_array};

use super::overlay::Line;
use super::{Shading, Target};
use crate::gpu::{Gpu, shader};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Surface { shading: Shading, is_textured: bool },
    Wire,
    Curves,
    Ground,
    Overlay,
}

const fn layer(attributes: &[wgpu::VertexAttribute]) -> Option<VertexBufferLayout<'_>> {
    Some(VertexBufferLayout { array_stride: 16, step_mode: VertexStepMode::Vertex, attributes })
}

/// The shape, the UVs and the colours.
const LAYERS: [Option<VertexBufferLayout>; 3] = [
    layer(&vertex_attr_array![0 => Float32x3, 1 => Uint32]),
    layer(&vertex_attr_array![2 => Float32x2]),
    layer(&vertex_attr_array![3 => Float32x3]),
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

impl Pass {
    pub fn source(self) -> String {
        let own: &[&str] = match self {
            Self::Surface { shading, .. } => &[shader!("render/surface"), shader!("render/lights"), shading.source()],
            Self::Wire => &[shader!("render/fetch"), shader!("render/wire")],
            Self::Curves => &[shader!("render/fetch"), shader!("render/stroke"), shader!("render/curves")],
            Self::Ground => &[shader!("render/ground")],
            Self::Overlay => &[shader!("render/stroke"), shader!("render/overlay")],
        };
        [&[shader!("mesh/vertex"), shader!("render/scene")], own].concat().concat()
    }

    fn vertex_buffers(self) -> &'static [Option<VertexBufferLayout<'static>>] {
        match self {
            Self::Surface { .. } => &LAYERS,
            Self::Overlay => &[Some(LINES)],
            Self::Wire | Self::Curves | Self::Ground => &[],
        }
    }
}

pub(super) struct Pipelines {
    pub target: Target,
    compiled: FxHashMap<Pass, RenderPipeline>,
}

impl Pipelines {
    pub fn new(target: Target) -> Self {
        Self { target, compiled: FxHashMap::default() }
    }

    pub fn get(&mut self, gpu: &Gpu, pass: Pass) -> RenderPipeline {
        self.compiled.entry(pass).or_insert_with(|| compile(gpu, pass, self.target)).clone()
    }
}

fn compile(gpu: &Gpu, pass: Pass, target: Target) -> RenderPipeline {
    let label = format!("{pass:?}");
    let source = wgpu::ShaderSource::Wgsl(pass.source().into());
    let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(&label), source });
    let is_opaque = matches!(pass, Pass::Surface { .. });
    let constants: &[_] = match pass {
        Pass::Surface { is_textured, .. } => &[("IS_TEXTURED", f64::from(is_textured))],
        _ => &[],
    };
    let options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&label),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("place_vertex"),
            compilation_options: options.clone(),
            buffers: pass.vertex_buffers(),
        },
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: target.depth,
            depth_write_enabled: Some(is_opaque),
            depth_compare: Some(wgpu::CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: target.samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("colour_fragment"),
            compilation_options: options,
            targets: &[Some(wgpu::ColorTargetState {
                format: target.colour,
                blend: (!is_opaque).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                write_mask: wgpu::ColorWrites::ALL,
            })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
