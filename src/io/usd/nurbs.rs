//! `NurbsPatch` and `NurbsCurves` prims as splines.

use std::sync::Arc;

use glam::{DVec4, Vec3Swizzles};

use super::attributes::{Attributes, runs};
use super::primvar::{Place, Primvar, Rate};
use super::reading::Reading;
use crate::error::{Result, bail};
use crate::geometry::Splines;
use crate::geometry::free_form::{Axis, Basis, ControlPoint, FreeForm, Loop, Region, Spline, TrimCurve};
use crate::geometry::spline::{Knots, check_degree};

/// The attributes that give a list of curves their point counts, orders, knots and ranges.
pub(super) const CURVES: [&str; 4] = ["curveVertexCounts", "order", "knots", "ranges"];
pub(super) const TRIM_CURVES: [&str; 4] =
    ["trimCurve:vertexCounts", "trimCurve:orders", "trimCurve:knots", "trimCurve:ranges"];

fn axis(order: usize, knots: &[f64], range: Option<&[f64; 2]>) -> Result<Axis> {
    let basis = Basis::BSpline(Knots::new(check_degree(order as i64 - 1)?, knots)?);
    Ok(Axis {
        basis,
        range: range.copied().filter(|range| range.iter().all(|end| end.is_finite())).unwrap_or_default(),
    })
}

fn spline(axes: Vec<Axis>, points: Vec<ControlPoint>, regions: Vec<Region>, subset: u32) -> Result<Arc<Spline>> {
    Spline::new(FreeForm { axes, is_rational: points.iter().any(|point| point.weight != 1.0), points, regions, subset })
}

fn control_points(prim: &Attributes) -> Result<Vec<ControlPoint>> {
    let (points, weights) = (prim.tuples::<3>("points")?, prim.numbers("pointWeights")?);
    if !weights.is_empty() && weights.len() != points.len() {
        bail!("there are {} pointWeights, for {} points", weights.len(), points.len());
    }
    let weighted = points.into_iter().zip(weights.into_iter().chain(std::iter::repeat(1.0)));
    Ok(weighted.map(|(point, weight)| ControlPoint { weight, ..ControlPoint::at(point.into()) }).collect())
}

/// Named for the prim, and with its colour if it has just one.
fn subset(prim: &Attributes, reading: &mut Reading) -> Result<u32> {
    let counts = Place { face: 1, ..Place::default() };
    let colours = Primvar::read(prim, "primvars:displayColor", counts, &[Rate::Mesh, Rate::Face]).unwrap_or_default();
    reading.note_unread_primvars(prim, if colours.is_some() { &["primvars:displayColor"] } else { &[] });
    Ok(reading.subset(&prim.prim.name()?, colours.map(|colours| colours.value(Place::default()))))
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

pub(super) fn patch(prim: &Attributes, reading: &mut Reading) -> Result<Splines> {
    let (axes, points) = (vec![patch_axis(prim, "u")?, patch_axis(prim, "v")?], control_points(prim)?);
    let in_plane = |[u, v, w]: [f64; 3]| ControlPoint::from_homogeneous(DVec4::new(u, v, 0.0, w));
    let trim_points = prim.tuples("trimCurve:points")?.into_iter().map(in_plane).collect::<Result<Vec<_>>>()?;
    let curves: Vec<_> = curve_list(prim, &trim_points, TRIM_CURVES, 0)?.into_iter().map(TrimCurve::whole).collect();
    let loops = runs(&curves, prim.naturals("trimCurve:counts")?, "trimCurve:orders")?;
    let regions = nested(loops.into_iter().map(<[_]>::to_vec).collect());
    let mut patch = spline(axes, points, regions, subset(prim, reading)?)?;
    if prim.token("orientation")?.as_deref() == Some("leftHanded") {
        patch = Spline::new(patch.form().clone().turned_over()?)?;
    }
    let mut splines = Splines::default();
    splines.extend([patch]);
    Ok(splines)
}

pub(super) fn curves(prim: &Attributes, reading: &mut Reading) -> Result<Splines> {
    let mut splines = Splines::default();
    splines.extend(curve_list(prim, &control_points(prim)?, CURVES, subset(prim, reading)?)?);
    Ok(splines)
}

/// Curves whose points and knots lie end to end, by the names of the attributes that describe them.
fn curve_list(
    prim: &Attributes,
    points: &[ControlPoint],
    [counts, orders, knots_name, ranges]: [&str; 4],
    subset: u32,
) -> Result<Vec<Arc<Spline>>> {
    let (counts, orders) = (prim.naturals(counts)?, prim.naturals(orders)?);
    let (knots, ranges) = (prim.numbers(knots_name)?, prim.tuples(ranges)?);
    if counts.len() != orders.len() {
        bail!("there are {} orders, for {} curves", orders.len(), counts.len());
    }
    let knots = runs(&knots, counts.iter().zip(&orders).map(|(count, order)| count + order), knots_name)?;
    let curve = |(index, points): (usize, &[ControlPoint])| {
        spline(vec![axis(orders[index], knots[index], ranges.get(index))?], points.to_vec(), Vec::new(), subset)
    };
    runs(points, counts, "the list of points")?.into_iter().enumerate().map(curve).collect()
}

/// USD does not say which loops are holes. What lies inside an odd number of them is kept.
fn nested(mut loops: Vec<Loop>) -> Vec<Region> {
    loops.retain(|curves| !curves.is_empty());
    let outline = |curves: &Loop| -> Vec<_> {
        curves
            .iter()
            .flat_map(TrimCurve::arcs)
            .flat_map(|arc| (0..16).map(move |i| arc.point((f64::from(i) + 0.37) / 16.0, 0.0).xy()))
            .collect()
    };
    let outlines: Vec<Vec<_>> = loops.iter().map(outline).collect();
    let surrounds = |outer: usize, inner: usize| {
        outer != inner && crate::geometry::brep::trimming::encloses(&outlines[outer], outlines[inner][0])
    };
    let depths: Vec<usize> =
        (0..loops.len()).map(|inner| (0..loops.len()).filter(|&outer| surrounds(outer, inner)).count()).collect();
    let region = |outer: usize| {
        let holes = (0..loops.len()).filter(|&inner| depths[inner] == depths[outer] + 1 && surrounds(outer, inner));
        Region { outer: Some(loops[outer].clone()), holes: holes.map(|hole| loops[hole].clone()).collect() }
    };
    (0..loops.len()).filter(|&outer| depths[outer].is_multiple_of(2)).map(region).collect()
}
