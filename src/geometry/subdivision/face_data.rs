//! What a cage's faces and corners carry besides its shape.

use glam::{Vec2, Vec3};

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
