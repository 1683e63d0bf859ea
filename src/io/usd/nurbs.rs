//! `NurbsPatch` and `NurbsCurves` prims as splines.

use std::sync::Arc;

use glam::{DVec3, DVec4, Vec3Swizzles};

use super::Reading;
use super::attributes::runs;
use crate::Result;
use crate::error::bail;
use crate::geometry::free_form::{Axis, Basis, ControlPoint, FreeForm, Loop, Region, Spline, TrimCurve};
use crate::geometry::spline::{Knots, check_degree};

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

impl Reading<'_> {
    fn control_points(&self) -> Result<Vec<ControlPoint>> {
        let (points, weights) = (self.points()?, self.prim.numbers("pointWeights")?);
        if !weights.is_empty() && weights.len() != points.len() {
            bail!("there are {} pointWeights, for {} points", weights.len(), points.len());
        }
        let weights = weights.into_iter().chain(std::iter::repeat(1.0));
        Ok(points
            .into_iter()
            .zip(weights)
            .map(|(point, weight)| ControlPoint { weight, ..ControlPoint::at(point) })
            .collect())
    }

    fn plain_subset(&mut self) -> u32 {
        let colours = self.prim.primvar::<3>("primvars:displayColor").unwrap_or_default();
        self.subset(colours.first().filter(|_| colours.len() == 1).map(|&colour| DVec3::from(colour).as_vec3()))
    }

    pub(super) fn patch(&mut self) -> Result<()> {
        let of = |name: &str| {
            let (order, knots) = (
                self.prim.naturals(&format!("{name}Order"))?.pop().unwrap_or(0),
                self.prim.numbers(&format!("{name}Knots"))?,
            );
            let count = self.prim.naturals(&format!("{name}VertexCount"))?.pop().unwrap_or(0);
            if knots.len() != count + order {
                bail!(
                    "{count} points of order {order} need {} {name}Knots, and there are {}",
                    count + order,
                    knots.len()
                );
            }
            axis(order, &knots, self.prim.tuples(&format!("{name}Range"))?.first())
        };
        let (mut axes, mut points, is_reversed) =
            (vec![of("u")?, of("v")?], self.control_points()?, self.is_reversed()?);
        // Exchanging u and v turns the surface over.
        if is_reversed {
            let width = axes[0].basis.point_count();
            points = (0..width).flat_map(|column| points.iter().skip(column).step_by(width).copied()).collect();
            axes.reverse();
        }

        let in_plane = |[u, v, w]: [f64; 3]| {
            ControlPoint::from_homogeneous(if is_reversed {
                DVec4::new(v, u, 0.0, w)
            } else {
                DVec4::new(u, v, 0.0, w)
            })
        };
        let trim_points =
            self.prim.tuples("trimCurve:points")?.into_iter().map(in_plane).collect::<Result<Vec<_>>>()?;
        let curves = self.curve_list(
            &trim_points,
            ["trimCurve:vertexCounts", "trimCurve:orders", "trimCurve:knots", "trimCurve:ranges"],
            0,
        )?;
        let curves: Vec<TrimCurve> = curves.into_iter().map(TrimCurve::whole).collect();
        let loops: Vec<Loop> = runs(&curves, self.prim.naturals("trimCurve:counts")?, "trimCurve:orders")?
            .into_iter()
            .map(<[_]>::to_vec)
            .collect();
        let subset = self.plain_subset();
        self.model.splines.extend([spline(axes, points, nested(loops), subset)?]);
        Ok(())
    }

    pub(super) fn curves(&mut self) -> Result<()> {
        let (points, subset) = (self.control_points()?, self.plain_subset());
        let curves = self.curve_list(&points, ["curveVertexCounts", "order", "knots", "ranges"], subset)?;
        self.model.splines.extend(curves);
        Ok(())
    }

    /// Curves whose points and knots lie end to end, by the names of the attributes that describe them.
    fn curve_list(
        &self,
        points: &[ControlPoint],
        [counts, orders, knots_name, ranges]: [&str; 4],
        subset: u32,
    ) -> Result<Vec<Arc<Spline>>> {
        let (counts, orders, knots, ranges) = (
            self.prim.naturals(counts)?,
            self.prim.naturals(orders)?,
            self.prim.numbers(knots_name)?,
            self.prim.tuples(ranges)?,
        );
        if counts.len() != orders.len() {
            bail!("there are {} orders, for {} curves", orders.len(), counts.len());
        }
        let knots = runs(&knots, counts.iter().zip(&orders).map(|(count, order)| count + order), knots_name)?;
        let curve = |(index, points): (usize, &[ControlPoint])| {
            spline(vec![axis(orders[index], knots[index], ranges.get(index))?], points.to_vec(), Vec::new(), subset)
        };
        runs(points, counts, "the list of points")?.into_iter().enumerate().map(curve).collect()
    }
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
