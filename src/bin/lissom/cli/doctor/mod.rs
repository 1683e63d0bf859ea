//! `lissom doctor`. Each line is printed as soon as it is known, so that a driver which crashes leaves a report too.

mod checks;
#[cfg(test)]
mod tests;

use std::io::Write;

use checks::{CHECKS, Engine};
use lissom::{Canvas, Detail, Error, Gpu, Mesh, Result, Scene, Style, Tessellation, View};

use super::{Outcome, table};
use crate::settings::with_commas;

pub(super) fn run() -> Outcome {
    let out = &mut std::io::stdout();
    _ = writeln!(out, "lissom {} on {} {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH);
    let adapter = Gpu::adapter(&Gpu::instance(), None)?;
    _ = writeln!(out, "{}", describe(&adapter));
    examine(&Gpu::open(&adapter)?, out)?;
    Ok("\nlissom is right on this adapter.\n".into())
}

fn describe(adapter: &lissom::wgpu::Adapter) -> String {
    let (info, limits) = (adapter.get_info(), adapter.limits());
    let mebibytes = |bytes: u64| format!("{} MiB", with_commas(bytes >> 20));
    let rows = [
        ("adapter", format!("{} ({:?}, {:04x}:{:04x})", info.name, info.device_type, info.vendor, info.device)),
        ("back end", format!("{:?}", info.backend)),
        ("driver", format!("{} {}", info.driver, info.driver_info).trim().into()),
        ("largest buffer", mebibytes(limits.max_buffer_size)),
        ("largest binding", mebibytes(limits.max_storage_buffer_binding_size)),
        ("storage buffers", format!("{} per stage", limits.max_storage_buffers_per_shader_stage)),
        ("largest texture", format!("{} pixels", with_commas(limits.max_texture_dimension_2d.into()))),
        ("largest workgroup", format!("{} threads", with_commas(limits.max_compute_invocations_per_workgroup.into()))),
    ];
    table(&rows.map(|(name, value)| (name.into(), value)))
}

/// Runs every check, and writes a line for each.
fn examine(engine: &dyn Engine, out: &mut dyn Write) -> Result<()> {
    let width = CHECKS.iter().map(|check| check.name.len()).max().unwrap_or(0);
    let mut failures = 0;
    for check in CHECKS {
        let (is_right, finding) = match (check.error)(engine) {
            Ok(error) => (error <= check.allowed, format!("off by {error:.1e}, of {:.0e} allowed", check.allowed)),
            Err(error) => (false, error.to_string()),
        };
        failures += usize::from(!is_right);
        _ = writeln!(out, "{:5}  {:width$}  {finding}", if is_right { "ok" } else { "WRONG" }, check.name);
    }
    if failures > 0 {
        return Err(Error::new(format!(
            "{failures} of {} checks failed, so lissom cannot be trusted on this adapter. Please report all of the \
             above. A newer driver, or another WGPU_BACKEND or WGPU_POWER_PREF, may help",
            CHECKS.len()
        )));
    }
    Ok(())
}

impl Engine for Gpu {
    fn mesh(&self, scene: &Scene, detail: Detail) -> Result<Mesh> {
        Mesh::of_scene(self, scene, detail)
    }

    fn pixels(&self, scene: &Scene, view: &View, style: &Style) -> Result<Vec<[u8; 4]>> {
        let mut tessellation = Tessellation::empty(self);
        tessellation.set_scene(scene, Detail::Pixels(0.25, *view))?;
        let picture = Canvas::new(self).picture(&mut tessellation, view, style, [0; 4])?;
        Ok(picture.rgba().as_chunks().0.to_vec())
    }
}
