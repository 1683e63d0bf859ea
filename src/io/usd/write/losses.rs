//! Names what a scene has, or its file had, that a saved stage does not.

use glam::DVec3;

use crate::error::{Error, Warnings};
use crate::geometry::Spline;
use crate::io::numbers::quoted;
use crate::scene::{Scene, Shape};

/// A file can have any number of kinds of prim.
const MOST_NAMED: usize = 24;

pub(super) fn warn_of_losses(scene: &Scene, warnings: &mut Warnings) {
    let mut warn = |kind: &str, cause: String| warnings.add(kind, || Error::new(cause));
    if let lost @ [_, ..] = &scene.sources.passed_over[..] {
        let (named, others) = lost.split_at(lost.len().min(MOST_NAMED));
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        warn("passed over", format!("what was passed over on reading is not written: {}{more}", named.join(", ")));
    }
    if scene.up.is_some_and(|up| up != DVec3::Y && up != DVec3::Z) {
        warn("up", "the up axis is not written, since USD has only y and z".into());
    }
    for material in scene.looks.materials.iter().filter(|material| !material.is_defined) {
        warn("undefined", format!("the material {} is not written", quoted(&material.name)));
    }
    if scene.animation().is_some_and(|animation| animation.deformations.iter().any(|(_, it)| it.has_rig())) {
        warn("rig", "skeletons and blend shapes are written as the points that they give at each time code".into());
    }
    let group = |subset: &u32| scene.looks.subsets.get(*subset as usize).and_then(|subset| subset.group.as_deref());
    for (shape, instances) in scene.shapes().iter().zip(scene.instance_counts()) {
        match shape {
            _ if instances == 0 => warn("unused", "a shape that no node shows is not written".into()),
            Shape::Cage(cage) => {
                let first = cage.data.subsets.first().and_then(group);
                if let Some(other) = cage.data.subsets.iter().filter_map(group).find(|&name| Some(name) != first) {
                    warn("group", format!("the group {} is not written, since a mesh has one name", quoted(other)));
                }
                if cage.normals().is_empty() && !cage.hard_edges().is_empty() {
                    warn("smoothing", "smoothing groups are not written".into());
                }
            }
            Shape::Splines(splines) => {
                let mut points =
                    splines.iter().map(Spline::form).filter(|form| !form.is_surface()).flat_map(|form| &form.points);
                if points.any(|point| point.uv.is_some() || point.colour.is_some()) {
                    warn("spline", "the UVs and colours of curves' control points are not written".into());
                }
            }
        }
    }
}
