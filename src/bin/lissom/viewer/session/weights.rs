//! What the weight slider shows and changes.

use lissom::Element;

use super::Session;
use crate::viewer::edit::Edit;

/// Those of the selected control points that can have one.
pub(in crate::viewer) struct Weights {
    all: Vec<(Element, f64)>,
}

impl Weights {
    /// None with no such point.
    pub fn mean(&self) -> Option<f64> {
        let sum = self.all.iter().map(|(_, weight)| *weight).reduce(|a, b| a + b)?;
        Some(if self.is_mixed() { sum / self.all.len() as f64 } else { self.all[0].1 })
    }

    pub fn is_mixed(&self) -> bool {
        self.all.iter().any(|(_, weight)| *weight != self.all[0].1)
    }
}

impl Session {
    pub fn weights(&self) -> &Weights {
        self.derived.weights.get_or_init(|| {
            let weight_of = |handle| {
                let Element::Point(shape, spline, index) = handle else { return None };
                let spline = self.spline((shape, spline)).filter(|spline| spline.takes_weights())?;
                Some((handle, spline.control_points().get(index)?.weight))
            };
            let handles = if self.selection.is_empty() { Vec::new() } else { self.handles() };
            Weights { all: handles.into_iter().filter_map(weight_of).collect() }
        })
    }

    pub(super) fn weigh(&mut self, new_weight: impl Fn(f64) -> f64) {
        let weights = self.weights().all.iter().map(|&(point, weight)| (point, new_weight(weight))).collect();
        self.edit(&Edit::Weigh(weights));
    }

    /// Weights that differ keep their proportions, so a circle stays one.
    pub(super) fn slide_weight(&mut self, mean: f64) {
        self.rewind_slider();
        self.slides_in_proportion = self.weights().is_mixed();
        match self.weights().mean().filter(|&before| self.slides_in_proportion && before != 0.0) {
            Some(before) => self.weigh(|weight| weight * mean / before),
            None => self.weigh(|_| mean),
        }
    }
}
