//! The JSON of a glTF file: its accessors and meshes, and the lists that hold them.

use serde_json::{Value, json};

use super::list::List;
use super::materials::{Materials, media_type};
use super::primitives::{Primitive, Primitives};
use crate::io::mesh_writer::MeshJob;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;

const VERTEX_VIEW: usize = 0;
const INDEX_VIEW: usize = 1;

pub(super) struct Document<'a> {
    job: MeshJob<'a>,
    primitives: &'a [Primitive],
    /// The name of each attribute of a vertex, and how many floats it has.
    attributes: Vec<(&'static str, u64)>,
    /// Where each primitive's vertices and indices start in their views.
    offsets: Vec<[u64; 2]>,
    pub scenes: List,
    pub nodes: List,
    meshes: List,
    accessors: List,
    materials: Materials,
    views: List,
    geometry_bytes: u64,
}

impl<'a> Document<'a> {
    pub fn new(job: MeshJob<'a>, primitives: &'a Primitives, materials: Materials) -> Self {
        let mut attributes = vec![("POSITION", 3), ("NORMAL", 3)];
        attributes.extend(job.has_uvs.then_some(("TEXCOORD_0", 2)));
        attributes.extend(job.has_colours.then_some(("COLOR_0", 3)));
        let stride: u64 = attributes.iter().map(|(_, floats)| 4 * floats).sum();

        let (mut offsets, mut vertex_bytes, mut index_bytes) = (Vec::new(), 0, 0);
        for primitive in &primitives.list {
            offsets.push([vertex_bytes, index_bytes]);
            vertex_bytes += stride * u64::from(primitive.vertex_count);
            index_bytes += 4 * primitive.index_count;
        }
        let mut views = List::default();
        views.add(&json!({ "buffer": 0, "byteLength": vertex_bytes, "byteStride": stride, "target": ARRAY_BUFFER }));
        views.add(&json!({
            "buffer": 0,
            "byteOffset": vertex_bytes,
            "byteLength": index_bytes,
            "target": ELEMENT_ARRAY_BUFFER,
        }));
        Self {
            job,
            primitives: &primitives.list,
            attributes,
            offsets,
            scenes: List::default(),
            nodes: List::default(),
            meshes: List::default(),
            accessors: List::default(),
            materials,
            views,
            geometry_bytes: vertex_bytes + index_bytes,
        }
    }

    /// Adds a mesh of the primitives at these indices, and returns its own.
    pub fn add_mesh(&mut self, name: &str, primitives: &[usize]) -> usize {
        let mut mesh = json!({ "name": name });
        mesh["primitives"] = primitives.iter().map(|&index| self.primitive(index)).collect();
        self.meshes.add(&mesh)
    }

    fn primitive(&mut self, index: usize) -> Value {
        let primitive = &self.primitives[index];
        let [mut vertex_offset, index_offset] = self.offsets[index];
        let mut item = json!({ "attributes": {}, "mode": if primitive.is_lines { LINES } else { TRIANGLES } });
        for &(name, floats) in &self.attributes {
            let mut accessor = json!({
                "bufferView": VERTEX_VIEW,
                "byteOffset": vertex_offset,
                "componentType": FLOAT,
                "count": primitive.vertex_count,
                "type": if floats == 2 { "VEC2" } else { "VEC3" },
            });
            if name == "POSITION" {
                accessor["min"] = json!(primitive.bounds[0].as_dvec3().to_array());
                accessor["max"] = json!(primitive.bounds[1].as_dvec3().to_array());
            }
            item["attributes"][name] = self.accessors.add(&accessor).into();
            vertex_offset += 4 * floats;
        }
        let indices = json!({
            "bufferView": INDEX_VIEW,
            "byteOffset": index_offset,
            "componentType": UNSIGNED_INT,
            "count": primitive.index_count,
            "type": "SCALAR",
        });
        item["indices"] = self.accessors.add(&indices).into();
        if let Some(material) = self.job.scene.looks.subset(primitive.subset).material {
            item["material"] = self.materials.index_of(material).into();
        }
        item
    }

    /// The JSON, and the images, which follow the geometry in the buffer.
    pub fn finish(mut self) -> (Vec<u8>, Vec<u8>) {
        let (mut images, mut image_bytes) = (List::default(), Vec::new());
        for texture in &self.materials.images {
            let offset = self.geometry_bytes + image_bytes.len() as u64;
            image_bytes.extend(&texture.file);
            image_bytes.resize(image_bytes.len().next_multiple_of(4), 0);
            let view = self.views.add(&json!({ "buffer": 0, "byteOffset": offset, "byteLength": texture.file.len() }));
            images.add(&json!({ "name": texture.name, "bufferView": view, "mimeType": media_type(texture) }));
        }
        let mut buffers = List::default();
        buffers.add(&json!({ "byteLength": self.geometry_bytes + image_bytes.len() as u64 }));
        let lists = [
            ("extensionsUsed", self.materials.extensions),
            ("scenes", self.scenes),
            ("nodes", self.nodes),
            ("meshes", self.meshes),
            ("accessors", self.accessors),
            ("materials", self.materials.list),
            ("textures", self.materials.textures),
            ("samplers", self.materials.samplers),
            ("images", images),
            ("bufferViews", self.views),
            ("buffers", buffers),
        ];
        let mut json = br#"{"asset":{"version":"2.0","generator":"lissom"},"scene":0"#.to_vec();
        for (name, list) in lists.into_iter().filter(|(_, list)| list.length > 0) {
            json.extend(format!(r#","{name}":"#).bytes());
            json.extend(list.text);
            json.push(b']');
        }
        json.push(b'}');
        (json, image_bytes)
    }
}
