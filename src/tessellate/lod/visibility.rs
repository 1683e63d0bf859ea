//! Which instances are drawn, and how a view looks from each shape's unit space.
//!
//! Instances share one tessellation. Its lines suit the one that looms largest, patch by patch, and are nowhere too
//! coarse for the next largest.

use std::ops::Range;

use glam::{DAffine3, DMat4, DVec3, DVec4};

use crate::shaders::tessellate::lod::sights::ShapeView;
use crate::tessellate::patches::frames::{Frames, largest_scale};
use crate::view::View;

/// Butterfly, and splines with negative weights, reach a little outside their control points.
const OVERSHOOT: f64 = 1.25;

/// The instances that are drawn, one shape's after another's.
#[derive(Default)]
pub(crate) struct Drawn {
    pub world_from_unit: Vec<DAffine3>,
    /// The index of each among the scene's.
    pub instances: Vec<u32>,
    /// For each shape, its share of those.
    pub ranges: Vec<Range<u32>>,
}

impl Drawn {
    pub fn all(frames: &Frames) -> Self {
        let mut drawn = Self::default();
        frames.shapes().for_each(|shape| drawn.add_shape(frames, shape, 0..frames.count(shape)));
        drawn
    }

    /// `chosen` count among the shape's own instances.
    fn add_shape(&mut self, frames: &Frames, shape: usize, chosen: impl IntoIterator<Item = usize>) {
        let first = self.world_from_unit.len() as u32;
        for index in chosen {
            self.world_from_unit.push(frames.world_from_unit(shape)[index]);
            self.instances.push(frames.instances(shape)[index]);
        }
        self.ranges.push(first..self.world_from_unit.len() as u32);
    }
}

/// A view, in the world's units.
struct Frustum {
    /// The four sides and the near plane, facing in.
    planes: [DVec4; 5],
    /// A point's w in clip space, which divides lengths on screen.
    depth: DVec4,
    /// Allowed errors to a unit of length where w is 1, and the w of the near plane.
    focal_length: f64,
    near: f64,
}

impl Frustum {
    fn new(view: &View, pixels: f64) -> Self {
        let clip_from_view = view.with_forward_depth();
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| (clip_from_view * view.view_from_model).row(row));
        Self {
            planes: [w + x, w - x, w + y, w - y, z].map(with_unit_normal),
            depth: w,
            focal_length: clip_from_view.y_axis.y.abs() * f64::from(view.size[1]) / (2.0 * pixels),
            near: 1.0 / (clip_from_view.inverse() * DVec4::W).w,
        }
    }

    /// The most allowed errors that a unit of an instance's length spans, if any of its sphere is in sight.
    fn magnification(&self, world_from_unit: DAffine3, centre: DVec3, radius: f64) -> Option<f64> {
        let scale = largest_scale(world_from_unit.matrix3);
        let (centre, radius) = (world_from_unit.transform_point3(centre).extend(1.0), OVERSHOOT * radius * scale);
        let w = self.depth.dot(centre);
        // Where the eye is in the sphere, the surface is not taken to touch it.
        let nearest = (w - radius / OVERSHOOT * self.depth.truncate().length()).max(w / 4.0).max(self.near);
        self.planes.iter().all(|plane| plane.dot(centre) > -radius).then(|| scale * self.focal_length / nearest)
    }

    fn seen_from(&self, world_from_unit: DAffine3) -> ShapeView {
        let in_unit_space = |plane: DVec4| DMat4::from(world_from_unit).transpose() * plane;
        let scale = largest_scale(world_from_unit.matrix3).max(f64::MIN_POSITIVE);
        // Clip space may be scaled at will. This makes w count in the shape's own units, which fit f32.
        let unit_of_w = (self.depth.truncate().length() * scale).max(0.0);
        let unit_of_w = if unit_of_w > 0.0 { unit_of_w } else { 1.0 };
        ShapeView {
            planes: self.planes.map(|plane| with_unit_normal(in_unit_space(plane)).as_vec4()),
            depth: (in_unit_space(self.depth) / unit_of_w).as_vec4(),
            focal_length: (self.focal_length * scale / unit_of_w) as f32,
            near: (self.near / unit_of_w) as f32,
            least_magnification: 0.0,
            instances: 1,
        }
    }
}

fn with_unit_normal(plane: DVec4) -> DVec4 {
    plane / plane.truncate().length().max(f64::MIN_POSITIVE)
}

/// The instances that `view` can see, and the view from each shape. A shape's only instance is always drawn, since its
/// patches are culled one by one.
pub(super) fn in_view(frames: &Frames, view: &View, pixels: f64) -> (Drawn, Vec<ShapeView>) {
    let frustum = Frustum::new(view, pixels);
    let (mut drawn, mut views) = (Drawn::default(), Vec::with_capacity(frames.shapes().len()));
    for shape in frames.shapes() {
        let instances = frames.world_from_unit(shape);
        if let &[only] = instances {
            drawn.add_shape(frames, shape, [0]);
            views.push(frustum.seen_from(only));
            continue;
        }
        let (centre, radius) = (frames.bounds(shape).centre(), frames.bounds(shape).diagonal() / 2.0);
        let in_sight = |index: usize| Some((frustum.magnification(instances[index], centre, radius)?, index));
        let mut seen: Vec<(f64, usize)> = (0..instances.len()).filter_map(in_sight).collect();
        // Drawing the nearest first also spares the shading of what they hide.
        seen.sort_by(|a, b| b.0.total_cmp(&a.0));
        let largest = seen.first().map(|seen| instances[seen.1]).or(instances.first().copied());
        views.push(ShapeView {
            least_magnification: seen.get(1).map_or(0.0, |next| next.0 as f32),
            instances: seen.len() as u32,
            ..frustum.seen_from(largest.unwrap_or_default())
        });
        drawn.add_shape(frames, shape, seen.into_iter().map(|(_, index)| index));
    }
    (drawn, views)
}

/// The most allowed errors that a unit of a shape's length spans on any instance in sight.
pub(super) fn magnification(frames: &Frames, shape: usize, view: &View, pixels: f64) -> f64 {
    let (frustum, bounds) = (Frustum::new(view, pixels), frames.bounds(shape));
    let of_instance = |&instance| frustum.magnification(instance, bounds.centre(), bounds.diagonal() / 2.0);
    frames.world_from_unit(shape).iter().filter_map(of_instance).fold(0.0, f64::max)
}
