//! Finds the overlaps among all the p-curves of a shell's boundaries, searching again only near what has changed.
//!
//! Most p-curves have a twin that overlaps them whole, which a hash finds. The rest are open, and an R-tree of those
//! finds the ones that each one's ends lie on. What is found for a p-curve depends only on the p-curves whose boxes meet
//! its own, and never on the order of a search. That is why a partial search gives what a full one does.

use std::sync::Arc;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::overlap::{Ranges, Samples, Trace};
use crate::geometry::brep::point_grid::PointGrid;
use crate::geometry::brep::trimmed_surface::TrimmedSurface;

/// An end that lies in more boxes than this is not looked for. This keeps the time linear where thousands meet at a point.
const MAX_CANDIDATES: usize = 128;

/// Two p-curves that trace one curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Overlap {
    /// The lower first.
    pub p_curves: [usize; 2],
    pub ranges: Ranges,
}

/// What is known of one p-curve.
#[derive(Debug)]
struct Entry {
    /// None at a pole, which is sewn to nothing, and where a trim names its edge.
    samples: Option<Arc<Samples>>,
    /// The first other p-curve that overlaps it whole, and whether that runs against it.
    twin: Option<(usize, bool)>,
    /// If it has no twin, the overlaps that were found from its ends.
    overlaps: Vec<Overlap>,
}

/// The p-curves are numbered through all the surfaces, in order.
#[derive(Debug, Default)]
pub(super) struct Matching {
    surfaces: Vec<Arc<TrimmedSurface>>,
    /// For each surface, the number of its first p-curve.
    firsts: Vec<usize>,
    entries: Vec<Entry>,
    tolerance: f64,
}

type Box3 = AABB<[f64; 3]>;

impl Matching {
    pub fn new(surfaces: Vec<Arc<TrimmedSurface>>, tolerance: f64, earlier: Option<&Self>) -> Self {
        let nothing = Self::default();
        let earlier = earlier.filter(|earlier| earlier.tolerance == tolerance).unwrap_or(&nothing);
        let mut matching = Self { surfaces, tolerance, ..Self::default() };
        let mut changed = matching.take_over(earlier);

        let traces = matching.traces();
        let twins = find_twins(&traces, &changed, tolerance);
        for (p_curve, twin) in twins {
            let entry = &mut matching.entries[p_curve];
            if entry.twin.is_some() != twin.is_some() && !earlier.entries.is_empty() {
                changed.extend(entry.samples.as_ref().map(|samples| samples.bounds));
                entry.overlaps.clear();
            }
            entry.twin = twin;
        }

        let mut open = matching.traces();
        open.retain(|(p_curve, trace)| {
            matching.entries[*p_curve].twin.is_none() && trace.samples.is_divisible(tolerance)
        });
        for (p_curve, overlaps) in find_overlaps(&open, &changed, tolerance) {
            matching.entries[p_curve].overlaps = overlaps;
        }
        matching
    }

    /// Makes the entries, from `earlier`'s where a p-curve and its piece are as they were. Returns the boxes of the
    /// p-curves that have come or gone.
    fn take_over(&mut self, earlier: &Self) -> Vec<Box3> {
        let (mut changed, mut new_numbers) = (Vec::new(), vec![None; earlier.entries.len()]);
        for (face, trimmed) in self.surfaces.iter().enumerate() {
            self.firsts.push(self.entries.len());
            let old = earlier.surfaces.get(face).filter(|old| Arc::ptr_eq(&old.cells, &trimmed.cells));
            for (index, side) in trimmed.cells.boundary.iter().enumerate() {
                let piece = side.p_curve.piece;
                let is_as_it_was = old.is_some_and(|old| {
                    Arc::ptr_eq(old, trimmed) || old.surface.pieces[piece] == trimmed.surface.pieces[piece]
                });
                let mut samples = None;
                if is_as_it_was {
                    new_numbers[earlier.firsts[face] + index] = Some(self.entries.len());
                } else if side.source.is_none() && !trimmed.is_at_pole(&side.p_curve) {
                    samples = Samples::new(&trimmed.surface, &side.p_curve, self.tolerance).map(Arc::new);
                    changed.extend(samples.as_ref().map(|samples| samples.bounds));
                }
                self.entries.push(Entry { samples, twin: None, overlaps: Vec::new() });
            }
        }

        // A twin or an overlap that has gone is dropped, and its box then has its partner searched again.
        for (old, &number) in earlier.entries.iter().zip(&new_numbers) {
            let Some(number) = number else {
                changed.extend(old.samples.as_ref().map(|samples| samples.bounds));
                continue;
            };
            let twin = old.twin.and_then(|(twin, is_reversed)| Some((new_numbers[twin]?, is_reversed)));
            if old.twin.is_some() && twin.is_none() {
                changed.extend(old.samples.as_ref().map(|samples| samples.bounds));
            }
            let renumbered = |&Overlap { p_curves: [a, b], ranges }: &Overlap| {
                Some(Overlap { p_curves: [new_numbers[a]?, new_numbers[b]?], ranges })
            };
            let overlaps = old.overlaps.iter().filter_map(renumbered).collect();
            self.entries[number] = Entry { samples: old.samples.clone(), twin, overlaps };
        }
        changed
    }

