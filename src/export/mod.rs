//! Joins the tessellator's stream of triangles to the writer of a file format.

use std::path::Path;

use crate::error::{Result, Warning, Warnings, bail};
use crate::geometry::MeshChunk;
use crate::gpu::Gpu;
use crate::io::{Contents, Frame, MeshJob, Precision, exporter, write_atomically};
use crate::scene::Scene;
use crate::tessellate::{Attribute, Detail, Stream};

/// What [`Scene::export`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// How many triangles the file shows, with those of every instance.
    pub triangles: u64,
    /// How many straight segments its curves have, counted in the same way.
    pub segments: u64,
    /// What the format could not hold.
    pub warnings: Vec<Warning>,
}

impl Scene {
    /// Tessellates the scene, and writes its triangles as `.obj`, `.ply`, `.stl` or `.glb`. They stream from the GPU to
    /// the disk, so any number take bounded memory. Any earlier file is replaced whole or not at all.
    ///
    /// A GLB is in metres with y up, and keeps the nodes and instances. The others are in the world's coordinates.
    /// `progress` hears how many triangles have been written and how many there will be, first before any is.
    ///
    /// # Errors
    /// If the detail passes a [limit](crate::limits), the format cannot hold the scene or keep the tolerance, the
    /// device fails, the file cannot be written, or it was read as part of the scene.
    pub fn export(
        &self,
        gpu: &Gpu,
        path: impl AsRef<Path>,
        detail: Detail,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Exported> {
        let path = path.as_ref();
        let (name, format) = exporter(path)?;
        detail.check()?;
        let mut warnings = Warnings::default();
        let mut segments = 0;
        let triangles = write_atomically(path, &self.sources.files, |output| {
            if !format.holds.curves && !self.has_area() {
                bail!(Unsupported: "the model is all curves, which {name} cannot hold");
            }
            let tolerance = if let Detail::Tolerance(tolerance) = detail { Some(tolerance) } else { None };
            let precision = Precision::new(self, tolerance);
            let mut detail = detail;
            if format.is_single_precision {
                detail = precision.allow_for_rounding(name, &mut warnings)?.map_or(detail, Detail::Tolerance);
            }

            let stream = Stream::new(gpu, self, detail)?;
            let shown = stream.placed_triangles();
            let has = self.contents(&stream);
            has.warn_of_losses(name, format.holds, &mut warnings);
            if let Some(time) = self.time() {
                warnings.note("animation", format_args!("the animation is left out; this is the pose at time {time}"));
            }
            let job = MeshJob {
                scene: self,
                triangles: if format.frame == Frame::Shape { stream.triangles() } else { shown },
                has_uvs: has.uvs && format.holds.uvs,
                has_colours: has.colours && format.holds.colours,
                precision,
            };
            let attributes = [job.has_uvs.then_some(Attribute::Uv), job.has_colours.then_some(Attribute::Colour)];
            let attributes: Vec<Attribute> = attributes.into_iter().flatten().collect();

            let mut writer = (format.start)(job, output)?;
            writer.warn_of_losses(&mut warnings);
            let mut written = 0;
            let instances = self.instance_counts();
            progress(0, job.triangles);
            let write = &mut |chunk: &MeshChunk| {
                writer.write(chunk, chunk.node, output)?;
                written += chunk.triangles.len() as u64;
                if format.holds.curves {
                    let copies = if format.frame == Frame::Shape { instances[chunk.shape] } else { 1 };
                    segments += chunk.segments.len() as u64 * copies as u64;
                }
                progress(written, job.triangles);
                Ok(())
            };
            match format.frame {
                Frame::Shape => stream.for_each_chunk(&attributes, write)?,
                Frame::World => stream.for_each_placed_chunk(&attributes, write)?,
            }
            writer.finish(output)?;
            Ok(shown)
        })?;
        Ok(Exported { triangles, segments, warnings: warnings.in_file(path) })
    }

    fn contents(&self, stream: &Stream) -> Contents {
        let shown = self.shapes().iter().zip(self.instance_counts()).filter(|(_, instances)| *instances > 0);
        Contents {
            curves: shown.filter_map(|(shape, _)| shape.splines()).any(|splines| splines.curve_count() > 0),
            uvs: stream.has(Attribute::Uv),
            colours: stream.has(Attribute::Colour),
            materials: self.looks.materials.iter().any(|material| material.is_defined),
        }
    }
}
