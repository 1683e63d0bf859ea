//! Patches: the units that get a level and a grid of vertices, whatever kind of surface they are part of.
//!
//! `shaders/tessellate/patches/grid.wesl` describes the grids, and defines the structs that have their methods here.

use glam::{Vec2Swizzles, Vec3, Vec3Swizzles};

pub(crate) use crate::shaders::tessellate::meshing::name_points::PointName;
pub(crate) use crate::shaders::tessellate::patches::grid::{Allocation, EdgeRef, Patch};
pub(crate) use crate::shaders::tessellate::patches::vertex::Vertex;
use crate::shaders::tessellate::patches::{grid, vertex};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Domain {
    Quad = grid::QUAD,
    /// The part of an n-gon around one of its corners, with half the cells of a quad.
    Subquad = grid::SUBQUAD,
    Triangle = grid::TRIANGLE,
    Line = grid::LINE,
}

impl Domain {
    pub fn sides(self) -> usize {
        match self {
            Self::Quad | Self::Subquad => 4,
            Self::Triangle => 3,
            Self::Line => 0,
        }
    }

    /// The cells along a side.
    pub fn cells(self, level: u8) -> usize {
        ((1 << level) >> usize::from(self == Self::Subquad)).max(1)
    }

    pub fn capacity(self, level: u8) -> Capacity {
        let n = self.cells(level) as u64;
        let (vertices, triangles) = match self {
            Self::Quad | Self::Subquad => ((n + 1) * (n + 1), 2 * n * n),
            Self::Triangle => ((n + 1) * (n + 2) / 2, n * n),
            Self::Line => (n + 1, n),
        };
        Capacity { vertices, triangles }
    }
}

/// A patch's levels. Only in a quad may they differ from each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Levels {
    pub axes: [u8; 2],
    /// Where this is higher than an axis's level, which must then be 1 or more, lines come ever closer towards the
    /// boundary, down to this level.
    pub boundary: u8,
}

/// The level of evenly spaced lines, and that of the closest.
pub(crate) type Spacing = [u8; 2];

impl Levels {
    pub fn both(level: u8) -> Self {
        Self { axes: [level; 2], boundary: 0 }
    }

    /// The level at which its vertices are evaluated.
    pub fn grid(self) -> u8 {
        self.axes[0].max(self.axes[1]).max(self.boundary)
    }

    pub fn of_sides(self) -> [Spacing; 4] {
        [0, 1, 0, 1].map(|axis| [self.axes[axis], self.axes[axis].max(self.boundary)])
    }
}

/// Space for vertices and triangles. A line's segment takes the space of a triangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Capacity {
    pub vertices: u64,
    pub triangles: u64,
}

impl Capacity {
    pub fn vertex_bytes(self) -> u64 {
        self.vertices * size_of::<Vertex>() as u64
    }

    pub fn index_bytes(self) -> u64 {
        self.triangles * size_of::<[u32; 3]>() as u64
    }

    /// Whether no buffer need be larger than `bytes`.
    pub fn fits(self, bytes: u64) -> bool {
        self.vertex_bytes().max(self.index_bytes()) <= bytes
    }

    /// As much of this as [`fits`](Self::fits).
    pub fn held_to(self, bytes: u64) -> Self {
        let one = Self { vertices: 1, triangles: 1 };
        Self {
            vertices: self.vertices.min(bytes / one.vertex_bytes()),
            triangles: self.triangles.min(bytes / one.index_bytes()),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self { vertices: self.vertices.max(other.vertices), triangles: self.triangles.max(other.triangles) }
    }
}

impl std::ops::Add for Capacity {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { vertices: self.vertices + other.vertices, triangles: self.triangles + other.triangles }
    }
}

impl std::iter::Sum for Capacity {
    fn sum<I: Iterator<Item = Self>>(capacities: I) -> Self {
        capacities.fold(Self::default(), |sum, capacity| sum + capacity)
    }
}

/// Part of one side of one patch. Its ends count halves of that side, and are equal for a single point.
impl EdgeRef {
    /// It has 26 bits for its patch.
    pub const MAX_PATCHES: usize = 1 << 26;

    pub fn whole(patch: usize, side: usize) -> Self {
        Self { bits: (patch as u32) << 6 | (side as u32) << 4 }.between(0, 2)
    }

    /// Another part of the same side.
    pub fn between(self, start: u32, end: u32) -> Self {
        Self { bits: self.bits & !15 | start << 2 | end }
    }

    pub fn start(self) -> Self {
        self.between(self.ends().0, self.ends().0)
    }

    pub fn reversed(self) -> Self {
        self.between(self.ends().1, self.ends().0)
    }

    pub fn patch(self) -> usize {
        (self.bits >> 6) as usize
    }

    fn ends(self) -> (u32, u32) {
        (self.bits >> 2 & 3, self.bits & 3)
    }
}

