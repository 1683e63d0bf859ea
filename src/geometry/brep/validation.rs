//! Checks the invariants that [`Shell`] states.

use rustc_hash::FxHashMap;

use super::cell::Across;
use super::p_curve::lerp;
use super::shell::{Face, Shell};

/// In tolerances. Overlaps, split points and the snapping of trims each allow about two.
const SLACK: f64 = 8.0;

impl Shell {
    /// Panics at the first invariant that does not hold.
    pub fn validate(&self) {
        self.validate_within(SLACK * self.tolerance);
    }

    /// The same, for a shell with gaps. Points that should be one may be `slack` apart.
    pub fn validate_within(&self, slack: f64) {
        for face in &self.faces {
            self.validate_cells(face, slack);
        }
        self.validate_uses(slack);
        self.validate_segments(slack);
    }

    /// How many segments have a cell on one side only.
    pub fn open_segments(&self) -> usize {
        let mut sides: Vec<_> =
            self.faces.iter().flat_map(|face| face.segments.iter().flatten()).map(|it| [it.edge, it.index]).collect();
        assert!(!sides.is_empty());
        sides.sort_unstable();
        sides.chunk_by(|a, b| a == b).filter(|sides| sides.len() == 1).count()
    }

    /// Invariants 1 and 6.
    fn validate_cells(&self, face: &Face, slack: f64) {
        let cells = &face.cells;
        assert!(cells.list.is_sorted_by_key(|cell| cell.piece));
        for (index, cell) in cells.list.iter().enumerate() {
            for side in 0..cell.side_count() {
                let [start, end] = cell.ends(side);
                match cell.across(side) {
                    Across::Cell { cell: other, side: other_side } => {
                        assert_eq!(cells.list[other].across(other_side), Across::Cell { cell: index, side });
                        assert_eq!(cells.list[other].ends(other_side), [end, start]);
                    }
                    Across::Boundary(place) => {
                        assert_eq!((cells.boundary[place].cell, cells.boundary[place].side), (index, side));
                    }
                }
                assert!(!face.is_collapsed(cell, side) || face.vertices[start] == face.vertices[end]);
                let corner = cell.p_curve(side).point(&face.trimmed.surface, 0.0);
                assert_near(slack, corner, self.vertices[face.vertices[start]], "a corner and its vertex");
            }
        }
    }

    /// Invariants 2 and 3.
    fn validate_uses(&self, slack: f64) {
        let mut ranges: FxHashMap<[usize; 2], Vec<[f64; 2]>> = FxHashMap::default();
        for edge in &self.edges {
            assert!(edge.split_points.len() >= 2 && edge.split_points.is_sorted_by(|a, b| a < b));
            assert!(!edge.uses.is_empty());
            for it in &edge.uses {
                ranges.entry([it.face, it.p_curve]).or_default().push(it.on_p_curve);
                let curve = self.faces[it.face].trimmed.boundary_curve(it.p_curve);
                for share in [0.0, 0.2, 0.55, 1.0] {
                    let on_edge = edge.curve.point(lerp(it.on_edge, share));
                    assert_near(
                        slack,
                        curve.point(lerp(it.on_p_curve, it.warp.at(share))),
                        on_edge,
                        "a use and its edge",
                    );
                }
            }
        }
        assert_eq!(ranges.len(), self.faces.iter().map(|face| face.trimmed.cells.boundary.len()).sum::<usize>());
        for mut ranges in ranges.into_values() {
            ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let mut covered = 0.0;
            for [start, end] in ranges {
                assert!(start == covered && start < end, "uses leave a gap or overlap at {covered}");
                covered = end;
            }
            assert_eq!(covered, 1.0);
        }
    }

    /// Invariants 4 and 5.
    fn validate_segments(&self, slack: f64) {
        let mut ends_of = FxHashMap::default();
        for face in &self.faces {
            assert_eq!(face.segments.len(), face.cells.boundary.len());
            for (place, segment) in face.segments.iter().enumerate() {
                let Some(segment) = segment else { continue };
                let edge = &self.edges[segment.edge];
                let mut ends = face.cells.boundary_ends(place).map(|point| face.vertices[point]);
                let mut range = [edge.split_points[segment.index], edge.split_points[segment.index + 1]];
                if segment.is_reversed {
                    ends.reverse();
                    range.reverse();
                }
                assert_eq!(*ends_of.entry([segment.edge, segment.index]).or_insert(ends), ends);
                for share in [0.0, 0.3, 1.0] {
                    let on_side =
                        face.cells.boundary[place].p_curve.point(&face.trimmed.surface, segment.warp.at(share));
                    assert_near(slack, on_side, edge.curve.point(lerp(range, share)), "a side and its segment");
                }
            }
        }
    }
}

fn assert_near(slack: f64, a: glam::DVec3, b: glam::DVec3, what: &str) {
    assert!(a.distance(b) <= slack, "{what}: {a} is not {b}");
}
