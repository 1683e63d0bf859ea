//! Finds the edge, vertex, face or control point at a pixel, on the CPU. What the model hides is never picked.

mod clusters;
mod cover;
mod visibility;

use std::collections::BTreeSet;

pub(crate) use cover::Cover;
use glam::{DVec2, DVec3};
pub(crate) use visibility::Visibility;

use crate::geometry::{Edge, EdgeKind, Face, Vertex, VertexKind};
use crate::scene::Model;
use crate::view::View;

/// Something that can be selected, with the index of its cage or spline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Item {
    Edge(usize, Edge),
    Vertex(usize, Vertex),
    Face(usize, Face),
    Point(usize, usize),
}

impl Item {
    pub fn is_in(self, model: &Model) -> bool {
        match self {
            Self::Point(spline, index) => {
                model.splines.all().get(spline).is_some_and(|spline| index < spline.form().points.len())
            }
            Self::Edge(cage, _) | Self::Vertex(cage, _) | Self::Face(cage, _) => cage < model.cages.len(),
        }
    }

    /// The vertices or the control point that it consists of.
    pub fn handles(self, model: &Model) -> Vec<Self> {
        match self {
            Self::Edge(cage, edge) => model.cages[cage].topology.ends(edge).map(|end| Self::Vertex(cage, end)).into(),
            Self::Face(cage, face) => model.cages[cage]
                .topology
                .polygons()
                .get(face.index())
                .iter()
                .map(|&vertex| Self::Vertex(cage, Vertex(vertex)))
                .collect(),
            _ => vec![self],
        }
    }

    /// The edges of the faces that it touches.
    pub fn edges_around(self, model: &Model) -> BTreeSet<Self> {
        let mut edges = BTreeSet::new();
        for handle in self.handles(model) {
            if let Self::Vertex(cage, vertex) = handle {
                let topology = &model.cages[cage].topology;
                let corners = topology.faces_around(vertex).flat_map(|face| topology.halfedges(face));
                edges.extend(corners.map(|halfedge| Self::Edge(cage, topology.edge(halfedge))));
            }
        }
        edges
    }

    /// Where it is, or its middle.
    pub fn position(self, model: &Model) -> DVec3 {
        match self {
            Self::Vertex(cage, vertex) => model.cages[cage].point(vertex),
            Self::Point(spline, index) => model.splines.all()[spline].form().points[index].position,
            _ => {
                self.handles(model).iter().map(|handle| handle.position(model)).sum::<DVec3>()
                    / self.handles(model).len() as f64
            }
        }
    }

    /// How far the surface lies over a handle that is in a hollow, where the overlay shows it all the same.
    fn depth_under_surface(self, model: &Model) -> f64 {
        match self {
            Self::Vertex(cage, vertex) => model.cages[cage].cover_over(vertex).length(),
            Self::Point(spline, index) => model.splines.all()[spline].form().cover_over(index).length(),
            _ => self.handles(model).iter().map(|handle| handle.depth_under_surface(model)).fold(0.0, f64::max),
        }
    }
}

pub(crate) fn all_edges(model: &Model) -> impl Iterator<Item = Item> {
    model
        .cages
        .iter()
        .enumerate()
        .flat_map(|(index, cage)| cage.topology.edges().map(move |edge| Item::Edge(index, edge)))
}

pub(crate) fn all_points(model: &Model) -> impl Iterator<Item = Item> {
    model
        .splines
        .all()
        .iter()
        .enumerate()
        .flat_map(|(index, spline)| (0..spline.form().points.len()).map(move |point| Item::Point(index, point)))
}

fn all_vertices(model: &Model) -> impl Iterator<Item = Item> {
    model
        .cages
        .iter()
        .enumerate()
        .flat_map(|(index, cage)| cage.topology.vertices().map(move |vertex| Item::Vertex(index, vertex)))
}

/// The edges that go straight on from one, through regular vertices or along a border.
pub(crate) fn edge_loop(model: &Model, cage: usize, first: Edge) -> BTreeSet<Item> {
    let topology = &model.cages[cage].topology;
    let mut found = BTreeSet::from([Item::Edge(cage, first)]);
    for start in topology.ends(first) {
        let (mut edge, mut vertex) = (first, start);
        loop {
            let ring = topology.ring(vertex);
            let Some(place) = ring.iter().position(|ring_edge| ring_edge.edge == edge) else { break };
            let is_cap = |halfedge| topology.sides(topology.face(halfedge)) > 4;
            let next = match (topology.vertex_kind(vertex), ring.len()) {
                (VertexKind::Boundary, n) if topology.edge_kind(edge) == EdgeKind::Boundary => n - 1 - place,
                (VertexKind::Interior, n @ (4 | 6)) => (place + n / 2) % n,
                // Round the rim of an n-gon, such as a cylinder's cap.
                (VertexKind::Interior, 3) if ring[place].halfedge().is_some_and(is_cap) => (place + 1) % 3,
                (VertexKind::Interior, 3) if ring[(place + 2) % 3].halfedge().is_some_and(is_cap) => (place + 2) % 3,
                _ => break,
            };
            (edge, vertex) = (ring[next].edge, ring[next].far);
            if !found.insert(Item::Edge(cage, edge)) {
                break;
            }
        }
    }
    found
}

