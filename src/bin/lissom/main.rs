//! The `lissom` command and its viewer. They use only the library's public API. Built for a page, it is the viewer alone.

#[cfg(not(target_family = "wasm"))]
mod cli;
#[cfg_attr(target_family = "wasm", expect(dead_code, unused_imports, reason = "some serve only the commands"))]
mod settings;
#[cfg(feature = "viewer")]
mod viewer;

#[cfg(not(target_family = "wasm"))]
fn main() -> std::process::ExitCode {
    cli::main()
}

#[cfg(target_family = "wasm")]
fn main() {
    viewer::run_in_page();
}
