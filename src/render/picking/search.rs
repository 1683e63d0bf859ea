//! Chooses among the elements near a pixel, or inside a box.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::boxes::Rectangle;
use super::depth::{DepthMap, SLACK_IN_PIXELS};
use super::element::{Element, Pick};
use super::index::Index;
use crate::geometry::{Face, Scheme, Vertex};
use crate::scene::Instance;

/// How far under the surface an edge or face may be and still be seen, as a share of its instance's diagonal. The
/// triangles are chords, so in a hollow they pass over the true surface.
const SLACK: f64 = 4e-3;
/// The estimate of how far the surface lies over a handle is rough, and the line of sight is seldom along it.
const COVER_MARGIN: f64 = 1.5;
/// The overlay lifts a dot towards the eye by this many points' widths, and by this many times its cover. That part
/// fades out as the cosine between the cover and the line of sight falls below one over the last.
const DOT_LIFT: f64 = 11.0;
const DOT_COVER_MARGIN: f64 = 1.25;
const DOT_FADE: f64 = 8.0;
/// A control point has no edges to help find it, so it is picked from this many times as far.
const POINT_REACH: f64 = 1.3;
/// Once this many faces or control points of a shape have been looked at, its farther instances are passed over. So a
/// search costs no more for ten thousand instances than for a few hundred.
const MOST_NEAR_A_PIXEL: usize = 1 << 14;
const MOST_IN_A_BOX: usize = 1 << 18;

/// A scene as one view shows it.
pub(super) struct Search<'a> {
    pub index: &'a Index,
    pub depth: &'a DepthMap,
    /// Whether the surface hides nothing, as in an X-ray.
    pub sees_through: bool,
}

/// An element that is within reach of a pixel, if it can be seen.
struct Candidate {
    pick: Pick,
    /// Its point that is nearest to the pixel, in its shape's frame.
    point: DVec3,
    /// Its distance in pixels, with a penalty for an edge. The least wins, and of equals the nearest to the eye.
    rank: f64,
    farness: f64,
}

