//! `NurbsPatch` and `NurbsCurves` prims as splines.

use std::sync::Arc;

use glam::{DVec2, DVec4, Vec3Swizzles};

use super::attributes::{Attributes, runs};
use super::inherited::Inherited;
use super::paint::{Paint, srgb};
use super::primvar::Place;
use super::reading::Reading;
use crate::error::{Result, bail};
use crate::geometry::Splines;
use crate::geometry::free_form::encloses;
use crate::geometry::free_form::{Axis, Basis, ControlPoint, FreeForm, Loop, Region, Spline, TrimCurve};
use crate::geometry::spline::{Knots, check_degree};

/// The attributes that give a list of curves their point counts, orders, knots and ranges.
pub(super) const CURVES: [&str; 4] = ["curveVertexCounts", "order", "knots", "ranges"];
pub(super) const TRIM_CURVES: [&str; 4] =
    ["trimCurve:vertexCounts", "trimCurve:orders", "trimCurve:knots", "trimCurve:ranges"];

/// lissom's own attribute of a patch.
pub(super) const SEWING_TOLERANCE: &str = "lissom:sewingTolerance";

fn axis(order: usize, knots: &[f64], range: Option<&[f64; 2]>) -> Result<Axis> {
    let basis = Basis::BSpline(Knots::new(check_degree(order as i64 - 1)?, knots)?);
    Ok(Axis {
        basis,
        range: range.copied().filter(|range| range.iter().all(|end| end.is_finite())).unwrap_or_default(),
    })
}

fn spline(axes: Vec<Axis>, points: Vec<ControlPoint>, regions: Vec<Region>, subset: u32) -> Result<Arc<Spline>> {
    Spline::new(FreeForm {
        axes,
        is_rational: points.iter().any(|point| point.weight != 1.0),
        points,
        regions,
        subset,
        kind: None,
    })
}

fn control_points(prim: &Attributes) -> Result<Vec<ControlPoint>> {
    // Blender 4.2 writes weights only under its own name for them.
    let name = if prim.is_authored("pointWeights") { "pointWeights" } else { "primvars:nurbs_weight" };
    let (points, weights) = (prim.tuples::<3>("points")?, prim.numbers(name)?);
    if !weights.is_empty() && weights.len() != points.len() {
        bail!("there are {} {name}, for {} points", weights.len(), points.len());
    }
    let weighted = points.into_iter().zip(weights.into_iter().chain(std::iter::repeat(1.0)));
    Ok(weighted.map(|(point, weight)| ControlPoint { weight, ..ControlPoint::at(point.into()) }).collect())
}

/// A curve has one colour, so nothing that varies along one is read.
pub(super) fn paint_of_curves<'a>(
    prim: &Attributes<'a>,
    inherited: &Inherited,
    curves: usize,
    reading: &mut Reading,
) -> Paint<'a> {
    Paint::read(prim, inherited, Place { face: curves, ..Place::default() }, reading)
}

fn patch_axis(prim: &Attributes, name: &str) -> Result<Axis> {
    let order = prim.naturals(&format!("{name}Order"))?.pop().unwrap_or(0);
    let count = prim.naturals(&format!("{name}VertexCount"))?.pop().unwrap_or(0);
    let knots = prim.numbers(&format!("{name}Knots"))?;
    if knots.len() != count + order {
        bail!("{count} points of order {order} need {} {name}Knots, and there are {}", count + order, knots.len());
    }
    axis(order, &knots, prim.tuples(&format!("{name}Range"))?.first())
}

pub(super) fn patch(prim: &Attributes, inherited: &Inherited, reading: &mut Reading) -> Result<Splines> {
    let (axes, mut points) = (vec![patch_axis(prim, "u")?, patch_axis(prim, "v")?], control_points(prim)?);
    let mut paint = Paint::read(prim, inherited, Place { face: 1, point: points.len(), corner: points.len() }, reading);
    for (index, point) in points.iter_mut().enumerate() {
        let place = Place { face: 0, point: index, corner: index };
        point.uv = paint.uvs.as_ref().map(|uvs| uvs.value(place).into());
        point.colour = paint.colours.as_ref().map(|colours| srgb(colours.value(place)));
    }
    let in_plane = |[u, v, w]: [f64; 3]| ControlPoint::from_homogeneous(DVec4::new(u, v, 0.0, w));
    let trim_points = prim.tuples("trimCurve:points")?.into_iter().map(in_plane).collect::<Result<Vec<_>>>()?;
    let curves: Vec<_> =
        CurveList::read(prim, trim_points, TRIM_CURVES)?.splines(|_| 0)?.into_iter().map(TrimCurve::whole).collect();
    let loops = runs(&curves, prim.naturals("trimCurve:counts")?, "trimCurve:orders")?;
    let regions = nested(loops.into_iter().map(<[_]>::to_vec).collect());
    let mut patch = spline(axes, points, regions, paint.subset_of(0, reading))?;
    if prim.is_left_handed()? {
        patch = Spline::new(patch.form().clone().turned_over()?)?;
    }
    let mut splines = Splines::default();
    splines.extend([patch]);
    let chosen =
        prim.number(SEWING_TOLERANCE).and_then(|gap| gap.map_or(Ok(()), |gap| splines.set_sewing_tolerance(gap)));
    reading.or_pass_over(prim, "the sewing tolerance", chosen);
    Ok(splines)
}

