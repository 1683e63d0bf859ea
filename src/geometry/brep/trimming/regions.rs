//! Says whether trimming keeps a point, in time that grows with the logarithm of the loops and of their corners.

use glam::DVec2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree};

use super::arcs::ChordIndex;
use crate::geometry::brep::work::Work;
use crate::geometry::free_form::crosses_ray;

/// In pieces. A side lies on its chord exactly, but for snapping and where a trim has left the surface.
const CHORD_REACH: f64 = 1e-3;

/// What a loop is to the region with this number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LoopRole {
    Outer(usize),
    Hole(usize),
}

/// Where on a loop a side of a cell lies.
pub(super) struct OnChord {
    pub chord: ChordIndex,
    /// It rises along the loop.
    pub along: f64,
    /// The side's length in the loop's direction.
    pub advance: f64,
}

/// A point is kept if some region's outer loop encloses it, and none of that region's holes does.
pub(super) struct Regions {
    loops: Vec<(LoopRole, Polygon)>,
    /// For each side of each loop, the chord that it is or is part of.
    chords: Vec<Vec<usize>>,
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    /// For each region, whether it has no outer loop, and so starts from the whole surface.
    is_unbounded: Vec<bool>,
    unbounded_count: usize,
}

impl Regions {
    pub fn new(loops: Vec<(LoopRole, Vec<DVec2>)>, is_unbounded: Vec<bool>) -> Self {
        let loops: Vec<_> = loops.into_iter().map(|(role, corners)| (role, Polygon::new(corners))).collect();
        let boxes = loops.iter().enumerate().filter(|(_, (_, polygon))| !polygon.corners.is_empty());
        let boxes = boxes.map(|(index, (_, polygon))| GeomWithData::new(polygon.bounds(), index));
        let unbounded_count = is_unbounded.iter().filter(|&&is| is).count();
        let chords = loops.iter().map(|(_, polygon)| (0..polygon.corners.len()).collect()).collect();
        Self { boxes: RTree::bulk_load(boxes.collect()), chords, loops, is_unbounded, unbounded_count }
    }

    /// The same with more corners. Each bends a chord, and those of one chord come in order.
    pub fn with_corners(&self, added: impl Iterator<Item = (ChordIndex, DVec2)>) -> Self {
        let mut added: Vec<_> = added.collect();
        added.sort_by_key(|&(chord, _)| chord);
        let mut added = added.into_iter().peekable();
        let (mut loops, mut chords) = (Vec::new(), Vec::new());
        for (loop_index, (role, polygon)) in self.loops.iter().enumerate() {
            let (mut corners, of_loop) = (Vec::new(), chords.push_mut(Vec::new()));
            for (index, &corner) in polygon.corners.iter().enumerate() {
                corners.push(corner);
                while let Some((_, point)) = added.next_if(|&(chord, _)| chord == [loop_index, index]) {
                    corners.push(point);
                }
                of_loop.resize(corners.len(), index);
            }
            loops.push((*role, corners));
        }
        Self { chords, ..Self::new(loops, self.is_unbounded.clone()) }
    }

    pub fn chord_under(&self, [start, end]: [DVec2; 2]) -> Option<OnChord> {
        let (middle, mut best) = (start.midpoint(end), (f64::INFINITY, None));
        let reach = AABB::from_corners((middle - CHORD_REACH).into(), (middle + CHORD_REACH).into());
        for index in self.boxes.locate_in_envelope_intersecting(reach).map(|found| found.data) {
            let polygon = &self.loops[index].1;
            polygon.for_each_side_in(&reach, 1, [0, polygon.corners.len()], &mut |side| {
                let [from, to] = polygon.chord([side, side + 1]);
                let share = |point: DVec2| ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
                let distance = [start, end].map(|it| from.lerp(to, share(it)).distance(it)).into_iter().sum::<f64>();
                if distance < best.0 {
                    let (chord, along) = ([index, self.chords[index][side]], side as f64 + share(middle));
                    let advance = (end - start).dot((to - from).normalize_or_zero());
                    best = (distance, Some(OnChord { chord, along, advance }));
                }
            });
        }
        best.1
    }

