//! Cylinders, cones, spheres and tori: a line or a circle, turned about z by the angle u.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3, DVec4, Vec3Swizzles};

use crate::Result;
use crate::geometry::free_form::FreeForm;
use crate::geometry::spline::Knots;

#[derive(Clone, Copy)]
pub(super) enum Profile {
    Line { radius: f64, slope: f64 },
    Circle { major: f64, minor: f64 },
}

#[derive(Clone, Copy)]
pub(super) struct Revolved {
    frame: DAffine3,
    inverse: DAffine3,
    pub profile: Profile,
    /// -1 for the part of the profile that lies past the axis: beyond a cone's apex, or inside a fat torus.
    side: f64,
}

impl Revolved {
    /// The part that some points lie nearest to.
    pub fn new(frame: DAffine3, profile: Profile, points: &[DVec3]) -> Self {
        let [near, far] = [1.0, -1.0].map(|side| Self { frame, inverse: frame.inverse(), profile, side });
        let crosses_axis = match profile {
            Profile::Line { slope, .. } => slope != 0.0,
            Profile::Circle { major, minor } => 0.0 < major && major < minor,
        };
        let gap = |part: &Self| points.iter().map(|&it| part.point(part.project(it)).distance(it)).sum::<f64>();
        if crosses_axis && gap(&far) < gap(&near) / 2.0 { far } else { near }
    }

    /// The values of v at which the profile meets the axis, if it does, at its start and at its end.
    pub fn poles(&self) -> [Option<f64>; 2] {
        match self.profile {
            Profile::Line { slope: 0.0, .. } => [None; 2],
            Profile::Line { radius, slope } if slope * self.side > 0.0 => [Some(-radius / slope), None],
            Profile::Line { radius, slope } => [None, Some(-radius / slope)],
            Profile::Circle { major, minor } if major > minor * (1.0 + 1e-9) => [None; 2],
            Profile::Circle { major, minor } => {
                let reach = (-major / minor).max(-1.0).acos();
                if self.side > 0.0 { [-reach, reach] } else { [reach, TAU - reach] }.map(Some)
            }
        }
    }

    /// The distance from the axis, and the height.
    fn profile_at(&self, v: f64) -> DVec2 {
        match self.profile {
            Profile::Line { radius, slope } => DVec2::new(radius + slope * v, v),
            Profile::Circle { major, minor } => major * DVec2::X + minor * DVec2::from_angle(v),
        }
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        let profile = self.profile_at(at.y);
        self.frame.transform_point3((profile.x * DVec2::from_angle(at.x)).extend(profile.y))
    }

    pub fn project(&self, point: DVec3) -> DVec2 {
        let local = self.inverse.transform_point3(point);
        let out = self.side * local.xy().length();
        let v = match self.profile {
            Profile::Line { radius, slope } => (local.z + slope * (out - radius)) / (1.0 + slope * slope),
            Profile::Circle { major, .. } if self.side > 0.0 => local.z.atan2(out - major),
            Profile::Circle { major, .. } => PI - local.z.atan2(major - out),
        };
        let [start, end] = self.poles();
        DVec2::new((self.side * local.xy()).to_angle(), v.max(start.unwrap_or(v)).min(end.unwrap_or(f64::MAX)))
    }

    /// Those of each axis that is an angle, over `bounds`.
    pub fn arcs(&self, bounds: [DVec2; 2]) -> [Option<Arcs>; 2] {
        let over = |axis: usize| Arcs::over([bounds[0][axis], bounds[1][axis]]);
        [Some(over(0)), matches!(self.profile, Profile::Circle { .. }).then(|| over(1))]
    }

    /// The exact surface over `bounds`.
    pub fn cover(&self, [low, high]: [DVec2; 2]) -> Result<FreeForm> {
        let (u_knots, turn) = Arcs::over([low.x, high.x]).on_unit_circle()?;
        let (v_knots, mut profile) = match self.profile {
            Profile::Line { .. } => {
                let ends = [low.y, high.y].map(|v| self.profile_at(v).extend(0.0).extend(1.0));
                (Knots::new(1, [low.y, low.y, high.y, high.y])?, ends.into())
            }
            Profile::Circle { major, minor } => {
                let (knots, circle) = Arcs::over([low.y, high.y]).on_unit_circle()?;
                let placed = |it: DVec4| DVec4::new(major * it.w + minor * it.x, minor * it.y, 0.0, it.w);
                (knots, circle.into_iter().map(placed).collect::<Vec<_>>())
            }
        };
        for (end, pole, v) in [(0, self.poles()[0], low.y), (profile.len() - 1, self.poles()[1], high.y)] {
            if pole == Some(v) {
                profile[end].x = 0.0;
            }
        }
        let turned = |point: &DVec4, turn: &DVec4| {
            let (local, weight) = (DVec3::new(point.x * turn.x, point.x * turn.y, point.y * turn.w), point.w * turn.w);
            (self.frame.transform_vector3(local) + weight * self.frame.translation).extend(weight)
        };
        let points: Vec<DVec4> = profile.iter().flat_map(|point| turn.iter().map(|turn| turned(point, turn))).collect();
        FreeForm::nurbs(&[&u_knots, &v_knots], &points)
    }
}

/// A range of angles, as equal rational arcs. Their parameter is the angle only at their ends and their middles.
#[derive(Clone, Copy)]
pub(super) struct Arcs {
    start: f64,
    step: f64,
    count: usize,
}

impl Arcs {
    /// None is much more than a quarter turn.
    fn over([start, end]: [f64; 2]) -> Self {
        let count = ((end - start) / (TAU / 4.0) - 1e-3).ceil().max(1.0);
        Self { start, step: (end - start) / count, count: count as usize }
    }

    pub fn breaks(self) -> impl Iterator<Item = f64> {
        (0..=self.count).map(move |index| self.start + index as f64 * self.step)
    }

    /// `within` maps one arc's range, as -1 to 1, onto itself.
    fn remap(self, value: f64, within: impl Fn(f64, f64) -> f64) -> f64 {
        let place = (value - self.start) / self.step;
        let middle = place.floor().clamp(0.0, self.count as f64 - 1.0) + 0.5;
        self.start + self.step * (middle + within(2.0 * (place - middle), self.step / 4.0) / 2.0)
    }

    pub fn parameter_at(self, angle: f64) -> f64 {
        self.remap(angle, |share, quarter| (share * quarter).tan() / quarter.tan())
    }

    pub fn angle_at(self, parameter: f64) -> f64 {
        self.remap(parameter, |share, quarter| (share * quarter.tan()).atan() / quarter)
    }

    fn on_unit_circle(self) -> Result<(Knots, Vec<DVec4>)> {
        // Every other point is where two tangents meet, which is as much farther out as its weight is less.
        let point = |index: usize| {
            let weight = if index % 2 == 1 { (self.step / 2.0).cos() } else { 1.0 };
            DVec2::from_angle(self.start + index as f64 * self.step / 2.0).extend(0.0).extend(weight)
        };
        let points = (0..=2 * self.count).map(point).collect();
        let ends = [self.start, self.start + self.count as f64 * self.step];
        let knots = [ends[0]].into_iter().chain(self.breaks().flat_map(|knot| [knot; 2])).chain([ends[1]]);
        Ok((Knots::new(2, knots.collect::<Vec<_>>())?, points))
    }
}
