//! `lissom bench`. Every time is a median of wall-clock milliseconds until the GPU has finished.

use std::time::Instant;

use glam::DVec2;
use lissom::{Cage, Camera, Canvas, Detail, Gpu, Picker, Result, Scene, Style, Tessellation, printable};
use serde_json::json;

use super::arguments::BenchCommand;
use super::bench_edits::{with_everything_changed, with_one_edit};
use super::{Outcome, open, table};
use crate::settings::{CameraOptions, with_commas};

const RUNS: usize = 7;

pub(super) fn run(command: &BenchCommand) -> Outcome {
    let scene = open(&command.model, Some(&command.file))?.scene;
    let gpu = Gpu::headless()?;
    let detail = Detail::Level(command.level);
    let tessellate = || {
        let mut tessellation = Tessellation::empty(&gpu);
        tessellation.set_scene(&scene, detail).map_err(|error| error.in_file(&command.file))?;
        gpu.wait().map(|()| tessellation)
    };
    // This compiles the pipelines.
    tessellate()?;

    let load_ms = median(|_| command.model.open(Some(&command.file)))?;
    let first_ms = median(|_| {
        // Reading a file connects its faces, but that is work for the first picture too, so it is done again here.
        for cage in scene.cages() {
            std::hint::black_box(Cage::new(cage.points().iter().copied(), cage.faces())?);
        }
        tessellate()
    })?;

    let mut tessellation = tessellate()?;
    let mut show = |scene: &Scene| tessellation.set_scene(scene, detail).and_then(|()| gpu.wait());
    let mut time_updates = |other: &Scene| {
        show(&scene)?;
        median(|run| show(if run % 2 == 0 { other } else { &scene }))
    };
    let all_changed = with_everything_changed(&scene)?;
    let retessellate_ms = time_updates(&all_changed)?;
    let edit_ms = time_updates(&with_one_edit(&scene)?)?;
    let (gpu_bytes, triangles) = (tessellation.gpu_bytes(), tessellation.triangle_count()?);
    let vertices = tessellation.vertex_count(command.level);
    let passes = time_passes(&mut tessellation, [&all_changed, &scene], detail)?;
    drop(tessellation);

    let times = [
        ("load_ms", load_ms),
        ("first_ms", first_ms),
        ("retessellate_ms", retessellate_ms),
        ("edit_ms", edit_ms),
        ("pick_ms", time_picking(&gpu, &scene)?),
    ];
    let rounded = |(key, ms): &(&str, f64)| (key.to_string(), json!((ms * 1e3).round() / 1e3));
    if command.json {
        let mut result = json!({
            "adapter": gpu.adapter_name(), "level": command.level,
            "vertices": vertices, "triangles": triangles, "gpu_bytes": gpu_bytes,
        });
        times.iter().map(rounded).for_each(|(key, value)| result[key] = value);
        result["passes_ms"] = serde_json::Value::Object(passes.iter().map(rounded).collect());
        return Ok(format!("{result}\n"));
    }
    let name = command.file.file_name().unwrap_or_default().to_string_lossy();
    let mut rows = vec![
        ("lissom".into(), env!("CARGO_PKG_VERSION").into()),
        ("adapter".into(), format!("{} ({})", gpu.adapter_name(), gpu.device().adapter_info().backend)),
        ("model".into(), format!("{} at level {}", printable(&name), command.level)),
        ("vertices".into(), with_commas(vertices)),
        ("triangles".into(), with_commas(triangles)),
        (
            "gpu_bytes".into(),
            format!("{} ({:.1} to a vertex)", with_commas(gpu_bytes), gpu_bytes as f64 / vertices.max(1) as f64),
        ),
    ];
    rows.extend(times.map(|(key, ms)| (key.into(), format!("{ms:.2}"))));
    rows.push(("M vertices/s".into(), format!("{:.1}", vertices as f64 / retessellate_ms / 1e3)));
    rows.extend(passes.iter().map(|(stage, ms)| (format!("  {stage}"), format!("{ms:.2} ms"))));
    Ok(table(&rows))
}

/// Each stage's time in an update that changes everything. Empty on a device with no timestamps.
fn time_passes(
    tessellation: &mut Tessellation,
    scenes: [&Scene; 2],
    detail: Detail,
) -> Result<Vec<(&'static str, f64)>> {
    let runs = scenes.into_iter().cycle().take(RUNS).map(|scene| tessellation.profile(scene, detail));
    let runs = runs.collect::<Result<Vec<_>>>()?;
    let times_of = |stage| runs.iter().flatten().filter(|pass| pass.0 == stage).map(|pass| pass.1).collect();
    Ok(runs.first().into_iter().flatten().map(|&(stage, _)| (stage, middle(times_of(stage)))).collect())
}

/// Picks in two frames by turns, so that each is new, as after the camera has moved. The cost does not depend on the
/// triangles, so the frames have the fewest.
fn time_picking(gpu: &Gpu, scene: &Scene) -> Result<f64> {
    let size = CameraOptions::default().size();
    let view = Camera::framing_scene(scene, size).view(size);
    let mut tessellation = Tessellation::empty(gpu);
    tessellation.set_scene(scene, Detail::Level(0))?;
    let mut canvases = [Canvas::new(gpu), Canvas::new(gpu)];
    for canvas in &mut canvases {
        canvas.paint(&mut tessellation, &view, &Style::default(), [0; 4])?;
    }
    gpu.wait()?;
    let mut picker = Picker::default();
    median(|run| {
        picker.prepare(&canvases[run % 2])?;
        Ok(picker.at(DVec2::new(580.0 + 20.0 * run as f64, 360.0), 8.0))
    })
}

fn middle(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// What `work` returns is dropped after the clock has stopped.
fn median<T>(mut work: impl FnMut(usize) -> Result<T>) -> Result<f64> {
    let mut times = Vec::new();
    for run in 0..RUNS {
        let start = Instant::now();
        let _result = work(run)?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    Ok(middle(times))
}
