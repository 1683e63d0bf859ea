//! What the rows of a PLY file mean: vertices, faces, strips of triangles and edges.

use glam::{DVec2, DVec3, Vec3};

use super::body::{Body, Row};
use super::header::{Element, Scalar};
use crate::error::{Result, Warnings, bail};
use crate::geometry::CornerData;
use crate::io::mesh_builder::{FileVertex, MeshBuilder};
use crate::io::numbers::quoted;

const POSITION: &[[&str; 3]] = &[["x", "y", "z"]];
const NORMAL: &[[&str; 3]] = &[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]];
const UV: &[[&str; 2]] = &[["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];
const COLOUR: &[[&str; 3]] =
    &[["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];
const ENDS: &[[&str; 2]] = &[["vertex1", "vertex2"]];
const INDICES: &[&str] = &["vertex_indices", "vertex_index"];
const CORNER_UVS: &str = "texcoord";
const TEXTURE_NUMBER: &str = "texnumber";

#[derive(Default)]
pub(super) struct Elements {
    mesh: MeshBuilder,
    /// None for one whose position is not finite.
    vertices: Vec<Option<CornerData>>,
}

impl Elements {
    /// Reads the element that comes next in `body`. The vertices must be read before the rest.
    pub fn read(&mut self, element: &Element, body: &mut Body, warnings: &mut Warnings) -> Result<()> {
        match &*element.name {
            _ if element.count == 0 => return Ok(()),
            "vertex" => self.read_vertices(element, body)?,
            "face" => self.read_faces(element, body)?,
            "tristrips" => self.read_strips(element, body)?,
            "edge" => self.read_edges(element, body)?,
            name => {
                warnings.note(name, format_args!("the element {} was passed over", quoted(name)));
                return body.for_each_row(element, |_| Ok(()));
            }
        }
        let names = element.properties.iter().map(|property| &*property.name);
        let unknown: Vec<_> = names.filter(|name| !is_known(name)).map(quoted).collect();
        if !unknown.is_empty() {
            let (name, list) = (&element.name, unknown[..unknown.len().min(8)].join(", "));
            warnings.note(name, format_args!("these properties of each {name} were passed over: {list}"));
        }
        Ok(())
    }

    pub fn into_mesh(self) -> MeshBuilder {
        self.mesh
    }

    fn read_vertices(&mut self, element: &Element, body: &mut Body) -> Result<()> {
        let Some(position) = element.find_all(POSITION) else { bail!("the vertices have no `x`, `y` and `z`") };
        let (normal, uv, colour) = (element.find_all(NORMAL), element.find_all(UV), element.find_all(COLOUR));
        body.for_each_row(element, |row| {
            self.vertices.push(self.mesh.corner(FileVertex {
                position: vector(row, position),
                normal: normal.map(|normal| vector(row, normal).as_vec3()),
                uv: uv.map(|uv| DVec2::from(uv.map(|property| row.value(property))).as_vec2()),
                colour: colour.map(|colour| srgb(element, row, colour)),
            }));
            Ok(())
        })
    }

    /// A face's subset is the number of its texture.
    fn read_faces(&mut self, element: &Element, body: &mut Body) -> Result<()> {
        let Some(indices) = element.find(INDICES) else { bail!("the faces have no `vertex_indices`") };
        let (uvs, texture) = (element.find(&[CORNER_UVS]), element.find(&[TEXTURE_NUMBER]));
        let colour = element.find_all(COLOUR);
        let mut corners = Vec::new();
        body.for_each_row(element, |row| {
            corners.clear();
            let colour = colour.and_then(|colour| self.mesh.colour(srgb(element, row, colour)));
            for &index in row.list(indices) {
                let corner = self.vertex(index)?;
                corners.push(CornerData { colour: corner.colour.or(colour), ..corner });
            }
            let uvs = uvs.map_or(&[][..], |uvs| row.list(uvs));
            if !uvs.is_empty() && uvs.len() != 2 * corners.len() {
                bail!("it has {} corners, and {} numbers for their UVs", corners.len(), uvs.len());
            }
            for (corner, &uv) in corners.iter_mut().zip(uvs.as_chunks::<2>().0) {
                corner.uv = self.mesh.uv(DVec2::from(uv).as_vec2());
            }
            self.mesh.add_face(&corners, texture.map_or(0, |texture| row.value(texture) as i32 as u32))
        })
    }

    /// An index of -1 starts another strip.
    fn read_strips(&mut self, element: &Element, body: &mut Body) -> Result<()> {
        let Some(indices) = element.find(INDICES) else { bail!("the strips have no `vertex_indices`") };
        body.for_each_row(element, |row| {
            for strip in row.list(indices).split(|&index| index == -1.0) {
                for (place, &[a, b, c]) in strip.array_windows().enumerate() {
                    self.mesh.add_strip_triangle([self.vertex(a)?, self.vertex(b)?, self.vertex(c)?], place, 0)?;
                }
            }
            Ok(())
        })
    }

    fn read_edges(&mut self, element: &Element, body: &mut Body) -> Result<()> {
        let Some([from, to]) = element.find_all(ENDS) else { bail!("the edges have no `vertex1` and `vertex2`") };
        let colour = element.find_all(COLOUR);
        body.for_each_row(element, |row| {
            let colour = colour.and_then(|colour| self.mesh.colour(srgb(element, row, colour)));
            let ends = [self.vertex(row.value(from))?, self.vertex(row.value(to))?];
            self.mesh.add_segment(ends.map(|end| CornerData { colour: colour.or(end.colour), ..end }), u32::MAX);
            Ok(())
        })
    }

    fn vertex(&self, index: f64) -> Result<CornerData> {
        match self.vertices.get(index as usize).filter(|_| index as usize as f64 == index) {
            Some(&Some(corner)) => Ok(corner),
            Some(None) => bail!("it uses vertex {index}, whose position is not finite"),
            None => bail!("it uses vertex {index}, but there are {}, numbered from 0", self.vertices.len()),
        }
    }
}

/// Nearly every file with colours has an `alpha` that says nothing, so that gets no warning.
fn is_known(property: &str) -> bool {
    let sets = [POSITION.as_flattened(), NORMAL.as_flattened(), UV.as_flattened(), COLOUR.as_flattened()];
    let others = [ENDS.as_flattened(), INDICES, &[CORNER_UVS, TEXTURE_NUMBER, "alpha"]];
    sets.iter().chain(&others).any(|names| names.contains(&property))
}

fn vector(row: &Row, properties: [usize; 3]) -> DVec3 {
    properties.map(|property| row.value(property)).into()
}

fn srgb(element: &Element, row: &Row, properties: [usize; 3]) -> Vec3 {
    let colour = vector(row, properties).as_vec3();
    match element.properties[properties[0]].scalar {
        // Some programs count to 255 in floats too.
        Scalar::F32 | Scalar::F64 if colour.max_element() < 2.0 => colour,
        Scalar::U16 => colour / 65_535.0,
        _ => colour / 255.0,
    }
}
