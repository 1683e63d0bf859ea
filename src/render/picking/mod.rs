//! Finds the edge, vertex, face or control point at a pixel. What the surface hides is never picked.
//!
//! The [`depth`] of the very triangles that a frame shows is read back from its canvas, so nothing is drawn again. The
//! control geometry does not lie on those triangles, so it is [`search`]ed on the CPU, through trees of [`boxes`], and
//! whatever is near the pixel is then tested against the depth.

mod boxes;
mod depth;
mod element;
mod index;
mod search;
#[cfg(test)]
mod tests;

use depth::DepthMap;
pub use element::{Element, Pick};
use glam::{DVec2, DVec3};
use index::Index;
use search::Search;

use super::canvas::Canvas;
use crate::Result;
use crate::geometry::Revision;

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
        let depth = DepthMap::read(&canvas.gpu, &frame.attachments.depth, &frame.view)?;
        self.prepared = Some(Prepared { frame: frame.revision, scene: frame.scene_revision, index, depth });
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
