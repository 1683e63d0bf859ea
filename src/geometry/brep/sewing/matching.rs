//! Finds the overlaps among all the p-curves of a shell's boundaries, searching again only near what has changed.
//!
//! Most p-curves have one **twin**, the same curve run the other way, which a hash finds. The rest are open, and an
//! R-tree of those finds the ones that each one's ends lie near. What is found for a p-curve depends only on the
//! p-curves whose boxes meet its own, and never on the order of a search. That is why a partial search gives what a
//! full one does.

use std::sync::Arc;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Tolerances;
use super::overlap::{Overlap, Trace};
use crate::geometry::brep::p_curve::SurfaceCurve;
use crate::geometry::brep::point_grid::PointGrid;
use crate::geometry::brep::trimmed_surface::TrimmedSurface;

/// An end that lies in more boxes than this is not looked for. This keeps the time linear where thousands meet at a point.
const MAX_CANDIDATES: usize = 128;

/// What is known of one p-curve.
#[derive(Debug, Default)]
struct Entry {
    /// None at a pole, which is sewn to nothing, and where a trim names its edge.
    trace: Option<Arc<Trace>>,
    /// The first other p-curve that is the same curve, and whether that runs against it.
    twin: Option<(usize, bool)>,
    /// Whether its partners must be searched for.
    is_open: bool,
    /// If so, the overlaps that were found from its ends.
    overlaps: Vec<Overlap>,
}

impl Entry {
    fn bounds(&self) -> Option<Box3> {
        self.trace.as_ref().map(|trace| trace.bounds)
    }
}

/// The p-curves are numbered through all the surfaces, in order.
#[derive(Debug, Default)]
pub(super) struct Matching {
    surfaces: Vec<Arc<TrimmedSurface>>,
    /// For each surface, the number of its first p-curve.
    firsts: Vec<usize>,
    entries: Vec<Entry>,
    tolerances: Tolerances,
}

type Box3 = AABB<[f64; 3]>;
type Numbered<'a> = (usize, &'a Trace);

impl Matching {
    pub fn new(surfaces: Vec<Arc<TrimmedSurface>>, tolerances: Tolerances, earlier: Option<&Self>) -> Self {
        let nothing = Self::default();
        let earlier = earlier.filter(|earlier| earlier.tolerances == tolerances).unwrap_or(&nothing);
        let mut matching = Self { surfaces, tolerances, ..Self::default() };
        let mut changed = matching.take_over(earlier);
        for (p_curve, twin) in find_twins(&matching.traces(|_| true), &changed, tolerances.point) {
            matching.entries[p_curve].twin = twin;
        }
        matching.mark_open(&mut changed);
        for (p_curve, overlaps) in matching.find_overlaps(&changed) {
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
                let mut entry = Entry::default();
                if is_as_it_was {
                    new_numbers[earlier.firsts[face] + index] = Some(self.entries.len());
                } else if side.source.is_none() && !trimmed.is_at_pole(&side.p_curve) {
                    entry.trace = Trace::new(&trimmed.boundary_curve(index), self.tolerances).map(Arc::new);
                    changed.extend(entry.bounds());
                }
                self.entries.push(entry);
            }
        }

