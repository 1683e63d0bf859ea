//! Draw calls that have been listed with all that they bind, and so have only to be recorded.

use wgpu::{Buffer, TextureView};

use crate::gpu::{Gpu, PreparedPass};
use crate::tessellate::Draw;

pub(super) enum Count {
    Indexed { indices: Buffer, arguments: Buffer, offset: u64 },
    Unindexed { arguments: Buffer, offset: u64 },
    Quads(u32),
}

pub(super) struct Call {
    pub pass: PreparedPass,
    pub vertices: Vec<Buffer>,
    pub count: Count,
    pub plain_triangles: u32,
}

impl Call {
    /// For a pass that places the corners of one square itself.
    pub fn quad(pass: PreparedPass) -> Self {
        Self { pass, vertices: Vec::new(), count: Count::Quads(1), plain_triangles: 0 }
    }

    pub fn triangles(pass: PreparedPass, draw: &Draw, vertices: &[&Buffer]) -> Self {
        let (indices, arguments) = (draw.indices.clone(), draw.arguments.clone());
        Self {
            pass,
            vertices: vertices.iter().copied().cloned().collect(),
            count: Count::Indexed { indices, arguments, offset: draw.offset },
            plain_triangles: draw.plain_triangles,
        }
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass) {
        self.pass.set(pass);
        (0..).zip(&self.vertices).for_each(|(slot, buffer)| pass.set_vertex_buffer(slot, buffer.slice(..)));
        match &self.count {
            Count::Indexed { indices, arguments, offset } => {
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed_indirect(arguments, *offset);
            }
            Count::Unindexed { arguments, offset } => pass.draw_indirect(arguments, *offset),
            Count::Quads(count) => pass.draw(0..6, 0..*count),
        }
    }
}

/// Cuts calls into one or more parts, each of which the device can hold in a pass.
pub(super) fn parts<'a>(gpu: &Gpu, calls: &'a [Call]) -> Vec<&'a [Call]> {
    let (mut parts, mut first, mut triangles) = (Vec::new(), 0, 0);
    for (index, call) in calls.iter().enumerate().filter(|(_, call)| call.plain_triangles > 0) {
        if triangles > 0 && triangles + u64::from(call.plain_triangles) > gpu.tuning.pass_triangles {
            parts.push(&calls[first..index]);
            (first, triangles) = (index, 0);
        }
        triangles += u64::from(call.plain_triangles);
    }
    parts.push(&calls[first..]);
    parts
}

/// Calls that fill a texture, from zero and with no depth, for a later pass to read.
pub(super) struct Offscreen {
    pub label: &'static str,
    pub target: TextureView,
    pub calls: Vec<Call>,
}

impl Offscreen {
    pub fn record(&self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder) {
        let mut load = wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT);
        for part in parts(gpu, &self.calls) {
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some(self.label),
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &self.target,
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
                })],
                ..Default::default()
            });
            part.iter().for_each(|call| call.record(&mut pass));
            load = wgpu::LoadOp::Load;
        }
    }
}
