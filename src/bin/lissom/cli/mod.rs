//! The `lissom` command. Results go to standard output, and everything else to standard error.

mod arguments;
mod bench;
mod bench_edits;
mod bench_frames;
mod doctor;
mod export;
mod info;
mod rehearsal;
mod render;
mod timing;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};
use lissom::{Error, FileSystem, printable};

use crate::settings::{BUILT_IN_NAME, ModelOptions, Opened, PartOptions, ViewCommand, tell, with_commas};

enum Failure {
    /// A bad file, or something that went wrong.
    Run(Error),
    /// Arguments that make no sense together.
    Usage(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Run(error)
    }
}

/// A command's text for standard output.
type Outcome = Result<String, Failure>;

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // Without the handler an interrupted write still leaves its target whole, but also a temporary file.
    _ = ctrlc::set_handler(|| lissom::abandon_writes_and_exit(130));
    let outcome = match arguments.command {
        Some(Command::Render(command)) => render::run(&command),
        Some(Command::Export(command)) => export::run(&command),
        Some(Command::Info(command)) => info::run(&command),
        Some(Command::Bench(command)) => bench::run(&command),
        Some(Command::Doctor) => doctor::run(),
        Some(Command::Completions { shell }) => Ok(completions(shell)),
        None => view(arguments.view),
    };
    let printed = outcome.and_then(|text| match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(Error::from(error).into()),
        _ => Ok(()),
    });
    let (code, error) = match printed {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Run(error)) => (1, error),
        Err(Failure::Usage(error)) => (2, error),
    };
    tell("error", &error);
    ExitCode::from(code)
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "lissom", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

#[cfg(feature = "viewer")]
fn view(command: ViewCommand) -> Outcome {
    // Any word that is not a command is taken for a file, so this also catches a mistyped command.
    for file in &command.files {
        std::fs::metadata(file).map_err(|error| Error::from(error).in_file(file))?;
    }
    crate::viewer::run(command)?;
    Ok(String::new())
}

#[cfg(not(feature = "viewer"))]
fn view(_: ViewCommand) -> Outcome {
    Err(Error::new("this build has no viewer; `lissom render` draws a picture without one").into())
}

/// It hides itself unless standard error is a terminal.
fn progress_bar(template: &str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style)
}

/// Opens a model, with a bar if that is slow. `listen` hears each share that has been read.
fn read(
    options: &ModelOptions,
    parts: &PartOptions,
    path: Option<&Path>,
    listen: impl Fn(f64) + Send + Sync + 'static,
) -> lissom::Result<Opened> {
    /// Any less, and the bar would only flash.
    const PATIENCE: Duration = Duration::from_millis(250);
    const STEPS: u64 = 1000;
    let bar = progress_bar("{wide_bar} {percent}% read", STEPS);
    let shown = bar.clone();
    let opened = options.open_with_progress(&FileSystem::DISK, path, move |share| {
        listen(share);
        if share < 1.0 && shown.elapsed() >= PATIENCE {
            shown.set_position((share * STEPS as f64) as u64);
        }
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    let mut opened = opened?;
    parts.apply(&mut opened.scene).map_err(|error| error.in_file(path.unwrap_or(Path::new(BUILT_IN_NAME))))?;
    Ok(opened)
}

/// Opens a model, and prints its warnings.
fn open(options: &ModelOptions, parts: &PartOptions, path: Option<&Path>) -> lissom::Result<Opened> {
    let opened = read(options, parts, path, |_| ())?;
    warn(&opened.remarks());
    Ok(opened)
}

fn warn(warnings: &[impl std::fmt::Display]) {
    warnings.iter().for_each(|warning| tell("warning", warning));
}

/// What `render` prints.
fn report(output: &Path, triangles: u64, adapter: Option<String>, json: bool) -> String {
    let output = output.display().to_string();
    if json {
        format!("{}\n", serde_json::json!({ "output": output, "triangles": triangles, "adapter": adapter }))
    } else {
        format!("{}: {} triangles\n", printable(&output), with_commas(triangles))
    }
}

/// Rows of a name and a value, aligned.
fn table(rows: &[(String, String)]) -> String {
    let width = rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    rows.iter().map(|(name, value)| format!("{name:width$}  {value}\n")).collect()
}
