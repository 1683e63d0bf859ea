//! Cuts a trimmed surface into cells that end on its trim curves, once, whatever the levels will be.
//!
//! The surface's pieces form a grid of unit squares. Trim curves are cut into arcs that each stay in one piece and
//! never turn back in u or v. A piece that no arc enters is kept or dropped whole. Any other is triangulated coarsely,
//! and a triangle with a side on an arc remembers that arc, so that the GPU can bend the side onto it.

mod arcs;
mod grid;
mod regions;
mod triangulation;

use std::collections::BTreeMap;

use glam::DVec2;

pub(super) use grid::Grid;

use super::cell::Cell;
use super::cells::{BoundarySide, Cells, Source};
use super::figure::{Figure, Rulings};
use super::work::Work;
use crate::geometry::free_form::{OnEdge, Spline};
use arcs::{TrimArc, cut_loop};
use grid::Outlines;
use regions::{LoopRole, OnChord, Regions};
use triangulation::Triangulation;

/// A surface's trimming loops, as arcs in its pieces.
pub(crate) struct Trimming {
    columns: usize,
    /// By piece.
    arcs: BTreeMap<usize, Vec<TrimArc>>,
    /// With each arc taken as its chord.
    regions: Regions,
    /// For each chord of each loop, its trim's edge.
    edges: Vec<Vec<Option<OnEdge>>>,
    /// Further places on the sides of pieces at which a cell must end.
    stops: Vec<(usize, [DVec2; 2])>,
}

impl Trimming {
    pub fn new(surface: &Spline) -> Self {
        let mut arcs: BTreeMap<usize, Vec<TrimArc>> = BTreeMap::new();
        let (mut loops, mut edges, mut stops) = (Vec::new(), Vec::new(), Vec::new());
        for (index, region) in surface.form().regions.iter().enumerate() {
            let outer = region.outer.iter().map(|outer| (outer, LoopRole::Outer(index)));
            for (curves, role) in outer.chain(region.holes.iter().map(|hole| (hole, LoopRole::Hole(index)))) {
                let cut = cut_loop(curves, loops.len(), &surface.breaks);
                for (piece, arc) in cut.arcs {
                    arcs.entry(piece).or_default().push(arc);
                }
                loops.push((role, cut.polygon));
                edges.push(cut.edges);
                stops.extend(cut.stops);
            }
        }
        let is_unbounded = surface.form().regions.iter().map(|region| region.outer.is_none()).collect();
        Self { columns: surface.breaks[0].len() - 1, arcs, regions: Regions::new(loops, is_unbounded), edges, stops }
    }

    /// Where a piece starts in the grid.
    fn origin(&self, piece: usize) -> DVec2 {
        DVec2::new((piece % self.columns) as f64, (piece / self.columns) as f64)
    }

    /// The cells of what is kept.
    pub(super) fn cells(&self, grid: &Grid, rulings: Rulings) -> Cells {
        Work::Trim.count();
        let arc_ends = self.arcs.iter().flat_map(|(&piece, arcs)| arcs.iter().map(move |arc| (piece, arc.ends)));
        let outlines = Outlines::new(grid, arc_ends.chain(self.stops.iter().copied()));
        let mut triangulations = BTreeMap::new();
        for piece in 0..grid.piece_count() {
            let arcs = self.arcs.get(&piece).map_or(&[][..], Vec::as_slice);
            if !arcs.is_empty() || outlines.is_split(piece) {
                triangulations.insert(piece, Triangulation::new(outlines.of(piece), arcs, rulings.metric()));
            }
        }

        // Triangulating has halved some arcs, and a triangle is kept or not by the chords that it now lies between.
        let halved = triangulations.iter().flat_map(|(&piece, triangulation)| {
            let origin = self.origin(piece);
            triangulation.halving_points().map(move |(chord, point)| (chord, origin + point))
        });
        let regions = self.regions.with_corners(halved);

        let (mut list, mut point_count) = (Vec::new(), outlines.point_count());
        for piece in 0..grid.piece_count() {
            let keeps = |point: DVec2| regions.keep(self.origin(piece) + point);
            match triangulations.get(&piece) {
                Some(triangulation) => triangulation.add_cells(piece, keeps, &mut list, &mut point_count),
                None if keeps(DVec2::splat(0.5)) => list.push(Cell::new(piece, Figure::WHOLE, &grid.corners(piece))),
                None => {}
            }
        }
        let mut cells = Cells::link(list, point_count, rulings, &[]);
        if self.edges.iter().flatten().any(Option::is_some) {
            self.find_sources(&mut cells.boundary, &regions);
        }
        cells
    }

    /// All the sides along one loop are taken to run one way. Some do not, where it crosses itself at a tiny scale, but
    /// the faces' cells then still close up.
    fn find_sources(&self, boundary: &mut [BoundarySide], regions: &Regions) {
        let chord_under = |side: &BoundarySide| {
            regions.chord_under([0.0, 1.0].map(|t| self.origin(side.p_curve.piece) + side.p_curve.at(t)))
        };
        let places: Vec<_> = boundary.iter().map(chord_under).collect();
        let mut advances = vec![0.0; self.edges.len()];
        for place in places.iter().flatten() {
            advances[place.chord[0]] += place.advance;
        }
        for (side, place) in boundary.iter_mut().zip(places) {
            side.source = place.and_then(|OnChord { chord: [of_loop, chord], along, .. }| {
                Some(Source { on_edge: self.edges[of_loop][chord]?, along, is_backwards: advances[of_loop] < 0.0 })
            });
        }
    }
}
