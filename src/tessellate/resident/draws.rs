//! The list of draws: what a render pass needs to show a tessellation.
//!
//! Neighbouring items share a draw if they have as many instances, and the same textures, and are both opaque or both
//! not. Each vertex names its item, and so finds its own transforms and material. A thousand shapes or materials are
//! then one draw, and so are a thousand instances.

use std::ops::Range;

use wgpu::{Buffer, BufferUsages};

use super::plain::PlainMeshes;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::meshing::draws::{self as shader, DrawArguments, DrawRange};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::lod::visibility::Drawn;
use crate::tessellate::meshing::layout::Layout;
use crate::tessellate::patches::items::DrawKey;

/// One indirect, indexed, instanced draw, from [`Tessellation::draws`](crate::Tessellation::draws).
///
/// A vertex is in the unit space of its shape. To place it, look up its [`DrawItem`], and apply the transform at
/// `instances.start + instance_index`; drop it if that is not within `instances`. A tessellation of one shape needs no
/// lookup, since its transforms are all that there are.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Draw<'a> {
    /// Positions and normals, as [`VERTEX_LAYOUT`](Self::VERTEX_LAYOUT) says.
    pub vertices: &'a Buffer,
    /// For each vertex, the `u32` index of its [`DrawItem`].
    pub items: &'a Buffer,
    /// For each vertex, 16 bytes that start with its two `f32` texture coordinates. See
    /// [`keep_attributes`](crate::Tessellation::keep_attributes).
    pub uvs: Option<&'a Buffer>,
    /// For each vertex, 16 bytes that start with its three `f32` sRGB values.
    pub colours: Option<&'a Buffer>,
    /// `u32` indices of counter-clockwise triangles, some of which have no area.
    pub indices: &'a Buffer,
    /// The arguments of `draw_indexed_indirect`.
    pub arguments: &'a Buffer,
    /// Where they are in that buffer.
    pub offset: u64,
    /// Whether this is curves. A segment is then a triangle whose second end is repeated.
    pub is_lines: bool,
    pub(crate) curvatures: Option<&'a Buffer>,
    /// A material that has the maps that it shows.
    pub(crate) texture: Option<usize>,
    pub(crate) is_translucent: bool,
    /// For one instance. It is 0 for patches, whose triangles only the GPU counts.
    pub(crate) plain_triangles: u32,
}

impl Draw<'_> {
    /// The position is at location 0. At location 1 is a `u32`, which `unpack_normal` of [`WGSL`](Self::WGSL) decodes.
    pub const VERTEX_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<crate::tessellate::patches::patch::Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Uint32],
    };

    /// WGSL to put before your own. It declares `Vertex` and `fn unpack_normal(packed: u32) -> vec3f`. In a scene whose
    /// plain meshes have over a million corners, a vertex with no normal from its file has `NO_NORMAL` for `packed`:
    /// light its triangles by their planes.
    pub const WGSL: &'static str = include_str!("../../../shaders/tessellate/patches/vertex.wesl");

    /// Where the arguments of `draw_indirect` are, for passes that fetch their own vertices.
    pub(crate) fn unindexed_offset(&self) -> u64 {
        self.offset + std::mem::offset_of!(DrawArguments, unindexed) as u64
    }
}

/// The faces of one shape that look alike, from [`Tessellation::items`](crate::Tessellation::items).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrawItem {
    /// The index of the shape in its scene.
    pub shape: usize,
    /// Its share of [`Tessellation::transforms`](crate::Tessellation::transforms).
    pub instances: Range<u32>,
    /// Whether its vertices have values in [`Draw::colours`].
    pub has_colours: bool,
    pub(crate) subset: u32,
}

/// Neighbours that share a draw: patches of a chunk, or triangles of a plain page.
pub(super) struct Span {
    pub range: Range<u32>,
    pub key: DrawKey,
    /// Those with several instances, of which a view may leave some out.
    instanced_shapes: Vec<usize>,
}

