//! Counts the edges of a streamed mesh that have no opposite edge, once vertices at one position are merged.
//!
//! An edge waits in a map until its opposite comes, so the map holds only the rim of what has passed. Few edges need
//! even that. In a chunk, each corner adds to its vertex a hash of the next vertex, less one of the previous. The sum is
//! zero where all the edges at the vertex have their opposites in the chunk, and those edges are passed over.
//!
//! The shapes that are shown once may close each other. Any other is counted alone, and that for each of its instances.

use std::collections::hash_map::Entry;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use crate::geometry::{MeshChunk, position_hash, scrambled};
use crate::scene::{Instance, Scene};

/// The length of the table that finds a chunk's vertices by their points. Points are numbered in order, so few collide.
const SLOTS: usize = 2 * MeshChunk::FULL;

pub(super) struct OpenEdges {
    /// For each shape, its first instance and how many it has.
    shapes: Vec<Option<(Instance, i64)>>,
    is_single_precision: bool,
    /// By the names of its ends, the lesser first: how many more times an edge has run that way than back. Never 0.
    waiting: FxHashMap<[u64; 2], i64>,
    /// For a point's number modulo the length, the latest vertex that had it. It may be left from an earlier chunk.
    latest: Vec<u32>,
}

impl OpenEdges {
    /// With `is_single_precision`, positions are compared as `f32`.
    pub fn new(scene: &Scene, is_single_precision: bool) -> Self {
        let mut shapes = vec![None; scene.shapes().len()];
        for &instance in scene.instances() {
            shapes[instance.shape].get_or_insert((instance, 0)).1 += 1;
        }
        Self { shapes, is_single_precision, waiting: FxHashMap::default(), latest: vec![0; SLOTS] }
    }

    /// The chunk may be in its shape's frame or in the world's.
    pub fn add(&mut self, chunk: &MeshChunk) {
        let Some((first, instances)) = self.shapes[chunk.shape] else { return };
        let world_from_chunk = match chunk.node {
            Some(node) if node != first.node => return,
            Some(_) => DAffine3::IDENTITY,
            None => first.world_from_shape,
        };
        let weight = if world_from_chunk.matrix3.determinant() < 0.0 { -instances } else { instances };
        let salt = if instances == 1 { 0 } else { scrambled(chunk.shape as u64) };
        let is_single_precision = self.is_single_precision;
        let name = |vertex: usize| {
            let position = world_from_chunk.transform_point3(chunk.vertices[vertex].position);
            salt ^ position_hash(if is_single_precision { position.as_vec3().as_dvec3() } else { position })
        };

        let merged = self.merged_vertices(chunk);
        let triangles = chunk.triangles.iter().map(|triangle| triangle.map(|vertex| merged[vertex as usize] as usize));
        let mut sums = vec![0u64; merged.len()];
        for [a, b, c] in triangles.clone() {
            let [of_a, of_b, of_c] = [a, b, c].map(|vertex| scrambled(vertex as u64));
            sums[a] = sums[a].wrapping_add(of_b).wrapping_sub(of_c);
            sums[b] = sums[b].wrapping_add(of_c).wrapping_sub(of_a);
            sums[c] = sums[c].wrapping_add(of_a).wrapping_sub(of_b);
        }
        for [a, b, c] in triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                if sums[from] != 0 && sums[to] != 0 {
                    self.add_edge(name(from), name(to), weight);
                }
            }
        }
    }

    /// For each vertex, itself or an earlier one with its point. One that is missed only sends more edges to the map.
    fn merged_vertices(&mut self, chunk: &MeshChunk) -> Vec<u32> {
        let mut merged = Vec::with_capacity(chunk.vertices.len());
        for (index, vertex) in (0..).zip(&chunk.vertices) {
            let latest = &mut self.latest[vertex.point as usize % SLOTS];
            if *latest >= index || chunk.vertices[*latest as usize].point != vertex.point {
                *latest = index;
            }
            merged.push(*latest);
        }
        merged
    }

    fn add_edge(&mut self, from: u64, to: u64, weight: i64) {
        if from == to {
            return;
        }
        let (ends, change) = if from < to { ([from, to], weight) } else { ([to, from], -weight) };
        match self.waiting.entry(ends) {
            Entry::Occupied(entry) if *entry.get() == -change => _ = entry.remove(),
            entry => *entry.or_default() += change,
        }
    }

    pub fn count(&self) -> u64 {
        self.waiting.values().map(|count| count.unsigned_abs()).sum()
    }
}
