//! The `lissom` command and its viewer. They use only the library's public API.

mod cli;
mod settings;
#[cfg(feature = "viewer")]
mod viewer;

fn main() -> std::process::ExitCode {
    cli::main()
}
