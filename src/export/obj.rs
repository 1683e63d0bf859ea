//! Triangles as OBJ. Faces share `v` along every border, and `vn` and `vt` wherever the surface is smooth.

use std::io::Write;

use super::{Job, MeshWriter};
use crate::Result;
use crate::geometry::MeshChunk;
use crate::io::{Output, mtl, push_real, subset_lines};
use crate::scene::Subset;

pub(super) fn start<'a>(job: &Job<'a>, output: &mut Output) -> Result<Box<dyn MeshWriter + 'a>> {
    writeln!(output, "# Tessellated by lissom")?;
    mtl::write_beside(job.path, &job.model.looks.materials)?
        .iter()
        .try_for_each(|library| writeln!(output, "{library}"))?;
    // Eight digits of the model's size keep all that f32 had, however far the model is from the origin.
    let steps_per_unit = 10f64.powi(8 - job.normalisation.radius.log10().floor() as i32);
    Ok(Box::new(Obj {
        job: *job,
        steps_per_unit,
        subset: Subset::default(),
        points: 0,
        vertices: 0,
        text: String::new(),
    }))
}

struct Obj<'a> {
    job: Job<'a>,
    steps_per_unit: f64,
    subset: Subset,
    /// How many have been written.
    points: u32,
    vertices: u32,
    text: String,
}

impl Obj<'_> {
    fn numbers(&mut self, keyword: &str, values: &[f64], steps_per_unit: f64) {
        self.text.push_str(keyword);
        for value in values {
            self.text.push(' ');
            push_real(&mut self.text, (value * steps_per_unit).round() / steps_per_unit);
        }
    }

    fn index(&mut self, before: &str, from_zero: u32) {
        self.text.push_str(before);
        self.text.push_str(itoa::Buffer::new().format(from_zero + 1));
    }

    fn enter(&mut self, subset: Subset) {
        self.text.extend(subset_lines(self.job.model, &self.subset, &subset).into_iter().map(|line| line + "\n"));
        self.subset = subset;
    }
}

impl MeshWriter for Obj<'_> {
    fn write(&mut self, piece: &MeshChunk, output: &mut Output) -> Result<()> {
        self.text.clear();
        for vertex in &piece.vertices {
            if vertex.point == self.points {
                self.points += 1;
                self.numbers("v", &vertex.position.to_array(), self.steps_per_unit);
                if self.job.has_colours {
                    self.numbers("", &vertex.colour.as_dvec3().to_array(), 1e4);
                }
                self.text.push('\n');
            }
            if vertex.number == self.vertices {
                self.vertices += 1;
                self.numbers("vn", &vertex.normal.as_dvec3().to_array(), 1e5);
                if self.job.has_uvs {
                    self.numbers("\nvt", &vertex.uv.as_dvec2().to_array(), 1e7);
                }
                self.text.push('\n');
            }
        }
        self.enter(self.job.model.looks.subsets.get(piece.subset as usize).cloned().unwrap_or_default());
        for triangle in &piece.triangles {
            self.text.push('f');
            for vertex in triangle.map(|index| &piece.vertices[index as usize]) {
                self.index(" ", vertex.point);
                if piece.has_uvs {
                    self.index("/", vertex.number);
                }
                self.index(if piece.has_uvs { "/" } else { "//" }, vertex.number);
            }
            self.text.push('\n');
        }
        for line in piece.segments.chunk_by(|a, b| a[1] == b[0]) {
            self.text.push('l');
            for index in [line[0][0]].into_iter().chain(line.iter().map(|segment| segment[1])) {
                self.index(" ", piece.vertices[index as usize].point);
            }
            self.text.push('\n');
        }
        Ok(output.write_all(self.text.as_bytes())?)
    }
}
