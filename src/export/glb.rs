//! Triangles and curves as binary glTF, with a node for each group and the textures inside.

use std::io::Write;

use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use super::spool::Spool;
use super::{Job, MeshWriter};
use crate::Result;
use crate::error::bail;
use crate::geometry::MeshChunk;
use crate::io::Output;
use crate::scene::{Material, linear_from_srgb};

pub(super) fn start<'a>(job: &Job<'a>, _: &mut Output) -> Result<Box<dyn MeshWriter + 'a>> {
    // A triangle takes 12 bytes, and brings at least half a vertex of 24.
    check_size(24 * job.triangles)?;
    let (vertices, indices) = (Spool::beside(job.path)?, Spool::beside(job.path)?);
    let origin = if job.normalisation.is_far_from_origin() { job.normalisation.centre } else { DVec3::ZERO };
    Ok(Box::new(Glb {
        job: *job,
        origin,
        count: 0,
        bounds: [Vec3::MAX, Vec3::MIN],
        vertices,
        indices,
        primitives: Vec::new(),
    }))
}

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;

struct Primitive {
    subset: u32,
    mode: u32,
    bytes: std::ops::Range<u64>,
}

struct Glb<'a> {
    job: Job<'a>,
    /// Positions are offsets from here.
    origin: DVec3,
    count: u32,
    bounds: [Vec3; 2],
    vertices: Spool,
    indices: Spool,
    primitives: Vec<Primitive>,
}

