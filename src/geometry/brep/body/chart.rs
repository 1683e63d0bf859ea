//! A face's surface in its natural parameters, which may repeat, collapse at a pole, or have no end.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};

use super::net::Net;
use super::path::Path;
use super::revolved::{Arcs, Profile, Revolved};
use super::{BodyCurve, BodySurface, Tolerances};
use crate::Result;
use crate::geometry::Bounds;
use crate::geometry::free_form::{FreeForm, Spline};
use crate::geometry::spline::Knots;

/// What an axis of a chart does at one of its ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// It comes round to its other end, after this much.
    Seam(f64),
    /// The surface collapses to a point at this value.
    Pole(f64),
    Border(f64),
    Endless,
}

impl End {
    pub fn limit(self) -> Option<f64> {
        if let Self::Pole(value) | Self::Border(value) = self { Some(value) } else { None }
    }
}

enum Form<'a> {
    Plane(DAffine3),
    Revolved(Revolved),
    /// With the spline that it is, if the file gave one.
    Net(Net, Option<&'a Spline>),
}

pub(super) struct Chart<'a> {
    form: Form<'a>,
    /// For each axis, its start and its end.
    pub ends: [[End; 2]; 2],
    pub tolerances: Tolerances,
}

impl<'a> Chart<'a> {
    /// It reaches at least as far as `points`, which lie on the face's edges.
    pub fn new(surface: &'a BodySurface, points: &[DVec3], tolerances: Tolerances) -> Result<Self> {
        let bounds = Bounds::around(points.iter().copied());
        let revolved = |frame, profile| Form::Revolved(Revolved::new(frame, profile, points));
        let form = match surface {
            BodySurface::Plane { frame } => Form::Plane(*frame),
            &BodySurface::Cone { frame, radius, slope } => revolved(frame, Profile::Line { radius, slope }),
            &BodySurface::Torus { frame, major, minor } => revolved(frame, Profile::Circle { major, minor }),
            BodySurface::Spline(spline) => Form::Net(Net::of_spline(spline, tolerances.pole), Some(spline)),
            BodySurface::Revolution { profile, origin, axis } => {
                let path = profile_to_revolve(profile, *origin, axis.normalize(), points)?;
                Form::Net(Net::revolving(&path, *origin, *axis, tolerances.pole)?, None)
            }
            BodySurface::Extrusion { profile, direction } => {
                let (along, centre) = (direction.normalize(), bounds.min.midpoint(bounds.max));
                let path = Path::of_profile(profile, centre, REACH * bounds.diagonal())?;
                let own = heights(path.steps().map(|t| path.point(t)), along);
                let [low, high] = heights(points.iter().copied(), along);
                let margin = (high - low + own[1] - own[0]) / 8.0;
                let shifts = [low - own[1] - margin, high - own[0] + margin].map(|height| height * along);
                Form::Net(Net::extruding(&path, shifts, tolerances.pole), None)
            }
        };
        let ends = match &form {
            Form::Plane(_) => [[End::Endless; 2]; 2],
            Form::Revolved(surface) => match (surface.profile, surface.poles()) {
                (Profile::Circle { .. }, [None, None]) => [[End::Seam(TAU); 2]; 2],
                (_, poles) => [[End::Seam(TAU); 2], poles.map(|pole| pole.map_or(End::Endless, End::Pole))],
            },
            Form::Net(net, _) => [0, 1].map(|axis| ends_of(net, axis, tolerances.pole)),
        };
        Ok(Self { form, ends, tolerances })
    }

    pub fn plane(&self) -> Option<&DAffine3> {
        if let Form::Plane(frame) = &self.form { Some(frame) } else { None }
    }

    pub fn period(&self, axis: usize) -> Option<f64> {
        if let End::Seam(period) = self.ends[axis][0] { Some(period) } else { None }
    }

    /// Where a spline starts along an axis.
    pub fn own_seam(&self, axis: usize) -> Option<f64> {
        if let Form::Net(net, _) = &self.form { Some(net.range(axis)[0]) } else { None }
    }

    /// The values along an axis, round about a range, at which the surface itself has a knot.
    pub fn knots(&self, axis: usize, range: [f64; 2]) -> Vec<f64> {
        let Form::Net(net, _) = &self.form else { return Vec::new() };
        let spans = net.spans_over(axis, range);
        spans.iter().map(|(_, range)| range[0]).chain(spans.last().map(|(_, range)| range[1])).collect()
    }

    /// Each pole's axis, its value there, and where it is.
    pub fn poles(&self) -> Vec<(usize, f64, DVec3)> {
        let mut poles = Vec::new();
        for (axis, end) in (0..2).flat_map(|axis| self.ends[axis].map(|end| (axis, end))) {
            if let End::Pole(value) = end {
                let mut at = DVec2::splat(self.ends[1 - axis][0].limit().unwrap_or(0.0));
                at[axis] = value;
                poles.push((axis, value, self.point(at)));
            }
        }
        poles
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        match &self.form {
            Form::Plane(frame) => frame.transform_point3(at.extend(0.0)),
            Form::Revolved(surface) => surface.point(at),
            Form::Net(net, _) => net.point(at),
        }
    }

