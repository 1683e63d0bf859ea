//! What the build says of each compute stage and render pass. Only [`crate::shaders`] makes these.

use wgpu::BindingResource;

/// One module of linked and validated WGSL, with one bind group.
#[derive(Debug)]
pub(crate) struct Program {
    /// Its label in debuggers and profiles.
    pub name: &'static str,
    pub wgsl: &'static str,
    pub layout: &'static [wgpu::BindGroupLayoutEntry],
    pub overrides: &'static [&'static str],
}

#[derive(Debug)]
pub(crate) struct Stage {
    pub program: Program,
    pub entry: &'static str,
    pub workgroup_size: u32,
}

#[derive(Debug)]
pub(crate) struct Pass {
    pub program: Program,
    pub vertex: &'static str,
    pub fragment: &'static str,
}

/// A [`Stage`] or a [`Pass`], with a resource for each of its bindings and a value for each of its overrides.
pub(crate) struct Bound<'a, T: 'static> {
    pub of: &'static T,
    pub resources: Vec<BindingResource<'a>>,
    pub overrides: Vec<f64>,
}

/// What a shader can bind.
pub(crate) trait Resource {
    fn binding(&self) -> BindingResource<'_>;
}

impl Resource for wgpu::Buffer {
    fn binding(&self) -> BindingResource<'_> {
        self.as_entire_binding()
    }
}

impl Resource for wgpu::TextureView {
    fn binding(&self) -> BindingResource<'_> {
        BindingResource::TextureView(self)
    }
}

impl Resource for wgpu::Sampler {
    fn binding(&self) -> BindingResource<'_> {
        BindingResource::Sampler(self)
    }
}
