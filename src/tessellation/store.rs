//! Buffers that hold finished vertices and triangles.

use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use super::evaluator::Layer;
use super::patch::Room;
use crate::gpu::Gpu;

pub(crate) struct Store {
    room: Room,
    indices: Option<Buffer>,
    layers: FxHashMap<Layer, Buffer>,
}

impl Store {
    pub fn new(room: Room) -> Self {
        Self { room, indices: None, layers: FxHashMap::default() }
    }

    /// The index buffer, which is made when first asked for.
    pub fn indices_to_fill(&mut self, gpu: &Gpu) -> &Buffer {
        self.indices.get_or_insert_with(|| gpu.buffer("indices", self.room.index_bytes(), BufferUsages::INDEX))
    }

    pub fn indices(&self) -> Option<&Buffer> {
        self.indices.as_ref()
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
        self.layers.values().chain(&self.indices).map(Buffer::size).sum()
    }
}