impl PointName {
    /// None for a vertex inside its patch.
    pub fn if_shared(self) -> Option<Self> {
        (self.along != 0).then_some(self)
    }

    /// The patch that owns the point.
    pub fn patch(self) -> usize {
        (self.side / 4) as usize
    }
}

impl Patch {
    pub const STRAIGHT: u32 = grid::STRAIGHT;
    pub const SPLIT_EDGE: u32 = grid::SPLIT_EDGE;
    pub const IN_FAN: u32 = grid::IN_FAN;
    pub const ONE_LEVEL: u32 = grid::ONE_LEVEL;

    /// The model's patch number `index`, sharing nothing so far.
    pub fn alone(index: usize, domain: Domain, item: u32) -> Self {
        let sides = std::array::from_fn(|side| EdgeRef::whole(index, side));
        Self { corners: sides.map(EdgeRef::start), sides, flags: 0, rank: 0, item, domain: domain as u32 }
    }

    pub fn domain(&self) -> Domain {
        match self.domain {
            grid::QUAD => Domain::Quad,
            grid::SUBQUAD => Domain::Subquad,
            grid::TRIANGLE => Domain::Triangle,
            _ => Domain::Line,
        }
    }

    /// The level that the patch takes when all are asked for `level`.
    pub fn level_for(&self, level: u8) -> u8 {
        if self.flags & Self::STRAIGHT == 0 { level } else { 0 }
    }

    /// The lowest level at which it can meet patches of other levels.
    pub fn lowest_levels(&self) -> Levels {
        Levels::both(u8::from(self.flags & Self::SPLIT_EDGE != 0))
    }

    /// Each side that has not collapsed, and a number below four for each patch that all who share that side have.
    pub fn edge_slots(&self) -> impl Iterator<Item = (usize, usize)> {
        let sides = self.sides[..self.domain().sides()].iter().enumerate();
        sides.filter(|(_, side)| side.start() != **side).map(|(index, side)| (index, (side.bits >> 4) as usize))
    }

    /// How many positions this patch, the model's number `index`, does not take from another.
    pub fn owned_vertices(&self, index: usize, level: u8) -> u64 {
        let (domain, alone) = (self.domain(), Self::alone(index, self.domain(), self.item));
        let inner = domain.cells(level) as u64 - 1;
        let borrowed = |k: usize| {
            u64::from(self.corners[k] != alone.corners[k]) + inner * u64::from(self.sides[k] != alone.sides[k])
        };
        match (domain, level) {
            (Domain::Subquad, 0) => u64::from(self.corners[0] == alone.corners[0]),
            (Domain::Line, _) => inner + (0..2).filter(|&k| self.corners[k] == alone.corners[k]).count() as u64,
            _ => domain.capacity(level).vertices - (0..4).map(borrowed).sum::<u64>(),
        }
    }

    /// The patches that own its sides and corners.
    pub fn owners(&self) -> impl Iterator<Item = usize> {
        self.corners.iter().chain(&self.sides).map(|edge_ref| edge_ref.patch())
    }
}

impl Allocation {
    /// A patch whose place the GPU has yet to work out.
    pub fn new(patch: &Patch, levels: Levels) -> Self {
        let (side_spacings, level) = (packed(levels.of_sides()), levels.grid().into());
        Self {
            domain: patch.domain,
            level,
            axis_spacings: side_spacings & 0xffff,
            side_spacings,
            first_vertex: 0,
            first_triangle: 0,
        }
    }

    pub fn with_sides(self, sides: [Spacing; 4]) -> Self {
        Self { side_spacings: packed(sides), ..self }
    }
}

fn packed(spacings: [Spacing; 4]) -> u32 {
    u32::from_le_bytes(spacings.map(|[even, closest]| even | closest << 4))
}

impl Vertex {
    /// As the shaders pack one, at level 0. `normal` may have any length but zero.
    pub fn new(position: Vec3, normal: Vec3) -> Self {
        let on_octahedron = normal.xy() / normal.abs().element_sum();
        let folded = (1.0 - on_octahedron.yx().abs()).copysign(on_octahedron);
        let steps = ((if normal.z < 0.0 { folded } else { on_octahedron } + 1.0) * vertex::NORMAL_STEPS).round();
        Self { position, packed: steps.x as u32 | (steps.y as u32) << 14 }
    }

    pub fn normal(&self) -> Vec3 {
        let [x, y] = [self.packed, self.packed >> 14]
            .map(|bits| ((bits & 16383) as f32 - vertex::NORMAL_STEPS) / vertex::NORMAL_STEPS);
        let z = 1.0 - x.abs() - y.abs();
        let folded = z.min(0.0);
        Vec3::new(x + folded * x.signum(), y + folded * y.signum(), z).normalize()
    }
}
