//! Finds the sides of a shell's cells that lie on the boundaries of its faces.

use crate::geometry::brep::{Across, Shell};
use crate::tessellate::patches::marks::{Mark, MarkedSide, Marking};

/// The cells are patches, in order from `first_patch`. The first to reach a segment takes its mark.
pub(super) fn of_shell(shell: &Shell, first_patch: usize, marking: Marking) -> Vec<MarkedSide> {
    let (mut of_segments, mut marks) = (marks_of_segments(shell, marking), Vec::new());
    let cells = shell.faces.iter().flat_map(|face| face.cells.list.iter().map(move |cell| (face, cell)));
    for (patch, (face, cell)) in (first_patch..).zip(cells) {
        for side in 0..cell.side_count() {
            if let Across::Boundary(place) = cell.across(side)
                && let Some(segment) = face.segments[place]
                && let Some(mark) = of_segments[segment.edge][segment.index].take()
            {
                marks.push(MarkedSide { patch, side, mark });
            }
        }
    }
    marks
}

/// For each segment of each edge. Where more than two faces meet, it is the least continuity.
fn marks_of_segments(shell: &Shell, marking: Marking) -> Vec<Vec<Option<Mark>>> {
    let mut marks: Vec<_> = shell.edges.iter().map(|edge| vec![None; edge.split_points.len() - 1]).collect();
    if marking.edges {
        for (of_edge, is_boundary) in marks.iter_mut().zip(shell.face_boundaries()) {
            of_edge.fill(is_boundary.then_some(Mark::Edge));
        }
    }
    for join in if marking.joins { shell.joins() } else { Vec::new() } {
        for mark in &mut marks[join.edge][join.segments] {
            *mark = Some(Mark::Join(match *mark {
                Some(Mark::Join(other)) => join.continuity.shared_with(other),
                _ => join.continuity,
            }));
        }
    }
    marks
}
