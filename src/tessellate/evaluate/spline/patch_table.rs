//! Turns the cells of a shell into patches. The first patch to have a vertex or a side owns it.

use crate::geometry::Splines;
use crate::geometry::brep::{Across, Figure, Warp};
use crate::tessellate::patches::patch::{Domain, EdgeRef, Patch};

/// Where a patch lies in its splines.
#[derive(PartialEq)]
pub(crate) struct PatchParam {
    pub spline: usize,
    pub piece: usize,
    /// A side of the piece that has collapsed to a point.
    pub pole: Option<usize>,
    pub figure: Figure,
    /// For each side, in its own direction. None if no side has one.
    pub warps: Option<Box<[Warp; 4]>>,
}

impl PatchParam {
    pub fn has_piece_of(&self, other: &Self) -> bool {
        (self.spline, self.piece) == (other.spline, other.piece)
    }
}

#[derive(Default)]
pub(crate) struct PatchTable {
    pub params: Vec<PatchParam>,
    pub patches: Vec<Patch>,
}

impl PatchTable {
    /// The patches of the surfaces, numbered from `first_patch`.
    pub fn of_surfaces(splines: &Splines, first_patch: usize) -> Self {
        let (shell, mut table) = (splines.shell(), Self::default());
        let mut vertex_owners: Vec<Option<EdgeRef>> = vec![None; shell.vertices.len()];
        // For each segment of each edge, its owner's side, in the edge's direction.
        let mut segment_owners: Vec<Option<EdgeRef>> = Vec::new();
        let mut first_segments = Vec::with_capacity(shell.edges.len());
        for edge in &shell.edges {
            first_segments.push(segment_owners.len());
            segment_owners.resize(segment_owners.len() + edge.split_points.len() - 1, None);
        }

        for face in &shell.faces {
            let (first_cell, subset) = (table.patches.len(), face.trimmed.surface.form().subset);
            for (index, cell) in face.cells.list.iter().enumerate() {
                let domain = if cell.side_count() == 3 { Domain::Triangle } else { Domain::Quad };
                let mut patch = Patch::alone(first_patch + first_cell + index, domain, subset);
                let mut warps = [Warp::NONE; 4];
                for (k, &point) in cell.corners().iter().enumerate() {
                    patch.corners[k] = *vertex_owners[face.vertices[point]].get_or_insert(patch.corners[k]);
                    patch.sides[k] = match cell.across(k) {
                        Across::Cell { cell: other, side } if other < index => {
                            table.patches[first_cell + other].sides[side].reversed()
                        }
                        Across::Boundary(place) if let Some(segment) = face.segments[place] => {
                            warps[k] = segment.warp;
                            let turned = |side: EdgeRef| if segment.is_reversed { side.reversed() } else { side };
                            let owner = &mut segment_owners[first_segments[segment.edge] + segment.index];
                            turned(*owner.get_or_insert(turned(patch.sides[k])))
                        }
                        _ if face.is_collapsed(cell, k) => patch.corners[k],
                        _ => patch.sides[k],
                    };
                }
                let (piece, figure) = (cell.piece, cell.figure.clone());
                let warps = (warps != [Warp::NONE; 4]).then(|| warps.into());
                table.params.push(PatchParam {
                    spline: face.spline,
                    piece,
                    pole: face.trimmed.pole(piece),
                    figure,
                    warps,
                });
                table.patches.push(patch);
            }
        }
        table
    }

    /// The same for the curves.
    pub fn of_curves(splines: &Splines, first_patch: usize) -> Self {
        let mut table = Self::default();
        for &(spline, ref wire) in &splines.shell().wires {
            let mut owners: Vec<Option<EdgeRef>> = vec![None; wire.point_count];
            for (piece, ends) in wire.ends.iter().enumerate() {
                let mut patch = Patch::alone(first_patch + table.patches.len(), Domain::Line, wire.curve.form().subset);
                for (k, &point) in ends.iter().enumerate() {
                    patch.corners[k] = *owners[point].get_or_insert(patch.corners[k]);
                    patch.sides[k] = patch.corners[k];
                }
                if wire.curve.pieces[piece].width == 2 {
                    patch.flags |= Patch::STRAIGHT;
                }
                table.params.push(PatchParam { spline, piece, pole: None, figure: Figure::WHOLE, warps: None });
                table.patches.push(patch);
            }
        }
        table
    }
}
