//! A subdivision cage: faces that never change, and points and sharpness that may.

use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use super::{Edge, Face, FaceData, Scheme, Topology, Vertex};
use crate::Result;
use crate::error::bail;
use crate::geometry::{Revision, is_usable};

/// The sharpness that never decays. Higher values mean the same.
pub const INFINITELY_SHARP: f32 = 10.0;

/// What the surface does at the open boundary of a cage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BorderMode {
    /// Faces that touch the boundary shape their neighbours and are not drawn.
    None,
    /// Boundary edges are infinitely sharp, and vertices with one face are pinned.
    EdgeAndCorner,
    /// Boundary edges are infinitely sharp.
    #[default]
    EdgeOnly,
}

/// What has changed in a cage, from the dearest to follow to the cheapest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Revisions {
    /// Its faces, what they carry, and its scheme.
    pub topology: Revision,
    /// Its creases, corners, holes and border mode.
    pub sharpness: Revision,
    pub points: Revision,
}

/// A control mesh with its creases, corners and holes. Cloning one is cheap.
///
/// Vertices and faces are numbered from 0, in the order given. Any mesh of polygons is a cage, manifold or not.
#[derive(Clone, Debug)]
pub struct Cage {
    pub(crate) topology: Arc<Topology>,
    pub(crate) data: Arc<FaceData>,
    points: Arc<Vec<DVec3>>,
    /// The file's own, which only a plain mesh shows. Each has unit length. They move with the points.
    normals: Arc<Vec<Vec3>>,
    /// An edge that has a value is a crease, even at 0. It is empty until one is set, so that no edge need be found.
    creases: Arc<Vec<Option<f32>>>,
    corners: Arc<Vec<f32>>,
    holes: Arc<Vec<bool>>,
    border_mode: BorderMode,
    /// None until one is chosen.
    pub(super) scheme: Option<Scheme>,
    /// Whether Catmull-Clark uses the `smoothtriangles` edge rule.
    pub(crate) smooth_triangles: bool,
    revisions: Revisions,
}

impl PartialEq for Cage {
    fn eq(&self, other: &Self) -> bool {
        let has_same_contents = || {
            self.has_structure_of(other)
                && self.points == other.points
                && self.normals == other.normals
                && self.creases().eq(other.creases())
                && self.corners == other.corners
                && self.holes == other.holes
                && self.border_mode == other.border_mode
        };
        self.revisions == other.revisions || has_same_contents()
    }
}

impl Cage {
    pub(super) fn from_parts(topology: Topology, points: Vec<DVec3>, normals: Vec<Vec3>, data: FaceData) -> Self {
        Self {
            creases: Arc::default(),
            corners: vec![0.0; points.len()].into(),
            holes: vec![false; topology.face_count()].into(),
            topology: topology.into(),
            data: data.into(),
            points: points.into(),
            normals: normals.into(),
            border_mode: BorderMode::default(),
            scheme: None,
            smooth_triangles: false,
            revisions: Revisions::default(),
        }
    }

    /// The control points.
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// Each face's vertices.
    pub fn faces(&self) -> impl Iterator<Item = &[u32]> {
        self.topology.polygons().iter()
    }

    /// Each crease's two vertices and its sharpness.
    pub fn creases(&self) -> impl Iterator<Item = ([u32; 2], f32)> {
        (0..).zip(self.creases.iter()).filter_map(|(edge, crease)| crease.map(|it| (self.ends(Edge(edge)), it)))
    }

    /// The sharpness of the edge between two vertices, if that is a crease.
    pub fn crease_between(&self, from: u32, to: u32) -> Option<f32> {
        if self.creases.is_empty() {
            return None;
        }
        self.crease(self.checked_edge(from, to).ok()?)
    }

    /// A vertex's own sharpness, or else 0.
    pub fn corner_at(&self, vertex: u32) -> f32 {
        self.corners.get(vertex as usize).copied().unwrap_or(0.0)
    }

    /// Whether a face is a hole.
    pub fn has_hole_at(&self, face: u32) -> bool {
        self.holes.get(face as usize) == Some(&true)
    }

    /// Each vertex that has a sharpness of its own, with that sharpness.
    pub fn corners(&self) -> impl Iterator<Item = (u32, f32)> {
        (0..).zip(self.corners.iter().copied()).filter(|&(_, sharpness)| sharpness > 0.0)
    }

