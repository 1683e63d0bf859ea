//! `bindgen WASM FOLDER` writes the program for the page, with the script that loads it.
//!
//! It stands in for the `wasm-bindgen` command, whose version must be that of the crate. The lock file sees to that.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().collect();
    let [_, wasm, folder] = &arguments[..] else { return Err("usage: bindgen WASM FOLDER".into()) };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    Ok(bindgen.input_path(wasm).web(true)?.remove_name_section(true).generate(folder)?)
}