pub(super) fn curves(prim: &Attributes, inherited: &Inherited, reading: &mut Reading) -> Result<Splines> {
    let mut list = CurveList::read(prim, control_points(prim)?, CURVES)?;
    if let Some(flaw) = list.mend() {
        reading.warn(prim, "knots", flaw);
    }
    let (mut paint, mut splines) = (paint_of_curves(prim, inherited, list.counts.len(), reading), Splines::default());
    splines.extend(list.splines(|curve| paint.subset_of(curve, reading))?);
    Ok(splines)
}

/// Curves whose points and knots lie end to end.
struct CurveList {
    points: Vec<ControlPoint>,
    counts: Vec<usize>,
    orders: Vec<usize>,
    knots: Vec<f64>,
    ranges: Vec<[f64; 2]>,
}

impl CurveList {
    /// By the names of the attributes that describe them.
    fn read(prim: &Attributes, points: Vec<ControlPoint>, [counts, orders, knots, ranges]: [&str; 4]) -> Result<Self> {
        let (counts, orders) = (prim.naturals(counts)?, prim.naturals(orders)?);
        if counts.len() != orders.len() {
            bail!("there are {} orders, for {} curves", orders.len(), counts.len());
        }
        Ok(Self { points, counts, orders, knots: prim.numbers(knots)?, ranges: prim.tuples(ranges)? })
    }

    fn knot_counts(&self) -> impl Iterator<Item = usize> {
        self.counts.iter().zip(&self.orders).map(|(count, order)| count + order)
    }

    /// Mends the ways in which exporters are known to miscount knots, and says which it was.
    fn mend(&mut self) -> Option<&'static str> {
        self.orders.iter().all(|&order| order >= 2).then_some(())?;
        if let Ok(short) = runs(&self.knots, self.knot_counts().map(|count| count - 2), "") {
            let ends_repeated = |knots: &[f64]| Some([&[*knots.first()?], knots, &[*knots.last()?]].concat());
            self.knots = short.into_iter().map(ends_repeated).collect::<Option<Vec<_>>>()?.concat();
            return (!self.counts.is_empty())
                .then_some("the first and last knots are missing, as in Maya, and were added");
        }
        runs(&self.knots, self.knot_counts().zip(&self.orders).map(|(count, order)| count + order - 1), "").ok()?;
        let curves = runs(&self.points, self.counts.iter().copied(), "").ok()?.into_iter().zip(&self.orders);
        let closed = curves.flat_map(|(points, order)| points.iter().cycle().take(points.len() + order - 1));
        self.points = closed.copied().collect();
        self.counts.iter_mut().zip(&self.orders).for_each(|(count, order)| *count += order - 1);
        Some("a closed curve does not repeat its first points, as in Blender 4.2, so they were added")
    }

    fn splines(&self, mut subset_of: impl FnMut(usize) -> u32) -> Result<Vec<Arc<Spline>>> {
        let knots = runs(&self.knots, self.knot_counts(), "the list of knots")?;
        let curve = |(index, points): (usize, &[ControlPoint])| {
            let axis = axis(self.orders[index], knots[index], self.ranges.get(index))?;
            spline(vec![axis], points.to_vec(), Vec::new(), subset_of(index))
        };
        runs(&self.points, self.counts.iter().copied(), "the list of points")?
            .into_iter()
            .enumerate()
            .map(curve)
            .collect()
    }
}

fn outline(curves: &Loop) -> Vec<DVec2> {
    let arcs = curves.iter().flat_map(TrimCurve::arcs);
    arcs.flat_map(|arc| (0..16).map(move |i| arc.point((f64::from(i) + 0.37) / 16.0, 0.0).xy())).collect()
}

/// Whether one loop lies round another that does not cross it.
pub(super) fn surrounds(outer: &Loop, inner: &Loop) -> bool {
    outline(inner).first().is_some_and(|&point| encloses(&outline(outer), point))
}

/// USD does not say which loops are holes. What lies inside an odd number of them is kept.
fn nested(mut loops: Vec<Loop>) -> Vec<Region> {
    loops.retain(|curves| !curves.is_empty());
    let outlines: Vec<Vec<_>> = loops.iter().map(outline).collect();
    let surrounds = |outer: usize, inner: usize| outer != inner && encloses(&outlines[outer], outlines[inner][0]);
    let depths: Vec<usize> =
        (0..loops.len()).map(|inner| (0..loops.len()).filter(|&outer| surrounds(outer, inner)).count()).collect();
    let region = |outer: usize| {
        let holes = (0..loops.len()).filter(|&inner| depths[inner] == depths[outer] + 1 && surrounds(outer, inner));
        Region { outer: Some(loops[outer].clone()), holes: holes.map(|hole| loops[hole].clone()).collect() }
    };
    (0..loops.len()).filter(|&outer| depths[outer].is_multiple_of(2)).map(region).collect()
}
