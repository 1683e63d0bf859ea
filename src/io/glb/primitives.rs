//! Sorts chunks into glTF primitives: one for each subset of each shape, with vertices of its own.

use std::ops::Range;

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::geometry::{MeshChunk, MeshVertex, Normalisation};
use crate::io::mesh_writer::MeshJob;
use crate::io::output::Output;
use crate::io::spool::Spool;
use crate::scene::linear_from_srgb;

/// Sizes whose squares `f32` can still hold.
const STORABLE_SIZES: Range<f64> = 1e-15..1e15;

pub(super) struct Primitive {
    pub subset: u32,
    pub is_lines: bool,
    pub vertex_count: u32,
    pub index_count: u64,
    /// The least and the greatest of its stored positions.
    pub bounds: [Vec3; 2],
    /// Where its vertices and its indices lie in their spools.
    vertex_ranges: Vec<Range<u64>>,
    index_ranges: Vec<Range<u64>>,
}

pub(super) struct StoredShape {
    /// Positions are stored in this frame, which is the shape's own unless `f32` would lose its detail there.
    pub frame: Normalisation,
    /// Indices into the list of primitives.
    pub primitives: Vec<usize>,
}

/// Vertices with consecutive numbers in the stream, which have consecutive indices in one primitive.
struct Run {
    first_number: u32,
    primitive: usize,
    first_index: u32,
}

pub(super) struct Primitives<'a> {
    job: MeshJob<'a>,
    pub list: Vec<Primitive>,
    /// One for each shape of the scene.
    pub shapes: Vec<StoredShape>,
    by_shape_and_subset: FxHashMap<(usize, u32, bool), usize>,
    /// Where each vertex was first stored, in order. Runs take far less memory than an entry for each vertex would.
    runs: Vec<Run>,
    next_number: u32,
    /// The index of a vertex in each further primitive that uses it.
    copies: FxHashMap<(usize, u32), u32>,
    pub vertices: Spool,
    pub indices: Spool,
}

impl<'a> Primitives<'a> {
    pub fn new(job: MeshJob<'a>, output: &Output) -> Result<Self> {
        let shapes = job.scene.shapes().iter().map(|shape| {
            let own = Normalisation::around(shape.bounds());
            let frame = if !STORABLE_SIZES.contains(&own.radius) {
                own
            } else if own.is_far_from_origin() || job.precision.rounding_counts() {
                Normalisation { radius: 1.0, ..own }
            } else {
                Normalisation::IDENTITY
            };
            StoredShape { frame, primitives: Vec::new() }
        });
        Ok(Self {
            job,
            list: Vec::new(),
            shapes: shapes.collect(),
            by_shape_and_subset: FxHashMap::default(),
            runs: Vec::new(),
            next_number: 0,
            copies: FxHashMap::default(),
            vertices: Spool::beside(output)?,
            indices: Spool::beside(output)?,
        })
    }

    pub fn bytes(&self) -> u64 {
        self.vertices.bytes + self.indices.bytes
    }

    pub fn add(&mut self, chunk: &MeshChunk) -> Result<()> {
        let is_lines = !chunk.segments.is_empty();
        let corners = if is_lines { chunk.segments.as_flattened() } else { chunk.triangles.as_flattened() };
        if corners.is_empty() {
            return Ok(());
        }
        let primitive = self.primitive_for(chunk, is_lines);
        let (unstored, indices) = self.assign_indices(chunk, primitive);

        let (primitive, frame) = (&mut self.list[primitive], self.shapes[chunk.shape].frame);
        let mut floats = Vec::new();
        for vertex in unstored {
            let position = frame.unit_from_model(vertex.position);
            primitive.bounds = [primitive.bounds[0].min(position), primitive.bounds[1].max(position)];
            floats.extend(position.to_array());
            floats.extend(vertex.normal.normalize_or(Vec3::Z).to_array());
            if self.job.has_uvs {
                floats.extend([vertex.uv.x, 1.0 - vertex.uv.y]);
            }
            if self.job.has_colours {
                floats.extend(linear_from_srgb(vertex.colour).min(Vec3::ONE).to_array());
            }
        }
        let floats: Vec<[u8; 4]> = floats.into_iter().map(f32::to_le_bytes).collect();
        append(&mut primitive.vertex_ranges, self.vertices.push(floats.as_flattened())?);
        let words: Vec<[u8; 4]> = corners.iter().map(|&corner| indices[corner as usize].to_le_bytes()).collect();
        append(&mut primitive.index_ranges, self.indices.push(words.as_flattened())?);
        primitive.index_count += corners.len() as u64;
        Ok(())
    }

    fn primitive_for(&mut self, chunk: &MeshChunk, is_lines: bool) -> usize {
        *self.by_shape_and_subset.entry((chunk.shape, chunk.subset, is_lines)).or_insert_with(|| {
            self.shapes[chunk.shape].primitives.push(self.list.len());
            self.list.push(Primitive {
                subset: chunk.subset,
                is_lines,
                vertex_count: 0,
                index_count: 0,
                bounds: [Vec3::MAX, Vec3::MIN],
                vertex_ranges: Vec::new(),
                index_ranges: Vec::new(),
            });
            self.list.len() - 1
        })
    }

    /// The vertices that the primitive does not have yet, in the order to store them, and the index in the primitive
    /// of each of the chunk's vertices.
    fn assign_indices<'c>(&mut self, chunk: &'c MeshChunk, primitive: usize) -> (Vec<&'c MeshVertex>, Vec<u32>) {
        let (first_number, first_index) = (self.next_number, self.list[primitive].vertex_count);
        let mut unstored = Vec::new();
        for vertex in &chunk.vertices {
            if vertex.number == self.next_number {
                self.next_number += 1;
                unstored.push(vertex);
            }
        }
        self.runs.push(Run { first_number, primitive, first_index });

        let mut indices = Vec::with_capacity(chunk.vertices.len());
        for vertex in &chunk.vertices {
            let is_new = vertex.number >= first_number;
            let runs = if is_new {
                self.runs.len()
            } else {
                self.runs.partition_point(|run| run.first_number <= vertex.number)
            };
            let run = &self.runs[runs - 1];
            indices.push(if run.primitive == primitive {
                run.first_index + (vertex.number - run.first_number)
            } else {
                *self.copies.entry((primitive, vertex.number)).or_insert_with(|| {
                    unstored.push(vertex);
                    first_index + unstored.len() as u32 - 1
                })
            });
        }
        self.list[primitive].vertex_count += unstored.len() as u32;
        (unstored, indices)
    }

    /// Writes each primitive's vertices in turn, and then each one's indices.
    pub fn copy_into(self, output: &mut Output) -> Result<()> {
        let (mut vertex_ranges, mut index_ranges) = (Vec::new(), Vec::new());
        for primitive in self.list {
            primitive.vertex_ranges.into_iter().for_each(|range| append(&mut vertex_ranges, range));
            primitive.index_ranges.into_iter().for_each(|range| append(&mut index_ranges, range));
        }
        self.vertices.copy(vertex_ranges, output)?;
        self.indices.copy(index_ranges, output)
    }
}

/// Adds a range to a list, as part of the last one if the two meet.
fn append(ranges: &mut Vec<Range<u64>>, range: Range<u64>) {
    match ranges.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ => ranges.push(range),
    }
}
