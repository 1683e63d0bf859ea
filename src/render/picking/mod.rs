//! Finds the edge, vertex, face or control point at a pixel. What the surface hides is picked only on request.
//!
//! The [`depth`] of the very triangles that a frame shows is read back from its canvas, so nothing is drawn again. The
//! control geometry does not lie on those triangles, so it is [`search`]ed on the CPU, through trees of [`boxes`], and
//! whatever is near the pixel is then tested against the depth. A [`probe`] goes on from there to the exact surface.

mod boxes;
mod depth;
mod element;
mod index;
mod probe;
#[cfg(test)]
mod probe_tests;
mod search;
mod snap;
#[cfg(test)]
mod tests;

use depth::DepthMap;
pub use element::{Element, Pick};
use glam::{DVec2, DVec3};
use index::Index;
pub use probe::Probe;
use probe::Prober;
use search::Search;

use super::canvas::Canvas;
use crate::Result;
use crate::geometry::Revision;
use crate::gpu::block_on;
use crate::scene::Instance;

/// Finds what a frame of a [`Canvas`] shows at a pixel. Pixels count from the top left.
///
/// Only [`prepare`](Self::prepare) uses the GPU. Until it has been called, nothing is found.
#[derive(Default)]
pub struct Picker {
    prepared: Option<Prepared>,
}

struct Prepared {
    frame: Revision,
    scene: Revision,
    index: Index,
    depth: DepthMap,
}

impl Picker {
    /// Reads the depth of the frame that `canvas` painted last, and waits for it. The cost follows the pixels, and not
    /// the triangles. It returns at once if that frame has been read already.
    ///
    /// # Errors
    /// If the frame has more than 2²⁵ pixels, or the device fails. Nothing is then found.
    pub fn prepare(&mut self, canvas: &Canvas) -> Result<()> {
        block_on(self.prepare_async(canvas))
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`prepare`](Self::prepare).
    pub async fn prepare_async(&mut self, canvas: &Canvas) -> Result<()> {
        let known = self.prepared.take();
        let Some(frame) = &canvas.frame else { return Ok(()) };
        let index = match known {
            Some(known) if known.frame == frame.revision => {
                self.prepared = Some(known);
                return Ok(());
            }
            Some(known) if known.scene == frame.scene_revision => known.index,
            _ => Index::new(&frame.scene),
        };
        let depth = DepthMap::read(&canvas.gpu, frame).await?;
        self.prepared = Some(Prepared { frame: frame.revision, scene: frame.scene_revision, index, depth });
        Ok(())
    }

    /// The point of the surface that a pixel shows, in the world's frame.
    pub fn point_at(&self, pixel: DVec2) -> Option<DVec3> {
        self.prepared.as_ref()?.depth.point_at(pixel)
    }

    /// The point of the exact surface that is nearest to what a pixel shows. Where parts touch, it is on the one that
    /// faces the eye.
    ///
    /// None where no surface is near what is shown: on the cap of a section, and on parts of a curved surface that is
    /// drawn coarser than level 2.
    pub fn probe(&self, pixel: DVec2) -> Option<Probe> {
        self.prober(pixel)?.probe()
    }

    /// The instance that a pixel shows. Where there is no [`probe`](Self::probe), as on the cap of a section, it is the
    /// smallest whose box holds the point.
    pub fn instance_at(&self, pixel: DVec2) -> Option<Instance> {
        let mut prober = self.prober(pixel)?;
        prober.probe().map(|probe| probe.instance).or_else(|| prober.smallest_around())
    }

    /// A point to measure from, in the world's frame. It is the nearest visible corner of spline faces, or vertex of a
    /// plain mesh, within `reach` pixels. Failing that it is the nearest such point of a spline face's boundary, and
    /// failing that the [`probe`](Self::probe)'s. A seam, where a face meets itself, is no boundary.
    pub fn snap(&self, pixel: DVec2, reach: f64) -> Option<DVec3> {
        self.search()?.snap(pixel, reach).or_else(|| Some(self.probe(pixel)?.point))
    }

    /// The nearest visible vertex or control point within `reach` pixels, or else the nearest edge, or else the face.
    pub fn at(&self, pixel: DVec2, reach: f64) -> Option<Pick> {
        self.search()?.at(pixel, reach)
    }

    /// The visible control points inside the box with these opposite corners, and the cages' visible edges that are
    /// wholly inside it, or with `takes_vertices` their vertices. Each comes once, in order, with the nearest
    /// instance that shows it. Of a shape with hundreds of instances in the box, only the nearer are searched.
    pub fn inside(&self, corners: [DVec2; 2], takes_vertices: bool) -> Vec<Pick> {
        self.search().map(|search| search.inside(corners, takes_vertices)).unwrap_or_default()
    }

    /// The same as [`at`](Self::at) for an X-ray, in which the surface hides nothing.
    pub fn at_through(&self, pixel: DVec2, reach: f64) -> Option<Pick> {
        self.search_through()?.at(pixel, reach)
    }

    /// The same as [`inside`](Self::inside) for an X-ray, in which the surface hides nothing.
    pub fn inside_through(&self, corners: [DVec2; 2], takes_vertices: bool) -> Vec<Pick> {
        self.search_through().map(|search| search.inside(corners, takes_vertices)).unwrap_or_default()
    }

    /// Whether `point`, which lies on an element and is in its shape's frame, can be seen in that instance. An element
    /// in a hollow shows through the surface just over it, as it does in the cage's overlay. Nothing hides a point
    /// outside the picture.
    pub fn shows(&self, pick: Pick, point: DVec3) -> bool {
        self.search().is_some_and(|search| search.shows(pick, point))
    }

    fn search(&self) -> Option<Search<'_>> {
        let Prepared { index, depth, .. } = self.prepared.as_ref()?;
        Some(Search { index, depth, sees_through: false })
    }

    fn search_through(&self) -> Option<Search<'_>> {
        Some(Search { sees_through: true, ..self.search()? })
    }

    fn prober(&self, pixel: DVec2) -> Option<Prober<'_>> {
        let Prepared { index, depth, .. } = self.prepared.as_ref()?;
        Prober::new(index, depth, pixel)
    }
}
