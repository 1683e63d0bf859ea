//! Lines that lie on the surface: the marked sides of patches, as segments between the surface's own vertices.
//!
//! Nothing is done until a renderer asks for them, and then only what a change has outdated.

use wgpu::{Buffer, BufferUsages};

use super::draws::{DrawList, Group};
use super::surface::Surface;
use crate::geometry::Revision;
use crate::gpu::{Commands, Gpu};
use crate::scene::Shape;
use crate::shaders::tessellate::meshing::segment::Segment;
use crate::shaders::tessellate::meshing::trace::{self, Counts, LineDraw, Side};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::lod::visibility::Drawn;
use crate::tessellate::meshing::chunk::Chunk;
use crate::tessellate::patches::marks::{Mark, MarkedSide, Marking};

/// One indirect, instanced draw of lines, with six vertices to a segment.
pub(crate) struct TracedDraw<'a> {
    pub vertices: &'a Buffer,
    pub items: &'a Buffer,
    pub segments: &'a Buffer,
    pub arguments: &'a Buffer,
    pub offset: u64,
}

/// The lines of a chunk that has some.
struct Traced {
    chunk: usize,
    side_count: usize,
    /// One draw for each of the chunk's own.
    draw_count: usize,
    resources: trace::Resources,
}

#[derive(Default)]
pub(super) struct Tracing {
    marking: Marking,
    marks: Vec<MarkedSide>,
    /// For each shape, the revision that `marks` was found for.
    revisions: Vec<Revision>,
    /// None if the marks or the list of draws are newer.
    chunks: Option<Vec<Traced>>,
    has_segments: bool,
}

impl Tracing {
    /// Notes that the scene or its grids may have changed.
    pub fn outdate_segments(&mut self) {
        self.has_segments = false;
    }

    /// Notes that there is a new list of draws.
    pub fn outdate_chunks(&mut self) {
        self.chunks = None;
    }

    pub fn is_current(&self, marking: Marking) -> bool {
        self.marking == marking && (self.has_segments || marking == Marking::default())
    }

    /// `ink` gives what a segment holds for its mark, and must always give the same.
    pub fn update(
        &mut self,
        commands: &mut Commands,
        (scene, surface): (&GpuScene, &Surface),
        (draws, drawn): (&DrawList, &Drawn),
        marking: Marking,
        ink: fn(Mark) -> u32,
    ) {
        // A cage's marks do not move with its points, so an animation keeps them.
        let revision = |shape: &Shape| shape.cage().map_or(shape.points_revision(), |cage| cage.revisions().sharpness);
        let revisions: Vec<Revision> = scene.scene.shapes().iter().map(revision).collect();
        if self.marking != marking || self.revisions != revisions {
            *self = Self { marking, marks: scene.marks(marking), revisions, ..Self::default() };
        }
        let chunks = self.chunks.get_or_insert_with(|| {
            let of_chunk = |(index, group)| Traced::new(commands.gpu, surface, index, group, &self.marks, ink);
            draws.of_chunks.iter().enumerate().filter_map(of_chunk).collect()
        });
        for Traced { chunk, side_count, resources, .. } in chunks {
            let empty = |instances| LineDraw { corners: 0, instances, first_corner: 0, first_instance: 0 };
            let spans = draws.of_chunks[*chunk].spans.iter();
            commands.write(&resources.line_draws, &spans.map(|span| empty(span.instances(drawn))).collect::<Vec<_>>());
            surface.layout.chunks[*chunk].trace(commands, resources, *side_count);
        }
        self.has_segments = true;
    }

    pub fn draws<'a>(&'a self, surface: &'a Surface) -> impl Iterator<Item = TracedDraw<'a>> {
        self.chunks.iter().flatten().flat_map(move |Traced { chunk, draw_count, resources, .. }| {
            let page = &surface.pages[surface.layout.chunks[*chunk].page];
            (0..*draw_count).filter_map(move |draw| {
                Some(TracedDraw {
                    vertices: page.attribute(Attribute::Position)?,
                    items: page.items()?,
                    segments: &resources.segments,
                    arguments: &resources.line_draws,
                    offset: (draw * size_of::<LineDraw>()) as u64,
                })
            })
        })
    }

    pub fn bytes(&self) -> u64 {
        self.chunks.iter().flatten().map(|traced| traced.resources.bytes()).sum()
    }
}

impl Traced {
    fn new(
        gpu: &Gpu,
        surface: &Surface,
        index: usize,
        group: &Group,
        marks: &[MarkedSide],
        ink: fn(Mark) -> u32,
    ) -> Option<Self> {
        let chunk @ Chunk { patches, .. } = &surface.layout.chunks[index];
        let [first, end] = [patches.start, patches.end].map(|at| marks.partition_point(|marked| marked.patch < at));
        let side = |marked: &MarkedSide| {
            let index = (marked.patch - patches.start) as u32;
            let draw = group.spans.partition_point(|span| span.range.end <= index) as u32;
            Side { index, side: marked.side as u32, draw, ink: ink(marked.mark), first_segment: 0 }
        };
        let sides: Vec<Side> = marks[first..end].iter().map(side).collect();
        if sides.is_empty() {
            return None;
        }
        let (side_count, draw_count) = (sides.len(), group.spans.len());
        let resources = trace::Resources {
            counts: gpu.uniform("counts", Counts { sides: side_count as u32, draws: draw_count as u32 }),
            sides: gpu.upload("sides", &sides),
            line_draws: gpu.buffer("line_draws", (draw_count * size_of::<LineDraw>()) as u64, BufferUsages::INDIRECT),
            segments: gpu.array::<Segment>("segments", chunk.most_segments(side_count, &surface.pages[chunk.page])),
        };
        Some(Self { chunk: index, side_count, draw_count, resources })
    }
}
