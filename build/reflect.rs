//! Finds what a linked program binds, and how.

use naga::valid::{GlobalUse, ModuleInfo};
use naga::{AddressSpace, GlobalVariable, Handle, ImageClass, ImageDimension, Module, ScalarKind, Type, TypeInner};

use crate::Result;
use crate::files::{File, Files};

/// WebGPU's default limit, for each shader stage.
const MAX_STORAGE_BUFFERS: usize = 8;

pub struct Reflection<'a> {
    /// In the order of their numbers.
    pub bindings: Vec<Binding<'a>>,
    /// The file and the name of each override.
    pub overrides: Vec<(&'a File, &'a str)>,
    /// The threads in a workgroup of a compute stage.
    pub workgroup_size: u32,
}

pub struct Binding<'a> {
    pub file: &'a File,
    pub name: &'a str,
    pub is_read_only_storage: bool,
    /// The Rust expression of its `wgpu::BindGroupLayoutEntry`.
    pub layout: String,
}

impl<'a> Reflection<'a> {
    pub fn of(files: &'a Files, module: &Module, info: &ModuleInfo) -> Result<Self> {
        let origin = |name: &Option<String>| files.origin(name.as_ref()).ok_or("a resource is in no file");
        let mut bound: Vec<_> = module.global_variables.iter().filter(|(_, global)| global.binding.is_some()).collect();
        bound.sort_by_key(|(_, global)| global.binding);

        let mut bindings = Vec::new();
        let mut storage_buffers = vec![0; module.entry_points.len()];
        for (number, (handle, global)) in bound.into_iter().enumerate() {
            let is_storage = matches!(global.space, AddressSpace::Storage { .. });
            let mut is_written = has_atomics(module, global.ty);
            let mut visibility = String::from("wgpu::ShaderStages::NONE");
            for (index, entry) in module.entry_points.iter().enumerate() {
                let usage = info.get_entry_point(index)[handle];
                is_written |= usage.contains(GlobalUse::WRITE);
                if !usage.is_empty() {
                    visibility +=
                        &format!(".union(wgpu::ShaderStages::{})", format!("{:?}", entry.stage).to_uppercase());
                    storage_buffers[index] += usize::from(is_storage);
                }
            }
            let (file, name) = origin(&global.name)?;
            let ty =
                binding_type(module, global, is_written).ok_or(format!("`{name}` has a type that cannot be bound"))?;
            let layout = format!(
                "wgpu::BindGroupLayoutEntry {{ binding: {number}, visibility: {visibility}, ty: {ty}, count: None }}"
            );
            bindings.push(Binding { file, name, is_read_only_storage: is_storage && !is_written, layout });
        }
        if let Some(count) = storage_buffers.into_iter().find(|&count| count > MAX_STORAGE_BUFFERS) {
            Err(format!("it uses {count} storage buffers, and the default limit is {MAX_STORAGE_BUFFERS}"))?;
        }

        let overrides = module.overrides.iter().map(|(_, it)| origin(&it.name)).collect::<Result<_, _>>()?;
        Ok(Self { bindings, overrides, workgroup_size: module.entry_points[0].workgroup_size.iter().product() })
    }
}

/// WGSL wants write access to an atomic even to load it.
fn has_atomics(module: &Module, ty: Handle<Type>) -> bool {
    match &module.types[ty].inner {
        TypeInner::Atomic(_) => true,
        TypeInner::Array { base, .. } => has_atomics(module, *base),
        TypeInner::Struct { members, .. } => members.iter().any(|member| has_atomics(module, member.ty)),
        _ => false,
    }
}

/// The Rust expression of a `wgpu::BindingType`.
fn binding_type(module: &Module, global: &GlobalVariable, is_written: bool) -> Option<String> {
    let inner = &module.types[global.ty].inner;
    let buffer = |ty: String| {
        format!(
            "wgpu::BindingType::Buffer {{ ty: wgpu::BufferBindingType::{ty}, has_dynamic_offset: false, \
             min_binding_size: wgpu::BufferSize::new({}) }}",
            inner.size(module.to_ctx())
        )
    };
    match (global.space, inner) {
        (AddressSpace::Uniform, _) => Some(buffer("Uniform".into())),
        (AddressSpace::Storage { .. }, _) => Some(buffer(format!("Storage {{ read_only: {} }}", !is_written))),
        (_, TypeInner::Sampler { comparison: false }) => {
            Some("wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)".into())
        }
        (_, &TypeInner::Image { dim: ImageDimension::D2, arrayed, class }) => {
            let (sample_type, multisampled) = match class {
                ImageClass::Sampled { kind: ScalarKind::Float, multi } => {
                    (format!("Float {{ filterable: {} }}", !multi), multi)
                }
                ImageClass::Sampled { kind, multi } => (format!("{kind:?}"), multi),
                ImageClass::Depth { multi } => ("Depth".into(), multi),
                _ => return None,
            };
            Some(format!(
                "wgpu::BindingType::Texture {{ sample_type: wgpu::TextureSampleType::{sample_type}, \
                 view_dimension: wgpu::TextureViewDimension::{}, multisampled: {multisampled} }}",
                if arrayed { "D2Array" } else { "D2" }
            ))
        }
        _ => None,
    }
}
