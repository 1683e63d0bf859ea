//! A prim's transform: the operations of its `xformOpOrder`.

use glam::{DAffine3, DMat4, DQuat, DVec3};

use super::attributes::{Attributes, Track};
use crate::error::{Result, bail};
use crate::geometry::is_usable;

struct Operation {
    name: String,
    is_inverted: bool,
    track: Track,
}

#[derive(Default)]
pub(super) struct Transform {
    /// Whether it starts from the world's frame, and not from its parent's.
    pub resets: bool,
    operations: Vec<Operation>,
}

impl Transform {
    pub fn read(prim: &Attributes) -> Result<Self> {
        let mut transform = Self::default();
        // USD ignores the transform of a prim whose type has none.
        if matches!(prim.prim.type_name(), "" | "Scope") {
            return Ok(transform);
        }
        for word in prim.words("xformOpOrder")? {
            if word == "!resetXformStack!" {
                transform = Self { resets: true, operations: Vec::new() };
                continue;
            }
            let name = word.trim_start_matches("!invert!");
            let track = prim.track(name)?;
            transform.operations.push(Operation { name: name.to_owned(), is_inverted: name != word, track });
        }
        Ok(transform)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.operations.iter().map(|operation| &*operation.name)
    }

    /// The times of its samples, in no order.
    pub fn times(&self) -> Vec<f64> {
        self.operations.iter().flat_map(|operation| operation.track.samples.times()).collect()
    }

    /// Whether each entry of the matrix changes at a steady rate between samples.
    pub fn is_linear(&self) -> bool {
        let moving: Vec<&Operation> = self.operations.iter().filter(|step| step.track.is_animated()).collect();
        match moving[..] {
            [only] if !only.is_inverted && matches!(only.kind().0, "scale" | "transform") => true,
            _ => moving.iter().all(|operation| operation.kind().0 == "translate"),
        }
    }

    pub fn at(&self, time: f64) -> Result<DAffine3> {
        let mut matrix = DMat4::IDENTITY;
        for operation in &self.operations {
            matrix *= operation.at(time)?;
        }
        finite(DAffine3::from_mat4(matrix))
    }
}

impl Operation {
    /// What it does, and the letters of the axes that it does it along.
    fn kind(&self) -> (&str, &str) {
        let kind = self.name.split(':').nth(1).unwrap_or_default();
        kind.split_at(kind.find(['X', 'Y', 'Z']).unwrap_or(kind.len()))
    }

    /// USD's matrices act on rows, so they read as glam's columns.
    fn at(&self, time: f64) -> Result<DMat4> {
        let (verb, axes) = self.kind();
        let axes: Vec<usize> = axes.chars().filter_map(|axis| "XYZ".find(axis)).collect();
        let turn = |axis: usize, degrees: f64| DMat4::from_axis_angle(DVec3::AXES[axis], degrees.to_radians());
        let step = match (verb, &axes[..], &self.track.at(time)[..]) {
            (.., []) | ("orient", [], [0.0, 0.0, 0.0, 0.0]) => DMat4::IDENTITY,
            ("translate", [], &[x, y, z]) => DMat4::from_translation(DVec3::new(x, y, z)),
            ("translate", &[axis], &[by]) => DMat4::from_translation(DVec3::AXES[axis] * by),
            ("scale", [], &[x, y, z]) => DMat4::from_scale(DVec3::new(x, y, z)),
            ("scale", &[axis], &[by]) => DMat4::from_scale(DVec3::ONE + DVec3::AXES[axis] * (by - 1.0)),
            ("rotate", &[axis], &[degrees]) => turn(axis, degrees),
            ("rotate", [_, _, _], degrees @ [_, _, _]) => {
                axes.iter().rev().map(|&axis| turn(axis, degrees[axis])).product()
            }
            ("orient", [], &[x, y, z, w]) => DMat4::from_quat(DQuat::from_xyzw(x, y, z, w).normalize()),
            ("transform", [], values) if values.len() == 16 => DMat4::from_cols_slice(values),
            _ => bail!("the transform {} cannot be applied", self.name),
        };
        Ok(if self.is_inverted { step.inverse() } else { step })
    }
}

pub(super) fn finite(transform: DAffine3) -> Result<DAffine3> {
    let DAffine3 { matrix3, translation } = transform;
    if ![matrix3.x_axis, matrix3.y_axis, matrix3.z_axis, translation].into_iter().all(is_usable) {
        bail!("the transform is not finite");
    }
    Ok(transform)
}
