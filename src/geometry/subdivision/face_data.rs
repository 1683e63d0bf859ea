//! What a cage's faces and corners carry besides its shape.

use glam::{Vec2, Vec3};

use super::{Cage, Halfedge, Scheme};

/// Where UVs are interpolated linearly, and not smoothly: OpenSubdiv's face-varying linear interpolation. Each of its
/// six rules pins all that the one before does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum UvRule {
    /// Seams and boundaries are smooth curves.
    None,
    /// A UV that only one face has is pinned.
    CornersOnly,
    /// So is a vertex with three or more UVs. Where there are two, a crease that reaches only one sharpens both.
    CornersPlus1,
    /// So are the end of a seam, and the other side of a corner.
    CornersPlus2,
    /// Every seam and boundary is linear. This is Blender's default, and so OBJ's.
    #[default]
    Boundaries,
    /// Every face is linear.
    All,
    /// There is one UV for each point, and it follows the points' own rules.
    Vertex,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FaceData {
    /// For each face, an index into the scene's subsets.
    pub subsets: Vec<u32>,
    /// For each face, its number in the file, which also counts the faces that were skipped. Ascending.
    pub numbers: Vec<u32>,
    /// For each corner, [`CornerData::shading`](super::CornerData::shading). Empty if all are 0.
    pub shading: Vec<u32>,
    pub uvs: Vec<Vec2>,
    /// Empty, or for each corner an index into `uvs`; one past their end means none.
    pub corner_uvs: Vec<u32>,
    pub uv_rule: UvRule,
    /// Empty, or for each corner an index into the cage's normals; one past their end means none.
    pub corner_normals: Vec<u32>,
    /// In sRGB. Unless corners index them, there are none or there is one for each vertex.
    pub colours: Vec<Vec3>,
    /// Empty, or for each corner an index into `colours`; one past their end means white.
    pub corner_colours: Vec<u32>,
}

/// It holds no NaN. This lets two `Arc`s of the same data compare equal at once.
impl Eq for FaceData {}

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
