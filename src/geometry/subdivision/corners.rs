//! Looks up what a cage has at each corner of its faces.

use glam::{Vec2, Vec3};

use super::{Cage, Halfedge, Scheme, UvRule};

impl Cage {
    pub(crate) fn shading_at(&self, corner: Halfedge) -> u32 {
        self.data.shading.get(corner.index()).copied().unwrap_or(0)
    }

    pub(crate) fn uv_at(&self, corner: Halfedge) -> Option<Vec2> {
        self.data.uvs.get(*self.data.corner_uvs.get(corner.index())? as usize).copied()
    }

    /// The file's own normal, if the corner has one.
    pub(crate) fn normal_at(&self, corner: Halfedge) -> Option<Vec3> {
        let index = *self.data.corner_normals.get(corner.index())?;
        self.normals().get(index as usize).copied().filter(|&normal| normal != Vec3::ZERO)
    }

    /// The corner's own colour, or else its vertex's, or else white.
    pub(crate) fn colour_at(&self, corner: Halfedge) -> Vec3 {
        let index = self.data.corner_colours.get(corner.index()).copied().unwrap_or(self.topology.vertex(corner).0);
        self.data.colours.get(index as usize).copied().unwrap_or(Vec3::ONE)
    }

    /// No colours, or one for each point, for a format that has no others. Where corners have their own, a point takes
    /// their mean.
    pub(crate) fn point_colours(&self) -> Vec<Vec3> {
        if self.data.corner_colours.is_empty() {
            return self.data.colours.clone();
        }
        let mut means = vec![(Vec3::ONE, 0.0); self.points().len()];
        for corner in (0..self.topology.halfedge_count() as u32).map(Halfedge) {
            let (mean, count) = &mut means[self.topology.vertex(corner).index()];
            *count += 1.0;
            *mean = mean.lerp(self.colour_at(corner), 1.0 / *count);
        }
        means.into_iter().map(|(mean, _)| mean).collect()
    }

    /// Whether it has UVs that are linear in each face, although its surface is not.
    pub(crate) fn has_linear_uvs(&self) -> bool {
        self.data.uv_rule == UvRule::All && !self.data.corner_uvs.is_empty() && self.scheme() != Scheme::Bilinear
    }

    /// The same for colours. Those of corners are linear, and those of vertices are subdivided as the points are.
    pub(crate) fn has_linear_colours(&self) -> bool {
        !self.data.corner_colours.is_empty() && self.scheme() != Scheme::Bilinear
    }
}
