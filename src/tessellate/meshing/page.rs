//! Buffers that hold finished vertices and triangles.

use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::patches::grid::Line;
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::patches::patch::{Capacity, PointName};

pub(crate) struct Page {
    capacity: Capacity,
    indices: Option<Buffer>,
    /// For each vertex: its draw item where the page is drawn, and its name where it is exported.
    items: Option<Buffer>,
    names: Option<Buffer>,
    /// Those of its adaptive grids.
    lines: Option<Buffer>,
    attributes: FxHashMap<Attribute, Buffer>,
}

impl Page {
    pub fn new(capacity: Capacity) -> Self {
        Self { capacity, indices: None, items: None, names: None, lines: None, attributes: FxHashMap::default() }
    }

    pub fn capacity(&self) -> Capacity {
        self.capacity
    }

    pub fn lines_to_fill(&mut self, gpu: &Gpu) -> &Buffer {
        self.lines.get_or_insert_with(|| gpu.array::<Line>("lines", self.capacity.vertices as usize))
    }

    /// The index buffer, which is made when first asked for.
    pub fn indices_to_fill(&mut self, gpu: &Gpu) -> &Buffer {
        self.indices.get_or_insert_with(|| gpu.buffer("indices", self.capacity.index_bytes(), BufferUsages::INDEX))
    }

    pub fn indices(&self) -> Option<&Buffer> {
        self.indices.as_ref()
    }

    pub fn items_to_fill(&mut self, gpu: &Gpu) -> &Buffer {
        let bytes = self.capacity.vertices * size_of::<u32>() as u64;
        self.items.get_or_insert_with(|| gpu.buffer("items", bytes, BufferUsages::VERTEX))
    }

    pub fn items(&self) -> Option<&Buffer> {
        self.items.as_ref()
    }

    pub fn names_to_fill(&mut self, gpu: &Gpu) -> &Buffer {
        self.names.get_or_insert_with(|| gpu.array::<PointName>("names", self.capacity.vertices as usize))
    }

    pub fn clear_names(&self, commands: &mut Commands) {
        if let Some(names) = &self.names {
            commands.clear(names, names.size());
        }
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
        self.attributes.values().chain(&self.indices).chain(&self.items).chain(&self.lines).map(Buffer::size).sum()
    }
}
