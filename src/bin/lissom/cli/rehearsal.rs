//! Gets the device ready while a file is read. For a CAD file, compiling the stages takes as long as reading does.

use std::path::Path;
use std::sync::mpsc;

use lissom::glam::DVec3;
use lissom::spline::{Curve, Surface};
use lissom::{Detail, Gpu, Mesh, Model, Result};

use super::{read, warn};
use crate::settings::{ModelOptions, Opened, PartOptions};

/// Opens a model, prints its warnings, and opens a device. `is_adaptive` says whether the detail will be other than a level.
pub(super) fn open_with_gpu(
    options: &ModelOptions,
    parts: &PartOptions,
    path: &Path,
    is_adaptive: bool,
) -> Result<(Opened, Gpu)> {
    let (sender, is_underway) = mpsc::sync_channel(1);
    std::thread::scope(|scope| {
        let device = scope.spawn(move || {
            let gpu = Gpu::headless()?;
            if is_underway.recv() == Ok(true) {
                rehearse(&gpu, if is_adaptive { Detail::Tolerance(1.0) } else { Detail::Level(0) })?;
            }
            Ok(gpu)
        });
        // Only a reader that builds faces tells of shares between none and all.
        let listener = sender.clone();
        let opened = read(options, parts, Some(path), move |share| {
            if 0.0 < share && share < 1.0 {
                _ = listener.try_send(true);
            }
        });
        _ = sender.try_send(false);
        let opened = opened?;
        warn(&opened.remarks());
        device.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|gpu| (opened, gpu))
    })
}

/// Tessellates a whole square and a disc, which between them take the stages that a CAD body does.
fn rehearse(gpu: &Gpu, detail: Detail) -> Result<()> {
    let square = Surface::bezier([1, 1], &[DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::X + DVec3::Y])?;
    let mut model = Model::default();
    model.add_surface(&square, &[], &[])?;
    model.add_surface(&square, &[Curve::circle(DVec3::new(0.5, 0.5, 0.0), DVec3::Z, 0.25)?], &[])?;
    Mesh::tessellate(gpu, &model, detail).map(drop)
}
