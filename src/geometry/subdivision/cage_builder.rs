//! Collects faces one at a time, mending degenerate ones, into a valid [`Cage`].

use glam::{DVec3, Vec2, Vec3};

use super::topology::CrowdedVertex;
use super::{Cage, FaceData, Topology, UvRule};
use crate::Result;
use crate::error::bail;
use crate::geometry::Polygons;
use crate::limits::MAX_VALENCE;

impl Cage {
    /// Makes a smooth cage from points and counter-clockwise faces.
    ///
    /// # Errors
    /// If a point is not finite, a face has fewer than three distinct corners or names no point, or a face or vertex
    /// passes [`MAX_VALENCE`](crate::limits::MAX_VALENCE).
    pub fn new(
        points: impl IntoIterator<Item = impl Into<DVec3>>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self> {
        let (mut builder, mut corners) = (CageBuilder::default(), Vec::new());
        for (index, face) in faces.into_iter().enumerate() {
            corners.clear();
            corners.extend(face.as_ref().iter().map(|&vertex| CornerData { vertex, ..CornerData::default() }));
            if !builder.add_face(&corners, 0)? {
                bail!("the face at index {index} has fewer than three distinct corners");
            }
        }
        builder.finish(points.into_iter().map(Into::into).collect(), Vec::new(), Vec::new())
    }
}

/// Lies past the end of any list.
const NO_INDEX: u32 = u32::MAX;

/// What a file says at one corner of a face.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CornerData {
    pub vertex: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
    /// None where colours are given for the points, or there are none.
    pub colour: Option<u32>,
    /// Corners that the file shades alike have the same value: a normal, or a smoothing group.
    pub shading: u32,
}

#[derive(Debug, Default)]
pub(crate) struct CageBuilder {
    polygons: Polygons,
    normals: Vec<Vec3>,
    data: FaceData,
    offered: u32,
    kept: Vec<CornerData>,
}

impl CageBuilder {
    /// Adds a face of `part`, without any vertex that it repeats in a row. Returns false, and adds nothing, if fewer
    /// than three corners are left.
    pub fn add_face(&mut self, corners: &[CornerData], subset: u32) -> Result<bool> {
        if corners.len() > MAX_VALENCE {
            bail!(Limit: "a face has {} sides, and the limit is {MAX_VALENCE}", corners.len());
        }
        self.offered += 1;
        self.kept.clear();
        self.kept.extend_from_slice(corners);
        self.kept.dedup_by_key(|corner| corner.vertex);
        if self.kept.len() > 1 && self.kept[0].vertex == self.kept[self.kept.len() - 1].vertex {
            self.kept.pop();
        }
        if self.kept.len() < 3 {
            return Ok(false);
        }
        let (earlier, kept, data) = (self.polygons.corners().len(), self.kept.iter(), &mut self.data);
        let index = |index: Option<u32>| index.unwrap_or(NO_INDEX);
        push_sparse(&mut data.corner_uvs, earlier, NO_INDEX, kept.clone().map(|corner| index(corner.uv)));
        push_sparse(&mut data.corner_normals, earlier, NO_INDEX, kept.clone().map(|corner| index(corner.normal)));
        push_sparse(&mut data.corner_colours, earlier, NO_INDEX, kept.clone().map(|corner| index(corner.colour)));
        push_sparse(&mut data.shading, earlier, 0, kept.clone().map(|corner| corner.shading));
        self.polygons.push(kept.map(|corner| corner.vertex));
        self.data.subsets.push(subset);
        self.data.numbers.push(self.offered - 1);
        Ok(true)
    }

    /// What the corners' normals refer to. A corner whose normal is not here, or has no length, has none.
    pub fn set_normals(&mut self, normals: impl IntoIterator<Item = Vec3>) {
        self.normals = normals.into_iter().map(Vec3::normalize_or_zero).collect();
    }

    pub fn set_uv_rule(&mut self, rule: UvRule) {
        self.data.uv_rule = rule;
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty()
    }

    /// How many faces were offered, the skipped ones too.
    pub fn offered(&self) -> usize {
        self.offered as usize
    }

    /// `colours` has those that the corners index, or else one for each point, or none. If the corners at every point
    /// agree, their colours become the points'. A corner whose UV is not in `uvs` has none.
    pub fn finish(self, points: Vec<DVec3>, uvs: Vec<Vec2>, colours: Vec<Vec3>) -> Result<Cage> {
        let Self { polygons, mut normals, mut data, .. } = self;
        if let Some(vertex) = polygons.corners().iter().find(|&&vertex| vertex as usize >= points.len()) {
            bail!("a face uses the point at index {vertex}, but there are {}", points.len());
        }
        if let Some(index) = points.iter().position(|&point| !crate::geometry::is_usable(point)) {
            bail!("the point at index {index} is not finite");
        }
        if data.corner_uvs.iter().all(|&uv| uv as usize >= uvs.len()) {
            data.corner_uvs = Vec::new();
        } else {
            data.uvs = uvs;
        }
        if data.corner_normals.iter().all(|&normal| normal as usize >= normals.len()) {
            data.corner_normals = Vec::new();
            normals = Vec::new();
        }
        data.colours = colours;
        if data.colours.is_empty() {
            data.corner_colours = Vec::new();
        } else if !data.corner_colours.is_empty()
            && let Some(colours) = agreed_colours(&data, &polygons, points.len())
        {
            (data.colours, data.corner_colours) = (colours, Vec::new());
        }
        match Topology::new(points.len(), polygons) {
            Ok(topology) => Ok(Cage::from_parts(topology, points, normals, data)),
            Err(CrowdedVertex(vertex)) => {
                bail!(Limit: "vertex {} has more edges than the limit of {MAX_VALENCE}", vertex.index() + 1)
            }
        }
    }
}

/// Each point's colour, if all its corners have the same one.
fn agreed_colours(data: &FaceData, polygons: &Polygons, point_count: usize) -> Option<Vec<Vec3>> {
    let mut agreed = vec![None; point_count];
    for (&vertex, &index) in polygons.corners().iter().zip(&data.corner_colours) {
        let colour = data.colours.get(index as usize).copied().unwrap_or(Vec3::ONE);
        if *agreed[vertex as usize].get_or_insert(colour) != colour {
            return None;
        }
    }
    Some(agreed.into_iter().map(|colour| colour.unwrap_or(Vec3::ONE)).collect())
}

/// Adds a face's values, after those of `earlier` corners, to a list that stays empty while all are the `usual` one.
fn push_sparse(list: &mut Vec<u32>, earlier: usize, usual: u32, values: impl Iterator<Item = u32> + Clone) {
    if !list.is_empty() || values.clone().any(|value| value != usual) {
        list.resize(earlier, usual);
        list.extend(values);
    }
}