        // A twin or an overlap that has gone is dropped, and its box then has its partner searched again.
        for (old, &number) in earlier.entries.iter().zip(&new_numbers) {
            let Some(number) = number else {
                changed.extend(old.bounds());
                continue;
            };
            let twin = old.twin.and_then(|(twin, is_reversed)| Some((new_numbers[twin]?, is_reversed)));
            let renumbered = |overlap: &Overlap| {
                let [a, b] = overlap.p_curves.map(|it| new_numbers[it]);
                Some(Overlap { p_curves: [a?, b?], ..*overlap })
            };
            let overlaps = old.overlaps.iter().filter_map(renumbered).collect();
            self.entries[number] = Entry { trace: old.trace.clone(), twin, is_open: old.is_open, overlaps };
        }
        changed
    }

    /// A p-curve is settled if it and its twin run against each other and have no other. Where solids touch, more
    /// faces than two meet, and a twin may be the wrong partner.
    fn mark_open(&mut self, changed: &mut Vec<Box3>) {
        let mut suitors = vec![0; self.entries.len()];
        self.entries.iter().filter_map(|entry| entry.twin).for_each(|(twin, _)| suitors[twin] += 1);
        for (p_curve, entry) in self.entries.iter_mut().enumerate() {
            let is_settled = matches!(entry.twin, Some((twin, true)) if suitors[twin] == 1 && suitors[p_curve] == 1);
            if entry.is_open != (entry.trace.is_some() && !is_settled) {
                entry.is_open = !entry.is_open;
                entry.overlaps.clear();
                changed.extend(entry.bounds());
            }
        }
    }

    fn traces(&self, is_wanted: impl Fn(&Entry) -> bool) -> Vec<Numbered<'_>> {
        let wanted = self.entries.iter().enumerate().filter(|(_, entry)| is_wanted(entry));
        wanted.filter_map(|(p_curve, entry)| Some((p_curve, &**entry.trace.as_ref()?))).collect()
    }

    fn curve(&self, p_curve: usize) -> SurfaceCurve {
        let face = self.firsts.partition_point(|&first| first <= p_curve) - 1;
        self.surfaces[face].boundary_curve(p_curve - self.firsts[face])
    }

    /// For each open p-curve that a change in these boxes may affect, the overlaps that its ends lead to.
    fn find_overlaps(&self, changed: &[Box3]) -> Vec<(usize, Vec<Overlap>)> {
        let open = self.traces(|entry| entry.is_open);
        let [affected, candidates] = affected(&open, changed);
        let boxes = candidates.into_iter().map(|it| GeomWithData::new(Rectangle::from_aabb(it.1.bounds), it.0));
        let tree = RTree::bulk_load(boxes.collect());
        let pairs_of = |&(p_curve, trace): &Numbered| {
            let mut pairs = Vec::new();
            for end in trace.ends() {
                let near: Vec<_> = tree.locate_all_at_point(end.to_array()).take(MAX_CANDIDATES + 1).collect();
                let others = near.iter().filter(|other| near.len() <= MAX_CANDIDATES && other.data != p_curve);
                pairs.extend(others.map(|other| [p_curve.min(other.data), p_curve.max(other.data)]));
            }
            pairs.sort_unstable();
            pairs.dedup();
            pairs
        };
        let wanted: Vec<Vec<[usize; 2]>> = affected.par_iter().map(pairs_of).collect();

        // Most pairs are found from both sides, and are compared once.
        let mut pairs = wanted.concat();
        pairs.par_sort_unstable();
        pairs.dedup();
        let found: Vec<_> = pairs.par_iter().filter_map(|&pair| Some((pair, self.overlap(pair)?))).collect();
        let overlap_of = |pair| Some(found[found.binary_search_by_key(&pair, |it| it.0).ok()?].1);
        let lists = wanted.into_iter().map(|pairs| pairs.into_iter().filter_map(overlap_of).collect());
        affected.iter().map(|it| it.0).zip(lists).collect()
    }

    fn overlap(&self, mut p_curves: [usize; 2]) -> Option<Overlap> {
        let mut curves = p_curves.map(|p_curve| self.curve(p_curve));
        // A plane follows, since a warp costs it nothing.
        if curves.each_ref().map(|curve| curve.surface.pieces[0].degrees() == [1, 1]) == [true, false] {
            p_curves.reverse();
            curves.reverse();
        }
        let [leader, follower] = p_curves.map(|p_curve| self.entries[p_curve].trace.as_deref());
        Overlap::find(p_curves, [leader?, follower?], curves.each_ref(), self.tolerances)
    }

    /// Every overlap, in an order that depends only on the p-curves' numbers.
    pub fn overlaps(&self) -> Vec<Overlap> {
        let mut all: Vec<Overlap> = self.entries.iter().flat_map(|entry| &entry.overlaps).copied().collect();
        all.sort_by_key(|overlap| overlap.p_curves);
        all.dedup_by_key(|overlap| overlap.p_curves);
        for (p_curve, trace) in self.traces(|_| true) {
            let twin = self.entries[p_curve].twin.filter(|&(twin, _)| twin < p_curve);
            all.extend(twin.map(|(twin, is_reversed)| Overlap::whole([twin, p_curve], is_reversed, trace.size)));
        }
        all
    }
}

/// The traces whose boxes meet any of `boxes`. When the boxes are about as many, all of them: sifting would not pay.
fn meeting<'a>(traces: &[Numbered<'a>], boxes: impl ExactSizeIterator<Item = Box3>) -> Vec<Numbered<'a>> {
    if boxes.len() >= traces.len() {
        return traces.to_vec();
    }
    let tree = RTree::bulk_load(boxes.map(Rectangle::from_aabb).collect());
    let meets = |(_, trace): &Numbered| tree.locate_in_envelope_intersecting(trace.bounds).next().is_some();
    traces.iter().copied().filter(meets).collect()
}

/// The traces that a change in these boxes may affect, and those that they could overlap.
fn affected<'a>(traces: &[Numbered<'a>], changed: &[Box3]) -> [Vec<Numbered<'a>>; 2] {
    let affected = meeting(traces, changed.iter().copied());
    let candidates = meeting(traces, affected.iter().map(|(_, trace)| trace.bounds));
    [affected, candidates]
}

fn find_twins(traces: &[Numbered], changed: &[Box3], tolerance: f64) -> Vec<(usize, Option<(usize, bool)>)> {
    let [affected, candidates] = affected(traces, changed);
    let mut grid = PointGrid::new(tolerance);
    for (index, (_, trace)) in candidates.iter().enumerate() {
        grid.insert(trace.key(), index);
    }
    let mut twins = Vec::with_capacity(affected.len());
    for (p_curve, trace) in affected {
        let direction_of = |index: usize| {
            let (other, other_trace) = candidates[index];
            if other == p_curve { None } else { trace.twin_direction(other_trace, tolerance) }
        };
        let first = grid.first_near(trace.key(), |index| direction_of(index).is_some());
        twins.push((p_curve, first.and_then(|index| Some((candidates[index].0, direction_of(index)?)))));
    }
    twins
}