    /// Each p-curve that can be sewn, with its number.
    fn traces(&self) -> Vec<(usize, Trace<'_>)> {
        let mut traces = Vec::with_capacity(self.entries.len());
        for (trimmed, &first) in self.surfaces.iter().zip(&self.firsts) {
            for (number, side) in (first..).zip(&trimmed.cells.boundary) {
                if let Some(samples) = &self.entries[number].samples {
                    traces.push((number, Trace { surface: &trimmed.surface, p_curve: &side.p_curve, samples }));
                }
            }
        }
        traces
    }

    /// Every overlap once, in the order of their later p-curves.
    pub fn overlaps(&self) -> Vec<Overlap> {
        let mut all = Vec::new();
        for (p_curve, entry) in self.entries.iter().enumerate() {
            if let Some((twin, is_reversed)) = entry.twin.filter(|&(twin, _)| twin < p_curve) {
                let ranges = [[0.0, 1.0], if is_reversed { [1.0, 0.0] } else { [0.0, 1.0] }];
                all.push(Overlap { p_curves: [twin, p_curve], ranges });
            }
            all.extend(&entry.overlaps);
        }
        all.sort_by_key(|overlap| [overlap.p_curves[1], overlap.p_curves[0]]);
        all.dedup_by_key(|overlap| overlap.p_curves);
        all
    }
}

type Numbered<'a> = (usize, Trace<'a>);

/// The traces whose boxes meet any of `boxes`. When the boxes are about as many, all of them: sifting would not pay.
fn meeting<'a, 'b>(traces: &'a [Numbered<'b>], boxes: impl ExactSizeIterator<Item = Box3>) -> Vec<&'a Numbered<'b>> {
    if boxes.len() >= traces.len() {
        return traces.iter().collect();
    }
    let tree = RTree::bulk_load(boxes.map(Rectangle::from_aabb).collect());
    let meets = |(_, trace): &&Numbered| tree.locate_in_envelope_intersecting(trace.samples.bounds).next().is_some();
    traces.iter().filter(meets).collect()
}

/// The traces that a change in these boxes may affect, and those that they could overlap.
fn affected<'a, 'b>(traces: &'a [Numbered<'b>], changed: &[Box3]) -> [Vec<&'a Numbered<'b>>; 2] {
    let affected = meeting(traces, changed.iter().copied());
    let candidates = meeting(traces, affected.iter().map(|(_, trace)| trace.samples.bounds));
    [affected, candidates]
}

fn find_twins(traces: &[Numbered], changed: &[Box3], tolerance: f64) -> Vec<(usize, Option<(usize, bool)>)> {
    let [affected, candidates] = affected(traces, changed);
    let mut grid = PointGrid::new(tolerance);
    for (index, (_, trace)) in candidates.iter().enumerate() {
        grid.insert(trace.samples.key(), index);
    }
    let mut twins = Vec::with_capacity(affected.len());
    for (p_curve, trace) in affected {
        let overlap_with = |index: usize| {
            let (other, other_trace) = candidates[index];
            if other == p_curve { None } else { trace.whole_overlap(other_trace, tolerance) }
        };
        let first = grid.first_near(trace.samples.key(), |index| overlap_with(index).is_some());
        let twin = first.and_then(|index| Some((candidates[index].0, overlap_with(index)?[1][0] == 1.0)));
        twins.push((*p_curve, twin));
    }
    twins
}

fn find_overlaps(open: &[Numbered], changed: &[Box3], tolerance: f64) -> Vec<(usize, Vec<Overlap>)> {
    let [affected, candidates] = affected(open, changed);
    let boxes = candidates.into_iter().map(|it| GeomWithData::new(Rectangle::from_aabb(it.1.samples.bounds), it));
    let tree = RTree::bulk_load(boxes.collect());
    let mut found = Vec::with_capacity(affected.len());
    let mut near: Vec<&Numbered> = Vec::new();
    for this in affected {
        near.clear();
        for end in this.1.samples.ends() {
            let known = near.len();
            near.extend(tree.locate_all_at_point(end.to_array()).map(|it| it.data).take(MAX_CANDIDATES + 1));
            if near.len() - known > MAX_CANDIDATES {
                near.truncate(known);
            }
        }
        near.sort_unstable_by_key(|(p_curve, _)| *p_curve);
        near.dedup_by_key(|(p_curve, _)| *p_curve);

        let mut overlaps = Vec::new();
        for &other in near.iter().filter(|other| other.0 != this.0) {
            let [lower, higher] = if this.0 < other.0 { [this, other] } else { [other, this] };
            if let Some(ranges) = lower.1.overlap(&higher.1, tolerance) {
                overlaps.push(Overlap { p_curves: [lower.0, higher.0], ranges });
            }
        }
        found.push((this.0, overlaps));
    }
    found
}
