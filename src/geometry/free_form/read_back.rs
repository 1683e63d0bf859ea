//! What a caller may read of a spline: its control points as the file gave them, and the NURBS that it is.

use super::{Basis, ControlPoint, FreeForm, Loop, Smoothing, Spline, TrimCurve};
use crate::Result;
use crate::error::bail;
use crate::geometry::spline::{Curve, Direction, Knots, Surface};

/// A part of a surface that trimming keeps. Its loops are as [`Splines::add_surface`](crate::Splines::add_surface)
/// takes them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trim {
    /// The loop round it. Empty for the whole surface.
    pub outer: Vec<Curve>,
    /// The loops that are cut from it.
    pub holes: Vec<Vec<Curve>>,
}

impl Spline {
    /// Whether it is a surface, and not a curve.
    pub fn is_surface(&self) -> bool {
        self.form.is_surface()
    }

    /// The control points in its own basis, with u running fastest.
    pub fn control_points(&self) -> &[ControlPoint] {
        &self.form.points
    }

    /// Whether it is a B-spline or a Bézier, in which a weight pulls the shape towards its point. Only then are its
    /// control points those of its NURBS too.
    pub fn takes_weights(&self) -> bool {
        self.form.axes.iter().all(|axis| axis.basis.takes_weights())
    }

    /// How it is smoothed, if it is a polyline.
    pub fn smoothing(&self) -> Option<Smoothing> {
        match self.form.axes[0].basis {
            Basis::Polyline { smoothing, .. } => Some(smoothing),
            _ => None,
        }
    }

    /// The parameters that are shown, which may be only part of the knots' domain. A curve has only u.
    pub fn range(&self, direction: Direction) -> Option<[f64; 2]> {
        let breaks = self.breaks.get(direction as usize)?;
        Some([*breaks.first()?, *breaks.last()?])
    }

    /// The same curve as a NURBS, whatever its basis.
    ///
    /// # Errors
    /// If it is a surface, or its denominator reaches zero outside its [range](Self::range).
    pub fn to_curve(&self) -> Result<Curve> {
        let nurbs = self.form.smoothed()?;
        let (Some(knots), None) = (nurbs.knots(0), nurbs.knots(1)) else { bail!("this is a surface, and not a curve") };
        let (points, weights) = nurbs.points_and_weights();
        Curve::rational(knots.clone(), &points, &weights)
    }

    /// The same surface as a NURBS, whatever its basis, before it is [trimmed](Self::trims).
    ///
    /// # Errors
    /// If it is a curve, or its denominator reaches zero outside its [range](Self::range).
    pub fn to_surface(&self) -> Result<Surface> {
        let nurbs = self.form.smoothed()?;
        let (Some(u), Some(v)) = (nurbs.knots(0), nurbs.knots(1)) else { bail!("this is a curve, and not a surface") };
        let (points, weights) = nurbs.points_and_weights();
        Surface::rational(u.clone(), v.clone(), &points, &weights)
    }

    /// The parts that trimming keeps. Empty if it is not trimmed. Where a loop uses only a stretch of a curve, or runs
    /// along it backwards, that stretch comes as Bézier arcs.
    ///
    /// # Errors
    /// As for [`to_curve`](Self::to_curve), of a trimming curve.
    pub fn trims(&self) -> Result<Vec<Trim>> {
        let mut trims = Vec::new();
        for region in &self.form.regions {
            let outer = region.outer.as_ref().map_or(Ok(Vec::new()), curves_of)?;
            trims.push(Trim { outer, holes: region.holes.iter().map(curves_of).collect::<Result<_>>()? });
        }
        Ok(trims)
    }
}

fn curves_of(stretches: &Loop) -> Result<Vec<Curve>> {
    let mut curves = Vec::new();
    for stretch @ TrimCurve { curve, from, to, .. } in stretches {
        let whole = curve.to_curve()?;
        if whole.knots().domain() == [*from, *to] {
            curves.push(whole);
            continue;
        }
        for arc in stretch.arcs() {
            let knots = Knots::clamped(arc.width - 1, arc.width)?;
            let (points, weights) = FreeForm::nurbs(&[&knots], &arc.points)?.points_and_weights();
            curves.push(Curve::rational(knots, &points, &weights)?);
        }
    }
    Ok(curves)
}

impl FreeForm {
    fn points_and_weights(&self) -> (Vec<glam::DVec3>, Vec<f64>) {
        self.points.iter().map(|point| (point.position, point.weight)).unzip()
    }
}
