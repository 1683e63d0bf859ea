//! Compute and render pipelines, each compiled when first used and kept for as long as the device.

use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use wgpu::{BindGroup, BindingResource, ComputePipeline, RenderPipeline};

use super::{Bound, Gpu, Pass, Program, Stage};

/// What a render pipeline needs beside its shaders.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RenderState {
    pub vertex_buffers: &'static [Option<wgpu::VertexBufferLayout<'static>>],
    pub colour: wgpu::ColorTargetState,
    pub depth: Option<wgpu::DepthStencilState>,
    pub samples: u32,
    pub culled: Option<wgpu::Face>,
}

/// A pipeline, and its one bind group.
pub(crate) struct PreparedPass {
    pipeline: RenderPipeline,
    group: BindGroup,
}

impl PreparedPass {
    pub fn set(&self, pass: &mut wgpu::RenderPass) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
    }
}

/// A program's address, and the bits of its overrides.
type Key = (usize, Vec<u64>);

fn key(program: &'static Program, overrides: &[f64]) -> Key {
    (std::ptr::from_ref(program).addr(), overrides.iter().map(|value| value.to_bits()).collect())
}

#[derive(Debug, Default)]
pub(super) struct Pipelines {
    modules: Cache<Key, Module>,
    compute: Cache<Key, ComputePipeline>,
    render: Cache<(Key, RenderState), RenderPipeline>,
}

/// What all the pipelines of one program share.
#[derive(Clone, Debug)]
struct Module {
    shader: wgpu::ShaderModule,
    group_layout: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
}

#[derive(Debug)]
struct Cache<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    /// Compiling is slow, so no lock is held during it.
    fn get_or_make(&self, key: K, make: impl FnOnce() -> V) -> V {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = entries().get(&key) {
            return known.clone();
        }
        let made = make();
        entries().entry(key).or_insert(made).clone()
    }
}

impl Gpu {
    pub(super) fn prepare_stage(&self, bound: Bound<Stage>) -> (ComputePipeline, BindGroup) {
        let Stage { program, entry, .. } = bound.of;
        let module = self.module(program);
        let pipeline = self.pipelines.compute.get_or_make(key(program, &bound.overrides), || {
            let constants = &constants(program, &bound.overrides);
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(program.name),
                layout: Some(&module.layout),
                module: &module.shader,
                entry_point: Some(entry),
                compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
                cache: None,
            })
        });
        (pipeline, self.bind_group(program, &module, bound.resources))
    }

    pub(crate) fn prepare_pass(&self, bound: Bound<Pass>, state: &RenderState) -> PreparedPass {
        let Pass { program, vertex, fragment } = bound.of;
        let module = self.module(program);
        let pipeline = self.pipelines.render.get_or_make((key(program, &bound.overrides), state.clone()), || {
            let constants = &constants(program, &bound.overrides);
            let options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
            self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(program.name),
                layout: Some(&module.layout),
                vertex: wgpu::VertexState {
                    module: &module.shader,
                    entry_point: Some(vertex),
                    compilation_options: options.clone(),
                    buffers: state.vertex_buffers,
                },
                primitive: wgpu::PrimitiveState { cull_mode: state.culled, ..Default::default() },
                depth_stencil: state.depth.clone(),
                multisample: wgpu::MultisampleState { count: state.samples, ..Default::default() },
                fragment: Some(wgpu::FragmentState {
                    module: &module.shader,
                    entry_point: Some(fragment),
                    compilation_options: options,
                    targets: &[Some(state.colour.clone())],
                }),
                multiview_mask: None,
                cache: None,
            })
        });
        PreparedPass { pipeline, group: self.bind_group(program, &module, bound.resources) }
    }

    fn module(&self, program: &'static Program) -> Module {
        self.pipelines.modules.get_or_make(key(program, &[]), || {
            let label = Some(program.name);
            let source = wgpu::ShaderSource::Wgsl(program.wgsl.into());
            let shader = self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            let group_layout = self
                .device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: program.layout });
            let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts: &[Some(&group_layout)],
                immediate_size: 0,
            });
            Module { shader, group_layout, layout }
        })
    }

    fn bind_group(&self, program: &Program, module: &Module, resources: Vec<BindingResource>) -> BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(program.name),
            layout: &module.group_layout,
            entries: &entries,
        })
    }
}

fn constants(program: &Program, values: &[f64]) -> Vec<(&'static str, f64)> {
    program.overrides.iter().copied().zip(values.iter().copied()).collect()
}
