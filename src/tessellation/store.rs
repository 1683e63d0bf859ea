//! Buffers that hold finished vertices and triangles.

use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use super::evaluator::Layer;
use super::patch::Room;
use crate::gpu::Gpu;

pub(crate) struct Store {
    room: Room,
    pub indices: Buffer,
    layers: FxHashMap<Layer, Buffer>,
}

impl Store {
    pub fn new(gpu: &Gpu, room: Room) -> Self {
        Self {
            room,
            indices: gpu.buffer("indices", room.index_bytes(), BufferUsages::INDEX),
            layers: FxHashMap::default(),
        }
    }

    /// A layer's buffer, which is made when first asked for.
    pub fn layer_to_fill(&mut self, gpu: &Gpu, layer: Layer) -> &Buffer {
        self.layers
            .entry(layer)
            .or_insert_with(|| gpu.buffer("vertices", self.room.vertex_bytes(), BufferUsages::VERTEX))
    }

    pub fn layer(&self, layer: Layer) -> Option<&Buffer> {
        self.layers.get(&layer)
    }

    pub fn bytes(&self) -> u64 {
        self.indices.size() + self.layers.values().map(Buffer::size).sum::<u64>()
    }
}
