//! `lissom bench`. Every time is a median of wall-clock milliseconds until the GPU has finished.

use std::time::Instant;

use serde_json::json;

use super::arguments::BenchCommand;
use super::{Outcome, load, table, with_commas};
use crate::error::printable;
use crate::geometry::free_form::Spline;
use crate::geometry::{Edge, EdgeKind};
use crate::picking::{Cover, Picker, Visibility};
use crate::scene::Model;
use crate::view::Camera;
use crate::{Detail, Gpu, INFINITELY_SHARP, Result, Tessellation};

const RUNS: usize = 7;

pub(super) fn run(command: &BenchCommand) -> Outcome {
    let model = load(&command.model, Some(&command.file))?;
    let gpu = Gpu::headless()?;
    let detail = Detail::Level(command.level);
    let in_file = |error: crate::Error| error.in_file(&command.file);
    // This compiles the pipelines.
    Tessellation::new(&gpu, &model, detail).map_err(in_file)?;
    gpu.wait()?;

    let load_ms = median(|_| command.model.load(Some(&command.file)))?;
    let first_ms = median(|_| {
        // Reading a file connects its faces, but that is work for the first picture too, so it is done again here.
        model.cages.iter().for_each(|cage| drop(std::hint::black_box(cage.topology.connected_again())));
        let tessellation = Tessellation::new(&gpu, &model, detail)?;
        gpu.wait().map(|()| tessellation)
    })?;

    let mut tessellation = Tessellation::new(&gpu, &model, detail)?;
    let mut time_updates = |other: &Model| {
        tessellation.update(&model)?;
        gpu.wait()?;
        median(|run| tessellation.update(if run % 2 == 0 { other } else { &model }).and_then(|()| gpu.wait()))
    };
    let all_changed = with_everything_changed(&model)?;
    let retessellate_ms = time_updates(&all_changed)?;
    let edit_ms = time_updates(&with_one_edit(&model)?)?;
    let (gpu_bytes, triangles) = (tessellation.gpu_bytes(), tessellation.triangle_count()?);
    let vertices = tessellation.vertex_count(command.level);

    let passes = time_passes(detail, &mut tessellation, [&all_changed, &model])?;

    // A new view each time, as after the camera has moved, which is the slowest case.
    let (cover, size) = (Cover::new(&model).into(), [1280, 720]);
    let view = Camera::framing(&model, size).view(size);
    let pick_ms = median(|run| {
        let picker = Picker { model: &model, view, visibility: &Visibility::new(&cover, view) };
        Ok(picker.at(glam::DVec2::new(580.0 + 20.0 * run as f64, 360.0), 8.0))
    })?;

    let times = [
        ("load_ms", load_ms),
        ("first_ms", first_ms),
        ("retessellate_ms", retessellate_ms),
        ("edit_ms", edit_ms),
        ("pick_ms", pick_ms),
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
        ("adapter".into(), format!("{} ({})", gpu.adapter_name(), gpu.device.adapter_info().backend)),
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
    detail: Detail,
    tessellation: &mut Tessellation,
    models: [&Model; 2],
) -> Result<Vec<(&'static str, f64)>> {
    let mut runs = Vec::new();
    for model in models.into_iter().cycle().take(RUNS) {
        runs.push(tessellation.profile(&model.into(), detail)?);
    }
    let times_of = |stage| runs.iter().flatten().filter(|pass| pass.0 == stage).map(|pass| pass.1).collect();
    Ok(runs.first().into_iter().flatten().map(|&(stage, _)| (stage, middle(times_of(stage)))).collect())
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

/// Every point moved and every semi-sharp crease softened, each a little, so that nothing can be kept.
fn with_everything_changed(model: &Model) -> Result<Model> {
    let mut changed = model.clone();
    let shift = glam::DVec3::splat(1e-3 * model.bounds().diagonal());
    for (cage, original) in changed.cages.iter_mut().zip(&model.cages) {
        (0..).zip(original.points()).try_for_each(|(vertex, point)| cage.set_point(vertex, point + shift))?;
        for edge in original.crease_edges() {
            cage.set_edge(edge, original.crease(edge).map(|s| if s < INFINITELY_SHARP { 0.99 * s } else { s }));
        }
    }
    for (index, spline) in model.splines.all().iter().enumerate() {
        let mut form = spline.form().clone();
        form.points.iter_mut().for_each(|point| point.position *= 1.001);
        changed.splines.set(index, Spline::new(form)?);
    }
    Ok(changed)
}

/// A new sharpness for an inner edge from the middle of the first cage, or else one control point moved.
fn with_one_edit(model: &Model) -> Result<Model> {
    let mut changed = model.clone();
    if let Some(cage) = changed.cages.first_mut() {
        let inner: Vec<Edge> =
            cage.topology.edges().filter(|&edge| cage.topology.edge_kind(edge) == EdgeKind::Interior).collect();
        if let Some(&edge) = inner.get(inner.len() / 2) {
            cage.set_edge(edge, Some(if cage.crease(edge) == Some(2.5) { 1.5 } else { 2.5 }));
        }
    } else if let Some(spline) = model.splines.all().first() {
        let mut form = spline.form().clone();
        let middle = (form.points.len() / form.width() / 2) * form.width() + form.width() / 2;
        form.points[middle].position += 1e-3 * model.bounds().diagonal();
        changed.splines.set(0, Spline::new(form)?);
    }
    Ok(changed)
}
