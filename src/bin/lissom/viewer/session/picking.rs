//! What a click or a box takes from the picture.

use lissom::glam::DVec2;
use lissom::{Element, Pick, Picker, Scheme};

use super::Session;
use crate::viewer::action::{Action, Query};
use crate::viewer::edit::cage_edge;

impl Session {
    /// CAD faces and plain meshes are picked as whole parts, unless their points are on show.
    fn offers(&self, element: Element) -> bool {
        let is_for_shaping = self.document.scene().shapes().get(element.shape()).is_some_and(|shape| {
            shape.cage().is_some_and(|cage| cage.scheme() != Scheme::None)
                || shape.splines().is_some_and(|splines| !splines.has_cad_faces())
        });
        is_for_shaping || self.shows_cage()
    }

    pub fn element_at(&self, picker: &Picker, pixel: DVec2, reach: f64) -> Option<Pick> {
        let pick = if self.style.x_ray { picker.at_through(pixel, reach) } else { picker.at(pixel, reach) };
        pick.filter(|pick| self.offers(pick.element))
    }

    pub fn answer(&self, query: Query, picker: &Picker) -> Option<Action> {
        match query {
            Query::Click { pixel, reach, takes_loop, adds } => match self.element_at(picker, pixel, reach) {
                Some(Pick { element: Element::Edge(shape, [from, to]), instance }) if takes_loop => {
                    let edges = self.cage(shape)?.edge_loop(from, to).into_iter();
                    let elements = edges.map(|ends| Element::Edge(shape, cage_edge(shape, ends).1));
                    Some(Action::Select { picks: elements.map(|element| Pick { element, instance }).collect(), adds })
                }
                Some(pick) => Some(Action::Select { picks: vec![pick], adds }),
                None => Some(Action::SelectPart { node: picker.instance_at(pixel).map(|it| it.node), adds }),
            },
            Query::Box { corners, takes_vertices, adds } => {
                let inside = if self.style.x_ray { Picker::inside_through } else { Picker::inside };
                let mut picks = inside(picker, corners, takes_vertices);
                picks.retain(|pick| self.offers(pick.element));
                Some(Action::Select { picks, adds })
            }
            Query::OrbitAround(pixel) => picker.point_at(pixel).map(Action::OrbitAround),
            Query::Measure { pixel, reach } => {
                let point = picker.snap(pixel, reach).or_else(|| picker.point_at(pixel))?;
                Some(Action::Measure { point, curvatures: picker.probe(pixel).map(|probe| probe.curvatures) })
            }
        }
    }
}
