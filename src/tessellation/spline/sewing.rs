//! Sews the sides that patches do not yet share, where they are one curve all the same: a trim that lies on another
//! surface's border or trim, or a border with other knots on each side.
//!
//! Only whole sides can be shared. Where two overlap in part, each must first stop where the other does.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::outline::Site;
use crate::geometry::{Frame, Model, Overlap, Track, overlaps};
use crate::tessellation::patch::{Patch, Stretch};

#[derive(Default)]
pub(super) struct Sewing {
    /// A site, and a point on one of its sides that must become a corner.
    pub stops: Vec<(usize, DVec2)>,
    seams: Vec<Seam>,
}

/// Two whole sides that are one curve, each as a site and its side. The earlier is first.
struct Seam {
    sides: [(usize, usize); 2],
    is_reversed: bool,
}

impl Sewing {
    pub fn new(model: &Model, frame: &Frame, sites: &[Site], patches: &[Patch], first_patch: usize) -> Self {
        let slots =
            || patches.iter().enumerate().flat_map(|(site, patch)| patch.meetings().map(move |side| (site, side)));
        let mut users = vec![0_u8; 4 * patches.len()];
        for (_, (_, slot)) in slots() {
            users[slot - 4 * first_patch] = users[slot - 4 * first_patch].saturating_add(1);
        }
        let is_open = |(_, (_, slot)): &(usize, (usize, usize))| users[slot - 4 * first_patch] == 1;
        let open: Vec<_> = slots().filter(is_open).map(|(site, (side, _))| (site, side)).collect();
        let tracks: Vec<Track> = open.iter().map(|&(site, side)| sites[site].track(model, side)).collect();

        let mut sewing = Self::default();
        for Overlap { tracks: pair, ranges } in overlaps(&tracks, frame) {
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
        let mut earlier: FxHashMap<Stretch, Stretch> = FxHashMap::default();
        let earliest = |earlier: &FxHashMap<Stretch, Stretch>, corner: Stretch| {
            std::iter::successors(Some(corner), |corner| earlier.get(corner).copied()).fold(corner, Stretch::min)
        };
        for &Seam { sides: [(a, i), (b, j)], is_reversed } in &self.seams {
            let owner = patches[a].sides[i];
            patches[b].sides[j] = if is_reversed { owner.reversed() } else { owner };
            for end in 0..2 {
                let corners = [(a, i + end), (b, j + (end ^ usize::from(is_reversed)))];
                let [one, other] = corners
                    .map(|(patch, k)| earliest(&earlier, patches[patch].corners[k % patches[patch].shape().sides()]));
                if one != other {
                    earlier.insert(one.max(other), one.min(other));
                }
            }
        }
        // A side that has collapsed names a corner too.
        for stretch in patches.iter_mut().flat_map(|patch| patch.corners.iter_mut().chain(&mut patch.sides)) {
            *stretch = earliest(&earlier, *stretch);
        }
    }
}
