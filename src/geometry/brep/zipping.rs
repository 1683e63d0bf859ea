//! Makes edges of the sides whose trims name an edge of a body. Nothing is searched for, however far apart they lie.
//!
//! The sides that one face has along such an edge are a **chain**. Two chains are zipped from end to end: wherever a
//! side of either ends, the other is cut at its nearest point. So each has the other along all of its length.

use glam::DVec3;
use rayon::prelude::*;

use super::cells::Source;
use super::edge::{Edge, EdgeUse};
use super::p_curve::{SurfaceCurve, ascending, lerp, nearest};
use super::trimmed_surface::TrimmedSurface;
use super::warp::Warp;
use crate::geometry::Bounds;

/// In tolerances: how near the ends of two sides must be to become one point, and how small a chain with no partner
/// must be to collapse to one.
const MERGING_REACH: f64 = 8.0;
const COLLAPSING_REACH: f64 = 400.0;
/// A side is cut no nearer than this share to either end of what is left of it.
const LEAST_SHARE: f64 = 1e-4;

/// A side of a face's boundary, in its edge's direction.
struct Link {
    face: usize,
    p_curve: usize,
    curve: SurfaceCurve,
    /// What is left of it. It descends if the side runs against the edge.
    range: [f64; 2],
}

impl Link {
    fn point(&self, share: f64) -> DVec3 {
        self.curve.point(lerp(self.range, share))
    }

    fn length(&self) -> f64 {
        [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.point(share)).array_windows().map(|[a, b]| a.distance(*b)).sum()
    }

    /// Takes the part up to a share of it.
    fn take(&mut self, share: f64) -> [f64; 2] {
        let end = lerp(self.range, share);
        [std::mem::replace(&mut self.range[0], end), end]
    }
}

type Chain = Vec<Link>;

/// A side whose trim names an edge.
struct Named {
    /// Its body, its face if it is on a seam, and the edge's number there.
    edge: (usize, Option<usize>, u32),
    face: usize,
    p_curve: usize,
    source: Source,
}

impl Named {
    fn chain(&self) -> impl Ord + use<> {
        (self.edge, self.face, self.source.on_edge.is_reversed)
    }
}

/// Each face comes with the number of its body, within which its trims' edges are numbered.
pub(super) fn edges_of(faces: &[(usize, &TrimmedSurface)], tolerance: f64) -> Vec<Edge> {
    let mut sides = Vec::new();
    for (face, &(body, trimmed)) in faces.iter().enumerate() {
        for (p_curve, side) in trimmed.cells.boundary.iter().enumerate() {
            let Some(source @ Source { on_edge, .. }) = side.source else { continue };
            sides.push(Named { edge: (body, on_edge.is_seam.then_some(face), on_edge.edge), face, p_curve, source });
        }
    }
    sides.sort_by(|a, b| {
        let by_trim = a.source.on_edge.order.total_cmp(&b.source.on_edge.order);
        a.chain().cmp(&b.chain()).then(by_trim).then(a.source.along.total_cmp(&b.source.along))
    });

    let link = |&Named { face, p_curve, source, .. }: &Named| {
        let range = if source.is_backwards == source.on_edge.is_reversed { [0.0, 1.0] } else { [1.0, 0.0] };
        Link { face, p_curve, curve: faces[face].1.boundary_curve(p_curve), range }
    };
    let edges = sides.par_chunk_by(|a, b| a.edge == b.edge).map(|of_edge| {
        let mut chains = Vec::new();
        for of_chain in of_edge.chunk_by(|a, b| a.chain() == b.chain()) {
            let chain: &mut Chain = chains.push_mut(of_chain.iter().map(link).collect());
            if of_chain[0].source.on_edge.is_reversed {
                chain.reverse();
            }
        }
        let (mut edges, mut chains) = (Vec::new(), chains.into_iter());
        while let Some(chain) = chains.next() {
            match chains.next() {
                // A plane follows, since a warp costs it nothing.
                Some(other) if is_flat(&chain) && !is_flat(&other) => zip([other, chain], tolerance, &mut edges),
                Some(other) => zip([chain, other], tolerance, &mut edges),
                None => leave_open(chain, tolerance, &mut edges),
            }
        }
        edges
    });
    edges.flatten_iter().collect()
}

fn is_flat(chain: &Chain) -> bool {
    chain[0].curve.surface.pieces[0].degrees() == [1, 1]
}

fn leave_open(chain: Chain, tolerance: f64, edges: &mut Vec<Edge>) {
    let size = Bounds::around(chain.iter().flat_map(|link| [0.0, 0.5, 1.0].map(|share| link.point(share)))).diagonal();
    let on_edge = [0.0, f64::from(size > COLLAPSING_REACH * tolerance)];
    for Link { face, p_curve, curve, .. } in chain {
        let edge = edges.push_mut(Edge::new(curve, [0.0, 1.0]));
        edge.uses.push(EdgeUse { face, p_curve, on_p_curve: [0.0, 1.0], on_edge, warp: Warp::NONE });
    }
}

/// The first chain leads: the edges are stretches of its sides.
fn zip(mut chains: [Chain; 2], tolerance: f64, edges: &mut Vec<Edge>) {
    let mut places = [0, 0];
    while places[0] < chains[0].len() {
        let is_last = [0, 1].map(|it| places[it] + 1 == chains[it].len());
        let shares = next_cut([0, 1].map(|it| &chains[it][places[it]]), is_last, tolerance);
        let [led, followed] = [0, 1].map(|it| chains[it][places[it]].take(shares[it]));
        let [leader, follower] = [0, 1].map(|it| &chains[it][places[it]]);

        let range = ascending(led);
        let edge = edges.push_mut(Edge::new(leader.curve.clone(), range));
        let (face, p_curve) = (leader.face, leader.p_curve);
        edge.uses.push(EdgeUse { face, p_curve, on_p_curve: range, on_edge: range, warp: Warp::NONE });
        let on_edge = if followed[0] < followed[1] { led } else { [led[1], led[0]] };
        let (face, p_curve, on_p_curve) = (follower.face, follower.p_curve, ascending(followed));
        let warp = leader.curve.warp_of(on_edge, &follower.curve, on_p_curve, tolerance);
        edge.uses.push(EdgeUse { face, p_curve, on_p_curve, on_edge, warp });
        places = [0, 1].map(|it| places[it] + usize::from(shares[it] == 1.0));
    }
}

/// How much of each link lies before the next point of both. A chain's last link cannot end before the other's does.
fn next_cut(links: [&Link; 2], is_last: [bool; 2], tolerance: f64) -> [f64; 2] {
    let ends = links.map(|link| link.point(1.0));
    let first = match is_last {
        [true, true] => return [1.0; 2],
        [false, false] if ends[0].distance(ends[1]) <= MERGING_REACH * tolerance => return [1.0; 2],
        [false, false] => usize::from(links[1].length() < links[0].length()),
        [first_is_last, _] => usize::from(first_is_last),
    };
    let other = links[1 - first];
    let share = nearest([0.0, 1.0], ends[first], |share| other.point(share));
    // Ends that differ mostly by the gap between the faces are one point too.
    let (gap, slide) = (other.point(share).distance(ends[first]), other.point(share).distance(ends[1 - first]));
    let mut shares = [1.0; 2];
    if is_last[1 - first] || slide > gap + MERGING_REACH * tolerance {
        shares[1 - first] = share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
    }
    shares
}
