//! Writes the Rust function of each compute stage and render pass.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use crate::files::{Entry, File};
use crate::link::Linked;
use crate::shared::variant_name;
use crate::{Result, rust_path, translate};

/// The function takes the variant, if there is a choice, and then the `Resources` of each file that the program uses
/// one of, in the order of their paths. The linked WGSL goes in a file in `out`.
pub fn write(file: &File, entry: &Entry, variants: &[Linked], out: &Path, rust: &mut String) -> Result<()> {
    let (function, kind) = match entry {
        Entry::Compute(name) => (name.as_str(), "Stage"),
        Entry::Render { .. } => ("pass", "Pass"),
    };
    let mut parameters = BTreeMap::new();
    for Linked { reflection, .. } in variants {
        let bindings = reflection.bindings.iter().map(|binding| binding.file);
        for used in bindings.chain(reflection.overrides.iter().map(|&(file, _)| file)) {
            parameters.insert(&used.path, format!("{}: &'a {}::Resources", parameter(used), rust_path(&used.path)));
        }
    }

    let interface = variants[0].variant.map(|(interface, _)| format!("{}::Variant", rust_path(&interface.path)));
    let choice = interface.iter().map(|interface| format!("variant: {interface}"));
    let parameters: Vec<String> = choice.chain(parameters.into_values()).collect();
    writeln!(rust, "#[allow(clippy::too_many_arguments, clippy::needless_lifetimes)]")?;
    writeln!(rust, "pub(crate) fn {function}<'a>({})", parameters.join(", "))?;
    writeln!(rust, "    -> crate::gpu::Bound<'a, crate::gpu::{kind}> {{")?;
    if interface.is_some() {
        writeln!(rust, "match variant {{")?;
    }
    for linked in variants {
        let variant = linked.variant.map(|(_, name)| name);
        let stem: Vec<&str> = file.path.iter().map(String::as_str).chain([function]).chain(variant).collect();
        let wgsl_file = format!("{}.wgsl", stem.join("."));
        std::fs::write(out.join(&wgsl_file), &linked.wgsl)?;
        translate::write(&out.join(&wgsl_file), &linked.wgsl)?;
        let body =
            format!("static IT: crate::gpu::{kind} = {};\n{}", describe(file, entry, linked, &wgsl_file), bind(linked));
        match interface.as_ref().zip(variant) {
            Some((interface, variant)) => writeln!(rust, "{interface}::{} => {{\n{body}\n}}", variant_name(variant))?,
            None => writeln!(rust, "{body}")?,
        }
    }
    writeln!(rust, "{}", if interface.is_some() { "}}" } else { "}" })?;
    Ok(())
}

/// Two files may have one name, so the parameter is named for the whole path.
fn parameter(file: &File) -> String {
    file.path.join("_")
}

/// The expression of a `Stage` or a `Pass`.
fn describe(file: &File, entry: &Entry, linked: &Linked, wgsl_file: &str) -> String {
    let reflection = &linked.reflection;
    let layout: Vec<&str> = reflection.bindings.iter().map(|binding| binding.layout.as_str()).collect();
    let overrides: Vec<String> = reflection.overrides.iter().map(|(file, name)| file.linked_name(name)).collect();
    let program = |name: &str| {
        format!(
            "crate::gpu::Program {{\nname: {name:?},\n\
             wgsl: include_str!(concat!(env!(\"OUT_DIR\"), \"/{wgsl_file}\")),\n\
             layout: &[\n{}\n],\noverrides: &{overrides:?},\n}}",
            layout.join(",\n")
        )
    };
    match entry {
        Entry::Compute(name) => format!(
            "crate::gpu::Stage {{ program: {}, entry: {:?}, workgroup_size: {} }}",
            program(name),
            file.linked_name(name),
            reflection.workgroup_size
        ),
        Entry::Render { vertex, fragment } => format!(
            "crate::gpu::Pass {{ program: {}, vertex: {:?}, fragment: {:?} }}",
            program(&file.path[file.path.len() - 1]),
            file.linked_name(vertex),
            file.linked_name(fragment)
        ),
    }
}

/// The expression of a `Bound`, which takes from the parameters only what this variant uses.
fn bind(linked: &Linked) -> String {
    let resources: Vec<String> = (linked.reflection.bindings.iter())
        .map(|binding| format!("crate::gpu::Resource::binding(&{}.{})", parameter(binding.file), binding.name))
        .collect();
    let overrides: Vec<String> = (linked.reflection.overrides.iter())
        .map(|(file, name)| format!("f64::from({}.{})", parameter(file), name.to_lowercase()))
        .collect();
    format!(
        "crate::gpu::Bound {{ of: &IT, resources: vec![{}], overrides: vec![{}] }}",
        resources.join(", "),
        overrides.join(", ")
    )
}
