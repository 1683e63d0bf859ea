//! The `lissom` command.

fn main() -> std::process::ExitCode {
    lissom::cli::main()
}
