//! Writes Rust's copies of the shaders' structs and constants, each file's `Resources`, and each interface's `Variant`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use naga::{ArraySize, Expression, Handle, Literal, Scalar, ScalarKind, StructMember, Type, TypeInner, VectorSize};

use crate::files::Files;
use crate::{Module, Result, link, rust_path};

/// Returns the linked names of the constants, which Rust alone may use.
pub fn write(files: &Files, rust: &mut Module) -> Result<BTreeSet<String>> {
    let (module, constants) = link::shared(files)?;
    let shared = Shared { files, module: &module };
    shared.write_structs(rust)?;
    shared.write_constants(rust)?;
    shared.write_resources(rust)?;
    for file in files.all().filter(|file| !file.variants.is_empty()) {
        let names: Vec<String> = file.variants.iter().map(|name| variant_name(name)).collect();
        let rust = rust.at(&file.path);
        writeln!(rust, "#[derive(Clone, Copy, Debug, PartialEq, Eq)]")?;
        writeln!(rust, "pub(crate) enum Variant {{ {} }}", names.join(", "))?;
    }
    Ok(constants.into_iter().collect())
}

/// `mean_curvature` becomes `MeanCurvature`.
pub fn variant_name(file_name: &str) -> String {
    let mut name = String::new();
    for word in file_name.split('_') {
        let mut letters = word.chars();
        name.extend(letters.next().map(|first| first.to_ascii_uppercase()));
        name.extend(letters);
    }
    name
}

struct Shared<'a> {
    files: &'a Files,
    module: &'a naga::Module,
}

