//! Edits of one spline among several. Each is made whole or not at all, and keeps trims, UVs, colours and material.

use glam::DVec3;

use super::Splines;
use super::free_form::{ControlPoint, FreeForm, Spline};
use super::spline::{Direction, Refinement};
use crate::Result;
use crate::error::bail;

impl Splines {
    /// Gives new places to some of a spline's [control points](Spline::control_points), by their indices.
    ///
    /// # Errors
    /// If there is no such spline or point, or the shape would not be finite.
    pub fn move_points(&mut self, spline: usize, places: impl IntoIterator<Item = (usize, DVec3)>) -> Result<()> {
        self.edit(spline, |old| {
            let mut form = old.form().clone();
            for (index, place) in places {
                point_mut(&mut form, index)?.position = place;
            }
            Ok(form)
        })
    }

    /// Gives new weights to some of a spline's control points, by their indices.
    ///
    /// # Errors
    /// If there is no such spline or point, the spline [takes no weights](Spline::takes_weights), or its denominator
    /// would reach zero.
    pub fn set_weights(&mut self, spline: usize, weights: impl IntoIterator<Item = (usize, f64)>) -> Result<()> {
        self.edit(spline, |old| {
            let mut form = old.form().clone();
            if !form.is_rational && !old.takes_weights() {
                bail!("only a B-spline or a Bézier takes weights");
            }
            for (index, weight) in weights {
                if !weight.is_finite() {
                    bail!("the weight {weight} is not finite");
                }
                point_mut(&mut form, index)?.weight = weight;
                form.is_rational |= weight != 1.0;
            }
            Ok(form)
        })
    }

    /// Inserts a knot, which keeps the shape. As with every edit of knots, the spline becomes a NURBS, and a curve has
    /// only u.
    ///
    /// # Errors
    /// If there is no such spline or direction, it is a polyline, or as for
    /// [`Curve::insert_knot`](crate::spline::Curve::insert_knot).
    pub fn insert_knot(&mut self, spline: usize, direction: Direction, t: f64) -> Result<()> {
        self.edit(spline, |old| old.form().refined_by(direction as usize, |knots| Refinement::inserting(knots, t)))
    }

    /// Moves the knot at `index` towards `t`. It stops at its neighbours, and just short of any that it would tear the
    /// spline by joining.
    ///
    /// # Errors
    /// If there is no such spline or direction, it is a polyline, or that knot is not inside the domain.
    pub fn move_knot(&mut self, spline: usize, direction: Direction, index: usize, t: f64) -> Result<()> {
        self.edit(spline, |old| old.form().with_knot(direction as usize, index, t))
    }

    /// Raises the degree by one, which keeps the shape.
    ///
    /// # Errors
    /// If there is no such spline or direction, it is a polyline, or the degree would pass
    /// [`MAX_DEGREE`](crate::limits::MAX_DEGREE).
    pub fn elevate_degree(&mut self, spline: usize, direction: Direction) -> Result<()> {
        self.edit(spline, |old| old.form().refined_by(direction as usize, Refinement::elevating))
    }

    fn edit(&mut self, index: usize, edited: impl FnOnce(&Spline) -> Result<FreeForm>) -> Result<()> {
        let Some(old) = self.get(index) else { bail!("there is no spline at index {index}: there are {}", self.len()) };
        self.set(index, Spline::new(edited(old)?)?);
        Ok(())
    }
}

fn point_mut(form: &mut FreeForm, index: usize) -> Result<&mut ControlPoint> {
    let count = form.points.len();
    let Some(point) = form.points.get_mut(index) else {
        bail!("there is no control point at index {index}: there are {count}");
    };
    Ok(point)
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::spline::{Curve, Surface};
    use crate::tests::parse;

    fn holed_sheet() -> (Splines, Surface, Curve) {
        let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE];
        let sheet = Surface::bezier([1, 1], &corners).unwrap();
        let hole = Curve::circle(dvec3(0.5, 0.5, 0.0), DVec3::Z, 0.25).unwrap();
        let mut splines = Splines::default();
        splines.add_surface(&sheet, &[], &[std::slice::from_ref(&hole)]).unwrap();
        (splines, sheet, hole)
    }

    #[test]
    fn a_surface_reads_back_as_it_was_added_and_keeps_its_shape_and_trims_when_refined() {
        let (mut splines, sheet, hole) = holed_sheet();
        assert_eq!(splines.get(0).unwrap().to_surface().unwrap(), sheet);
        splines.elevate_degree(0, Direction::V).unwrap();
        splines.insert_knot(0, Direction::U, 0.3).unwrap();
        let spline = splines.get(0).unwrap();
        assert_eq!((spline.control_points().len(), spline.range(Direction::V)), (9, Some([0.0, 1.0])));
        assert!(spline.to_surface().unwrap().point(0.2, 0.7).distance(sheet.point(0.2, 0.7)) < 1e-12);
        let [trim] = &spline.trims().unwrap()[..] else { panic!("one part is kept") };
        assert_eq!((trim.outer.len(), trim.holes[0][0].knots()), (0, hole.knots()));
        assert!(trim.holes[0][0].point(0.4).distance(hole.point(0.4)) < 1e-12);
    }

    #[test]
    fn another_basis_reads_back_as_a_nurbs_and_a_backward_trim_in_its_own_direction() {
        let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\ncstype taylor\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n\
            vp 0.2 0.2\nvp 0.8 0.2\nvp 0.5 0.8\ncstype bezier\ndeg 1\ncurv2 1 2 3 1\nparm u 0 1 2 3\nend\n\
            deg 1 1\nsurf 0 1 0 1 1 2 3 4\nparm u 0 1\nparm v 0 1\ntrim 3 0 1\nend\n";
        let splines = parse(text).unwrap().splines;
        let [parabola, sheet] = [0, 1].map(|index| splines.get(index).unwrap());
        assert!(parabola.to_curve().unwrap().point(0.5).distance(dvec3(0.5, 0.25, 0.0)) < 1e-12);
        assert!(parabola.to_surface().is_err() && sheet.to_curve().is_err());
        let starts: Vec<f64> = sheet.trims().unwrap()[0].outer.iter().map(|arc| arc.point(0.0).x).collect();
        assert_eq!(starts, [0.2, 0.5, 0.8]);
    }

    #[test]
    fn an_edit_that_is_refused_changes_nothing() {
        let (before, ..) = holed_sheet();
        let mut splines = before.clone();
        assert!(splines.move_points(0, [(0, DVec3::Z), (4, DVec3::Z)]).is_err());
        assert!(splines.move_points(0, [(0, DVec3::NAN)]).is_err());
        assert!(splines.move_points(1, []).is_err());
        assert!(splines.set_weights(0, [(0, -1.0)]).is_err() && splines.set_weights(0, [(0, f64::NAN)]).is_err());
        assert!(splines.insert_knot(0, Direction::U, f64::NAN).is_err());
        assert!(splines.move_knot(0, Direction::U, 9, 0.5).is_err());
        assert_eq!(splines, before);
    }
}
