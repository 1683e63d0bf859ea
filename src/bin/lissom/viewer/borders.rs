//! Keeps surfaces joined along the borders that they share, whatever their knots and degrees.
//!
//! Once one of two neighbours has been refined, their control points no longer pair up, so moving those at one place is
//! not enough. When an edit changes a border, each surface that shared it is refined until it can take the new curve
//! exactly, and is given that curve's control points.

use std::collections::BTreeSet;

use lissom::glam::DVec3;
use lissom::spline::{Curve, Direction, Knots};
use lissom::{Error, Result, Splines};

/// Two curves are one if they are within this share of their length, as for sewing.
const SAME_PLACE: f64 = 1e-6;
/// Numbers that differ by less than this share differ only by rounding.
const ROUNDING: f64 = 1e-12;
/// Knots that differ by less than this share of the domain are one. Files often carry only six digits.
const SAME_KNOT: f64 = 1e-6;

/// The index of a surface, and which of its four sides: those along u come first.
type Side = (usize, usize);

struct Border {
    side: Side,
    direction: Direction,
    /// The indices of its control points among the surface's.
    points: Vec<usize>,
    curve: Curve,
}

/// Has the neighbours of the splines that are `edited` follow them. Returns those, and all that it has changed.
pub(super) fn hold(splines: &mut Splines, before: &Splines, mut edited: Vec<usize>) -> Result<BTreeSet<usize>> {
    let mut changed: BTreeSet<usize> = edited.iter().copied().collect();
    let mut settled = BTreeSet::new();
    while let Some(spline) = edited.pop() {
        for (old, new) in Border::all_of(before, spline).into_iter().zip(Border::all_of(splines, spline)) {
            if settled.contains(&old.side) || new.coincides(&old.curve, false) {
                continue;
            }
            let sharers = sharers(before, &old);
            // Of those that have moved, the coarsest leads, since the others can mostly follow it as they are.
            let mut leader = (old.now(splines)?, false);
            for (sharer, is_reversed) in &sharers {
                let now = sharer.now(splines)?;
                if now.points.len() < leader.0.points.len() && !now.coincides(&sharer.curve, false) {
                    leader = (now, *is_reversed);
                }
            }
            for (sharer, is_reversed) in sharers.iter().chain([&(old, false)]) {
                let is_reversed = *is_reversed != leader.1;
                settled.insert(sharer.side);
                if !sharer.now(splines)?.coincides(&leader.0.curve, is_reversed) {
                    follow(splines, sharer, &leader.0.curve, is_reversed)?;
                    edited.push(sharer.side.0);
                    changed.insert(sharer.side.0);
                }
            }
        }
    }
    Ok(changed)
}

/// The other surfaces' borders that are the same curve, and whether each runs the other way.
fn sharers(splines: &Splines, border: &Border) -> Vec<(Border, bool)> {
    let (start, reach) = (point_at(&border.curve, 0.0), SAME_PLACE * border.length());
    let mut sharers = Vec::new();
    for (index, spline) in splines.iter().enumerate() {
        let touches = spline.control_points().iter().any(|point| point.position.distance(start) <= reach);
        // A border that has shrunk to a pole has no length, and its points move together as they are.
        if index == border.side.0 || !touches || reach == 0.0 {
            continue;
        }
        for other in Border::all_of(splines, index) {
            if let Some(is_reversed) = [false, true].into_iter().find(|&way| other.traces(&border.curve, way)) {
                sharers.push((other, is_reversed));
            }
        }
    }
    sharers
}

/// Refines a border and a copy of the leading curve to the same knots, and gives the first the points of the second.
fn follow(splines: &mut Splines, border: &Border, leader: &Curve, is_reversed: bool) -> Result<()> {
    let (spline, direction) = (border.side.0, border.direction);
    let mut own = border.now(splines)?;
    let mut leader = in_terms_of(own.curve.knots(), leader, is_reversed)?;
    loop {
        let (ours, theirs) = (own.curve.knots(), leader.knots());
        if ours.degree() < theirs.degree() {
            splines.elevate_degree(spline, direction)?;
        } else if theirs.degree() < ours.degree() {
            leader = leader.elevate_degree()?;
        } else if let Some(knot) = lacking(ours, theirs) {
            splines.insert_knot(spline, direction, knot)?;
        } else if let Some(knot) = lacking(theirs, ours) {
            leader = leader.insert_knot(knot)?;
        } else {
            break;
        }
        own = border.now(splines)?;
    }

    // Weights count only in proportion to each other.
    let scale = own.curve.control_points()[0].w / leader.control_points()[0].w;
    let (mut places, mut weights, slack) = (Vec::new(), Vec::new(), ROUNDING * own.length());
    for ((&index, old), new) in own.points.iter().zip(own.curve.control_points()).zip(leader.control_points()) {
        if (old.truncate() / old.w).distance(new.truncate() / new.w) > slack {
            places.push((index, new.truncate() / new.w));
        }
        if (scale * new.w / old.w - 1.0).abs() > ROUNDING {
            weights.push((index, scale * new.w));
        }
    }
    splines.move_points(spline, places)?;
    splines.set_weights(spline, weights)
}