impl Search<'_> {
    pub fn at(&self, pixel: DVec2, reach: f64) -> Option<Pick> {
        let rectangle = Rectangle { low: pixel - POINT_REACH * reach, high: pixel + POINT_REACH * reach };
        let parts = self.parts_in(&rectangle, MOST_NEAR_A_PIXEL);
        let mut candidates = Vec::new();
        for &pick in &parts {
            candidates.extend(self.control_point_near(pick, pixel, reach));
            for ends in self.own_edges(pick.element) {
                self.add_edge_near(&mut candidates, pick.instance, ends, pixel, reach);
            }
        }
        candidates.sort_by(|a, b| a.rank.total_cmp(&b.rank).then(a.farness.total_cmp(&b.farness)));
        let seen = candidates.into_iter().find(|candidate| self.shows(candidate.pick, candidate.point));
        seen.map(|candidate| candidate.pick).or_else(|| self.face_at(pixel, &parts))
    }

    pub fn inside(&self, [from, to]: [DVec2; 2], takes_vertices: bool) -> Vec<Pick> {
        let rectangle = Rectangle { low: from.min(to).max(DVec2::ZERO), high: from.max(to).min(self.depth.size()) };
        let scene = &self.index.scene;
        let mut found = Vec::new();
        for Pick { element: part, instance } in self.parts_in(&rectangle, MOST_IN_A_BOX) {
            let inside = |handle: Element| {
                let point = handle.position(scene)?;
                rectangle.contains(self.project(instance, point)?.truncate()).then_some(point)
            };
            let mut take = |element, point: Option<DVec3>| {
                if point.is_some_and(|point| self.shows(Pick { element, instance }, point)) {
                    found.push(Pick { element, instance });
                }
            };
            if takes_vertices || matches!(part, Element::Point(..)) {
                part.handles(scene).into_iter().for_each(|handle| take(handle, inside(handle)));
            } else {
                for ends in self.own_edges(part) {
                    let [a, b] = ends.map(|end| inside(Element::Vertex(instance.shape, end)));
                    take(Element::Edge(instance.shape, ends), a.zip(b).map(|(a, b)| a.midpoint(b)));
                }
            }
        }
        found.sort_by_key(|pick| pick.element);
        found.dedup_by_key(|pick| pick.element);
        found
    }

    pub fn shows(&self, pick: Pick, point: DVec3) -> bool {
        let Some(bounds) = self.index.bounds(pick.element.shape()) else { return false };
        if self.sees_through {
            return true;
        }
        let Some(on_screen) = self.project(pick.instance, point) else { return false };
        let in_world = |vector| pick.instance.world_from_shape.transform_vector3(vector);
        self.depth.shows(pick.instance.world_from_shape.transform_point3(point), || {
            let covers = pick.element.covers(&self.index.scene).map(in_world);
            match pick.element {
                Element::Vertex(..) | Element::Point(..) => self.dot_lift(on_screen, covers),
                Element::Edge(..) | Element::Face(..) => {
                    let cover = covers.map(DVec3::length).fold(0.0, f64::max);
                    SLACK * in_world(bounds.max - bounds.min).length() + COVER_MARGIN * cover
                }
            }
        })
    }

    /// How far the overlay lifts a dot towards the eye, beyond the depth's own slack. This follows `overlay_end` in
    /// `shaders/render/overlay.wesl`, so that a handle can be picked just when its dot is drawn.
    fn dot_lift(&self, on_screen: DVec3, covers: impl Iterator<Item = DVec3>) -> f64 {
        let lift = |cover: DVec3| {
            let facing = cover.normalize_or_zero().dot(self.depth.to_eye(on_screen));
            DOT_COVER_MARGIN * cover.length() * (DOT_FADE * facing).clamp(0.0, 1.0)
        };
        covers.map(lift).fold(0.0, f64::max)
            + (DOT_LIFT * self.depth.scale - SLACK_IN_PIXELS) * self.depth.pixel_length(on_screen)
    }

    pub fn project(&self, instance: Instance, point: DVec3) -> Option<DVec3> {
        self.depth.projector.project(instance.world_from_shape.transform_point3(point))
    }

    /// The instances that may reach into a rectangle, from the nearest to the farthest.
    pub fn instances_in(&self, rectangle: &Rectangle) -> Vec<Instance> {
        let projector = &self.depth.projector;
        let with_farness = |instance: Instance| {
            let centre = self.index.bounds(instance.shape).and_then(|bounds| self.project(instance, bounds.centre()));
            (centre.map_or(f64::MIN, |centre| projector.farness(centre.z)), instance)
        };
        let instances = self.index.instances_in(rectangle, |point| projector.project(point));
        let mut instances: Vec<(f64, Instance)> = instances.into_iter().map(with_farness).collect();
        instances.sort_by(|a, b| a.0.total_cmp(&b.0));
        instances.into_iter().map(|(_, instance)| instance).collect()
    }

    /// The same for their faces and control points.
    fn parts_in(&self, rectangle: &Rectangle, most_of_a_shape: usize) -> Vec<Pick> {
        let mut parts = Vec::new();
        let mut counts = FxHashMap::<usize, usize>::default();
        for instance in self.instances_in(rectangle) {
            let count = counts.entry(instance.shape).or_default();
            if *count < most_of_a_shape {
                let elements = self.index.parts_in(instance.shape, rectangle, |point| self.project(instance, point));
                *count += elements.len();
                parts.extend(elements.into_iter().map(|element| Pick { element, instance }));
            }
        }
        parts
    }

    /// The ends of the edges whose first face this is, so that each edge comes once. Empty for any other element.
    /// A plain mesh gives every side, since it may be too large to find its edges.
    fn own_edges(&self, element: Element) -> impl Iterator<Item = [u32; 2]> {
        let face = match element {
            Element::Face(shape, face) => self.index.scene.shapes()[shape].cage().map(|cage| (cage, Face(face))),
            _ => None,
        };
        face.into_iter().flat_map(|(cage, face)| {
            let topology = &cage.topology;
            let is_first = |side| topology.first_halfedge(topology.edge(side)) == side;
            let own = topology.halfedges(face).filter(move |&side| cage.scheme() == Scheme::None || is_first(side));
            own.map(|side| {
                let [Vertex(a), Vertex(b)] = [side, topology.next(side)].map(|corner| topology.vertex(corner));
                [a.min(b), a.max(b)]
            })
        })
    }

    fn control_point_near(&self, pick: Pick, pixel: DVec2, reach: f64) -> Option<Candidate> {
        let Element::Point(..) = pick.element else { return None };
        let point = pick.element.position(&self.index.scene)?;
        let at = self.project(pick.instance, point)?;
        let rank = at.truncate().distance(pixel);
        (rank <= POINT_REACH * reach).then(|| Candidate { pick, point, rank, farness: self.farness(at) })
    }

    /// Adds an edge that is within reach, and either of its ends that is.
    fn add_edge_near(&self, near: &mut Vec<Candidate>, instance: Instance, ends: [u32; 2], pixel: DVec2, reach: f64) {
        let vertices = ends.map(|end| Element::Vertex(instance.shape, end));
        let [Some(from), Some(to)] = vertices.map(|vertex| vertex.position(&self.index.scene)) else { return };
        let [Some(a), Some(b)] = [from, to].map(|point| self.project(instance, point)) else { return };
        let along = (b - a).truncate();
        let share = ((pixel - a.truncate()).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
        let nearest = a.lerp(b, share);
        let distance = pixel.distance(nearest.truncate());
        if distance > reach {
            return;
        }
        let mut add = |element, point, rank, at| {
            near.push(Candidate { pick: Pick { element, instance }, point, rank, farness: self.farness(at) });
        };
        let weights = DVec3::new(1.0 - share, share, 0.0);
        let point = self.point_seen_at(instance, [from, to, to], weights);
        add(Element::Edge(instance.shape, ends), point, reach + distance, nearest);
        for (vertex, point, at) in [(vertices[0], from, a), (vertices[1], to, b)] {
            // On a short edge the ends give way, or the edge itself could never be picked.
            let distance = pixel.distance(at.truncate());
            if distance <= reach.min(along.length() / 4.0) {
                add(vertex, point, distance, at);
            }
        }
    }

    /// From inside a cage, the nearest face is on its far side. So only the nearest is tried.
    fn face_at(&self, pixel: DVec2, parts: &[Pick]) -> Option<Pick> {
        let scene = &self.index.scene;
        let hit = |&pick: &Pick| {
            let handles = pick.element.handles(scene);
            let points: Vec<DVec3> = handles.into_iter().filter_map(|handle| handle.position(scene)).collect();
            points.get(1..)?.windows(2).find_map(|pair| {
                let corners = [points[0], pair[0], pair[1]];
                let [a, b, c] = corners.map(|corner| self.project(pick.instance, corner));
                let point = self.point_seen_at(pick.instance, corners, barycentric(pixel, [a?, b?, c?])?);
                Some((self.farness(self.project(pick.instance, point)?), pick, point))
            })
        };
        let (_, pick, point) = parts.iter().filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.shows(pick, point).then_some(pick)
    }

    /// The point of a triangle that has these barycentric coordinates on screen, which perspective makes uneven.
    fn point_seen_at(&self, instance: Instance, corners: [DVec3; 3], on_screen: DVec3) -> DVec3 {
        let w = corners.map(|corner| self.depth.projector.w(instance.world_from_shape.transform_point3(corner)));
        let weights = on_screen / DVec3::from(w);
        (corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z) / weights.element_sum()
    }

    fn farness(&self, on_screen: DVec3) -> f64 {
        self.depth.projector.farness(on_screen.z)
    }
}

/// A pixel's coordinates in a triangle on screen, if it lies inside.
fn barycentric(pixel: DVec2, corners: [DVec3; 3]) -> Option<DVec3> {
    let [a, b, c] = corners.map(|corner| corner.truncate() - pixel);
    let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    Some(areas / areas.element_sum()).filter(|weights| weights.cmpge(DVec3::ZERO).all())
}
