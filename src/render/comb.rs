//! Curvature combs: teeth that stand on a curve, away from its centre of curvature, and are longer where it bends more.

use glam::DVec3;

use crate::geometry::Splines;
use crate::geometry::free_form::Spline;

/// About how many teeth a curve has, and the fewest that each of its pieces has.
const TEETH: usize = 96;
const LEAST_TEETH: usize = 6;
/// Curves that would take a shape past this many pieces have no comb.
const MAX_PIECES: usize = 20_000;
/// Nine teeth in ten are no longer than this share of the shape's radius.
const USUAL_LENGTH: f64 = 0.14;
/// A tooth at a cusp is cut to this many times that.
const LONGEST: f64 = 4.0;
/// Less than this, times the shape's radius, is the rounding of a straight line.
const LEAST_CURVATURE: f64 = 1e-6;

/// The root and the tip of each tooth, curve by curve. All have one scale, which `length` multiplies.
pub(super) fn combs(splines: &Splines, radius: f64, length: f64) -> Vec<Vec<[DVec3; 2]>> {
    let (mut curves, mut spare_pieces) = (Vec::new(), MAX_PIECES);
    for spline in splines.iter().filter(|spline| !spline.is_surface()) {
        if spline.pieces.len() <= spare_pieces && spline.form().axes[0].basis.degree() > 1 {
            spare_pieces -= spline.pieces.len();
            curves.push(curvatures(spline));
        }
    }
    let sizes = curves.iter().flatten().map(|(_, curvature)| curvature.length());
    let mut sizes: Vec<f64> = sizes.filter(|size| size * radius > LEAST_CURVATURE).collect();
    sizes.sort_by(f64::total_cmp);
    let Some(&usual) = sizes.get(sizes.len() * 9 / 10) else { return Vec::new() };
    let tooth = |(root, curvature): (DVec3, DVec3)| {
        [root, root - (curvature / usual).clamp_length_max(LONGEST) * USUAL_LENGTH * radius * length]
    };
    curves.into_iter().map(|curve| curve.into_iter().map(tooth).collect()).collect()
}

/// Points along a curve, each with its curvature vector. A knot has one for each side, so that a jump there shows.
fn curvatures(spline: &Spline) -> Vec<(DVec3, DVec3)> {
    let Ok(curve) = spline.to_curve() else { return Vec::new() };
    let count = TEETH.div_ceil(spline.pieces.len().max(1)).max(LEAST_TEETH);
    let mut samples = Vec::new();
    for span in spline.breaks[0].windows(2) {
        for tooth in 0..=count {
            let share = (tooth as f64 / count as f64).min(1.0 - 1e-7);
            let derivatives = curve.derivatives(span[0] + share * (span[1] - span[0]), 2);
            let curvature = derivatives[2].reject_from(derivatives[1]) / derivatives[1].length_squared();
            if curvature.is_finite() {
                samples.push((derivatives[0], curvature));
            }
        }
    }
    samples
}
