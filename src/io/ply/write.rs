//! Triangles as binary PLY, with curves as edges.

use std::io::{Seek, Write};

use crate::error::Result;
use crate::geometry::MeshChunk;
use crate::io::mesh_writer::{Contents, Frame, MeshFormat, MeshJob, MeshWriter};
use crate::io::output::Output;
use crate::io::signature;
use crate::io::spool::Spool;

pub(in crate::io) const MESH: MeshFormat = MeshFormat {
    frame: Frame::World,
    holds: Contents { materials: false, ..Contents::ALL },
    is_single_precision: false,
    check: |_, _| Ok(()),
    start,
};

fn start<'a>(job: MeshJob<'a>, output: &mut Output) -> Result<Box<dyn MeshWriter + 'a>> {
    let ply = Ply { job, vertices: 0, faces: Spool::beside(output)?, edges: Spool::beside(output)? };
    output.write_all(ply.header().as_bytes())?;
    Ok(Box::new(ply))
}

struct Ply<'a> {
    job: MeshJob<'a>,
    vertices: u32,
    faces: Spool,
    edges: Spool,
}

const FACE_BYTES: u64 = 13;
const EDGE_BYTES: u64 = 8;

impl Ply<'_> {
    /// It is written again once the counts are known, so a comment pads it to one length.
    fn header(&self) -> String {
        let properties = |kind: &str, names: &[&str]| {
            names.iter().map(|name| format!("property {kind} {name}\n")).collect::<String>()
        };
        let mut elements = format!("element vertex {}\n", self.vertices);
        elements += &properties(if self.job.precision.needs_doubles() { "double" } else { "float" }, &["x", "y", "z"]);
        elements += &properties("float", &["nx", "ny", "nz", "s", "t"][..if self.job.has_uvs { 5 } else { 3 }]);
        elements += &properties("uchar", if self.job.has_colours { &["red", "green", "blue"] } else { &[] });
        elements +=
            &format!("element face {}\nproperty list uchar uint vertex_indices\n", self.faces.bytes / FACE_BYTES);
        if self.edges.bytes > 0 {
            elements += &format!(
                "element edge {}\n{}",
                self.edges.bytes / EDGE_BYTES,
                properties("uint", &["vertex1", "vertex2"])
            );
        }
        let (comment, width) = (signature::of(self.job.scene), 480 - elements.len());
        format!("ply\nformat binary_little_endian 1.0\ncomment {comment:width$}\n{elements}end_header\n")
    }
}

impl MeshWriter for Ply<'_> {
    fn write(&mut self, chunk: &MeshChunk, _: Option<usize>, output: &mut Output) -> Result<()> {
        let (mut bytes, is_double) = (Vec::new(), self.job.precision.needs_doubles());
        for vertex in chunk.new_vertices(&mut self.vertices) {
            if is_double {
                vertex.position.to_array().iter().for_each(|x| bytes.extend(x.to_le_bytes()));
            } else {
                bytes.extend(vertex.position.as_vec3().to_array().map(f32::to_le_bytes).as_flattened());
            }
            bytes.extend(vertex.normal.to_array().map(f32::to_le_bytes).as_flattened());
            if self.job.has_uvs {
                bytes.extend(vertex.uv.to_array().map(f32::to_le_bytes).as_flattened());
            }
            if self.job.has_colours {
                bytes.extend(vertex.colour.to_array().map(|channel| (channel * 255.0).round() as u8));
            }
        }
        output.write_all(&bytes)?;
        bytes.clear();
        let number = |index: u32| chunk.vertices[index as usize].number.to_le_bytes();
        for triangle in &chunk.triangles {
            bytes.push(3);
            bytes.extend(triangle.map(number).as_flattened());
        }
        self.faces.push(&bytes)?;
        for segment in &chunk.segments {
            self.edges.push(segment.map(number).as_flattened())?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, output: &mut Output) -> Result<()> {
        let header = self.header();
        [self.faces, self.edges].into_iter().try_for_each(|spool| spool.copy_all(output))?;
        output.rewind()?;
        Ok(output.write_all(header.as_bytes())?)
    }
}
