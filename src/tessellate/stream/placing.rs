//! Copies each chunk of a shape to each of its instances, for outputs that have no instances of their own.

use glam::DAffine3;

use crate::Result;
use crate::geometry::{MeshChunk, MeshVertex, cofactors};
use crate::scene::Instance;

/// The numbers that first appeared in one chunk. Each instance's copies of them follow the last instance's.
#[derive(Clone, Copy, Default)]
struct Block {
    first: u32,
    count: u32,
    first_placed: u32,
    instances: u32,
}

/// From numbers that count each shape once to numbers that count every instance. Both first appear in order.
#[derive(Default)]
struct Renumbering(Vec<Block>);

impl Renumbering {
    fn add_chunk(&mut self, numbers: impl Iterator<Item = u32>, instances: usize) {
        let last = self.0.last().copied().unwrap_or_default();
        let first = last.first + last.count;
        let end = numbers.map(|number| number + 1).fold(first, u32::max);
        let first_placed = last.first_placed + last.count * last.instances;
        self.0.push(Block { first, count: end - first, first_placed, instances: instances as u32 });
    }

    fn placed(&self, number: u32, instance: usize) -> u32 {
        let block = match self.0.last() {
            Some(last) if number >= last.first => last,
            _ => &self.0[self.0.partition_point(|block| block.first + block.count <= number)],
        };
        block.first_placed + instance as u32 * block.count + (number - block.first)
    }
}

#[derive(Default)]
pub(super) struct Placing {
    vertices: Renumbering,
    points: Renumbering,
    placed: MeshChunk,
}

impl Placing {
    /// Hands over a copy of `chunk` in the world's frame for each of its shape's instances.
    pub fn place(
        &mut self,
        chunk: &MeshChunk,
        instances: &[Instance],
        take: &mut dyn FnMut(&MeshChunk) -> Result<()>,
    ) -> Result<()> {
        self.vertices.add_chunk(chunk.vertices.iter().map(|vertex| vertex.number), instances.len());
        self.points.add_chunk(chunk.vertices.iter().map(|vertex| vertex.point), instances.len());
        let placed = &mut self.placed;
        (placed.shape, placed.subset, placed.has_uvs) = (chunk.shape, chunk.subset, chunk.has_uvs);
        for (index, instance) in instances.iter().enumerate() {
            placed.clear();
            placed.node = Some(instance.node);
            placed.vertices.extend(chunk.vertices.iter().map(|vertex| MeshVertex {
                number: self.vertices.placed(vertex.number, index),
                point: self.points.placed(vertex.point, index),
                ..*vertex
            }));
            placed.triangles.extend(&chunk.triangles);
            placed.segments.extend(&chunk.segments);
            if instance.world_from_shape != DAffine3::IDENTITY {
                transform(placed, instance.world_from_shape);
            }
            take(placed)?;
        }
        Ok(())
    }
}

/// Under a mirror the triangles are turned over, so that outside stays outside.
fn transform(chunk: &mut MeshChunk, world_from_shape: DAffine3) {
    let mut turn = cofactors(world_from_shape.matrix3);
    if world_from_shape.matrix3.determinant() < 0.0 {
        turn = -turn;
        chunk.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    for vertex in &mut chunk.vertices {
        vertex.position = world_from_shape.transform_point3(vertex.position);
        vertex.normal = (turn * vertex.normal.as_dvec3()).try_normalize().map_or(vertex.normal, |it| it.as_vec3());
    }
}