impl MeshWriter for Glb<'_> {
    fn write(&mut self, piece: &MeshChunk, _: &mut Output) -> Result<()> {
        let mut floats = Vec::new();
        for vertex in piece.new_vertices(&mut self.count) {
            let position = (vertex.position - self.origin).as_vec3();
            self.bounds = [self.bounds[0].min(position), self.bounds[1].max(position)];
            floats.extend([position, vertex.normal].map(<[f32; 3]>::from).as_flattened());
            floats.extend([vertex.uv.x, 1.0 - vertex.uv.y].iter().filter(|_| self.job.has_uvs));
            floats.extend(
                self.job
                    .has_colours
                    .then(|| linear_from_srgb(vertex.colour).min(Vec3::ONE).to_array())
                    .into_iter()
                    .flatten(),
            );
        }
        self.vertices.push(floats.into_iter().map(f32::to_le_bytes).collect::<Vec<_>>().as_flattened())?;

        let (mode, indices) = if piece.segments.is_empty() {
            (TRIANGLES, piece.triangles.as_flattened())
        } else {
            (LINES, piece.segments.as_flattened())
        };
        let start = self.indices.bytes;
        self.indices.push(
            indices
                .iter()
                .map(|&index| piece.vertices[index as usize].number.to_le_bytes())
                .collect::<Vec<_>>()
                .as_flattened(),
        )?;
        match self.primitives.last_mut().filter(|last| (last.subset, last.mode) == (piece.subset, mode)) {
            Some(last) => last.bytes.end = self.indices.bytes,
            None => self.primitives.extend((!indices.is_empty()).then_some(Primitive {
                subset: piece.subset,
                mode,
                bytes: start..self.indices.bytes,
            })),
        }
        check_size(self.vertices.bytes + self.indices.bytes).map(drop)
    }

    fn finish(self: Box<Self>, output: &mut Output) -> Result<()> {
        if self.primitives.is_empty() {
            bail!("there is nothing to draw, and a GLB file cannot be empty");
        }
        let (document, images) = self.document();
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let binary = self.vertices.bytes + self.indices.bytes + images.len() as u64;
        let whole = check_size(28 + text.len() as u64 + binary)?;
        output.write_all(
            [*b"glTF", 2u32.to_le_bytes(), whole.to_le_bytes(), (text.len() as u32).to_le_bytes(), *b"JSON"]
                .as_flattened(),
        )?;
        output.write_all(&text)?;
        output.write_all([(binary as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
        [self.vertices, self.indices].into_iter().try_for_each(|spool| spool.pour_into(output))?;
        Ok(output.write_all(&images)?)
    }
}

fn check_size(bytes: u64) -> Result<u32> {
    u32::try_from(bytes).or_else(|_| bail!("a GLB file holds at most 4 GiB; choose less detail, or .ply"))
}

/// Adds to one of the document's lists, and returns the new index.
fn add(document: &mut Value, list: &str, item: Value) -> usize {
    let mut items = document[list].as_array_mut().map(std::mem::take).unwrap_or_default();
    items.push(item);
    let index = items.len() - 1;
    document[list] = items.into();
    index
}

impl Glb<'_> {
    /// The JSON, and the images that follow the indices.
    fn document(&self) -> (Value, Vec<u8>) {
        let (model, document) =
            (self.job.model, &mut json!({ "asset": { "version": "2.0", "generator": "lissom" }, "scene": 0 }));
        let stride = self.vertices.bytes / u64::from(self.count);
        add(
            document,
            "bufferViews",
            json!({ "buffer": 0, "byteLength": self.vertices.bytes, "byteStride": stride, "target": ARRAY_BUFFER }),
        );
        add(
            document,
            "bufferViews",
            json!({
                "buffer": 0,
                "byteOffset": self.vertices.bytes,
                "byteLength": self.indices.bytes,
                "target": ELEMENT_ARRAY_BUFFER,
            }),
        );
        let (mut attributes, mut offset) = (json!({}), 0);
        let kinds = [
            ("POSITION", 3, true),
            ("NORMAL", 3, true),
            ("TEXCOORD_0", 2, self.job.has_uvs),
            ("COLOR_0", 3, self.job.has_colours),
        ];
        for (name, size, _) in kinds.into_iter().filter(|kind| kind.2) {
            let accessor = json!({
                "bufferView": 0,
                "byteOffset": offset,
                "componentType": FLOAT,
                "count": self.count,
                "type": format!("VEC{size}"),
            });
            attributes[name] = add(document, "accessors", accessor).into();
            offset += 4 * size;
        }
        ["min", "max"]
            .into_iter()
            .zip(self.bounds)
            .for_each(|(key, corner)| document["accessors"][0][key] = json!(corner.as_dvec3().to_array()));

        let mut images = Vec::new();
        model.looks.materials.iter().for_each(|material| self.add_material(document, material, &mut images));
        for Primitive { subset, mode, bytes } in &self.primitives {
            let count = (bytes.end - bytes.start) / 4;
            let indices = json!({
                "bufferView": 1,
                "byteOffset": bytes.start,
                "componentType": UNSIGNED_INT,
                "count": count,
                "type": "SCALAR",
            });
            let mut primitive =
                json!({ "attributes": attributes, "mode": mode, "indices": add(document, "accessors", indices) });
            let subset = model.looks.subsets.get(*subset as usize).cloned().unwrap_or_default();
            subset.material.into_iter().for_each(|material| primitive["material"] = material.into());
            let mesh = add(document, "meshes", json!({ "primitives": [primitive] }));
            add(
                document,
                "nodes",
                json!({
                    "name": subset.group.unwrap_or("surface".into()),
                    "mesh": mesh,
                    "translation": self.origin.to_array(),
                }),
            );
        }
        add(document, "scenes", json!({ "nodes": (0..self.primitives.len()).collect::<Vec<_>>() }));
        add(
            document,
            "buffers",
            json!({ "byteLength": self.vertices.bytes + self.indices.bytes + images.len() as u64 }),
        );
        (document.take(), images)
    }

    fn add_material(&self, document: &mut Value, material: &Material, images: &mut Vec<u8>) {
        // The microfacet distribution as wide as a Phong lobe (Walter et al., 2007). glTF squares its roughness.
        let roughness = (2.0 / (material.shininess + 2.0)).powf(0.25);
        let mut surface = json!({
            "baseColorFactor": material.diffuse.extend(1.0).to_array(),
            "metallicFactor": 0,
            "roughnessFactor": roughness,
        });
        if let Some(texture) = material.texture.as_ref().filter(|_| self.job.has_uvs) {
            let offset = self.vertices.bytes + self.indices.bytes + images.len() as u64;
            let view = add(
                document,
                "bufferViews",
                json!({ "buffer": 0, "byteOffset": offset, "byteLength": texture.file.len() }),
            );
            let kind = if texture.file.starts_with(b"\x89PNG") { "image/png" } else { "image/jpeg" };
            let source = add(document, "images", json!({ "bufferView": view, "mimeType": kind }));
            surface["baseColorTexture"] = json!({ "index": add(document, "textures", json!({ "source": source })) });
            images.extend(&texture.file);
            images.resize(images.len().next_multiple_of(4), 0);
        }
        add(
            document,
            "materials",
            json!({ "name": material.name, "doubleSided": true, "pbrMetallicRoughness": surface }),
        );
    }
}