    /// The place nearest to a point, in the same turn as `near`. A spline is searched from there, and then all over if
    /// what that finds is farther off than `usual_gap`.
    pub fn project(&self, point: DVec3, near: Option<DVec2>, usual_gap: f64) -> DVec2 {
        let mut at = match &self.form {
            Form::Plane(frame) => (frame.matrix3.transpose() * (point - frame.translation)).xy(),
            Form::Revolved(surface) => surface.project(point),
            Form::Net(net, _) => match near.map(|near| net.descend(point, near, self.tolerances.fit)) {
                Some((at, gap)) if gap <= usual_gap => at,
                found => {
                    let (at, gap) = net.search(point, self.tolerances.fit);
                    found.filter(|found| found.1 <= 2.0 * gap).map_or(at, |found| found.0)
                }
            },
        };
        for axis in 0..2 {
            if let (Some(period), Some(near)) = (self.period(axis), near) {
                at[axis] += period * ((near[axis] - at[axis]) / period).round();
            }
        }
        at
    }

    /// The part of the surface that a face within `bounds` needs.
    pub fn cover(&self, mut bounds: [DVec2; 2]) -> Result<Cover> {
        let mut arcs = [None; 2];
        let mut form = match &self.form {
            Form::Plane(_) => {
                // A square keeps angles as they are, and its margin keeps the face off its sides.
                let (middle, half) = (bounds[0].midpoint(bounds[1]), 0.625 * (bounds[1] - bounds[0]).max_element());
                bounds = [middle - half, middle + half];
                let [us, vs] = [0, 1].map(|axis| bounds.map(|corner| corner[axis]));
                let corners = vs.map(|v| us.map(|u| self.point(DVec2::new(u, v)).extend(1.0)));
                let knots = |[start, end]: [f64; 2]| Knots::new(1, [start, start, end, end]);
                FreeForm::nurbs(&[&knots(us)?, &knots(vs)?], corners.as_flattened())?
            }
            Form::Revolved(surface) => {
                arcs = surface.arcs(bounds);
                surface.cover(bounds)?
            }
            Form::Net(net, spline) => {
                let is_within =
                    |axis: usize| net.range(axis)[0] <= bounds[0][axis] && bounds[1][axis] <= net.range(axis)[1];
                match spline.filter(|_| is_within(0) && is_within(1)) {
                    Some(spline) => spline.form().clone(),
                    None => net.cover(bounds)?,
                }
            }
        };
        for (index, axis) in form.axes.iter_mut().enumerate() {
            axis.range = bounds.map(|corner| corner[index]);
        }
        Ok(Cover { form, bounds, arcs })
    }
}

/// How far a curve with no end is followed, in sizes of the face. It may run at a slant to the face's edges.
const REACH: f64 = 4.0;

fn heights(points: impl Iterator<Item = DVec3>, along: DVec3) -> [f64; 2] {
    points.map(|point| point.dot(along)).fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)])
}

/// A line is followed between the heights that the face has, or if it is level, between its distances from the axis.
fn profile_to_revolve(profile: &BodyCurve, origin: DVec3, axis: DVec3, points: &[DVec3]) -> Result<Path> {
    let size = points.iter().map(|point| point.distance(origin)).fold(0.0, f64::max);
    let BodyCurve::Line { origin: start, direction } = profile else {
        return Path::of_profile(profile, origin, 2.0 * size);
    };
    let (start, along) = (start - origin, direction.normalize());
    let out = (start + along * size).reject_from_normalized(axis).normalize_or_zero();
    let place = |point: &DVec3| {
        let (height, radius) = ((point - origin).dot(axis), (point - origin).reject_from_normalized(axis).length());
        if along.dot(axis).abs() > 1e-3 {
            (height - start.dot(axis)) / along.dot(axis)
        } else {
            (radius * out - start).dot(along)
        }
    };
    let [low, high] = heights(points.iter().map(|point| place(point) * along), along);
    Path::of_profile(profile, origin + start + low.midpoint(high) * along, (high - low) / 2.0)
}

fn ends_of(net: &Net, axis: usize, tolerance: f64) -> [End; 2] {
    let range = net.range(axis);
    range.map(|value| match net.across(axis, value) {
        _ if net.is_closed[axis] => End::Seam(range[1] - range[0]),
        [first, others @ ..] if others.iter().all(|point| point.distance(first) <= tolerance) => End::Pole(value),
        _ => End::Border(value),
    })
}

/// A spline that is part of a chart's surface.
pub(super) struct Cover {
    pub form: FreeForm,
    pub bounds: [DVec2; 2],
    arcs: [Option<Arcs>; 2],
}

impl Cover {
    /// The spline's parameters at a place in the chart.
    pub fn parameters_at(&self, at: DVec2) -> DVec2 {
        [0, 1].map(|axis| self.arcs[axis].map_or(at[axis], |arcs| arcs.parameter_at(at[axis]))).into()
    }

    pub fn place_of(&self, parameters: DVec2) -> DVec2 {
        [0, 1].map(|axis| self.arcs[axis].map_or(parameters[axis], |arcs| arcs.angle_at(parameters[axis]))).into()
    }
}
