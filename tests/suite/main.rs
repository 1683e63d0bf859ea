//! Tests that run the `lissom` binary. They are one program, so that they link once.

mod commands;
#[cfg(target_os = "linux")]
mod desktop;
mod exports;
mod losses;
mod parts;
mod release;
mod scenes;
mod step;
#[cfg(target_os = "linux")]
mod window;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// An empty folder to run in, with copies of some of the shipped models.
struct Folder(TempDir);

impl Folder {
    fn with(models: &[&str]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for name in models {
            std::fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(name), folder.path(name)).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// `arguments` are split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lissom"));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Runs a command that must succeed, with `--json`.
    fn json(&self, arguments: &str) -> serde_json::Value {
        let output = self.run(&format!("{arguments} --json"));
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Runs a command that must exit with `code` and print no result, and returns its messages.
    fn failure(&self, arguments: &str, code: i32) -> String {
        let output = self.run(arguments);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(code), 0), "{arguments}");
        String::from_utf8(output.stderr).unwrap()
    }
}
