//! Compute stages, compiled when first used.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use wgpu::naga;

use super::Gpu;

/// The text of a file in `shaders/`.
macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))
    };
}
pub(crate) use shader;

/// A compute entry point, and the files that make its module.
///
/// WGSL declarations need no order, so a module is its files joined. That is also how a stage is generic: it calls
/// functions that each scheme's file defines.
#[derive(Debug)]
pub(crate) struct Stage {
    /// The entry point's name, which is also the label in debuggers and profiles.
    pub name: &'static str,
    pub sources: &'static [&'static [&'static str]],
}

#[derive(Debug)]
pub(super) struct Pipeline {
    pub pipeline: wgpu::ComputePipeline,
    pub layout: wgpu::BindGroupLayout,
    /// The name and binding of each buffer that the entry point uses.
    pub buffers: Vec<(String, u32)>,
}

/// A stage's address, the lanes to a block, and the boolean `override` that is switched on.
type Key = (usize, u32, Option<&'static str>);

#[derive(Debug, Default)]
pub(super) struct Pipelines(Mutex<FxHashMap<Key, Arc<Pipeline>>>);

impl Gpu {
    pub(super) fn pipeline(&self, stage: &'static Stage, switch: Option<&'static str>) -> Arc<Pipeline> {
        let cache = || self.pipelines.0.lock().unwrap_or_else(PoisonError::into_inner);
        // A stage with no such switch is the same stage either way.
        let switch = switch
            .filter(|name| stage.sources.iter().any(|sources| sources.iter().any(|source| source.contains(name))));
        let key = (std::ptr::from_ref(stage).addr(), self.tuning.lanes, switch);
        let cached = cache().get(&key).cloned();
        cached.unwrap_or_else(|| {
            let compiled = Arc::new(self.compile(stage, switch));
            Arc::clone(cache().entry(key).or_insert(compiled))
        })
    }

    fn compile(&self, stage: &Stage, switch: Option<&str>) -> Pipeline {
        let source = stage.sources.concat().concat();
        let (reflected, info) = reflect(&source).unwrap_or_else(|error| panic!("{}: {error}", stage.name));
        let entry = reflected.entry_points.iter().position(|entry| entry.name == stage.name);
        let usage = info.get_entry_point(entry.expect("a stage is named for its entry point"));
        let used = reflected.global_variables.iter().filter(|&(handle, _)| !usage[handle].is_empty());
        let buffers = used.filter_map(|(_, global)| Some((global.name.clone()?, global.binding?.binding))).collect();

        let mut constants = vec![("LANES", f64::from(self.tuning.lanes))];
        constants.extend(switch.map(|name| (name, 1.0)));
        constants.retain(|(name, _)| reflected.overrides.iter().any(|(_, known)| known.name.as_deref() == Some(name)));
        let label = Some(stage.name);
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: None,
            module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: label,
            compilation_options: wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() },
            cache: None,
        });
        Pipeline { layout: pipeline.get_bind_group_layout(0), pipeline, buffers }
    }
}

/// Parses and validates WGSL, with no capability beyond core WebGPU.
pub(crate) fn reflect(source: &str) -> Result<(naga::Module, naga::valid::ModuleInfo), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|error| error.emit_to_string(source))?;
    let mut validator = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default());
    let info = validator.validate(&module).map_err(|error| error.emit_to_string(source))?;
    Ok((module, info))
}