    pub fn keep(&self, point: DVec2) -> bool {
        if self.is_unbounded.is_empty() {
            return true;
        }
        let near = self.boxes.locate_all_at_point(point.to_array()).map(|found| &self.loops[found.data]);
        let mut around: Vec<LoopRole> =
            near.filter(|(_, polygon)| polygon.encloses(point)).map(|&(role, _)| role).collect();
        around.sort_unstable();
        around.dedup();
        let mut unbounded_left = self.unbounded_count;
        for &role in &around {
            match role {
                LoopRole::Outer(region) if around.binary_search(&LoopRole::Hole(region)).is_err() => return true,
                LoopRole::Hole(region) if self.is_unbounded[region] => unbounded_left -= 1,
                _ => {}
            }
        }
        unbounded_left > 0
    }
}

/// A closed polygon, with a binary tree of boxes round runs of its sides.
struct Polygon {
    corners: Vec<DVec2>,
    /// Box 1 is round all the sides, and boxes `2k` and `2k + 1` are round the halves of box `k`'s run.
    boxes: Vec<AABB<[f64; 2]>>,
}

impl Polygon {
    fn new(corners: Vec<DVec2>) -> Self {
        let boxes = vec![AABB::new_empty(); 2 * corners.len().next_power_of_two()];
        let mut polygon = Self { corners, boxes };
        if !polygon.corners.is_empty() {
            polygon.fill(1, [0, polygon.corners.len()]);
        }
        polygon
    }

    fn chord(&self, run: [usize; 2]) -> [DVec2; 2] {
        run.map(|corner| self.corners[corner % self.corners.len()])
    }

    fn fill(&mut self, node: usize, [from, to]: [usize; 2]) -> AABB<[f64; 2]> {
        self.boxes[node] = if to - from == 1 {
            let [start, end] = self.chord([from, to]);
            AABB::from_corners(start.into(), end.into())
        } else {
            let middle = from.midpoint(to);
            self.fill(2 * node, [from, middle]).merged(&self.fill(2 * node + 1, [middle, to]))
        };
        self.boxes[node]
    }

    /// Held to a size whose area is finite, as the R-tree needs. No grid is that large.
    fn bounds(&self) -> Rectangle<[f64; 2]> {
        let [low, high] = [self.boxes[1].lower(), self.boxes[1].upper()].map(|it| it.map(|x| x.clamp(-1e12, 1e12)));
        Rectangle::from_corners(low, high)
    }

    fn for_each_side_in(
        &self,
        reach: &AABB<[f64; 2]>,
        node: usize,
        [from, to]: [usize; 2],
        take: &mut impl FnMut(usize),
    ) {
        if !self.boxes[node].intersects(reach) {
            return;
        }
        if to - from == 1 {
            return take(from);
        }
        self.for_each_side_in(reach, 2 * node, [from, from.midpoint(to)], take);
        self.for_each_side_in(reach, 2 * node + 1, [from.midpoint(to), to], take);
    }

    /// By the even-odd rule.
    fn encloses(&self, point: DVec2) -> bool {
        self.crosses_oddly(1, [0, self.corners.len()], point)
    }

    /// Whether a run crosses the ray from `point` an odd number of times. From outside its box, its chord does alike.
    fn crosses_oddly(&self, node: usize, [from, to]: [usize; 2], point: DVec2) -> bool {
        if to - from == 1 || !self.boxes[node].contains_point(&point.into()) {
            Work::RayTest.count();
            return crosses_ray(self.chord([from, to]), point);
        }
        let middle = from.midpoint(to);
        self.crosses_oddly(2 * node, [from, middle], point) != self.crosses_oddly(2 * node + 1, [middle, to], point)
    }
}
