//! Finds the edge, vertex, face or control point at a pixel. What the surface hides is never picked.
//!
//! The GPU draws the [`depth`] of the very triangles that a view shows, once for that view. The control geometry does
//! not lie on those triangles, so it is [`search`]ed on the CPU, through trees of [`boxes`], and whatever is near the
//! pixel is then tested against the depth.

mod boxes;
mod depth;
mod element;
mod index;
mod search;
#[cfg(test)]
mod tests;

use depth::{DepthMap, DepthPass};
pub use element::{Element, Pick};
use glam::{DVec2, DVec3};
use index::Index;
use search::Search;

use crate::Result;
use crate::geometry::Revision;
use crate::gpu::Gpu;
use crate::tessellate::{Detail, Tessellation};
use crate::view::View;

/// Finds what a view of a tessellation shows at a pixel. Pixels count from the top left.
///
/// Only [`prepare`](Self::prepare) uses the GPU. Until it has been called, nothing is found.
pub struct Picker {
    pass: DepthPass,
    prepared: Option<Prepared>,
}

struct Prepared {
    revision: Revision,
    detail: Option<Detail>,
    view: View,
    index: Index,
    depth: DepthMap,
}

impl Picker {
    /// A picker for this device's tessellations.
    pub fn new(gpu: &Gpu) -> Self {
        Self { pass: DepthPass::new(gpu), prepared: None }
    }

    /// Draws the surface's depth and waits for it, which costs about as much as a frame. It returns at once if the
    /// scene, its detail and the view are as they were. Whatever the tessellation has
    /// [encoded](Tessellation::encode) must have been submitted.
    ///
    /// # Errors
    /// If the view is empty or larger than the device's textures, or the device fails. Nothing is then found.
    pub fn prepare(&mut self, tessellation: &Tessellation, view: &View) -> Result<()> {
        let (revision, detail) = (tessellation.revision(), tessellation.detail());
        self.prepared.take_if(|known| known.revision != revision);
        if self.prepared.as_ref().is_some_and(|known| known.detail == detail && known.view == *view) {
            return Ok(());
        }
        let index = self.prepared.take().map_or_else(|| Index::new(tessellation.scene()), |known| known.index);
        let depth = self.pass.draw(tessellation, view)?;
        self.prepared = Some(Prepared { revision, detail, view: *view, index, depth });
        Ok(())
    }

    /// The point of the surface that a pixel shows, in the world's frame.
    pub fn point_at(&self, pixel: DVec2) -> Option<DVec3> {
        self.prepared.as_ref()?.depth.point_at(pixel)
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

    /// Whether `point`, which lies on an element and is in its shape's frame, can be seen in that instance. An element
    /// in a hollow shows through the surface just over it, as it does in the cage's overlay. Nothing hides a point
    /// outside the picture.
    pub fn shows(&self, pick: Pick, point: DVec3) -> bool {
        self.search().is_some_and(|search| search.shows(pick, point))
    }

    fn search(&self) -> Option<Search<'_>> {
        self.prepared.as_ref().map(|prepared| Search { index: &prepared.index, depth: &prepared.depth })
    }
}
