//! Translates each program into the shading language of the system that is being built for, as wgpu will when it runs.
//! So a shader that DX12 or Metal could not be given fails the build, on any machine.

use std::path::Path;

use naga::back::pipeline_constants::process_overrides;
use naga::back::{PipelineConstants, hlsl, msl};
use naga::valid::ModuleInfo;
use naga::{Module, ScalarKind, TypeInner};

use crate::Result;
use crate::link::validate;

#[derive(Clone, Copy)]
enum Language {
    Hlsl,
    Msl,
}

/// Writes the translations of the WGSL file at `path` beside it: with every switch off, and with every one on.
pub fn write(path: &Path, wgsl: &str) -> Result<()> {
    let (language, extension) = match std::env::var("CARGO_CFG_TARGET_OS")?.as_str() {
        "windows" => (Language::Hlsl, "hlsl"),
        "macos" => (Language::Msl, "metal"),
        _ => return Ok(()),
    };
    let translate = || -> Result<String> {
        let (module, info) = validate(wgsl)?;
        let mut text = String::new();
        for is_on in [false, true] {
            for entry in &module.entry_points {
                let entry = Some((entry.stage, entry.name.as_str()));
                let (module, info) = process_overrides(&module, &info, entry, &constants(&module, is_on))?;
                text += &language.translate(&module, &info)?;
            }
        }
        Ok(text)
    };
    let path = path.with_extension(extension);
    let text = translate().map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(std::fs::write(path, text)?)
}

/// An override that is no switch is a count or a choice, for which 1 and 2 are both in use or harmless.
fn constants(module: &Module, is_on: bool) -> PipelineConstants {
    let value = |ty| match module.types[ty].inner {
        TypeInner::Scalar(scalar) if scalar.kind == ScalarKind::Bool => f64::from(is_on),
        _ => 1.0 + f64::from(is_on),
    };
    module.overrides.iter().filter_map(|(_, it)| Some((it.name.clone()?, value(it.ty)))).collect()
}

impl Language {
    /// To the oldest versions that will do: shader model 5.1, and the MSL of macOS 10.14, the first with `@invariant`.
    fn translate(self, module: &Module, info: &ModuleInfo) -> Result<String> {
        let mut text = String::new();
        match self {
            Self::Hlsl => {
                let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
                let written = hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None)?;
                written.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;
            }
            Self::Msl => {
                let options = msl::Options { lang_version: (2, 1), ..Default::default() };
                let written;
                (text, written) = msl::write_string(module, info, &options, &Default::default())?;
                written.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;
            }
        }
        Ok(text)
    }
}
