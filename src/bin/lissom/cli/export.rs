//! `lissom export`.

use indicatif::{ProgressBar, ProgressStyle};
use lissom::{Detail, FileAction, Gpu};

use super::arguments::ExportCommand;
use super::{Failure, Outcome, open, report, warn};
use crate::settings::{DetailOptions, Opened};

const DEFAULT_LEVEL: u8 = 3;

pub(super) fn run(command: &ExportCommand) -> Outcome {
    if command.cage { write_cage(command) } else { write_triangles(command) }
}

fn write_triangles(command: &ExportCommand) -> Outcome {
    let ExportCommand { file, output, camera, .. } = command;
    FileAction::Export.check(output).map_err(Failure::Usage)?;
    let scene = open(&command.model, Some(file))?.scene;
    let detail = if command.detail == DetailOptions::default() {
        Detail::Level(DEFAULT_LEVEL)
    } else {
        command.detail.detail(camera.camera(&scene, camera.size()).view(camera.size()))
    };

    let gpu = Gpu::headless()?;
    // The bar hides itself unless standard error is a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} triangles, {eta} left");
    let bar = ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let exported = scene.export(&gpu, output, detail, |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    });
    bar.finish_and_clear();
    let exported = exported?;
    warn(&exported.warnings);
    Ok(report(output, exported.triangles, Some(gpu.adapter_name()), command.json))
}

/// Over its own file, only the lines that the options touch are changed.
fn write_cage(command: &ExportCommand) -> Outcome {
    let output = &command.output;
    FileAction::Save.check(output).map_err(Failure::Usage)?;
    let Opened { scene, file, .. } = open(&command.model, Some(&command.file))?;
    let warnings = match file.filter(|file| file.is_at(output)) {
        Some(mut own) => own.save(&scene)?,
        None => scene.save(output)?,
    };
    warn(&warnings);
    Ok(if command.json { report(output, 0, None, true) } else { String::new() })
}
