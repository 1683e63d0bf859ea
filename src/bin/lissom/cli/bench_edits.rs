//! The edits that `lissom bench` times. Each changes a shape once, however many instances it has.

use std::collections::HashSet;

use glam::DVec3;
use lissom::spline::Direction;
use lissom::{Cage, INFINITELY_SHARP, Result, Scene, Scheme, Shape, Splines};

/// How far a point moves, as a share of the size of what it belongs to.
const NUDGE: f64 = 1e-3;

/// Every point moved and every semi-sharp crease softened, each a little, so that nothing can be kept.
pub(super) fn with_everything_changed(scene: &Scene) -> Result<Scene> {
    let mut changed = scene.clone();
    for (shape, original) in changed.shapes_mut().iter_mut().zip(scene.shapes()) {
        match (shape, original) {
            (Shape::Cage(cage), Shape::Cage(original)) => {
                let shift = nudge(original.points().iter().copied());
                cage.set_points(original.points().iter().map(|&point| point + shift))?;
                for ([from, to], sharpness) in original.creases().filter(|crease| crease.1 < INFINITELY_SHARP) {
                    cage.set_crease(from, to, 0.99 * sharpness)?;
                }
            }
            (Shape::Splines(splines), Shape::Splines(original)) => {
                for (index, spline) in original.iter().enumerate() {
                    // Scaling is right in every basis, even one whose control points are derivatives.
                    let places = spline.control_points().iter().map(|point| point.position * (1.0 + NUDGE));
                    splines.move_points(index, places.enumerate())?;
                }
            }
            _ => {}
        }
    }
    Ok(changed)
}

/// One edit in the middle of the first cage, or else of the first spline.
pub(super) fn with_one_edit(scene: &Scene) -> Result<Scene> {
    let mut changed = scene.clone();
    if scene.cages().next().is_some() {
        changed.cages_mut().take(1).try_for_each(edit_cage)?;
    } else {
        changed
            .shapes_mut()
            .iter_mut()
            .filter_map(Shape::splines_mut)
            .take(1)
            .try_for_each(|splines| edit_splines(splines, 1.0))?;
    }
    Ok(changed)
}

/// Gives every crease a sharpness, and moves a point of the first spline as many nudges.
pub(super) fn dragged(scene: &mut Scene, sharpness: f64) -> Result<()> {
    for cage in scene.cages_mut() {
        let creases: Vec<_> = cage.creases().collect();
        creases.into_iter().try_for_each(|([from, to], _)| cage.set_crease(from, to, sharpness as f32))?;
    }
    let mut splines = scene.shapes_mut().iter_mut().filter_map(Shape::splines_mut);
    splines.next().map_or(Ok(()), |splines| edit_splines(splines, sharpness))
}

/// Gives an inner edge a new sharpness. A plain mesh has no use for one, so a point of it is moved.
fn edit_cage(cage: &mut Cage) -> Result<()> {
    if cage.scheme() == Scheme::None {
        let Some(&[vertex, ..]) = cage.face(cage.face_count() as u32 / 2) else { return Ok(()) };
        return cage.set_point(vertex, cage.points()[vertex as usize] + nudge(cage.points().iter().copied()));
    }
    let sides = cage.faces().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
    let sides: HashSet<[u32; 2]> = sides.map(|(&from, &to)| [from, to]).collect();
    let inner: Vec<[u32; 2]> =
        cage.edges().filter(|&[a, b]| sides.contains(&[a, b]) && sides.contains(&[b, a])).collect();
    let Some([from, to]) = inner.get(inner.len() / 2).copied().or(cage.edges().next()) else { return Ok(()) };
    cage.set_crease(from, to, if cage.crease_between(from, to) == Some(2.5) { 1.5 } else { 2.5 })
}

/// Moves one point by some nudges.
fn edit_splines(splines: &mut Splines, nudges: f64) -> Result<()> {
    let Some(spline) = splines.get(0) else { return Ok(()) };
    let points = spline.control_points();
    // A point on the boundary would part the surface from its neighbours, which is another job than moving it.
    let width = spline.to_surface().map_or(points.len(), |surface| surface.knots(Direction::U).point_count());
    let middle = (points.len() / width / 2 * width + width / 2).min(points.len() - 1);
    let place = points[middle].position + nudges * nudge(points.iter().map(|point| point.position));
    splines.move_points(0, [(middle, place)])
}

/// A small step along the diagonal of the box round some points.
fn nudge(points: impl Iterator<Item = DVec3>) -> DVec3 {
    let boxes = points.map(|point| [point, point]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    DVec3::splat(boxes.map_or(0.0, |[low, high]| NUDGE * low.distance(high)))
}
