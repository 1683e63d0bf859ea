//! Patches: the units that get a grid of vertices, whatever kind of surface they are part of.
//!
//! `shaders/tessellate/patches/` describes patches and their grids, and defines the structs that have their methods here.

use bytemuck::Zeroable;
use glam::{Vec2Swizzles, Vec3, Vec3Swizzles};

pub(crate) use crate::shaders::tessellate::meshing::name_points::PointName;
pub(crate) use crate::shaders::tessellate::patches::grid::Allocation;
pub(crate) use crate::shaders::tessellate::patches::patch::{EdgeRef, Patch};
pub(crate) use crate::shaders::tessellate::patches::vertex::Vertex;
use crate::shaders::tessellate::patches::{patch, vertex};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Domain {
    Quad = patch::QUAD,
    /// The part of an n-gon around one of its corners, with half the cells of a quad.
    Subquad = patch::SUBQUAD,
    Triangle = patch::TRIANGLE,
    Line = patch::LINE,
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

/// Space for vertices and triangles. A line's segment takes the space of a triangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Capacity {
    pub vertices: u64,
    pub triangles: u64,
}

impl Capacity {
    /// Adaptive grids have fewer than two triangles to a vertex.
    pub fn for_adaptive_grids(vertices: u64) -> Self {
        Self { vertices, triangles: 2 * vertices }
    }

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

    pub fn side(self) -> usize {
        (self.bits >> 4 & 3) as usize
    }

    pub fn is_point(self) -> bool {
        self.start() == self
    }

    pub fn with_ends_of(self, other: Self) -> Self {
        self.between(other.ends().0, other.ends().1)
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
    pub const STRAIGHT: u32 = patch::STRAIGHT;
    pub const IN_FAN: u32 = patch::IN_FAN;

    /// The model's patch number `index`, sharing nothing so far.
    pub fn alone(index: usize, domain: Domain, item: u32) -> Self {
        let sides = std::array::from_fn(|side| EdgeRef::whole(index, side));
        Self { corners: sides.map(EdgeRef::start), sides, flags: 0, rank: 0, item, domain: domain as u32 }
    }

    pub fn domain(&self) -> Domain {
        match self.domain {
            patch::QUAD => Domain::Quad,
            patch::SUBQUAD => Domain::Subquad,
            patch::TRIANGLE => Domain::Triangle,
            _ => Domain::Line,
        }
    }

    /// The level that the patch takes when all are asked for `level`.
    pub fn level_for(&self, level: u8) -> u8 {
        if self.flags & Self::STRAIGHT == 0 { level } else { 0 }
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
    /// An adaptive grid whose size the GPU has yet to work out.
    pub fn unsized_for(patch: &Patch) -> Self {
        Self { domain: patch.domain, ..Self::zeroed() }
    }

    pub fn uniform(patch: &Patch, level: u8) -> Self {
        let level = patch.level_for(level);
        let Capacity { vertices, triangles } = patch.domain().capacity(level);
        Self { level: level.into(), room: vertices as u32, triangles: triangles as u32, ..Self::unsized_for(patch) }
    }

    pub fn capacity(&self) -> Capacity {
        match self.cells {
            [0, 0] => Capacity { vertices: self.room.into(), triangles: self.triangles.into() },
            _ => Capacity::for_adaptive_grids(self.room.into()),
        }
    }
}

impl Vertex {
    /// As the shaders pack one, at level 0. `normal` may have any length but zero.
    pub fn new(position: Vec3, normal: Vec3) -> Self {
        let on_octahedron = normal.xy() / normal.abs().element_sum();
        let folded = (1.0 - on_octahedron.yx().abs()).copysign(on_octahedron);
        let steps = ((if normal.z < 0.0 { folded } else { on_octahedron } + 1.0) * vertex::NORMAL_STEPS).round();
        Self { position, packed: steps.x as u32 | (steps.y as u32) << 14 }
    }

    pub fn without_normal(position: Vec3) -> Self {
        Self { position, packed: vertex::NO_NORMAL }
    }

    pub fn normal(&self) -> Vec3 {
        let [x, y] = [self.packed, self.packed >> 14]
            .map(|bits| ((bits & 16383) as f32 - vertex::NORMAL_STEPS) / vertex::NORMAL_STEPS);
        let z = 1.0 - x.abs() - y.abs();
        let folded = z.min(0.0);
        Vec3::new(x + folded * x.signum(), y + folded * y.signum(), z).normalize()
    }
}
