//! `lissom render`.

use super::arguments::RenderCommand;
use super::{Failure, Outcome, load, report, tell};
use crate::export::{check_is_not, save_png};
use crate::io::extension;
use crate::render::take_picture;
use crate::{Error, Gpu, Tessellation};

pub(super) fn run(command: &RenderCommand) -> Outcome {
    if extension(&command.output) != "png" {
        return Err(Failure::Usage(Error::new("a picture is written as .png").in_file(&command.output)));
    }
    let model = load(&command.model, command.file.as_deref())?;
    let textures = model.looks.materials.iter().filter_map(|material| Some(&material.texture.as_ref()?.path));
    command.file.iter().chain(textures).try_for_each(|source| check_is_not(source, &command.output))?;
    let size = command.camera.size();
    let camera = command.camera.camera(&model, size);
    let view = camera.view(size);

    let gpu = Gpu::headless()?;
    let mut tessellation = Tessellation::new(&gpu, &model, command.detail.detail(view))?;
    let style = command.look.style(model.across_ground(camera.up));
    let picture = take_picture(&gpu, &mut tessellation, &view, &style, command.look.background())?;
    save_png(&picture, &command.output)?;
    let totals = pollster::block_on(tessellation.statistics())?;
    if totals.is_coarsened {
        tell("warning", &"the view would take more triangles than its budget, so the surface is coarser than asked");
    }
    Ok(report(&command.output, totals.triangles, Some(gpu.adapter_name()), command.json))
}