    /// The faces that are holes.
    pub fn holes(&self) -> impl Iterator<Item = u32> {
        (0..).zip(self.holes.iter()).filter_map(|(face, &hole)| hole.then_some(face))
    }

    /// Moves a control point.
    ///
    /// # Errors
    /// If there is no such vertex, or `point` is not finite.
    pub fn set_point(&mut self, vertex: u32, point: DVec3) -> Result<()> {
        let vertex = self.checked(vertex)?;
        if !is_usable(point) {
            bail!("the point {point} is not finite");
        }
        Arc::make_mut(&mut self.points)[vertex.index()] = point;
        self.revisions.points = Revision::new();
        Ok(())
    }

    /// Moves every control point, as for a frame of animation.
    ///
    /// # Errors
    /// If there are not as many as the cage has, or one is not finite. The cage then stays as it was.
    pub fn set_points(&mut self, points: impl IntoIterator<Item = impl Into<DVec3>>) -> Result<()> {
        let points: Vec<DVec3> = points.into_iter().map(Into::into).collect();
        if points.len() != self.points.len() {
            bail!("there are {} points, and the cage has {}", points.len(), self.points.len());
        }
        if let Some(index) = points.iter().position(|&point| !is_usable(point)) {
            bail!("the point at index {index} is not finite");
        }
        self.points = points.into();
        self.revisions.points = Revision::new();
        Ok(())
    }

    pub(crate) fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// As many as it has, each of unit length or zero.
    pub(crate) fn set_normals(&mut self, normals: Vec<Vec3>) {
        self.normals = normals.into();
        self.revisions.points = Revision::new();
    }

    /// Each corner's texture coordinates, in the order of [`faces`](Self::faces). Empty if the cage has none, and zero
    /// at a corner that has none.
    pub fn uvs(&self) -> impl Iterator<Item = [f32; 2]> {
        self.data.corner_uvs.iter().map(|&uv| self.data.uvs.get(uv as usize).copied().unwrap_or_default().into())
    }

    /// Gives each corner texture coordinates, in the order of [`faces`](Self::faces). Where they differ at a vertex
    /// there is a seam.
    ///
    /// # Errors
    /// If there is not one for each corner, or one is not finite.
    pub fn set_uvs(&mut self, uvs: impl IntoIterator<Item = impl Into<[f32; 2]>>) -> Result<()> {
        let uvs: Vec<Vec2> = uvs.into_iter().map(|uv| uv.into().into()).collect();
        if uvs.len() != self.topology.halfedge_count() {
            bail!("there are {} UVs, and the faces have {} corners", uvs.len(), self.topology.halfedge_count());
        }
        if let Some(index) = uvs.iter().position(|uv| !uv.is_finite()) {
            bail!("the UV at index {index} is not finite");
        }
        let data = self.data_mut();
        data.corner_uvs = (0..uvs.len() as u32).collect();
        data.uvs = uvs;
        Ok(())
    }

    pub(crate) fn data_mut(&mut self) -> &mut FaceData {
        self.revisions.topology = Revision::new();
        Arc::make_mut(&mut self.data)
    }

    pub(crate) fn revisions(&self) -> Revisions {
        self.revisions
    }

    /// The points that some face uses.
    pub(crate) fn outline(&self) -> impl Iterator<Item = DVec3> {
        self.topology.vertices().map(|vertex| self.point(vertex))
    }

    /// The same, without those that only holes use.
    pub(crate) fn outline_without_holes(&self) -> impl Iterator<Item = DVec3> {
        let mut is_used = vec![false; self.points.len()];
        for (face, _) in self.faces().zip(self.holes.iter()).filter(|(_, is_hole)| !**is_hole) {
            face.iter().for_each(|&vertex| is_used[vertex as usize] = true);
        }
        self.points.iter().zip(is_used).filter_map(|(&point, is_used)| is_used.then_some(point))
    }

    /// Makes the edge between two vertices a crease. Sharpness is held between 0 and [`INFINITELY_SHARP`].
    ///
    /// # Errors
    /// If no edge joins them.
    pub fn set_crease(&mut self, from: u32, to: u32, sharpness: f32) -> Result<()> {
        self.set_edge(self.checked_edge(from, to)?, Some(sharpness));
        Ok(())
    }

    /// Makes the edge between two vertices a plain one. A crease of sharpness 0 has the same shape, but is still listed
    /// and saved.
    ///
    /// # Errors
    /// If no edge joins them.
    pub fn remove_crease(&mut self, from: u32, to: u32) -> Result<()> {
        self.set_edge(self.checked_edge(from, to)?, None);
        Ok(())
    }

