//! B-spline curves and surfaces in all their spellings, and polylines.

use std::iter::repeat_n;
use std::sync::Arc;

use super::syntax::{Record, Value};
use super::units::Units;
use crate::error::{Result, bail};
use crate::geometry::free_form::{ControlPoint, FreeForm, Spline};
use crate::geometry::spline::{Knots, check_degree};

/// How an entity gives its knots.
#[derive(Clone, Copy)]
pub(super) enum Spacing {
    Listed,
    Uniform,
    QuasiUniform,
    Bezier,
}

impl Spacing {
    /// None unless the record is a B-spline `shape`, which is `CURVE` or `SURFACE`.
    pub fn of(record: Record, shape: &str) -> Option<Self> {
        let of_kind = |kind: &str| match kind.split_once(shape)? {
            ("B_SPLINE_", "_WITH_KNOTS") => Some(Self::Listed),
            ("UNIFORM_", "") => Some(Self::Uniform),
            ("QUASI_UNIFORM_", "") => Some(Self::QuasiUniform),
            ("BEZIER_", "") => Some(Self::Bezier),
            _ => None,
        };
        record.kinds().find_map(of_kind)
    }

    fn knots(self, degree: Value, points: usize, multiplicities: Value, values: Value) -> Result<Knots> {
        let degree = check_degree(degree.integer()?)?;
        match self {
            Self::Listed => Knots::new(degree, listed_knots(degree, points, multiplicities, values)?),
            Self::Uniform => Knots::uniform(degree, points),
            Self::QuasiUniform => Knots::clamped(degree, points),
            Self::Bezier => {
                let spans = points.saturating_sub(1) / degree;
                let joints = (0..=spans).flat_map(|joint| repeat_n(joint as f64, degree));
                Knots::new(degree, [0.0].into_iter().chain(joints).chain([spans as f64]).collect::<Vec<_>>())
            }
        }
    }
}

fn listed_knots(degree: usize, points: usize, multiplicities: Value, values: Value) -> Result<Vec<f64>> {
    let wanted = points + degree + 1;
    let mut knots = Vec::with_capacity(wanted);
    for (multiplicity, value) in multiplicities.list().zip(values.list()) {
        let multiplicity = usize::try_from(multiplicity.integer()?).unwrap_or(0);
        if multiplicity > wanted - knots.len() {
            bail!("{points} points of degree {degree} need {wanted} knots, and there are more");
        }
        knots.extend(repeat_n(value.real()?, multiplicity));
    }
    if knots.len() < wanted {
        bail!("{points} points of degree {degree} need {wanted} knots, and there are {}", knots.len());
    }
    Ok(knots)
}

/// With no weights listed, each is 1.
fn control_points(points: Value, weights: Option<Value>, units: Units) -> Result<Vec<ControlPoint>> {
    let mut points = points.list().map(|point| units.point(point).map(ControlPoint::at)).collect::<Result<Vec<_>>>()?;
    if let Some(weights) = weights.filter(|weights| weights.is_set()) {
        let weights = weights.list().map(Value::real).collect::<Result<Vec<_>>>()?;
        if weights.len() != points.len() {
            bail!("there are {} weights, for {} points", weights.len(), points.len());
        }
        points.iter_mut().zip(weights).for_each(|(point, weight)| point.weight = weight);
    }
    Ok(points)
}

fn spline(knots: Vec<Knots>, points: Vec<ControlPoint>) -> Result<Arc<Spline>> {
    Spline::new(FreeForm {
        kind: None,
        axes: knots.into_iter().map(Into::into).collect(),
        is_rational: points.iter().any(|point| point.weight != 1.0),
        points,
        regions: Vec::new(),
        subset: u32::MAX,
    })
}

/// Names the record, unless the error already names one.
fn located(record: Record, read: impl FnOnce() -> Result<Arc<Spline>>) -> Result<Arc<Spline>> {
    read().map_err(|error| if error.line().is_some() { error } else { record.locate(error) })
}

pub(super) fn curve(record: Record, spacing: Spacing, units: Units) -> Result<Arc<Spline>> {
    let [degree, points] = record.own("B_SPLINE_CURVE", 1);
    let [multiplicities, values] = record.own("B_SPLINE_CURVE_WITH_KNOTS", 6);
    let [weights] = record.part("RATIONAL_B_SPLINE_CURVE");
    located(record, || {
        let points = control_points(points, Some(weights), units)?;
        spline(vec![spacing.knots(degree, points.len(), multiplicities, values)?], points)
    })
}

pub(super) fn polyline(record: Record, units: Units) -> Result<Arc<Spline>> {
    let [_, points] = record.attributes();
    located(record, || {
        let mut points = control_points(points, None, units)?;
        points.dedup();
        spline(vec![Knots::clamped(1, points.len())?], points)
    })
}

pub(super) fn surface(record: Record, spacing: Spacing, units: Units) -> Result<Arc<Spline>> {
    let [u_degree, v_degree, net] = record.own("B_SPLINE_SURFACE", 1);
    let [u_multiplicities, v_multiplicities, u_values, v_values] = record.own("B_SPLINE_SURFACE_WITH_KNOTS", 8);
    let [weights] = record.part("RATIONAL_B_SPLINE_SURFACE");
    located(record, || {
        // The file has a list for each u, in which v runs.
        let mut weights = weights.list();
        let columns = net.list().map(|column| control_points(column, weights.next(), units));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        let height = columns.first().map_or(0, Vec::len);
        if columns.iter().any(|column| column.len() != height) {
            bail!("the rows of the control net differ in length");
        }
        let knots = vec![
            spacing.knots(u_degree, columns.len(), u_multiplicities, u_values)?,
            spacing.knots(v_degree, height, v_multiplicities, v_values)?,
        ];
        spline(knots, (0..height).flat_map(|v| columns.iter().map(move |column| column[v])).collect())
    })
}
