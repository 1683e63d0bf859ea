//! `lissom render`.

use super::arguments::RenderCommand;
use super::{Failure, Outcome, load, report};
use crate::formats::extension;
use crate::rendering::{save_png, take_picture};
use crate::{Detail, Error, Gpu, Tessellation};

pub(super) fn run(command: &RenderCommand) -> Outcome {
    if extension(&command.output) != "png" {
        return Err(Failure::Usage(Error::new("a picture is written as .png").in_file(&command.output)));
    }
    let model = load(&command.model, command.file.as_deref())?;
    let size = command.camera.size();
    let camera = command.camera.camera(&model, size);
    let view = camera.view(size);

    let gpu = Gpu::headless()?;
    let mut tessellation = Tessellation::empty(&gpu, &model)?;
    let level = command.detail.level.unwrap_or_else(|| tessellation.highest_level_within(300_000));
    tessellation.set_detail(Detail::Level(level))?;
    let picture =
        take_picture(&gpu, &mut tessellation, &view, &command.look.style(camera.up), command.look.background())?;
    save_png(&picture, &command.output)?;
    Ok(report(&command.output, tessellation.triangle_count()?, Some(gpu.adapter_name()), command.json))
}
