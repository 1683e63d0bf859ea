//! Collects the faces and lines of STL, PLY or glTF into a plain mesh.
//!
//! These formats split a vertex wherever its normal, UV or colour changes, and STL splits them all. So vertices at
//! exactly one position are welded, and the rest stays with the corners. A scheme then subdivides the right cage.

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::distinct::Distinct;
use super::polylines::{self, Lines};
use crate::error::{Result, Warnings};
use crate::geometry::{CageBuilder, ControlPoint, CornerData, Scheme, Splines, is_usable};
use crate::scene::Shape;

/// What a file says of a vertex.
#[derive(Clone, Copy, Default)]
pub(super) struct FileVertex {
    pub position: DVec3,
    pub normal: Option<Vec3>,
    /// With v running upwards.
    pub uv: Option<Vec2>,
    /// In sRGB.
    pub colour: Option<Vec3>,
}

#[derive(Default)]
pub(super) struct MeshBuilder {
    points: Distinct<DVec3>,
    normals: Distinct<Vec3>,
    uvs: Distinct<Vec2>,
    colours: Distinct<Vec3>,
    /// For each point, the first normal that it had, rounded. 0 if it has had none.
    first_normals: Vec<u32>,
    faces: CageBuilder,
    faces_have_colours: bool,
    skipped_faces: usize,
    lines: Lines,
    /// The colour of each point that a line uses.
    line_colours: FxHashMap<u32, u32>,
}

impl MeshBuilder {
    /// The corner that faces make at this vertex. None if its position is not finite.
    pub fn corner(&mut self, vertex: FileVertex) -> Option<CornerData> {
        if !is_usable(vertex.position) {
            return None;
        }
        let normal = vertex.normal.and_then(Vec3::try_normalize);
        // Adding zero turns -0 into 0, which has other bytes.
        let point = self.points.index_of(vertex.position + 0.0);
        Some(CornerData {
            vertex: point,
            normal: normal.map(|normal| self.normals.index_of(normal + 0.0)),
            uv: vertex.uv.and_then(|uv| self.uv(uv)),
            colour: vertex.colour.and_then(|colour| self.colour(colour)),
            shading: normal.map_or(0, |normal| self.shading(point as usize, normal)),
        })
    }

    /// Only corners at one point are compared, so its first normal is 0. A cage with no hard edge then stores nothing.
    fn shading(&mut self, point: usize, normal: Vec3) -> u32 {
        if self.first_normals.len() <= point {
            self.first_normals.resize(point + 1, 0);
        }
        if self.first_normals[point] == 0 {
            self.first_normals[point] = rounded(normal);
        }
        if self.first_normals[point] == rounded(normal) { 0 } else { rounded(normal) }
    }

    /// What a corner with this UV refers to. None if it is not finite.
    pub fn uv(&mut self, uv: Vec2) -> Option<u32> {
        uv.is_finite().then(|| self.uvs.index_of(uv + 0.0))
    }

    /// The same for a colour, which is held between 0 and 1.
    pub fn colour(&mut self, colour: Vec3) -> Option<u32> {
        colour.is_finite().then(|| self.colours.index_of(colour.clamp(Vec3::ZERO, Vec3::ONE) + 0.0))
    }

    pub fn add_face(&mut self, corners: &[CornerData], subset: u32) -> Result<()> {
        if self.faces.add_face(corners, subset)? {
            self.faces_have_colours |= corners[0].colour.is_some();
        } else {
            self.skipped_faces += 1;
        }
        Ok(())
    }

    /// Adds the triangle at `place` in a strip, in which every other one is listed backwards.
    pub fn add_strip_triangle(&mut self, [a, b, c]: [CornerData; 3], place: usize, subset: u32) -> Result<()> {
        // Strips are joined by triangles with no area, so those are no fault.
        if a.vertex == b.vertex || b.vertex == c.vertex || c.vertex == a.vertex {
            return Ok(());
        }
        self.add_face(&if place.is_multiple_of(2) { [a, b, c] } else { [b, a, c] }, subset)
    }

    pub fn add_segment(&mut self, ends: [CornerData; 2], subset: u32) {
        if ends[0].vertex != ends[1].vertex {
            self.lines.push((subset, ends.map(|end| end.vertex).into()));
            self.line_colours.extend(ends.iter().filter_map(|end| Some((end.vertex, end.colour?))));
        }
    }

    /// The mesh if there are faces, and then the polylines if there are any.
    pub fn finish(self, warnings: &mut Warnings) -> Result<Vec<Shape>> {
        let Self {
            points,
            normals,
            uvs,
            colours,
            mut faces,
            faces_have_colours,
            skipped_faces,
            lines,
            line_colours,
            ..
        } = self;
        let (points, uvs, colours) = (points.into_values(), uvs.into_values(), colours.into_values());
        faces.set_normals(normals.into_values());
        for _ in 0..skipped_faces {
            warnings.note("degenerate", format_args!("a face with fewer than three distinct corners was skipped"));
        }

        let control_point = |vertex: u32| {
            let colour = line_colours.get(&vertex).map(|&colour| colours[colour as usize]);
            Ok(ControlPoint { colour, ..ControlPoint::at(points[vertex as usize]) })
        };
        let mut splines = Splines::default();
        splines.extend(polylines::build(&lines, control_point)?);

        let mut shapes = Vec::new();
        if !faces.is_empty() {
            let mut cage = faces.finish(points, uvs, if faces_have_colours { colours } else { Vec::new() })?;
            cage.set_scheme(Scheme::None);
            shapes.push(cage.into());
        }
        if !lines.is_empty() {
            shapes.push(splines.into());
        }
        Ok(shapes)
    }
}

/// A number that unit normals share if they are equal to ten bits on each axis. It is never 0.
fn rounded(normal: Vec3) -> u32 {
    let [x, y, z] = (normal * 511.0 + 512.5).as_uvec3().to_array();
    x << 20 | y << 10 | z
}
