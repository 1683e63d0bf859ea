//! A cage's points and normals through time, as samples. Blend shapes and a skin are applied to them.

use glam::{DVec3, Vec3};

use crate::error::{Result, bail};
use crate::geometry::Cage;
use crate::io::usd::timeline::MOST_POINTS;
use crate::scene::{Deformation, Samples};

pub(super) struct Poses {
    pub points: Samples<Vec<DVec3>>,
    pub normals: Samples<Vec<Vec3>>,
}

impl Poses {
    pub fn still(cage: &Cage) -> Self {
        Self { points: Samples::still(cage.points().to_vec()), normals: Samples::still(cage.normals().to_vec()) }
    }

    /// A rig is sampled at every whole time code of `range`. An edit to the cage becomes a sample at the time `now`.
    pub fn moving(cage: &Cage, deformation: &Deformation, [start, end]: [f64; 2], now: f64) -> Result<Self> {
        let mut poses = Self { points: deformation.points.clone(), normals: deformation.normals.clone() };
        if deformation.has_rig() {
            if (end - start) * cage.points().len() as f64 > MOST_POINTS as f64 {
                bail!(Limit: "a skinned mesh would be written as more points than the limit of {MOST_POINTS}");
            }
            let codes = (0..=(end - start) as usize).map(|step| start.ceil() + step as f64).filter(|&code| code < end);
            poses = Self { points: Samples(Vec::new()), normals: Samples(Vec::new()) };
            for time in [start].into_iter().chain(codes).chain([end]) {
                let (points, normals) = deformation.at(time);
                poses.points.set(time, points);
                poses.normals.set(time, normals);
            }
        }
        if poses.points.at(now) != cage.points() {
            poses.points.set(now, cage.points().to_vec());
        }
        if poses.normals.values().any(|normals| normals.len() != cage.normals().len()) {
            poses.normals = Samples::still(cage.normals().to_vec());
        }
        Ok(poses)
    }
}
