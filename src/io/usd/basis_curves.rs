//! A `BasisCurves` prim as B-splines of the same shape.

use glam::DVec3;

use super::attributes::{Attributes, runs, vectors};
use super::inherited::Inherited;
use super::nurbs::paint_of_curves;
use super::reading::Reading;
use crate::error::{Result, bail};
use crate::geometry::Splines;
use crate::geometry::free_form::{FreeForm, Spline};
use crate::geometry::spline::{Curve, Knots};

#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Linear,
    Bezier,
    BSpline,
    CatmullRom,
}

#[derive(Clone, Copy, PartialEq)]
enum Ends {
    Open,
    Joined,
    /// The curve reaches its first and last points, whatever its basis.
    Pinned,
}

pub(super) fn read(prim: &Attributes, inherited: &Inherited, reading: &mut Reading) -> Result<Splines> {
    let cubic = [("bezier", Basis::Bezier), ("bspline", Basis::BSpline), ("catmullRom", Basis::CatmullRom)];
    let is_linear = prim.one_of("type", &[("cubic", false), ("linear", true)])?;
    let basis = if is_linear { Basis::Linear } else { prim.one_of("basis", &cubic)? };
    let ends =
        prim.one_of("wrap", &[("nonperiodic", Ends::Open), ("periodic", Ends::Joined), ("pinned", Ends::Pinned)])?;
    let points = vectors(prim.tuples::<3>("points")?.as_flattened());
    let all = runs(&points, prim.naturals("curveVertexCounts")?, "points")?;

    let (mut paint, mut splines) = (paint_of_curves(prim, inherited, all.len(), reading), Vec::new());
    for (index, points) in all.into_iter().enumerate() {
        let curve = curve(points, basis, ends).or_else(|error| bail!("in the curve at index {index}, {error}"))?;
        splines.push(Spline::new(FreeForm { subset: paint.subset_of(index, reading), ..FreeForm::of_curve(&curve)? })?);
    }
    let mut all = Splines::default();
    all.extend(splines);
    Ok(all)
}

fn curve(given: &[DVec3], basis: Basis, ends: Ends) -> Result<Curve> {
    let &[first, second, ..] = given else { bail!("there are fewer than two points") };
    let (last, before_last) = (given[given.len() - 1], given[given.len() - 2]);
    let mut points = given.to_vec();
    match (ends, basis) {
        (Ends::Joined, Basis::Linear | Basis::Bezier) => points.push(first),
        (Ends::Joined, _) => points.extend(given.iter().cycle().take(3)),
        (Ends::Pinned, Basis::BSpline | Basis::CatmullRom) => {
            points.insert(0, 2.0 * first - second);
            points.push(2.0 * last - before_last);
        }
        _ => {}
    }
    if basis != Basis::Linear && (points.len() < 4 || (basis == Basis::Bezier && points.len() % 3 != 1)) {
        bail!("{} points do not make whole cubic segments", given.len());
    }
    match basis {
        Basis::Linear => Curve::new(Knots::clamped(1, points.len())?, &points),
        Basis::BSpline => Curve::new(Knots::uniform(3, points.len())?, &points),
        Basis::Bezier => bezier_chain(&points),
        Basis::CatmullRom => {
            let segments =
                points.windows(4).flat_map(|p| [p[1] + (p[2] - p[0]) / 6.0, p[2] - (p[3] - p[1]) / 6.0, p[2]]);
            bezier_chain(&[points[1]].into_iter().chain(segments).collect::<Vec<_>>())
        }
    }
}

/// Cubic segments that share their ends.
fn bezier_chain(points: &[DVec3]) -> Result<Curve> {
    let segments = points.len() / 3;
    let inner = (0..=segments).flat_map(|end| [end as f64; 3]);
    Curve::new(Knots::new(3, [0.0].into_iter().chain(inner).chain([segments as f64]).collect::<Vec<_>>())?, points)
}
