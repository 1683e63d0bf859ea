//! Buffers that hold finished vertices and triangles.

use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use crate::gpu::Gpu;
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::patches::patch::Capacity;

pub(crate) struct Page {
    capacity: Capacity,
    indices: Option<Buffer>,
    attributes: FxHashMap<Attribute, Buffer>,
}

impl Page {
    pub fn new(capacity: Capacity) -> Self {
        Self { capacity, indices: None, attributes: FxHashMap::default() }
    }

    /// The index buffer, which is made when first asked for.
    pub fn indices_to_fill(&mut self, gpu: &Gpu) -> &Buffer {
        self.indices.get_or_insert_with(|| gpu.buffer("indices", self.capacity.index_bytes(), BufferUsages::INDEX))
    }

    pub fn indices(&self) -> Option<&Buffer> {
        self.indices.as_ref()
    }

    /// An attribute's buffer, which is made when first asked for.
    pub fn attribute_to_fill(&mut self, gpu: &Gpu, attribute: Attribute) -> &Buffer {
        self.attributes
            .entry(attribute)
            .or_insert_with(|| gpu.buffer("vertices", self.capacity.vertex_bytes(), BufferUsages::VERTEX))
    }

    pub fn attribute(&self, attribute: Attribute) -> Option<&Buffer> {
        self.attributes.get(&attribute)
    }

    pub fn bytes(&self) -> u64 {
        self.attributes.values().chain(&self.indices).map(Buffer::size).sum()
    }
}