/// A knot that `theirs` has more often than `ours`.
fn lacking(ours: &Knots, theirs: &Knots) -> Option<f64> {
    theirs.values().iter().copied().find(|&knot| theirs.multiplicity(knot) > ours.multiplicity(knot))
}

/// The same curve over the domain of `knots`, with the very values of those that it shares.
fn in_terms_of(knots: &Knots, curve: &Curve, is_reversed: bool) -> Result<Curve> {
    let ([start, end], [from, to]) = (knots.domain(), curve.knots().domain());
    let mapped = |&knot: &f64| {
        let share = if is_reversed { to - knot } else { knot - from } / (to - from);
        let knot = start + share * (end - start);
        knots.values().iter().copied().find(|own| (own - knot).abs() <= SAME_KNOT * (end - start)).unwrap_or(knot)
    };
    let mut values: Vec<f64> = curve.knots().values().iter().map(mapped).collect();
    let mut points = curve.control_points().to_vec();
    if is_reversed {
        values.reverse();
        points.reverse();
    }
    let (places, weights): (Vec<_>, Vec<_>) = points.iter().map(|point| (point.truncate() / point.w, point.w)).unzip();
    Curve::rational(Knots::new(curve.knots().degree(), values)?, &places, &weights)
}

/// At a share of its domain.
fn point_at(curve: &Curve, share: f64) -> DVec3 {
    let [start, end] = curve.knots().domain();
    curve.point(start + share * (end - start))
}

impl Border {
    /// None but for a clamped B-spline or Bézier surface with positive weights, whose outer rows are its borders.
    fn all_of(splines: &Splines, index: usize) -> Vec<Self> {
        let Some(spline) = splines.get(index).filter(|spline| spline.takes_weights()) else { return Vec::new() };
        let Ok(surface) = spline.to_surface() else { return Vec::new() };
        let (net, [u, v]) = (spline.control_points(), [Direction::U, Direction::V].map(|it| surface.knots(it)));
        let is_clamped = |knots: &Knots| knots.domain().iter().all(|&end| knots.multiplicity(end) > knots.degree());
        let (width, height) = (u.point_count(), v.point_count());
        if !is_clamped(u) || !is_clamped(v) || net.len() != width * height || net.iter().any(|it| it.weight <= 0.0) {
            return Vec::new();
        }
        let rows = [0, net.len() - width].map(|first| (Direction::U, first, 1));
        let columns = [0, width - 1].map(|first| (Direction::V, first, width));
        let border = |(side, (direction, first, step)): (usize, (Direction, usize, usize))| {
            let knots = surface.knots(direction);
            let points: Vec<usize> = (first..).step_by(step).take(knots.point_count()).collect();
            let (places, weights): (Vec<_>, Vec<_>) =
                points.iter().map(|&it| (net[it].position, net[it].weight)).unzip();
            Some(Self {
                side: (index, side),
                direction,
                points,
                curve: Curve::rational(knots.clone(), &places, &weights).ok()?,
            })
        };
        rows.into_iter().chain(columns).enumerate().filter_map(border).collect()
    }

    /// The same side, as edits have left it.
    fn now(&self, splines: &Splines) -> Result<Self> {
        let found = Self::all_of(splines, self.side.0).into_iter().find(|border| border.side == self.side);
        found.ok_or_else(|| Error::new("a shared border holds only with weights above zero"))
    }

    /// That of its control polygon.
    fn length(&self) -> f64 {
        let steps = self.curve.control_points().windows(2);
        steps.map(|pair| (pair[0].truncate() / pair[0].w).distance(pair[1].truncate() / pair[1].w)).sum()
    }

    /// Whether it follows another curve at the same pace, as nearly as sewing needs.
    fn traces(&self, other: &Curve, is_reversed: bool) -> bool {
        self.is_within(SAME_PLACE, other, is_reversed)
    }

    fn coincides(&self, other: &Curve, is_reversed: bool) -> bool {
        self.is_within(ROUNDING, other, is_reversed)
    }

    /// Tries more places in each span of either curve than its degree lets two curves meet at by chance.
    fn is_within(&self, share_of_length: f64, other: &Curve, is_reversed: bool) -> bool {
        let reach = share_of_length * self.length();
        let turned = |share: f64| if is_reversed { 1.0 - share } else { share };
        let mut shares = samples(self.curve.knots()).chain(samples(other.knots()).map(turned));
        shares.all(|share| point_at(&self.curve, share).distance(point_at(other, turned(share))) <= reach)
    }
}

/// As shares of the domain.
fn samples(knots: &Knots) -> impl Iterator<Item = f64> {
    let ([start, end], steps) = (knots.domain(), knots.degree() + 1);
    knots.values().windows(2).filter(|span| span[0] < span[1]).flat_map(move |span| {
        (0..=steps)
            .map(move |step| (span[0] + (span[1] - span[0]) * step as f64 / steps as f64 - start) / (end - start))
    })
}
