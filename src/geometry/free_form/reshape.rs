//! Edits of a spline's basis. Each first restates the spline as the NURBS that it is.

use glam::{DVec3, DVec4};

use super::{Basis, ControlPoint, FreeForm, Segments};
use crate::Result;
use crate::error::bail;
use crate::geometry::spline::{Direction, Knots, Refinement, blend_net};

impl FreeForm {
    /// The same shape in the B-spline basis. B-splines and Béziers keep their control points.
    pub fn as_nurbs(&self) -> Result<Self> {
        let mut form = self.clone();
        for axis in 0..self.axes.len() {
            match &self.axes[axis].basis {
                Basis::BSpline(_) => {}
                Basis::Polyline { .. } => bail!("a polyline has no knots or weights"),
                basis @ Basis::Segmented { segments, degree, breaks } => {
                    // Segments that are sure to meet share their end points.
                    let shared = usize::from(basis.has_points_in_space());
                    let copies =
                        |index: usize| degree + 1 - if index == 0 || index + 1 == breaks.len() { 0 } else { shared };
                    let knots = Knots::new(
                        *degree,
                        breaks.iter().enumerate().flat_map(|(index, &t)| vec![t; copies(index)]).collect::<Vec<_>>(),
                    )?;
                    let blends =
                        basis.blends().enumerate().flat_map(|(span, blends)| blends.into_iter().skip(shared.min(span)));
                    match segments {
                        Segments::Bezier => form.axes[axis].basis = Basis::BSpline(knots),
                        _ => form = form.refined(axis, Refinement { knots, blends: blends.collect() })?,
                    }
                }
            }
        }
        Ok(form)
    }

    /// A polyline as the B-spline that its smoothing makes, and any other [`as_nurbs`](Self::as_nurbs).
    pub fn smoothed(&self) -> Result<Self> {
        let Basis::Polyline { is_closed, smoothing, .. } = self.axes[0].basis else { return self.as_nurbs() };
        let points: Vec<DVec3> = self.points.iter().map(|point| point.position).collect();
        Ok(Self { subset: self.subset, ..Self::of_curve(&smoothing.curve(&points, is_closed)?)? })
    }

    /// None unless it is in the B-spline basis.
    pub fn knots(&self, axis: usize) -> Option<&Knots> {
        match &self.axes.get(axis)?.basis {
            Basis::BSpline(knots) => Some(knots),
            _ => None,
        }
    }

    /// Changes one axis by a refinement that keeps the shape, such as inserting a knot or raising the degree.
    pub fn refined_by(&self, axis: usize, refinement: impl Fn(&Knots) -> Result<Refinement>) -> Result<Self> {
        let form = self.as_nurbs()?;
        let Some(knots) = form.knots(axis) else { bail!("a curve has one direction") };
        form.refined(axis, refinement(knots)?)
    }

    fn refined(&self, axis: usize, refinement: Refinement) -> Result<Self> {
        let blended = |value: &dyn Fn(&ControlPoint) -> Option<DVec4>| {
            let values: Option<Vec<DVec4>> = self.points.iter().map(value).collect();
            values
                .map(|values| blend_net(&values, self.width(), [Direction::U, Direction::V][axis], &refinement.blends))
        };
        let uvs = blended(&|point| Some(point.uv?.extend(0.0).extend(0.0)));
        let colours = blended(&|point| Some(point.colour?.as_dvec3().extend(0.0)));
        let point = |(index, point): (usize, DVec4)| {
            Ok(ControlPoint {
                uv: uvs.as_ref().map(|uvs| uvs[index].truncate().truncate()),
                colour: colours.as_ref().map(|colours| colours[index].truncate().as_vec3()),
                ..ControlPoint::from_homogeneous(if self.is_rational { point } else { point.with_w(1.0) })?
            })
        };
        let points = blended(&|point| Some(point.homogeneous()))
            .into_iter()
            .flatten()
            .enumerate()
            .map(point)
            .collect::<Result<_>>()?;
        let mut form = Self { points, ..self.clone() };
        form.axes[axis].basis = Basis::BSpline(refinement.knots);
        Ok(form)
    }

    /// Moves an inner knot, stopping at its neighbours, and just short of any that it would tear the spline by joining.
    pub fn with_knot(&self, axis: usize, index: usize, value: f64) -> Result<Self> {
        let mut form = self.as_nurbs()?;
        let Some(knots) = form.knots(axis).filter(|knots| knots.degree() < index && index < knots.point_count()) else {
            bail!("only a knot inside the range can move");
        };
        let (mut values, [start, end]) = (knots.values().to_vec(), knots.domain());
        let limit = |neighbour: f64| {
            let is_full = neighbour == start || neighbour == end || knots.multiplicity(neighbour) >= knots.degree();
            if is_full {
                neighbour + (values[index] - neighbour).clamp(-1e-3 * (end - start), 1e-3 * (end - start))
            } else {
                neighbour
            }
        };
        values[index] = value.max(limit(values[index - 1])).min(limit(values[index + 1]));
        form.axes[axis].basis = Basis::BSpline(Knots::new(knots.degree(), values)?);
        Ok(form)
    }
}
