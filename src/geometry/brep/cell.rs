//! A cell: a quad or a triangle in one piece of a surface.

use super::figure::Figure;
use super::p_curve::PCurve;

/// What lies on the other side of a cell's side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Across {
    /// A side of a cell of the same face, which runs the other way.
    Cell { cell: usize, side: usize },
    /// Nothing of this face. This is the side's place in the face's boundary.
    Boundary(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub piece: usize,
    pub figure: Figure,
    corners: [usize; 4],
    pub(super) across: [Across; 4],
}

impl Cell {
    pub(super) fn new(piece: usize, figure: Figure, corners: &[usize]) -> Self {
        let corners = std::array::from_fn(|corner| corners.get(corner).copied().unwrap_or_default());
        Self { piece, figure, corners, across: [Across::Boundary(0); 4] }
    }

    pub fn side_count(&self) -> usize {
        self.figure.side_count()
    }

    /// The face's points at its corners, counter-clockwise.
    pub fn corners(&self) -> &[usize] {
        &self.corners[..self.side_count()]
    }

    /// The face's points at the start and the end of a side.
    pub fn ends(&self, side: usize) -> [usize; 2] {
        [self.corners[side], self.corners[(side + 1) % self.side_count()]]
    }

    pub fn across(&self, side: usize) -> Across {
        self.across[side]
    }

    pub fn p_curve(&self, side: usize) -> PCurve {
        PCurve { piece: self.piece, path: self.figure.side(side) }
    }
}
