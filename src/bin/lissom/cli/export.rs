//! `lissom export`.

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::ExportCommand;
use super::{Failure, Outcome, load, report, tell};
use crate::io::{CAGE_EXTENSIONS, extension, is_same_file, write_bytes};
use crate::{Detail, Error, Gpu};

const DEFAULT_LEVEL: u8 = 3;

pub(super) fn run(command: &ExportCommand) -> Outcome {
    let ExportCommand { file, output, .. } = command;
    if command.cage {
        return write_cage(command);
    }
    crate::FileAction::Export.check(output).map_err(Failure::Usage)?;
    let model = load(&command.model, Some(file))?;
    let view = command.camera.camera(&model, command.camera.size()).view(command.camera.size());
    let detail =
        if command.detail == Default::default() { Detail::Level(DEFAULT_LEVEL) } else { command.detail.detail(view) };

    let gpu = Gpu::headless()?;
    // The bar hides itself unless standard error is a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} triangles, {eta} left");
    let bar = ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let written = crate::Scene::from(&model).export(&gpu, output, detail, |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    });
    bar.finish_and_clear();
    let crate::Exported { triangles, warnings } = written?;
    warnings.iter().for_each(|warning| tell("warning", warning));
    Ok(report(output, triangles, Some(gpu.adapter_name()), command.json))
}

/// Over its own file, only the lines that the options touch are changed.
fn write_cage(command: &ExportCommand) -> Outcome {
    let ExportCommand { file, output, .. } = command;
    if !CAGE_EXTENSIONS.contains(&&*extension(output)) {
        let cause = format!("control geometry can be written as .{}", CAGE_EXTENSIONS.join(" or ."));
        return Err(Failure::Usage(Error::new(cause).in_file(output)));
    }
    let loaded = command.model.load(Some(file))?;
    loaded.warnings.iter().for_each(|warning| tell("warning", warning));
    if is_same_file(file, output) {
        let cause = "this cannot be written back without losing some of the file; choose another name";
        write_bytes(
            output,
            &loaded.original.with_edits(&loaded.model, output)?.ok_or_else(|| Error::new(cause).in_file(output))?,
        )?;
    } else {
        loaded.model.save(output)?;
    }
    Ok(if command.json { report(output, 0, None, true) } else { String::new() })
}
