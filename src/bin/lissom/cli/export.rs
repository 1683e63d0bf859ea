//! `lissom export`.

use lissom::{Detail, Error, FileAction, printable};
use serde_json::json;

use super::arguments::ExportCommand;
use super::rehearsal::open_with_gpu;
use super::{Failure, Outcome, open, progress_bar, warn};
use crate::settings::{DetailOptions, Opened, with_commas};

const DEFAULT_LEVEL: u8 = 3;

pub(super) fn run(command: &ExportCommand) -> Outcome {
    if command.cage { write_cage(command) } else { write_triangles(command) }
}

fn write_triangles(command: &ExportCommand) -> Outcome {
    let ExportCommand { file, output, camera, .. } = command;
    FileAction::Export.check(output).map_err(Failure::Usage)?;
    let is_adaptive = command.detail != DetailOptions::default() && command.detail.level.is_none();
    let (Opened { scene, .. }, gpu) = open_with_gpu(&command.model, &command.parts, file, is_adaptive)?;
    let detail = if command.detail == DetailOptions::default() {
        Detail::Level(DEFAULT_LEVEL)
    } else {
        command.detail.detail(camera.camera(&scene, camera.size()).view(camera.size()))
    };

    let bar = progress_bar("{wide_bar} {human_pos} of {human_len} triangles, {eta} left", 0);
    let exported = scene.export(&gpu, output, detail, |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    });
    bar.finish_and_clear();
    let exported = exported?;
    warn(&exported.warnings);
    if exported.open_edges > 0 && output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("stl")) {
        let (name, edges) = (printable(&output.display().to_string()), with_commas(exported.open_edges));
        warn(&[format!("{name}: the mesh is not closed: it has {edges} open edges, so it may not print as a solid")]);
    }
    Ok(report(command, [exported.triangles, exported.segments, exported.open_edges], Some(gpu.adapter_name())))
}

/// Over its own file, only the lines that the options touch are changed.
fn write_cage(command: &ExportCommand) -> Outcome {
    let output = &command.output;
    FileAction::Save.check(output).map_err(Failure::Usage)?;
    let Opened { scene, file, .. } = open(&command.model, &command.parts, Some(&command.file))?;
    let warnings = match file.filter(|file| file.is_at(output)) {
        Some(_) if !command.parts.is_empty() => {
            let cause = "--only and --hide would take parts out of the model's own file; choose another name";
            return Err(Error::new(cause).in_file(output).into());
        }
        Some(mut own) => own.save(&scene)?,
        None => scene.save(output)?,
    };
    warn(&warnings);
    Ok(if command.json { report(command, [0; 3], None) } else { String::new() })
}

fn report(command: &ExportCommand, [triangles, segments, open_edges]: [u64; 3], adapter: Option<String>) -> String {
    let output = command.output.display().to_string();
    if command.json {
        let facts = json!({
            "output": output,
            "triangles": triangles,
            "segments": segments,
            "open_edges": open_edges,
            "adapter": adapter,
        });
        return format!("{facts}\n");
    }
    let counts = match (triangles, segments) {
        (_, 0) => format!("{} triangles", with_commas(triangles)),
        (0, _) => format!("{} curve segments", with_commas(segments)),
        _ => format!("{} triangles and {} curve segments", with_commas(triangles), with_commas(segments)),
    };
    format!("{}: {counts}\n", printable(&output))
}
