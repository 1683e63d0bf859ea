//! Joins the tessellator's stream of triangles to the writer of a file format.

mod open_edges;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::open_edges::OpenEdges;
use crate::error::{Result, Warning, Warnings, bail};
use crate::geometry::MeshChunk;
use crate::gpu::{Gpu, block_on};
use crate::io::{Contents, FileSystem, Frame, MeshFormat, MeshJob, Output, Precision, exporter, exporter_with};
use crate::scene::Scene;
use crate::tessellate::{Attribute, Detail, Stream};

/// What [`Scene::export`] wrote, or would write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// How many triangles the file shows, with those of every instance.
    pub triangles: u64,
    /// How many straight segments its curves have, counted in the same way.
    pub segments: u64,
    /// How many of the triangles' edges have no opposite edge, once vertices at one position are merged. It is counted
    /// in the same way, and is 0 for a closed solid.
    pub open_edges: u64,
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
        progress: impl FnMut(u64, u64),
    ) -> Result<Exported> {
        block_on(FileSystem::DISK.export_async(self, gpu, path, detail, progress))
    }

    /// The counts and warnings that [`export`](Self::export) would give for a file with this extension, such as `stl`.
    /// It tessellates each shape once, and writes nothing.
    ///
    /// # Errors
    /// As for [`export`](Self::export), but for what only writing shows: a fault of the file or the disk, or a GLB
    /// whose vertices and textures take it past 4 GiB.
    pub fn preview_export(&self, gpu: &Gpu, extension: &str, detail: Detail) -> Result<Exported> {
        block_on(self.preview_export_async(gpu, extension, detail))
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`preview_export`](Self::preview_export).
    pub async fn preview_export_async(&self, gpu: &Gpu, extension: &str, detail: Detail) -> Result<Exported> {
        let format = exporter_with(&extension.trim_start_matches('.').to_ascii_lowercase())?;
        detail.check()?;
        let mut warnings = Warnings::default();
        // Rounding collapses other triangles in each instance.
        let frame = if format.1.is_single_precision { format.1.frame } else { Frame::Shape };
        let exported = self.plan(gpu, format, detail, &mut warnings).await?.run(frame, &mut |_| Ok(())).await?;
        Ok(Exported { warnings: warnings.into_list(), ..exported })
    }

    async fn plan<'a>(
        &'a self,
        gpu: &Gpu,
        (name, format): (&str, &'a MeshFormat),
        mut detail: Detail,
        warnings: &mut Warnings,
    ) -> Result<Plan<'a>> {
        if !format.holds.curves && !self.has_area() {
            let cause = if self.instances().is_empty() { "shows nothing" } else { "is all curves" };
            bail!(Unsupported: "the model {cause}, which {name} cannot hold");
        }
        let tolerance = if let Detail::Tolerance(tolerance) = detail { Some(tolerance) } else { None };
        let precision = Precision::new(self, tolerance);
        if format.is_single_precision {
            detail = precision.allow_for_rounding(name, warnings)?.map_or(detail, Detail::Tolerance);
        }

        let stream = Stream::new(gpu, self, detail).await?;
        if format.frame == Frame::World {
            stream.check_placed_count()?;
        }
        let has = self.contents(&stream);
        has.warn_of_losses(name, format.holds, warnings);
        if let Some(time) = self.time() {
            warnings.note("animation", format_args!("the animation is left out; this is the pose at time {time}"));
        }
        let job = MeshJob {
            scene: self,
            triangles: if format.frame == Frame::Shape { stream.triangles() } else { stream.placed_triangles() },
            has_curves: has.curves && format.holds.curves,
            has_uvs: has.uvs && format.holds.uvs,
            has_colours: has.colours && format.holds.colours,
            precision,
        };
        (format.check)(job, warnings)?;
        Ok(Plan { format, job, stream })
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

impl FileSystem {
    /// Does here what [`Scene::export`] does on the disk, without blocking.
    ///
    /// # Errors
    /// As for [`Scene::export`].
    pub async fn export_async(
        &self,
        scene: &Scene,
        gpu: &Gpu,
        path: impl AsRef<Path>,
        detail: Detail,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Exported> {
        let path = path.as_ref();
        let (name, format) = exporter(path)?;
        detail.check()?;
        let mut warnings = Warnings::default();
        let write = async {
            let mut output = Output::new(self, path, &scene.sources.files)?;
            let plan = scene.plan(gpu, (name, format), detail, &mut warnings).await?;
            let mut writer = (format.start)(plan.job, &mut output)?;
            let (mut written, total) = (0, plan.job.triangles);
            progress(0, total);
            let take = &mut |chunk: &MeshChunk| {
                writer.write(chunk, chunk.node, &mut output)?;
                written += chunk.triangles.len() as u64;
                progress(written, total);
                Ok(())
            };
            let exported = plan.run(format.frame, take).await?;
            writer.finish(&mut output)?;
            output.commit().map(|()| exported)
        };
        let exported = write.await.map_err(|error| error.in_file(path))?;
        Ok(Exported { warnings: warnings.in_file(path), ..exported })
    }
}

/// An export that its format has accepted, before any triangle is made.
struct Plan<'a> {
    format: &'a MeshFormat,
    job: MeshJob<'a>,
    stream: Stream,
}

impl Plan<'_> {
    /// Hands over every chunk in `frame`, and counts what they hold. The counts are the same in either frame.
    async fn run(self, frame: Frame, take: &mut dyn FnMut(&MeshChunk) -> Result<()>) -> Result<Exported> {
        let Self { format, job, stream } = self;
        let attributes = [job.has_uvs.then_some(Attribute::Uv), job.has_colours.then_some(Attribute::Colour)];
        let attributes: Vec<Attribute> = attributes.into_iter().flatten().collect();
        let (mut triangles, instances) = (stream.placed_triangles(), job.scene.instance_counts());
        let (mut segments, mut open_edges) = (0, OpenEdges::new(job.scene, format.is_single_precision));
        let count = &mut |chunk: &MeshChunk| {
            if job.has_curves {
                let copies = if frame == Frame::Shape { instances[chunk.shape] } else { 1 };
                segments += chunk.segments.len() as u64 * copies as u64;
            }
            if format.is_single_precision {
                triangles -= (chunk.triangles.len() - chunk.triangles_in_single_precision().count()) as u64;
            }
            open_edges.add(chunk);
            take(chunk)
        };
        match frame {
            Frame::Shape => stream.for_each_chunk(&attributes, count).await?,
            Frame::World => stream.for_each_placed_chunk(&attributes, count).await?,
        }
        Ok(Exported { triangles, segments, open_edges: open_edges.count(), warnings: Vec::new() })
    }
}