/// A model as one view shows it.
pub(crate) struct Picker<'a> {
    pub model: &'a Model,
    pub view: View,
    pub visibility: &'a Visibility,
}

impl Picker<'_> {
    pub fn is_visible(&self, item: Item) -> bool {
        self.shows(item, item.position(self.model))
    }

    /// Whether this point of an item can be seen.
    pub fn shows(&self, item: Item, point: DVec3) -> bool {
        self.visibility.shows(point, item.depth_under_surface(self.model))
    }

    /// The nearest point within `reach` pixels, or else the nearest edge, or else the face there.
    pub fn at(&self, pixel: DVec2, reach: f64) -> Option<Item> {
        let model = self.model;
        let project = self.view.projector();
        let faces: Vec<_> = self.visibility.faces_near(pixel, reach).collect();
        let edges = faces.iter().flat_map(|&(cage, face)| {
            let topology = &model.cages[cage].topology;
            let firsts = topology
                .halfedges(face)
                .filter(|&halfedge| topology.first_halfedge(topology.edge(halfedge)) == halfedge);
            firsts.map(move |halfedge| (cage, topology.edge(halfedge)))
        });
        let mut near = Vec::new();
        for (cage, edge) in edges {
            let ends = model.cages[cage].topology.ends(edge);
            let [from, to] = ends.map(|end| model.cages[cage].point(end));
            let [Some(a), Some(b)] = [from, to].map(|end| project(end).map(DVec3::truncate)) else { continue };
            let share = ((pixel - a).dot(b - a) / a.distance_squared(b).max(1e-12)).clamp(0.0, 1.0);
            let distance = pixel.distance(a.lerp(b, share));
            if distance <= reach {
                near.push((reach + distance, Item::Edge(cage, edge), self.view.point_between([from, to], share)));
                // On a short edge the ends give way, or the edge itself could never be picked.
                let ends =
                    ends.into_iter().zip([a, b]).filter(|(_, at)| at.distance(pixel) <= reach.min(a.distance(b) / 4.0));
                near.extend(
                    ends.map(|(end, at)| (at.distance(pixel), Item::Vertex(cage, end), model.cages[cage].point(end))),
                );
            }
        }
        for (item, point) in all_points(model).map(|item| (item, item.position(model))) {
            near.extend(
                project(point)
                    .map(|at| (at.truncate().distance(pixel) + 1e-3 * at.z, item, point))
                    .filter(|near| near.0 <= 1.3 * reach),
            );
        }
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let seen = near.into_iter().find(|&(_, item, point)| self.shows(item, point));
        seen.map(|(_, item, _)| item).or_else(|| self.face_at(pixel, &faces))
    }

    fn face_at(&self, pixel: DVec2, faces: &[(usize, Face)]) -> Option<Item> {
        let project = self.view.projector();
        let hit = |&(cage, face): &(usize, Face)| {
            let at = |vertex: u32| project(self.model.cages[cage].point(Vertex(vertex)));
            let vertices = self.model.cages[cage].topology.polygons().get(face.index());
            let depth = (vertices[1..].windows(2))
                .find_map(|pair| visibility::depth_at(pixel, [at(vertices[0])?, at(pair[0])?, at(pair[1])?]));
            Some((depth?, Item::Face(cage, face)))
        };
        // From inside a cage, the nearest face is on its far side.
        let (depth, item) = faces.iter().filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.shows(item, self.view.unproject(pixel.extend(depth))).then_some(item)
    }

    /// The visible control points wholly inside a box, with the visible edges there or else the vertices.
    pub fn inside(&self, corners: [DVec2; 2], takes_vertices: bool) -> BTreeSet<Item> {
        let (low, high, project) = (corners[0].min(corners[1]), corners[0].max(corners[1]), self.view.projector());
        let is_inside = |handle: &Item| {
            project(handle.position(self.model)).is_some_and(|at| at.truncate().clamp(low, high) == at.truncate())
        };
        let of_cages: Vec<Item> =
            if takes_vertices { all_vertices(self.model).collect() } else { all_edges(self.model).collect() };
        let items = of_cages.into_iter().chain(all_points(self.model));
        items.filter(|&item| item.handles(self.model).iter().all(is_inside) && self.is_visible(item)).collect()
    }
}
