//! What the sharpness keys and sliders act on. They always do something visible, or say why not.

use lissom::{Cage, Element, INFINITELY_SHARP, Scheme};

use super::Session;
use super::selection::{edge_element, sides_of};
use crate::settings::{LOOSE_FACES, with_commas};
use crate::viewer::edit::{CageEdge, CagePart, Edit, cage_edge};

/// What the sharpness slider shows.
pub(in crate::viewer) struct Sharpness {
    /// The mean of the things that it would set.
    pub value: f32,
    /// What those are.
    pub subject: String,
    pub is_mixed: bool,
}

impl Session {
    /// Ascending.
    fn edges(&self, of_cage: impl Fn(&Cage) -> Vec<[u32; 2]>) -> Vec<CageEdge> {
        let of_shape = |(shape, cage)| of_cage(cage).into_iter().map(move |ends| cage_edge(shape, ends));
        let mut edges: Vec<CageEdge> = self.cages().flat_map(of_shape).collect();
        edges.sort_unstable();
        edges
    }

    fn creases(&self) -> Vec<CageEdge> {
        self.edges(|cage| cage.creases().map(|(ends, _)| ends).collect())
    }

    fn crease(&self, (shape, [from, to]): CageEdge) -> Option<f32> {
        self.cage(shape)?.crease_between(from, to)
    }

    fn corner(&self, (shape, vertex): CagePart) -> f32 {
        self.cage(shape).map_or(0.0, |cage| cage.corner_at(vertex))
    }

    /// Whether just one face has this edge.
    fn is_border(&self, edge @ (shape, [from, _]): CageEdge) -> bool {
        let Some(cage) = self.cage(shape) else { return false };
        cage.faces_around(from).flat_map(|face| sides_of(shape, cage, face)).filter(|&side| side == edge).count() == 1
    }

    /// The selected edges, with those round selected faces, and the selected vertices.
    fn selected(&self) -> (Vec<CageEdge>, Vec<CagePart>) {
        let (mut edges, mut corners) = (Vec::new(), Vec::new());
        for &element in &self.selection {
            match (element, self.cage(element.shape())) {
                (Element::Edge(shape, ends), _) => edges.push((shape, ends)),
                (Element::Vertex(shape, vertex), _) => corners.push((shape, vertex)),
                (Element::Face(shape, face), Some(cage)) => edges.extend(sides_of(shape, cage, face)),
                _ => {}
            }
        }
        edges.sort_unstable();
        edges.dedup();
        (edges, corners)
    }

    pub fn sharpness(&self) -> &Sharpness {
        self.derived.sharpness.get_or_init(|| self.measure_sharpness())
    }

    fn measure_sharpness(&self) -> Sharpness {
        let (mut edges, corners) = self.selected();
        let counted = |count: usize| with_commas(count as u64);
        let mut subject = match (edges.len(), corners.len()) {
            (0, 0) => {
                edges = self.creases();
                match edges.len() {
                    0 => format!("edges that bend by more than {:.0}°", self.crease_angle),
                    1 => "the one crease".into(),
                    count => format!("all {} creases", counted(count)),
                }
            }
            (1, 0) => "the selected edge".into(),
            (0, 1) => "the selected corner".into(),
            (count, 0) => format!("{} selected edges", counted(count)),
            (0, count) => format!("{} selected corners", counted(count)),
            _ => "the selected edges and corners".into(),
        };
        let of_edges = edges.iter().map(|&edge| self.crease(edge).unwrap_or(0.0));
        let all: Vec<f32> = of_edges.chain(corners.iter().map(|&corner| self.corner(corner))).collect();
        let [least, most] = [f32::min, f32::max].map(|pick| all.iter().copied().reduce(pick).unwrap_or(0.0));
        let mut value = most;
        if least != most {
            value = (all.iter().copied().map(f64::from).sum::<f64>() / all.len() as f64) as f32;
            subject += &format!(", from {least:.1} to {most:.1}");
        }
        Sharpness { value, subject, is_mixed: least != most }
    }

    /// Values that differ keep their proportions.
    pub(super) fn slide_sharpness(&mut self, mean: f32) {
        self.rewind_slider();
        let Sharpness { value: before, is_mixed, .. } = *self.sharpness();
        self.slides_in_proportion = is_mixed;
        self.sharpen(|sharpness| if is_mixed { sharpness * mean / before } else { mean });
    }

