//! Triangles as OBJ. Faces share `v` along every boundary, and `vn` and `vt` wherever the surface is smooth.

use std::io::Write;

use super::mtl;
use super::pools::Reference;
use super::text::{Text, node_groups};
use crate::error::{Result, Warnings};
use crate::geometry::MeshChunk;
use crate::io::mesh_writer::{Contents, Frame, MeshFormat, MeshJob, MeshWriter};
use crate::io::output::Output;

pub(in crate::io) const MESH: MeshFormat =
    MeshFormat { frame: Frame::World, holds: Contents::ALL, is_single_precision: false, check, start };

/// Values are rounded to these many steps in a unit, so that they print short.
const COLOUR_STEPS: f64 = 1e4;
const NORMAL_STEPS: f64 = 1e5;
const UV_STEPS: f64 = 1e7;

fn check(job: MeshJob, warnings: &mut Warnings) -> Result<()> {
    mtl::warn_of_losses(&job.scene.looks, warnings);
    Ok(())
}

fn start<'a>(job: MeshJob<'a>, output: &mut Output) -> Result<Box<dyn MeshWriter + 'a>> {
    let mut text = Text::new(&job.scene.looks);
    text.line("# Tessellated by lissom");
    text.extend(mtl::write_beside(output, &job.scene.looks, &text.material_names)?);
    // Eight digits of the smallest instance's radius keep all that f32 had, however far it is from the origin.
    let radius = job.precision.smallest_size / 2.0;
    let position_steps = 10f64.powi((8 - radius.log10().floor() as i32).min(200));
    Ok(Box::new(Obj { job, text, node_groups: node_groups(job.scene), position_steps, points: 0, vertices: 0 }))
}

struct Obj<'a> {
    job: MeshJob<'a>,
    text: Text<'a>,
    node_groups: Vec<Option<&'a str>>,
    position_steps: f64,
    /// How many have been written.
    points: u32,
    vertices: u32,
}

fn rounded<const N: usize>(values: [impl Into<f64>; N], steps: f64) -> [f64; N] {
    values.map(|value| (value.into() * steps).round() / steps)
}

impl MeshWriter for Obj<'_> {
    fn write(&mut self, chunk: &MeshChunk, node: Option<usize>, output: &mut Output) -> Result<()> {
        let text = &mut self.text;
        for vertex in &chunk.vertices {
            if vertex.point == self.points {
                self.points += 1;
                let colour = self.job.has_colours.then(|| rounded(vertex.colour.to_array(), COLOUR_STEPS));
                text.point(rounded(vertex.position.to_array(), self.position_steps), colour.into_iter().flatten());
            }
            if vertex.number == self.vertices {
                self.vertices += 1;
                text.numbers("vn", rounded(vertex.normal.to_array(), NORMAL_STEPS));
                if self.job.has_uvs {
                    text.numbers("vt", rounded(vertex.uv.to_array(), UV_STEPS));
                }
            }
        }
        text.enter(chunk.subset, node.and_then(|node| self.node_groups[node]));
        let corner = |index: u32| {
            let vertex = &chunk.vertices[index as usize];
            Reference { vertex: vertex.point, uv: chunk.has_uvs.then_some(vertex.number), normal: Some(vertex.number) }
        };
        for triangle in &chunk.triangles {
            text.element("f", triangle.map(corner));
        }
        for line in chunk.segments.chunk_by(|a, b| a[1] == b[0]) {
            let indices = [line[0][0]].into_iter().chain(line.iter().map(|segment| segment[1]));
            text.element("l", indices.map(|index| Reference::vertex(chunk.vertices[index as usize].point)));
        }
        output.write_all(text.lines.as_bytes())?;
        text.lines.clear();
        Ok(())
    }

    fn finish(self: Box<Self>, output: &mut Output) -> Result<()> {
        Ok(output.write_all(self.text.lines.as_bytes())?)
    }
}
