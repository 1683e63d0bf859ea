//! `lissom render`.

use lissom::{Canvas, Error, Gpu, Tessellation};

use super::arguments::RenderCommand;
use super::{Failure, Outcome, open, report, warn};
use crate::settings::{across_ground, has_cad_faces};

pub(super) fn run(command: &RenderCommand) -> Outcome {
    let output = &command.output;
    if !output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        return Err(Failure::Usage(Error::new("a picture is written as .png").in_file(output)));
    }
    let scene = open(&command.model, &command.parts, command.file.as_deref())?.scene;
    let size = command.camera.size();
    let camera = command.camera.camera(&scene, size);
    let view = camera.view(size);
    let mut style = command.look.style(across_ground(&scene, camera.up));
    style.edges |= command.look.has_edges_by_default() && has_cad_faces(&scene);
    style.shadows |= command.look.show.is_none();
    style.pull = command.look.pull.unwrap_or(camera.up);

    let gpu = Gpu::headless()?;
    let mut tessellation = Tessellation::empty(&gpu);
    tessellation.set_scene(&scene, command.detail.detail(view))?;
    let picture = Canvas::new(&gpu).picture(&mut tessellation, &view, &style, command.look.background())?;
    let statistics = pollster::block_on(tessellation.statistics())?;
    scene.write_file(output, &picture.to_png()?)?;
    if statistics.is_coarsened {
        warn(&["the view would take more triangles than its budget, so the surface is coarser than asked"]);
    }
    Ok(report(output, statistics.triangles, Some(gpu.adapter_name()), command.json))
}
