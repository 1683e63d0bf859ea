//! The spline that the panel plots, and the place on it that is being looked at.

use glam::DVec3;

use super::session::Session;
use crate::geometry::free_form::FreeForm;
use crate::picking::Item;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Study {
    pub spline: usize,
    pub axis: usize,
    /// The parameter, as a share of the domain.
    pub share: f64,
    pub shows_construction: bool,
}

impl Default for Study {
    fn default() -> Self {
        Self { spline: 0, axis: 0, share: 0.4, shows_construction: false }
    }
}

/// The studied spline as a NURBS.
pub(super) struct Subject {
    pub form: FreeForm,
    pub axis: usize,
    pub t: f64,
    /// Its first selected control point.
    pub point: Option<usize>,
}

impl Session {
    /// None with no spline, or with a polyline.
    pub fn subject(&self) -> Option<Subject> {
        let form = self.document.model().splines.all().get(self.study.spline)?.form().as_nurbs().ok()?;
        let axis = self.study.axis.min(form.axes.len() - 1);
        let [start, end] = form.knots(axis)?.domain();
        let point = self.selection.iter().find_map(|&item| match item {
            Item::Point(spline, index) if spline == self.study.spline => Some(index),
            _ => None,
        });
        Some(Subject { form, axis, t: start + self.study.share * (end - start), point })
    }

    pub fn construction(&self) -> Vec<Vec<DVec3>> {
        let subject = self.study.shows_construction.then(|| self.subject()).flatten();
        subject.map_or(Vec::new(), |Subject { form, axis, t, point }| {
            form.construction(axis, t, point.unwrap_or(form.points.len() / 2))
        })
    }
}
