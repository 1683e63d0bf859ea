//! `lissom bench`. Every time is a median of wall-clock milliseconds until the GPU has finished.

use glam::DVec2;
use lissom::{Cage, Camera, Canvas, Detail, Gpu, Picker, Result, Scene, Scheme, Style, Tessellation, printable};
use serde_json::{Value, json};

use super::arguments::BenchCommand;
use super::bench_edits::{with_everything_changed, with_one_edit};
use super::bench_frames::Frames;
use super::timing::{Stages, median_of, stage_medians};
use super::{Outcome, open, table};
use crate::settings::{CameraOptions, with_commas};

const RUNS: usize = 7;

struct Figures {
    counts: Vec<(&'static str, u64)>,
    times: Vec<(&'static str, f64)>,
    /// For some of the times, the share of each stage.
    stages: Vec<(&'static str, Stages)>,
}

pub(super) fn run(command: &BenchCommand) -> Outcome {
    let scene = open(&command.model, &command.parts, Some(&command.file))?.scene;
    let (gpu, size) = (Gpu::headless()?, command.camera.size());
    let camera = command.camera.camera(&scene, size);
    let detail =
        command.pixels.map_or(Detail::Level(command.level), |pixels| Detail::Pixels(pixels, camera.view(size)));
    let mut figures = measure(command, &gpu, &scene, detail)?;
    let frames = command.pixels.map(|pixels| Frames { gpu: &gpu, scene: &scene, camera, size, pixels });
    let motions = frames.as_ref().map_or(Ok(Vec::new()), Frames::motions)?;
    let motions = || frames.iter().flat_map(|frames| motions.iter().map(move |(key, motion)| (frames, *key, motion)));
    // Stages come first, since lavapipe's timestamps are wrong once anything has been drawn.
    for (frames, key, motion) in motions() {
        figures.stages.push((key, frames.time_stages(motion)?));
    }
    figures.times.push(("pick_ms", time_picking(&gpu, &scene)?));
    for (frames, key, motion) in motions() {
        figures.times.push((key, frames.time(motion)?));
    }
    Ok(if command.json { as_json(command, &gpu, &figures) } else { as_table(command, &gpu, &figures) })
}

fn measure(command: &BenchCommand, gpu: &Gpu, scene: &Scene, detail: Detail) -> Result<Figures> {
    let tessellate = || {
        let mut tessellation = Tessellation::empty(gpu);
        tessellation.set_scene(scene, detail).map_err(|error| error.in_file(&command.file))?;
        gpu.wait().map(|()| tessellation)
    };
    // This compiles the pipelines.
    tessellate()?;

    let load_ms = median_of(RUNS, |_| command.model.open(Some(&command.file)))?;
    let first_ms = median_of(RUNS, |_| {
        // A cage finds its edges once, but that is work for the first picture too, so it is done again here.
        for cage in scene.cages().filter(|cage| cage.scheme() != Scheme::None) {
            std::hint::black_box(Cage::new(cage.points().iter().copied(), cage.faces())?.edges().count());
        }
        tessellate()
    })?;

    let mut tessellation = tessellate()?;
    let first = pollster::block_on(tessellation.statistics())?;
    let mut show = |scene: &Scene| tessellation.set_scene(scene, detail).and_then(|()| gpu.wait());
    let mut time_updates = |other: &Scene| {
        show(scene)?;
        median_of(RUNS, |run| show(if run % 2 == 0 { other } else { scene }))
    };
    let all_changed = with_everything_changed(scene)?;
    let retessellate_ms = time_updates(&all_changed)?;
    let edit_ms = time_updates(&with_one_edit(scene)?)?;

    let vertices = if command.pixels.is_some() { first.vertices } else { tessellation.vertex_count(command.level) };
    let mut counts =
        vec![("vertices", vertices), ("triangles", first.triangles), ("gpu_bytes", tessellation.gpu_bytes())];
    // One more draws the frame.
    counts.extend(command.pixels.map(|_| ("passes", first.passes + 1)));
    let updates = [&all_changed, scene].into_iter().cycle().take(RUNS);
    let stages = stage_medians(updates.map(|scene| tessellation.profile(scene, detail)))?;
    drop(tessellation);

    let times =
        vec![("load_ms", load_ms), ("first_ms", first_ms), ("retessellate_ms", retessellate_ms), ("edit_ms", edit_ms)];
    Ok(Figures { counts, times, stages: vec![("retessellate_ms", stages)] })
}

fn as_json(command: &BenchCommand, gpu: &Gpu, figures: &Figures) -> String {
    let rounded = |(key, ms): &(&str, f64)| (key.to_string(), json!((ms * 1e3).round() / 1e3));
    let mut result = json!({ "adapter": gpu.adapter_name() });
    match command.pixels {
        Some(pixels) => result["pixels"] = json!(pixels),
        None => result["level"] = json!(command.level),
    }
    figures.counts.iter().for_each(|&(key, count)| result[key] = json!(count));
    figures.times.iter().map(rounded).for_each(|(key, value)| result[key] = value);
    for (of, stages) in figures.stages.iter().filter(|(of, _)| *of != "draw_ms") {
        let key = if *of == "retessellate_ms" { "passes_ms".into() } else { of.replace("_ms", "_passes_ms") };
        result[key] = Value::Object(stages.iter().map(rounded).collect());
    }
    format!("{result}\n")
}

fn as_table(command: &BenchCommand, gpu: &Gpu, figures: &Figures) -> String {
    let name = command.file.file_name().unwrap_or_default().to_string_lossy();
    let detail = command.pixels.map_or(format!("level {}", command.level), |pixels| format!("{pixels} pixels"));
    let mut rows = vec![
        ("lissom".into(), env!("CARGO_PKG_VERSION").into()),
        ("adapter".into(), format!("{} ({})", gpu.adapter_name(), gpu.device().adapter_info().backend)),
        ("model".into(), format!("{} at {detail}", printable(&name))),
    ];
    rows.extend(figures.counts.iter().map(|&(key, count)| (key.into(), with_commas(count))));
    for &(key, ms) in &figures.times {
        let speed = figures.counts[0].1 as f64 / ms / 1e3;
        let value = match key {
            "retessellate_ms" => format!("{ms:.2} ({speed:.1} M vertices/s)"),
            _ => format!("{ms:.2}"),
        };
        rows.push((key.into(), value));
        let stages = figures.stages.iter().filter(|(of, _)| *of == key).flat_map(|(_, stages)| stages);
        rows.extend(stages.map(|(stage, ms)| (format!("  {stage}"), format!("{ms:.2}"))));
    }
    table(&rows)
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
    median_of(RUNS, |run| {
        picker.prepare(&canvases[run % 2])?;
        Ok(picker.at(DVec2::new(580.0 + 20.0 * run as f64, 360.0), 8.0))
    })
}
