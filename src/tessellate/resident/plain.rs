//! Plain meshes on the GPU. They bypass the tessellator: the CPU fills pages of the same format.
//!
//! Which corners share a vertex does not depend on where the points are or which way the normals face. So a mesh that
//! moves is written over its old vertices.

use std::ops::Range;

use glam::{DVec3, Vec3};

use crate::Result;
use crate::geometry::{Bounds, Cage, Face, Halfedge, PlainNormals, PlainPiece, Polygons};
use crate::gpu::Commands;
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::page::Page;
use crate::tessellate::patches::items::Item;
use crate::tessellate::patches::patch::{Capacity, Vertex};

/// The most in each of a page's buffers. The CPU holds a page until it is full, and a render pass draws at least one.
const PAGE_BYTES: u64 = 2 << 20;

/// A faceted mesh needs a vertex at every corner to hold its faces' normals, which is six times as many as it has
/// points. In a scene with more corners than this, such vertices are shared and have no normal, and each triangle is
/// lit by its plane. Faces are then so small that a bent one does not show its triangles.
const MOST_CORNERS_WITH_FACE_NORMALS: usize = 1 << 20;

/// Enough that a page holds several, and few enough that neighbours in a file mostly stay together.
const SLABS: usize = 64;

/// Where a corner's normal comes from.
#[derive(PartialEq)]
enum NormalSource {
    File(u32),
    Face(Face),
    Triangle,
}

/// One piece's place in a page.
pub(super) struct Section {
    pub item: u32,
    pub page: usize,
    first_vertex: u32,
    pub triangles: Range<u32>,
    piece: PlainPiece,
}

/// A plain mesh as it was when last written.
struct Member {
    cage: Cage,
    sections: Range<usize>,
}

#[derive(Default)]
pub(super) struct PlainMeshes {
    pub pages: Vec<Page>,
    pub sections: Vec<Section>,
    members: Vec<Member>,
    has_face_normals: bool,
}

/// Whole sections that lie end to end in a page, as the GPU takes them.
#[derive(Default)]
struct Staged {
    page: usize,
    first_vertex: u32,
    first_triangle: u32,
    positions: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
    items: Vec<u32>,
    /// Each ends with the last section that has any.
    uvs: Vec<Vertex>,
    colours: Vec<Vertex>,
}

impl Staged {
    fn capacity(&self) -> Capacity {
        Capacity { vertices: self.positions.len() as u64, triangles: self.triangles.len() as u64 }
    }

    /// The page, vertex and triangle at which the next section would start.
    fn end(&self) -> (usize, u32, u32) {
        (self.page, self.first_vertex + self.positions.len() as u32, self.first_triangle + self.triangles.len() as u32)
    }

    /// Adds what changes with the points and normals.
    fn add_shape(&mut self, scene: &GpuScene, cage: &Cage, section: &Section, has_face_normals: bool) {
        let frame = scene.frames.frame(scene.items.get(section.item).shape);
        let (normal_matrix, mut normals) = (frame.normal_matrix(), PlainNormals::of(cage));
        self.positions.extend(section.piece.vertices.iter().map(|&corner| {
            let position = frame.unit_from_shape(cage.point(cage.topology.vertex(corner))).as_vec3();
            match if has_face_normals { Some(normals.at(corner)) } else { cage.normal_at(corner) } {
                Some(normal) => Vertex::new(position, normal_matrix * normal),
                None => Vertex::without_normal(position),
            }
        }));
        let in_page = |vertex: u32| section.first_vertex + vertex;
        section.piece.for_each_triangle(cage, |triangle| self.triangles.push(triangle.map(in_page)));
    }

    /// Adds what does not.
    fn add_looks(&mut self, scene: &GpuScene, cage: &Cage, section: &Section) {
        let (item, corners) = (scene.items.get(section.item), &section.piece.vertices);
        self.items.resize(self.items.len() + corners.len(), section.item);
        let add_values = |values: &mut Vec<Vertex>, value_at: &dyn Fn(Halfedge) -> Vec3| {
            values.resize(section.first_vertex as usize, bytemuck::Zeroable::zeroed());
            values.extend(corners.iter().map(|&corner| Vertex { position: value_at(corner), packed: 0 }));
        };
        if item.has_uvs {
            add_values(&mut self.uvs, &|corner| cage.uv_at(corner).unwrap_or_default().extend(0.0));
        }
        if item.has_colours {
            add_values(&mut self.colours, &|corner| cage.colour_at(corner));
        }
    }

    /// Moves the triangles of a whole page, so that sections that can share a draw lie together.
    fn sort_for_draws(&mut self, scene: &GpuScene, sections: &mut [Section]) {
        let first = sections.partition_point(|section| section.page < self.page);
        let mut own: Vec<&mut Section> = sections[first..].iter_mut().collect();
        own.sort_by_cached_key(|section| scene.items.draw_key(scene.items.get(section.item), &scene.frames));
        let mut sorted = Vec::with_capacity(self.triangles.len());
        for Section { triangles, .. } in own {
            let start = sorted.len() as u32;
            sorted.extend_from_slice(&self.triangles[triangles.start as usize..triangles.end as usize]);
            *triangles = start..sorted.len() as u32;
        }
        self.triangles = sorted;
    }

