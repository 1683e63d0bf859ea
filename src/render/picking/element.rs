//! The parts of a shape that can be picked.

use glam::DVec3;

use crate::geometry::Vertex;
use crate::scene::{Instance, Scene};

/// A part of a shape's control geometry. The first field is the index of the shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Element {
    /// A cage's edge, by its two vertices, the lower first.
    Edge(usize, [u32; 2]),
    /// A cage's vertex.
    Vertex(usize, u32),
    /// A cage's face, by its place in [`Cage::faces`](crate::Cage::faces).
    Face(usize, u32),
    /// A control point, by the index of its spline and its index there.
    Point(usize, usize, usize),
}

/// An element, and the instance of its shape in which it was found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    /// What was found.
    pub element: Element,
    /// Where it was found.
    pub instance: Instance,
}

impl Element {
    /// The index of its shape.
    pub fn shape(self) -> usize {
        let (Self::Edge(shape, _) | Self::Vertex(shape, _) | Self::Face(shape, _) | Self::Point(shape, ..)) = self;
        shape
    }

    /// The vertices, in order, or the control point that it consists of. Empty if the scene has no such element.
    pub fn handles(self, scene: &Scene) -> Vec<Self> {
        let cage = scene.shapes().get(self.shape()).and_then(|shape| shape.cage());
        let vertices = match (self, cage) {
            (Self::Vertex(..) | Self::Point(..), _) if self.position(scene).is_some() => return vec![self],
            (Self::Edge(_, [from, to]), Some(cage)) if cage.has_edge(from, to) => vec![from, to],
            (Self::Face(_, face), Some(cage)) => cage.face(face).unwrap_or_default().to_vec(),
            _ => Vec::new(),
        };
        vertices.into_iter().map(|vertex| Self::Vertex(self.shape(), vertex)).collect()
    }

    /// Where it is, or its middle, in its shape's frame. None if the scene has no such element.
    pub fn position(self, scene: &Scene) -> Option<DVec3> {
        let shape = scene.shapes().get(self.shape())?;
        match self {
            Self::Vertex(_, vertex) => shape.cage()?.points().get(vertex as usize).copied(),
            Self::Point(_, spline, index) => {
                Some(shape.splines()?.all().get(spline)?.form().points.get(index)?.position)
            }
            Self::Edge(..) | Self::Face(..) => {
                let handles = self.handles(scene);
                let sum = handles.iter().filter_map(|handle| handle.position(scene)).reduce(|a, b| a + b)?;
                Some(sum / handles.len() as f64)
            }
        }
    }

    /// For each handle, the way up to the surface if it lies in a hollow, in its shape's frame.
    pub(super) fn covers(self, scene: &Scene) -> impl Iterator<Item = DVec3> {
        self.handles(scene).into_iter().filter_map(|handle| match handle {
            Self::Vertex(shape, vertex) => Some(scene.shapes()[shape].cage()?.cover_over(Vertex(vertex))),
            Self::Point(shape, spline, index) => {
                Some(scene.shapes()[shape].splines()?.all()[spline].form().cover_over(index))
            }
            Self::Edge(..) | Self::Face(..) => None,
        })
    }
}
