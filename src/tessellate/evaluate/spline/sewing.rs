//! Sews the sides that patches do not yet share, where they are one curve all the same: a trim that lies on another
//! surface's boundary or trim, or a boundary with other knots on each side.
//!
//! Only whole sides can be shared. Where two overlap in part, each must first stop where the other does.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::patch_table::PatchParam;
use crate::geometry::brep::{Overlap, Track, overlaps};
use crate::geometry::{Normalisation, Splines};
use crate::tessellate::patches::patch::{EdgeRef, Patch};

#[derive(Default)]
pub(crate) struct Sewing {
    /// A patch param, and a point on one of its sides that must become a corner.
    pub stops: Vec<(usize, DVec2)>,
    seams: Vec<Seam>,
}

/// Two whole sides that are one curve, each as a patch param and its side. The earlier is first.
struct Seam {
    sides: [(usize, usize); 2],
    is_reversed: bool,
}

impl Sewing {
    pub fn new(
        model: &Splines,
        normalisation: &Normalisation,
        params: &[PatchParam],
        patches: &[Patch],
        first_patch: usize,
    ) -> Self {
        let slots =
            || patches.iter().enumerate().flat_map(|(param, patch)| patch.edge_slots().map(move |side| (param, side)));
        let mut users = vec![0_u8; 4 * patches.len()];
        for (_, (_, slot)) in slots() {
            users[slot - 4 * first_patch] = users[slot - 4 * first_patch].saturating_add(1);
        }
        let is_open = |(_, (_, slot)): &(usize, (usize, usize))| users[slot - 4 * first_patch] == 1;
        let open: Vec<_> = slots().filter(is_open).map(|(param, (side, _))| (param, side)).collect();
        let tracks: Vec<Track> = open.iter().map(|&(param, side)| params[param].track(model, side)).collect();

        let mut sewing = Self::default();
        for Overlap { tracks: pair, ranges } in overlaps(&tracks, normalisation) {
            let ends = [0, 1].into_iter().flat_map(|k| ranges[k].map(|t| (pair[k], t)));
            let known = sewing.stops.len();
            let inner = ends.filter(|&(_, t)| 0.0 < t && t < 1.0);
            sewing.stops.extend(inner.map(|(track, t)| (open[track].0, tracks[track].parameters(t))));
            if sewing.stops.len() == known {
                sewing.seams.push(Seam { sides: pair.map(|track| open[track]), is_reversed: ranges[1][0] == 1.0 });
            }
        }
        sewing
    }

    /// Gives each seam, and each corner at its ends, to the earliest patch that has it.
    pub fn apply(&self, patches: &mut [Patch]) {
        let mut earlier: FxHashMap<EdgeRef, EdgeRef> = FxHashMap::default();
        let earliest = |earlier: &FxHashMap<EdgeRef, EdgeRef>, corner: EdgeRef| {
            std::iter::successors(Some(corner), |corner| earlier.get(corner).copied()).fold(corner, EdgeRef::min)
        };
        for &Seam { sides: [(a, i), (b, j)], is_reversed } in &self.seams {
            let owner = patches[a].sides[i];
            patches[b].sides[j] = if is_reversed { owner.reversed() } else { owner };
            for end in 0..2 {
                let corners = [(a, i + end), (b, j + (end ^ usize::from(is_reversed)))];
                let [one, other] = corners
                    .map(|(patch, k)| earliest(&earlier, patches[patch].corners[k % patches[patch].domain().sides()]));
                if one != other {
                    earlier.insert(one.max(other), one.min(other));
                }
            }
        }
        // A side that has collapsed names a corner too.
        for edge_ref in patches.iter_mut().flat_map(|patch| patch.corners.iter_mut().chain(&mut patch.sides)) {
            *edge_ref = earliest(&earlier, *edge_ref);
        }
    }
}