impl Shared<'_> {
    fn write_structs(&self, rust: &mut Module) -> Result<()> {
        for (handle, ty) in self.module.types.iter() {
            let (TypeInner::Struct { members, span }, Some((file, name))) =
                (&ty.inner, self.files.origin(ty.name.as_ref()))
            else {
                continue;
            };
            let text = self.rust_struct(name, members, *span, self.has_floats(handle));
            *rust.at(&file.path) += &text.map_err(|error| format!("{}: {name}: {error}", file.location.display()))?;
        }
        Ok(())
    }

    /// A struct that ends in an array of any length becomes its header alone.
    fn rust_struct(&self, name: &str, members: &[StructMember], mut size: u32, has_floats: bool) -> Result<String> {
        let (mut fields, mut checks) = (String::new(), String::new());
        let padding = |from: u32, to: u32| match to - from {
            0 => String::new(),
            gap => format!("    pub _padding_{from}: [u32; {}],\n", gap / 4),
        };
        let mut end = 0;
        for member in members {
            let inner = &self.module.types[member.ty].inner;
            if matches!(inner, TypeInner::Array { size: ArraySize::Dynamic, .. }) {
                size = member.offset;
                break;
            }
            let field = member.name.as_deref().unwrap_or_default();
            fields += &padding(end, member.offset);
            writeln!(fields, "    pub {field}: {},", self.rust_type(member.ty)?)?;
            writeln!(checks, "    assert!(std::mem::offset_of!({name}, {field}) == {});", member.offset)?;
            end = member.offset + inner.size(self.module.to_ctx());
        }
        fields += &padding(end, size);
        let more = if has_floats { "" } else { ", Eq, PartialOrd, Ord, Hash" };
        Ok(format!(
            "#[allow(dead_code)]\n#[repr(C)]\n\
             #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable{more})]\n\
             pub(crate) struct {name} {{\n{fields}}}\n\
             const _: () = {{\n{checks}    assert!(size_of::<{name}>() == {size});\n}};\n"
        ))
    }

    fn rust_type(&self, handle: Handle<Type>) -> Result<String> {
        let ty = &self.module.types[handle];
        Ok(match ty.inner {
            TypeInner::Scalar(scalar) | TypeInner::Atomic(scalar) => rust_scalar(scalar)?.into(),
            TypeInner::Vector { size, scalar: Scalar::F32 } => format!("glam::Vec{}", size as u8),
            TypeInner::Vector { size, scalar } => format!("[{}; {}]", rust_scalar(scalar)?, size as u8),
            TypeInner::Matrix { columns: VectorSize::Quad, rows: VectorSize::Quad, .. } => "glam::Mat4".into(),
            TypeInner::Matrix { columns, rows: VectorSize::Bi, .. } => format!("[glam::Vec2; {}]", columns as u8),
            // A column of three takes the room of four.
            TypeInner::Matrix { columns, .. } => format!("[glam::Vec4; {}]", columns as u8),
            TypeInner::Array { base, size: ArraySize::Constant(length), stride } => {
                if self.module.types[base].inner.size(self.module.to_ctx()) != stride {
                    Err("an array has gaps between its elements; use vec4 for vec3")?;
                }
                format!("[{}; {length}]", self.rust_type(base)?)
            }
            _ => {
                let (file, name) = self.files.origin(ty.name.as_ref()).ok_or("a type has no twin in Rust")?;
                format!("{}::{name}", rust_path(&file.path))
            }
        })
    }

    fn has_floats(&self, handle: Handle<Type>) -> bool {
        match &self.module.types[handle].inner {
            TypeInner::Array { base, .. } => self.has_floats(*base),
            TypeInner::Struct { members, .. } => members.iter().any(|member| self.has_floats(member.ty)),
            other => other.scalar_kind() == Some(ScalarKind::Float),
        }
    }

    fn write_constants(&self, rust: &mut Module) -> Result<()> {
        for (_, constant) in self.module.constants.iter() {
            let Some((file, name)) = self.files.origin(constant.name.as_ref()) else { continue };
            if !file.shared_constants.iter().any(|shared| shared == name) {
                continue;
            }
            let value = match self.module.global_expressions[constant.init] {
                Expression::Literal(Literal::U32(value)) => value.to_string(),
                Expression::Literal(Literal::I32(value)) => value.to_string(),
                Expression::Literal(Literal::F32(value)) => format!("{value:?}"),
                Expression::Literal(Literal::Bool(value)) => value.to_string(),
                _ => Err(format!("{}: Rust gets {name}, so it must be a scalar", file.location.display()))?,
            };
            writeln!(rust.at(&file.path), "pub(crate) const {name}: {} = {value};", self.rust_type(constant.ty)?)?;
        }
        Ok(())
    }

    fn write_resources(&self, rust: &mut Module) -> Result<()> {
        let mut types = BTreeMap::new();
        for (_, global) in self.module.global_variables.iter() {
            let ty = match self.module.types[global.ty].inner {
                TypeInner::Image { .. } => "wgpu::TextureView",
                TypeInner::Sampler { .. } => "wgpu::Sampler",
                _ => "wgpu::Buffer",
            };
            types.insert(global.name.clone(), ty.to_owned());
        }
        for (_, it) in self.module.overrides.iter() {
            types.insert(it.name.clone(), self.rust_type(it.ty)?);
        }

        for file in self.files.all().filter(|file| !file.resources.is_empty()) {
            let (mut fields, mut sizes) = (String::new(), Vec::new());
            for name in &file.resources {
                let ty = &types[&Some(file.linked_name(name))];
                let is_override = !ty.starts_with("wgpu::");
                writeln!(fields, "    pub {}: {ty},", if is_override { name.to_lowercase() } else { name.clone() })?;
                if ty == "wgpu::Buffer" {
                    sizes.push(format!("self.{name}.size()"));
                }
            }
            let rust = rust.at(&file.path);
            writeln!(rust, "#[derive(Clone, Debug)]\npub(crate) struct Resources {{\n{fields}}}")?;
            if !sizes.is_empty() {
                let method = format!("pub fn bytes(&self) -> u64 {{ {} }}", sizes.join(" + "));
                writeln!(rust, "impl Resources {{\n    #[allow(dead_code)]\n    {method}\n}}")?;
            }
        }
        Ok(())
    }
}

fn rust_scalar(scalar: Scalar) -> Result<&'static str> {
    match scalar {
        Scalar::U32 => Ok("u32"),
        Scalar::I32 => Ok("i32"),
        Scalar::F32 => Ok("f32"),
        Scalar::BOOL => Ok("bool"),
        _ => Err(format!("{scalar:?} is not in core WebGPU"))?,
    }
}