impl Span {
    pub fn instances(&self, drawn: &Drawn) -> u32 {
        self.instanced_shapes.iter().map(|&shape| drawn.ranges[shape].len() as u32).max().unwrap_or(1)
    }
}

/// The draws of one chunk, or of one plain page.
pub(super) struct Group {
    pub spans: Vec<Span>,
    pub arguments: Buffer,
}

impl Group {
    /// `members` are ranges that lie end to end, each with its item.
    fn new(gpu: &Gpu, scene: &GpuScene, members: impl Iterator<Item = (Range<u32>, u32)>) -> Self {
        let mut spans: Vec<Span> = Vec::new();
        for (range, item) in members {
            let item = scene.items.get(item);
            let key = scene.items.draw_key(item, &scene.frames);
            let span = match spans.last_mut() {
                Some(last) if last.key == key => last,
                _ => spans.push_mut(Span { range: range.clone(), key, instanced_shapes: Vec::new() }),
            };
            span.range.end = range.end;
            if key.instances > 1 && span.instanced_shapes.last() != Some(&item.shape) {
                span.instanced_shapes.push(item.shape);
            }
        }
        let bytes = (spans.len() * size_of::<DrawArguments>()) as u64;
        Self { spans, arguments: gpu.buffer("draw arguments", bytes, BufferUsages::INDIRECT) }
    }

    pub fn offset_of(span: usize) -> u64 {
        (span * size_of::<DrawArguments>()) as u64
    }
}

#[derive(Default)]
pub(super) struct DrawList {
    /// For each chunk of the layout, and for each plain page.
    pub of_chunks: Vec<Group>,
    pub of_plain_pages: Vec<Group>,
}

impl DrawList {
    pub fn new(gpu: &Gpu, scene: &GpuScene, layout: &Layout, plain: &PlainMeshes) -> Self {
        let of_chunks = layout.chunks.iter().map(|chunk| {
            let patches = (0..).zip(&scene.patches[chunk.patches.clone()]);
            Group::new(gpu, scene, patches.map(|(index, patch)| (index..index + 1, patch.item)))
        });
        let of_plain_pages = plain.sections.chunk_by(|a, b| a.page == b.page).map(|sections| {
            let mut members: Vec<_> = sections.iter().map(|it| (it.triangles.clone(), it.item)).collect();
            members.sort_by_key(|(triangles, _)| (triangles.start, triangles.end));
            Group::new(gpu, scene, members.into_iter())
        });
        Self { of_chunks: of_chunks.collect(), of_plain_pages: of_plain_pages.collect() }
    }

    /// Writes every draw's arguments. Only the GPU knows where a chunk's triangles are.
    pub fn write_arguments(&self, commands: &mut Commands, layout: &Layout, drawn: &Drawn) {
        for (group, chunk) in self.of_chunks.iter().zip(&layout.chunks) {
            let range = |span: &Span| DrawRange {
                first_patch: span.range.start,
                end_patch: span.range.end,
                instances: span.instances(drawn),
            };
            let ranges: Vec<DrawRange> = group.spans.iter().map(range).collect();
            let resources = shader::Resources {
                ranges: commands.gpu.upload("draw ranges", &ranges),
                arguments: group.arguments.clone(),
            };
            commands.dispatch(shader::write_draws(&resources, &chunk.resources), ranges.len());
        }
        for group in &self.of_plain_pages {
            let arguments = |span: &Span| {
                let (first, count, instances) =
                    (3 * span.range.start, 3 * span.range.len() as u32, span.instances(drawn));
                DrawArguments { indexed: [count, instances, first, 0, 0], unindexed: [count, instances, first, 0] }
            };
            commands.write(&group.arguments, &group.spans.iter().map(arguments).collect::<Vec<_>>());
        }
    }

    pub fn bytes(&self) -> u64 {
        self.of_chunks.iter().chain(&self.of_plain_pages).map(|group| group.arguments.size()).sum()
    }
}
