//! Warps: how the parameter of one face's side follows that of the edge which it lies on.
//!
//! Two faces may trace one curve at different speeds, as a plane's circle does a cylinder's that starts elsewhere. The GPU
//! shares a vertex by its place along a side, so one of them must run at the other's speed.

use glam::{DMat4, DVec4};

use super::p_curve::{SurfaceCurve, bisect, lerp, nearest, remap};

/// The inner Chebyshev-Lobatto points of a polynomial of degree five.
const NODES: [f64; 4] =
    [0.095_491_502_812_526_3, 0.345_491_502_812_526_3, 0.654_508_497_187_473_7, 0.904_508_497_187_473_7];

/// A rising map of the range from 0 to 1 onto itself: t, plus t (1 - t) times a cubic with these ascending coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Warp(pub DVec4);

fn powers(t: f64) -> DVec4 {
    DVec4::new(1.0, t, t * t, t * t * t)
}

impl Warp {
    pub const NONE: Self = Self(DVec4::ZERO);

    /// The one that is nearest to `map` and still rises. If that is never more than `slight` from none, it is none.
    pub(super) fn following(map: impl Fn(f64) -> f64, slight: f64) -> Self {
        let shifts = DVec4::from(NODES.map(|t| map(t) - t));
        if !shifts.is_finite() || shifts.abs().max_element() <= slight {
            return Self::NONE;
        }
        let [a, b, c, d] = NODES.map(|t| t * (1.0 - t) * powers(t));
        let mut warp = Self(DMat4::from_cols(a, b, c, d).transpose().inverse() * shifts);
        while !(0..32).all(|step| warp.at(f64::from(step) / 32.0) < warp.at(f64::from(step + 1) / 32.0)) {
            warp.0 *= 0.75;
        }
        warp
    }

    pub fn at(self, t: f64) -> f64 {
        t + t * (1.0 - t) * self.0.dot(powers(t))
    }

    pub(super) fn inverse_at(self, value: f64) -> f64 {
        if self == Self::NONE { value } else { bisect([0.0, 1.0], |t| self.at(t) > value) }
    }

    /// What it does between two parameters, which may descend.
    pub fn part(self, range: [f64; 2]) -> Self {
        if self == Self::NONE || range == [0.0, 1.0] {
            return self;
        }
        Self::following(|t| remap(self.at(lerp(range, t)), range.map(|end| self.at(end)), [0.0, 1.0]), 1e-7)
    }
}

impl SurfaceCurve {
    /// The warp with which a stretch of another curve keeps pace with a stretch of this one.
    pub fn warp_of(&self, range: [f64; 2], other: &Self, on_other: [f64; 2], tolerance: f64) -> Warp {
        let theirs = |share: f64| other.point(lerp(on_other, share));
        // What differs at the ends is not the speed.
        let ends = [0.0, 1.0].map(|share| theirs(share) - self.point(lerp(range, share)));
        let wanted = |share: f64| self.point(lerp(range, share)) + ends[0].lerp(ends[1], share);
        if [0.3, 0.6].into_iter().all(|share| theirs(share).distance(wanted(share)) <= tolerance) {
            return Warp::NONE;
        }
        let slight = tolerance / (theirs(0.0).distance(theirs(0.5)) + theirs(0.5).distance(theirs(1.0)));
        Warp::following(|share| nearest([0.0, 1.0], wanted(share), theirs), slight)
    }
}
