//! Moves a spline to another frame, or turns it over.

use glam::{DAffine3, Vec3Swizzles};

use super::{FreeForm, Spline};
use crate::Result;

impl FreeForm {
    /// Under a mirror a surface is turned over, so that its normal stays on the same side of it.
    pub fn transformed(&self, transform: DAffine3) -> Result<Self> {
        // Coefficients are not points, and must not be translated.
        let has_points = self.axes.iter().all(|axis| axis.basis.has_points_in_space());
        let mut form = if has_points { self.clone() } else { self.as_nurbs()? };
        for point in &mut form.points {
            point.position = transform.transform_point3(point.position);
        }
        if form.is_surface() && transform.matrix3.determinant() < 0.0 { form.turned_over() } else { Ok(form) }
    }

    /// The same surface with u and v exchanged, which reverses its normal.
    pub fn turned_over(mut self) -> Result<Self> {
        let width = self.width();
        self.points = (0..width).flat_map(|column| self.points.iter().skip(column).step_by(width).copied()).collect();
        self.axes.reverse();
        let loops = self.regions.iter_mut().flat_map(|region| region.outer.iter_mut().chain(&mut region.holes));
        for trim in loops.flatten() {
            let mut curve = trim.curve.form().clone();
            curve.points.iter_mut().for_each(|point| point.position = point.position.yxz());
            trim.curve = Spline::new(curve)?;
        }
        Ok(self)
    }
}
