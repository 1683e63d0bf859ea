//! Links and validates the shaders, and writes their Rust side, which `src/shaders.rs` includes and describes.

mod files;
mod link;
mod programs;
mod reflect;
mod shared;
mod translate;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use files::Files;

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// As much as a program has on Linux. WebAssembly has an eighth of that unless it asks.
const PAGE_STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=shaders");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg-bins=-zstack-size={PAGE_STACK_BYTES}");
    }
    match generate() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn generate() -> Result<()> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    let files = Files::read(Path::new("shaders"))?;
    let mut rust = Module::default();
    let mut used = shared::write(&files, &mut rust)?;
    for file in files.all() {
        for entry in &file.entries {
            let variants = link::program(&files, file, entry)?;
            programs::write(file, entry, &variants, &out, rust.at(&file.path))?;
            used.extend(variants.into_iter().flat_map(|variant| variant.declarations));
        }
    }
    files.warn_of_dead_code(&used);
    Ok(std::fs::write(out.join("shaders.rs"), rust.text())?)
}

/// Generated Rust, with a module for each folder and file of shaders.
#[derive(Default)]
struct Module {
    items: String,
    children: BTreeMap<String, Module>,
}

impl Module {
    /// The text of the module at `path`, to add items to.
    fn at(&mut self, path: &[String]) -> &mut String {
        match path.split_first() {
            Some((name, rest)) => self.children.entry(name.clone()).or_default().at(rest),
            None => &mut self.items,
        }
    }

    fn text(&self) -> String {
        let mut text = self.items.clone();
        for (name, child) in &self.children {
            text += &format!("pub(crate) mod {name} {{\n{}}}\n", child.text());
        }
        text
    }
}

/// The Rust path of what was generated for a file.
fn rust_path(file: &[String]) -> String {
    format!("crate::shaders::{}", file.join("::"))
}
