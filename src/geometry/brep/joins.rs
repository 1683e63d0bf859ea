//! How smoothly a model's surfaces meet each other, and themselves along a seam.

use std::sync::Arc;

use super::{Overlap, Track, overlaps};
use crate::geometry::free_form::Spline;
use crate::geometry::spline::{Bezier, Continuity, Direction, Side, Surface};
use crate::geometry::{Bounds, Normalisation};

/// One stretch of border between two pieces.
pub(crate) struct Join {
    /// Indices among the model's splines, the lower first.
    pub surfaces: [usize; 2],
    pub curve: Bezier,
    pub continuity: Continuity,
}

/// A side of a piece that lies on its surface's border.
#[derive(Clone, Copy)]
struct OuterSide {
    spline: usize,
    piece: usize,
    side: usize,
}

pub(crate) fn joins(splines: &[Arc<Spline>]) -> Vec<Join> {
    let sides = outer_sides(splines);
    let tracks: Vec<_> = sides.iter().map(|it| Track::side_of(&splines[it.spline].pieces[it.piece], it.side)).collect();
    let join = |Overlap { tracks, ranges }: Overlap| {
        let [a, b] = tracks.map(|track| sides[track]);
        let ((net, one), (_, other)) = (strip_behind(splines, a, ranges[0])?, strip_behind(splines, b, ranges[1])?);
        let continuity = one.continuity(Side::ALL[a.side], &other, Side::ALL[b.side]).unwrap_or(Continuity::C0);
        Some(Join { surfaces: [a.spline, b.spline], curve: net.side(a.side), continuity })
    };
    overlaps(
        &tracks,
        &Normalisation::around(Bounds::around(splines.iter().flat_map(|spline| spline.hull.iter().copied()))),
    )
    .into_iter()
    .filter_map(join)
    .collect()
}

fn outer_sides(splines: &[Arc<Spline>]) -> Vec<OuterSide> {
    let mut sides = Vec::new();
    for (spline, surface) in splines.iter().enumerate().filter(|(_, spline)| spline.form().is_surface()) {
        let (columns, count) = (surface.breaks[0].len() - 1, surface.pieces.len());
        for piece in 0..count {
            let column = piece % columns;
            let is_outer = [piece < columns, column == columns - 1, piece + columns >= count, column == 0];
            sides.extend((0..4).filter(|&side| is_outer[side]).map(|side| OuterSide { spline, piece, side }));
        }
    }
    sides
}

/// The part of a piece whose side is this stretch of the piece's, as a net and in the surface's own parameters.
fn strip_behind(splines: &[Arc<Spline>], outer: OuterSide, stretch: [f64; 2]) -> Option<(Bezier, Surface)> {
    let (spline, axis) = (&splines[outer.spline], outer.side % 2);
    let [a, b] = stretch.map(|t| if outer.side < 2 { t } else { 1.0 - t });
    let shares = [a.min(b), a.max(b)];
    let net = spline.pieces[outer.piece].part([Direction::U, Direction::V][axis], shares);
    let mut ranges = [0, 1].map(|axis| spline.range_of(outer.piece, axis));
    ranges[axis] = shares.map(|share| ranges[axis][0] + share * (ranges[axis][1] - ranges[axis][0]));
    Surface::from_piece(&net, ranges).ok().map(|surface| (net, surface))
}
