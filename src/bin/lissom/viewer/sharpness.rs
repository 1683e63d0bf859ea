//! What the sharpness keys and sliders act on. They always do something visible, or say why not.

use super::edit::{CageEdge, Edit};
use super::session::Session;
use crate::INFINITELY_SHARP;
use crate::geometry::{Cage, EdgeKind, Vertex};
use crate::picking::Item;

impl Session {
    fn edges(&self, of_cage: impl Fn(&Cage) -> Vec<[u32; 2]>) -> Vec<CageEdge> {
        let cages = self.document.model().cages.iter().enumerate();
        let find = |cage: &Cage, [from, to]: [u32; 2]| cage.topology.find_edge(Vertex(from), Vertex(to));
        cages
            .flat_map(|(index, cage)| {
                of_cage(cage).into_iter().filter_map(move |ends| Some((index, find(cage, ends)?)))
            })
            .collect()
    }

    fn crease(&self, (cage, edge): CageEdge) -> Option<f32> {
        self.document.model().cages[cage].crease(edge)
    }

    fn corner(&self, (cage, vertex): (usize, Vertex)) -> f32 {
        self.document.model().cages[cage].corner(vertex)
    }

    /// The selected edges, with those round selected faces, and the selected vertices.
    fn selected(&self) -> (Vec<CageEdge>, Vec<(usize, Vertex)>) {
        let (mut edges, mut corners) = (Vec::new(), Vec::new());
        for &item in &self.selection {
            match item {
                Item::Edge(cage, edge) => edges.push((cage, edge)),
                Item::Vertex(cage, vertex) => corners.push((cage, vertex)),
                Item::Face(cage, face) => {
                    let topology = &self.document.model().cages[cage].topology;
                    edges.extend(topology.halfedges(face).map(|corner| (cage, topology.edge(corner))));
                }
                Item::Point(..) => {}
            }
        }
        edges.sort_unstable();
        edges.dedup();
        (edges, corners)
    }

    /// The mean sharpness of the things that the slider would set, and what those are.
    pub fn sharpness(&self) -> (f32, String) {
        let (mut edges, corners) = self.selected();
        let subject = match (edges.len(), corners.len()) {
            (0, 0) => {
                edges = self.edges(|cage| cage.creases().map(|(ends, _)| ends).collect());
                match edges.len() {
                    0 => format!("edges that bend by more than {:.0}°", self.crease_angle),
                    1 => "the one crease".into(),
                    count => format!("all {count} creases"),
                }
            }
            (1, 0) => "the selected edge".into(),
            (0, 1) => "the selected corner".into(),
            (count, 0) => format!("{count} selected edges"),
            (0, count) => format!("{count} selected corners"),
            _ => "the selected edges and corners".into(),
        };
        let of_edges = edges.iter().map(|&edge| self.crease(edge).unwrap_or(0.0));
        let all: Vec<f32> = of_edges.chain(corners.iter().map(|&corner| self.corner(corner))).collect();
        let [least, most] = [f32::min, f32::max].map(|pick| all.iter().copied().reduce(pick).unwrap_or(0.0));
        if least == most {
            return (most, subject);
        }
        let mean = all.iter().copied().map(f64::from).sum::<f64>() / all.len() as f64;
        (mean as f32, format!("{subject}, on average; they run from {least} to {most}"))
    }

    /// Whether the crease angle decides what the sharpness slider acts on.
    pub fn sharpness_follows_angle(&self) -> bool {
        self.selection.is_empty()
            && (!self.angle_creases.is_empty()
                || self.document.model().cages.iter().all(|cage| cage.creases().next().is_none()))
    }

    /// Changes the selection; with none, every crease; and with no creases, the edges that bend beyond the angle.
    pub fn sharpen(&mut self, new_sharpness: impl Fn(f32) -> f32) {
        let cages = &self.document.model().cages;
        if cages.is_empty() {
            return self.note("Sharpness belongs to subdivision cages, and this model has none.");
        }
        if !cages.iter().any(|cage| cage.scheme().has_creases()) {
            return self.note("This scheme has no creases. Choose catmull-clark or loop.");
        }
        let (mut edges, corners) = self.selected();
        let is_selection = !edges.is_empty() || !corners.is_empty();
        if is_selection
            && corners.is_empty()
            && edges.iter().all(|&(cage, edge)| cages[cage].topology.edge_kind(edge) != EdgeKind::Interior)
        {
            self.note("A border is infinitely sharp, whatever its tag says.");
        }
        if !is_selection {
            edges = self.edges(|cage| cage.creases().map(|(ends, _)| ends).collect());
        }
        if !is_selection && edges.is_empty() {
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
        // Creases that are all turned down to 0 stay creases, so that they can be turned up again. Selected ones go.
        let of_edge =
            |edge| Some(new_sharpness(self.crease(edge).unwrap_or(0.0))).filter(|&new| new > 0.0 || !is_selection);
        let edit = Edit::Sharpness {
            edges: edges.iter().map(|&edge| (edge, of_edge(edge))).collect(),
            corners: corners.iter().map(|&corner| (corner, new_sharpness(self.corner(corner)))).collect(),
        };
        if !self.edit(&edit) {
            self.note(format!("Sharpness is already {}; it runs from 0 to 10.", self.sharpness().0));
        }
    }

    pub fn set_crease_angle(&mut self, degrees: f64) {
        self.crease_angle = degrees;
        let Some(sharpness) = self.angle_creases.iter().find_map(|&edge| self.crease(edge)) else { return };
        let mut bent = self.edges(|cage| cage.edges_bent_beyond(degrees));
        bent.retain(|edge| self.crease(*edge).is_none() || self.angle_creases.binary_search(edge).is_ok());
        let old = self.angle_creases.iter().map(|&edge| (edge, None));
        self.edit(&Edit::creases(old.chain(bent.iter().map(|&edge| (edge, Some(sharpness))))));
        self.angle_creases = bent;
    }

    /// Makes sharp creases of the file's hard edges, or else of those that bend beyond the angle, and selects them.
    pub fn add_creases(&mut self, from_hard_edges: bool) {
        let mut edges = self
            .edges(|cage| if from_hard_edges { cage.hard_edges() } else { cage.edges_bent_beyond(self.crease_angle) });
        edges.retain(|&edge| self.crease(edge).is_none());
        if self.edit(&Edit::creases(edges.iter().map(|&edge| (edge, Some(INFINITELY_SHARP))))) {
            self.select(edges.iter().map(|&(cage, edge)| Item::Edge(cage, edge)).collect(), false);
        } else {
            self.note(if from_hard_edges {
                "The file has no hard edge that is not a crease."
            } else {
                "No other edge bends that far."
            });
        }
    }
}
