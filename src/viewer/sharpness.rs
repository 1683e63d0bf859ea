//! What the sharpness keys and sliders act on. They always do something visible, or say why not.

use super::edit::{CageEdge, Edit};
use super::session::Session;
use crate::geometry::{Cage, Edge};

impl Session {
    fn edges(&self, of_cage: impl Fn(&Cage) -> Vec<Edge>) -> Vec<CageEdge> {
        let cages = self.document.model().cages.iter().enumerate();
        cages.flat_map(|(index, cage)| of_cage(cage).into_iter().map(move |edge| (index, edge))).collect()
    }

    fn crease(&self, (cage, edge): CageEdge) -> Option<f32> {
        self.document.model().cages[cage].crease(edge)
    }

    /// The highest sharpness among the things that the slider would set, and what those are.
    pub fn sharpness(&self) -> (f32, String) {
        let creases = self.edges(Cage::crease_edges);
        let highest = creases.iter().filter_map(|&edge| self.crease(edge)).fold(0.0, f32::max);
        match creases.len() {
            0 => (0.0, format!("edges that bend by more than {:.0}°", self.crease_angle)),
            1 => (highest, "the one crease".into()),
            count => (highest, format!("all {count} creases")),
        }
    }

    /// Changes every crease, or where there is none, the edges that bend by more than the crease angle.
    pub fn sharpen(&mut self, new_sharpness: impl Fn(f32) -> f32) {
        if self.document.model().cages.is_empty() {
            return self.note("Sharpness belongs to subdivision cages, and this model has none.");
        }
        if !self.document.model().cages.iter().any(|cage| cage.scheme().has_creases()) {
            return self.note("This scheme has no creases. Choose catmull-clark or loop.");
        }
        let mut edges = self.edges(Cage::crease_edges);
        if edges.is_empty() {
            edges = self.edges(|cage| cage.edges_bent_beyond(self.crease_angle));
            if edges.is_empty() {
                return self
                    .note(format!("No edge bends by more than {:.0}°. Lower the crease angle.", self.crease_angle));
            }
            if new_sharpness(0.0) <= 0.0 {
                return self.note("There are no creases to soften.");
            }
            self.note(format!("Creased the {} edges that bend by more than {:.0}°.", edges.len(), self.crease_angle));
            self.angle_creases.clone_from(&edges);
        }
        let changes = edges.iter().map(|&edge| (edge, Some(new_sharpness(self.crease(edge).unwrap_or(0.0)))));
        if !self.edit(&Edit::Creases(changes.collect())) {
            self.note(format!("Sharpness is already {}; it runs from 0 to 10.", self.sharpness().0));
        }
    }

    pub fn set_crease_angle(&mut self, degrees: f64) {
        self.crease_angle = degrees;
        let Some(sharpness) = self.angle_creases.iter().find_map(|&edge| self.crease(edge)) else { return };
        let mut bent = self.edges(|cage| cage.edges_bent_beyond(degrees));
        bent.retain(|edge| self.crease(*edge).is_none() || self.angle_creases.binary_search(edge).is_ok());
        let old = self.angle_creases.iter().map(|&edge| (edge, None));
        self.edit(&Edit::Creases(old.chain(bent.iter().map(|&edge| (edge, Some(sharpness)))).collect()));
        self.angle_creases = bent;
    }
}