    /// Changes the selection; with none, every crease; and with no creases, the edges that bend beyond the angle.
    pub(super) fn sharpen(&mut self, new_sharpness: impl Fn(f32) -> f32) {
        if !self.summary().has_cages() {
            return self.note("Sharpness belongs to subdivision cages, and this model has none.");
        }
        let (mut edges, corners) = self.selected();
        let is_selection = !edges.is_empty() || !corners.is_empty();
        let shows_creases = |shape: usize| self.cage(shape).is_some_and(|cage| cage.scheme().has_creases());
        let would_show = if is_selection {
            self.selection.iter().any(|element| shows_creases(element.shape()))
        } else {
            self.cages().any(|(shape, _)| shows_creases(shape))
        };
        if self.summary().is_plain() {
            return self.note("A plain mesh has no creases. Choose Catmull-Clark or Loop to make a cage of it.");
        }
        if !would_show {
            return self.note("This scheme has no creases. Choose Catmull-Clark or Loop.");
        }
        if is_selection && corners.is_empty() && edges.iter().all(|&edge| self.is_border(edge)) {
            self.note("A border is infinitely sharp, whatever its tag says.");
        }
        if !is_selection {
            edges = self.creases();
        }
        if !is_selection && edges.is_empty() {
            let angle = self.crease_angle;
            edges = self.edges(|cage| cage.edges_bent_beyond(angle));
            if edges.is_empty() {
                return self.note(format!("No edge bends by more than {angle:.0}°. Lower the crease angle."));
            }
            if new_sharpness(0.0) <= 0.0 {
                return self.note("There are no creases to soften.");
            }
            let count = with_commas(edges.len() as u64);
            self.note(format!("Creased the {count} edges that bend by more than {angle:.0}°."));
            self.angle_creases.clone_from(&edges);
        }
        // Creases that are all turned down to 0 stay creases, so that they can be turned up again. Selected ones go.
        let of_edge =
            |edge| Some(new_sharpness(self.crease(edge).unwrap_or(0.0))).filter(|&new| new > 0.0 || !is_selection);
        let edit = Edit::Sharpness {
            edges: edges.iter().map(|&edge| (edge, of_edge(edge))).collect(),
            corners: corners.iter().map(|&corner| (corner, new_sharpness(self.corner(corner)))).collect(),
        };
        if !self.edit(&edit) {
            self.note(format!("Sharpness is already {}; it runs from 0 to 10.", self.sharpness().value));
        }
    }

    pub(super) fn set_crease_angle(&mut self, degrees: f64) {
        self.crease_angle = degrees;
        self.forget_derived();
        let Some(sharpness) = self.angle_creases.iter().find_map(|&edge| self.crease(edge)) else { return };
        let mut bent = self.edges(|cage| cage.edges_bent_beyond(degrees));
        bent.retain(|edge| self.crease(*edge).is_none() || self.angle_creases.binary_search(edge).is_ok());
        let old = self.angle_creases.iter().map(|&edge| (edge, None));
        let edit = Edit::creases(old.chain(bent.iter().map(|&edge| (edge, Some(sharpness)))));
        self.angle_creases = bent;
        self.edit(&edit);
    }

    /// Makes sharp creases of the file's hard edges, or else of those that bend beyond the angle, and selects them.
    pub(super) fn add_creases(&mut self, from_hard_edges: bool) {
        let angle = self.crease_angle;
        let mut edges =
            self.edges(|cage| if from_hard_edges { cage.hard_edges() } else { cage.edges_bent_beyond(angle) });
        edges.retain(|&edge| self.crease(edge).is_none());
        if self.edit(&Edit::creases(edges.iter().map(|&edge| (edge, Some(INFINITELY_SHARP))))) {
            self.select(edges.into_iter().map(edge_element).collect(), false);
        } else if from_hard_edges {
            self.note("The file has no hard edge that is not a crease.");
        } else {
            self.note("No other edge bends that far.");
        }
    }

    /// Whether the file's hard edges are being smoothed away, with no crease to say that the user has thought of it.
    pub fn loses_hard_edges(&self) -> bool {
        let is_smoothed = |(_, cage): (usize, &Cage)| cage.scheme().has_creases() && cage.creases().next().is_none();
        self.document.marks_hard_edges && self.cages().all(is_smoothed)
    }

    pub(super) fn keep_hard_edges(&mut self) {
        let edges = self.edges(Cage::hard_edges);
        if self.edit(&Edit::creases(edges.iter().map(|&edge| (edge, Some(INFINITELY_SHARP))))) {
            self.note(format!("Creased the file's {} hard edges.", with_commas(edges.len() as u64)));
        }
    }

    /// Says what the scheme that has just been chosen cannot do with this model.
    pub(super) fn explain_scheme(&mut self) {
        let notes_on = |(_, cage): (usize, &Cage)| {
            let mut notes = cage.scheme_notes();
            if cage.scheme() != Scheme::None && cage.has_loose_faces() {
                notes.push(LOOSE_FACES.into());
            }
            notes
        };
        let notes = self.cages().map(notes_on).find(|notes| !notes.is_empty());
        notes.into_iter().for_each(|notes| self.note(notes.join("; ")));
    }
}