    /// Gives a vertex a sharpness of its own, held between 0 and [`INFINITELY_SHARP`].
    ///
    /// # Errors
    /// If there is no such vertex.
    pub fn set_corner(&mut self, vertex: u32, sharpness: f32) -> Result<()> {
        let vertex = self.checked(vertex)?;
        Arc::make_mut(&mut self.corners)[vertex.index()] = held_in_range(sharpness);
        self.revisions.sharpness = Revision::new();
        Ok(())
    }

    /// Makes a face a hole, which shapes its neighbours and is not drawn, or closes it again.
    ///
    /// # Errors
    /// If there is no such face.
    pub fn set_hole(&mut self, face: u32, hole: bool) -> Result<()> {
        let count = self.holes.len();
        match Arc::make_mut(&mut self.holes).get_mut(face as usize) {
            Some(slot) => *slot = hole,
            None => bail!("there is no face at index {face}: there are {count}"),
        }
        self.revisions.sharpness = Revision::new();
        Ok(())
    }

    /// A copy in which a face is a hole too unless `is_kept` accepts its subset.
    pub(crate) fn with_holes_unless(&self, is_kept: impl Fn(u32) -> bool) -> Self {
        let holes = self.holes.iter().zip(&self.data.subsets).map(|(&is_hole, &subset)| is_hole || !is_kept(subset));
        let revisions = Revisions { sharpness: Revision::new(), ..self.revisions };
        Self { holes: Arc::new(holes.collect()), revisions, ..self.clone() }
    }

    /// What the surface does at open boundaries.
    pub fn border_mode(&self) -> BorderMode {
        self.border_mode
    }

    /// Chooses what the surface does at open boundaries.
    pub fn set_border_mode(&mut self, mode: BorderMode) {
        self.border_mode = mode;
        self.revisions.sharpness = Revision::new();
    }

    /// The scheme that was chosen, or else Loop for a cage of triangles and Catmull-Clark for any other.
    pub fn scheme(&self) -> Scheme {
        self.scheme.unwrap_or(self.default_scheme())
    }

    /// Chooses the scheme.
    pub fn set_scheme(&mut self, scheme: Scheme) {
        if scheme != self.scheme() {
            self.revisions.topology = Revision::new();
        }
        self.scheme = Some(scheme);
    }

    pub(crate) fn default_scheme(&self) -> Scheme {
        if self.topology.is_all_triangles() { Scheme::Loop } else { Scheme::CatmullClark }
    }

    /// Whether the two can differ only in points, sharpness, holes and the border mode.
    pub(crate) fn has_structure_of(&self, other: &Self) -> bool {
        self.topology == other.topology
            && self.data == other.data
            && (self.scheme(), self.smooth_triangles) == (other.scheme(), other.smooth_triangles)
    }

    pub(super) fn checked(&self, vertex: u32) -> Result<Vertex> {
        if vertex as usize >= self.points.len() {
            bail!("there is no vertex at index {vertex}: there are {}", self.points.len());
        }
        Ok(Vertex(vertex))
    }

    pub(crate) fn checked_edge(&self, from: u32, to: u32) -> Result<Edge> {
        let Some(edge) = self.topology.find_edge(self.checked(from)?, self.checked(to)?) else {
            bail!("no edge joins the vertices at indices {from} and {to}");
        };
        Ok(edge)
    }

    pub(crate) fn point(&self, vertex: Vertex) -> DVec3 {
        self.points[vertex.index()]
    }

    pub(crate) fn crease(&self, edge: Edge) -> Option<f32> {
        *self.creases.get(edge.index())?
    }

    pub(crate) fn corner(&self, vertex: Vertex) -> f32 {
        self.corners[vertex.index()]
    }

    pub(crate) fn is_hole(&self, face: Face) -> bool {
        self.holes[face.index()]
    }

    pub(crate) fn set_edge(&mut self, edge: Edge, sharpness: Option<f32>) {
        let creases = Arc::make_mut(&mut self.creases);
        creases.resize(self.topology.edge_count(), None);
        creases[edge.index()] = sharpness.map(held_in_range);
        self.revisions.sharpness = Revision::new();
    }
}

fn held_in_range(sharpness: f32) -> f32 {
    if sharpness > 0.0 { sharpness.min(INFINITELY_SHARP) } else { 0.0 }
}
