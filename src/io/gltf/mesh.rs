//! Joins the primitives of a glTF mesh into one plain mesh, and its lines into polylines.

use glam::{DVec3, Vec2};

use super::accessor::Accessor;
use super::file::File;
use super::materials::Materials;
use super::pose::{Deformer, Pose};
use super::schema::{Mesh, Primitive};
use crate::error::{Result, Warnings, bail};
use crate::geometry::CornerData;
use crate::io::mesh_builder::{FileVertex, MeshBuilder};
use crate::scene::{Looks, Shape, srgb_from_linear};

const POINTS: u32 = 0;
const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// Primitives may share accessors, so a small file could ask for any number of corners. It may have this many for each
/// of its bytes, where a file that shares nothing has at most one.
const MAX_CORNERS_PER_BYTE: usize = 64;

pub(super) struct Meshes<'a> {
    file: &'a File<'a>,
    materials: Materials<'a>,
    corners_left: usize,
}

impl<'a> Meshes<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        let corners_left = file.total_bytes.saturating_mul(MAX_CORNERS_PER_BYTE).min(i32::MAX as usize);
        Self { file, materials: Materials::new(file), corners_left }
    }

    /// Its faces and its lines, for those that it has.
    pub fn read(&mut self, mesh: &Mesh, pose: &Pose, warnings: &mut Warnings) -> Result<Vec<Shape>> {
        let mut builder = MeshBuilder::default();
        for (index, primitive) in mesh.primitives.iter().enumerate() {
            let added = self.add_primitive(primitive, pose, &mut builder, warnings);
            added.map_err(|error| error.within(format_args!("primitive {index}")))?;
        }
        builder.finish(warnings)
    }

    pub fn into_looks(self) -> Looks {
        self.materials.into_looks()
    }

    fn add_primitive(
        &mut self,
        primitive: &Primitive,
        pose: &Pose,
        mesh: &mut MeshBuilder,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let mode = primitive.mode.unwrap_or(TRIANGLES);
        let Some(positions) = Accessor::attribute(self.file, &primitive.attributes, "POSITION", 3..=3, 0)? else {
            warnings.note("no positions", format_args!("a primitive with no positions was passed over"));
            return Ok(());
        };
        if mode == POINTS {
            warnings.note("points", format_args!("a set of points was passed over"));
            return Ok(());
        }
        let (subset, uv_set) = self.materials.subset(primitive.material, warnings)?;
        let indices = primitive.indices.map(|index| Accessor::new(self.file, index, 1..=1)).transpose()?;
        let count = indices.as_ref().unwrap_or(&positions).count;
        let Some(left) = self.corners_left.checked_sub(count) else {
            bail!(Limit: "the primitives repeat their data, to over {MAX_CORNERS_PER_BYTE} corners for each byte")
        };
        self.corners_left = left;
        let mut corners = Corners::new(Vertices::new(self.file, primitive, positions, uv_set, pose)?, indices)?;
        if mode == TRIANGLES && count % 3 != 0 || mode == LINES && count % 2 != 0 {
            warnings.note("count", format_args!("the vertices left over at the end of a primitive were passed over"));
        }
        assemble(mode, count, &mut corners, subset, mesh)
    }
}

fn assemble(mode: u32, count: usize, corners: &mut Corners, subset: u32, mesh: &mut MeshBuilder) -> Result<()> {
    let (items, step) = match mode {
        LINES => (count / 2, 2),
        LINE_LOOP => (count, 1),
        LINE_STRIP => (count.saturating_sub(1), 1),
        TRIANGLES => (count / 3, 3),
        TRIANGLE_STRIP | TRIANGLE_FAN => (count.saturating_sub(2), 1),
        _ => bail!("{mode} is not a mode"),
    };
    for first in (0..items).map(|item| item * step) {
        match mode {
            TRIANGLES | TRIANGLE_FAN => {
                let apex = if mode == TRIANGLE_FAN { 0 } else { first };
                let triangle = corners.at([apex, first + 1, first + 2], mesh)?;
                mesh.add_face(&triangle, subset)?;
            }
            TRIANGLE_STRIP => {
                let triangle = corners.at([first, first + 1, first + 2], mesh)?;
                mesh.add_strip_triangle(triangle, first, subset)?;
            }
            _ => {
                let ends = corners.at([first, (first + 1) % count], mesh)?;
                mesh.add_segment(ends, subset);
            }
        }
    }
    Ok(())
}