    /// Writes it to its page, which is made if it is the next.
    fn write(self, commands: &mut Commands, pages: &mut Vec<Page>) {
        if self.positions.is_empty() {
            return;
        }
        if self.page == pages.len() {
            pages.push(Page::new(self.capacity()));
        }
        let (gpu, page, first) = (commands.gpu, &mut pages[self.page], self.first_vertex as usize);
        commands.write_at(page.indices_to_fill(gpu), self.first_triangle as usize, &self.triangles);
        commands.write_at(page.items_to_fill(gpu), first, &self.items);
        let all = [(Attribute::Position, self.positions), (Attribute::Uv, self.uvs), (Attribute::Colour, self.colours)];
        for (attribute, values) in all.into_iter().filter(|(_, values)| !values.is_empty()) {
            commands.write_at(page.attribute_to_fill(gpu, attribute), first, &values);
        }
    }
}

/// The faces in slabs across the mesh's longest axis. Only one piece's faces can share a vertex, so those must lie
/// together, whatever their order in the file.
fn in_slabs(cage: &Cage, faces: &[Face]) -> Vec<Face> {
    let Bounds { min, max } = Bounds::around(cage.outline());
    let axis = (max - min).max_position();
    let slab_of = |point: &DVec3| (SLABS as f64 * (point[axis] - min[axis]) / (max[axis] - min[axis])) as usize;
    let of_points: Vec<u8> = cage.points().iter().map(|point| slab_of(point).min(SLABS - 1) as u8).collect();
    let slabs = faces.iter().map(|face| of_points[cage.topology.polygons().get(face.index())[0] as usize].into());
    Polygons::group_by(SLABS, slabs).corners().iter().map(|&index| faces[index as usize]).collect()
}

impl PlainMeshes {
    pub fn new(commands: &mut Commands, scene: &GpuScene) -> Result<Self> {
        let corners: usize = scene.plain_meshes().map(|(_, cage)| cage.topology.halfedge_count()).sum();
        let has_face_normals = corners <= MOST_CORNERS_WITH_FACE_NORMALS;
        let (mut this, mut staged) = (Self { has_face_normals, ..Self::default() }, Staged::default());
        let page_bytes = PAGE_BYTES.min(commands.gpu.tuning.max_binding);
        // A piece may overshoot by a face, and has up to two triangles to a vertex.
        let piece_vertices = page_bytes as usize / (2 * size_of::<Vertex>());

        for (shape, cage) in scene.plain_meshes() {
            let first_section = this.sections.len();
            let normal_source = |corner: Halfedge| match cage.normal_at(corner) {
                Some(_) => NormalSource::File(cage.data.corner_normals[corner.index()]),
                None if has_face_normals => NormalSource::Face(cage.topology.face(corner)),
                None => NormalSource::Triangle,
            };
            let mut faces = cage.plain_faces();
            if faces.len() > piece_vertices {
                faces = in_slabs(cage, &faces);
            }
            cage.for_each_plain_piece(faces, piece_vertices, normal_source, |piece| {
                let own = Capacity { vertices: piece.vertices.len() as u64, triangles: piece.most_triangles() as u64 };
                if !(staged.capacity() + own).fits(page_bytes) {
                    staged.sort_for_draws(scene, &mut this.sections);
                    std::mem::take(&mut staged).write(commands, &mut this.pages);
                    staged.page = this.pages.len();
                    // This lets the copies that were made for the upload go.
                    commands.flush();
                }
                let item = scene.items.find(Item::of_cage(shape, cage, piece.subset));
                let (page, first_vertex, first_triangle) = staged.end();
                let mut section =
                    Section { item, page, first_vertex, triangles: first_triangle..first_triangle, piece };
                staged.add_shape(scene, cage, &section, has_face_normals);
                staged.add_looks(scene, cage, &section);
                section.triangles.end = staged.triangles.len() as u32;
                if cage.topology.is_all_triangles() {
                    section.piece.forget_faces();
                }
                this.sections.push(section);
                Ok(())
            })?;
            this.members.push(Member { cage: cage.clone(), sections: first_section..this.sections.len() });
        }
        staged.sort_for_draws(scene, &mut this.sections);
        staged.write(commands, &mut this.pages);
        Ok(this)
    }

    /// Writes the meshes that have moved. Returns false if one has other holes or another number of triangles.
    pub fn update(&mut self, commands: &mut Commands, scene: &GpuScene) -> bool {
        let mut staged = Staged::default();
        for (member, (_, cage)) in self.members.iter_mut().zip(scene.plain_meshes()) {
            let (old, new) = (member.cage.revisions(), cage.revisions());
            if old.sharpness != new.sharpness && !member.cage.holes().eq(cage.holes()) {
                return false;
            }
            member.cage = cage.clone();
            for section in self.sections[member.sections.clone()].iter().filter(|_| old.points != new.points) {
                let Section { page, first_vertex, triangles: Range { start, end }, .. } = *section;
                // Triangles stay as they are, but a polygon is cut again, since it may have become concave.
                let is_cut_again = !cage.topology.is_all_triangles();
                let (last_page, next_vertex, next_triangle) = staged.end();
                if (last_page, next_vertex) != (page, first_vertex) || (is_cut_again && next_triangle != start) {
                    let next = Staged { page, first_vertex, first_triangle: start, ..Staged::default() };
                    std::mem::replace(&mut staged, next).write(commands, &mut self.pages);
                }
                staged.add_shape(scene, cage, section, self.has_face_normals);
                if is_cut_again && staged.end().2 != end {
                    return false;
                }
            }
        }
        staged.write(commands, &mut self.pages);
        true
    }

    pub fn vertex_count(&self) -> u64 {
        self.sections.iter().map(|section| section.piece.vertices.len() as u64).sum()
    }
}