/// A primitive's vertices in the order that it draws them. Only those that it uses are read, since many primitives may
/// share one long list.
struct Corners<'a> {
    vertices: Vertices<'a>,
    indices: Option<Accessor<'a>>,
    /// Those that have been read, from the lowest index to the highest.
    known: Vec<Option<CornerData>>,
    lowest: usize,
}

impl<'a> Corners<'a> {
    fn new(vertices: Vertices<'a>, indices: Option<Accessor<'a>>) -> Result<Self> {
        let (count, mut lowest, mut end) = (vertices.positions.count, usize::MAX, 0);
        for [index] in indices.iter().flat_map(|indices| (0..indices.count).map(|place| indices.get(place))) {
            if !(0.0..count as f64).contains(&index) {
                bail!("it uses vertex {index}, but there are {count}, numbered from 0");
            }
            lowest = lowest.min(index as usize);
            end = end.max(index as usize + 1);
        }
        // With fewer corners than that, most are used once, and remembering them would cost more than it saves.
        let span = end.saturating_sub(lowest);
        let is_worth_it = indices.as_ref().is_some_and(|indices| indices.count > span);
        Ok(Self { vertices, indices, known: vec![None; if is_worth_it { span } else { 0 }], lowest })
    }

    fn at<const N: usize>(&mut self, places: [usize; N], mesh: &mut MeshBuilder) -> Result<[CornerData; N]> {
        let mut corners = [CornerData::default(); N];
        for (corner, place) in corners.iter_mut().zip(places) {
            let vertex = self.indices.as_ref().map_or(place, |indices| indices.get::<1>(place)[0] as usize);
            *corner = match vertex.checked_sub(self.lowest).and_then(|slot| self.known.get_mut(slot)) {
                Some(Some(known)) => *known,
                Some(slot) => *slot.insert(self.vertices.corner(vertex, mesh)?),
                None => self.vertices.corner(vertex, mesh)?,
            };
        }
        Ok(corners)
    }
}

struct Vertices<'a> {
    positions: Accessor<'a>,
    normals: Option<Accessor<'a>>,
    uvs: Option<Accessor<'a>>,
    colours: Option<Accessor<'a>>,
    deformer: Deformer<'a>,
}

impl<'a> Vertices<'a> {
    fn new(
        file: &'a File,
        primitive: &Primitive,
        positions: Accessor<'a>,
        uv_set: usize,
        pose: &'a Pose,
    ) -> Result<Self> {
        let attribute = |name, widths| Accessor::attribute(file, &primitive.attributes, name, widths, positions.count);
        let uv_name = format!("TEXCOORD_{uv_set}");
        Ok(Self {
            normals: attribute("NORMAL", 3..=3)?,
            uvs: attribute(&uv_name, 2..=2)?,
            colours: attribute("COLOR_0", 3..=4)?,
            deformer: Deformer::new(file, primitive, pose, positions.count)?,
            positions,
        })
    }

    /// In glTF colours are linear, and v runs downwards.
    fn corner(&self, vertex: usize, mesh: &mut MeshBuilder) -> Result<CornerData> {
        let normal = self.normals.as_ref().map_or(DVec3::ZERO, |normals| normals.vec3(vertex));
        let (position, normal) = self.deformer.deform(vertex, self.positions.vec3(vertex), normal)?;
        let Some(corner) = mesh.corner(FileVertex {
            position,
            normal: normal.try_normalize().map(DVec3::as_vec3),
            uv: self.uvs.as_ref().map(|uvs| uvs.get(vertex)).map(|[u, v]| Vec2::new(u as f32, (1.0 - v) as f32)),
            colour: self.colours.as_ref().map(|colours| srgb_from_linear(colours.vec3(vertex).as_vec3())),
        }) else {
            bail!("the position of vertex {vertex} is not finite")
        };
        Ok(corner)
    }
}
