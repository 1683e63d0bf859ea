//! What is selected, and moving it.
//!
//! A selection holds elements of shapes. It is shown and dragged on one instance of each, the last that was picked.

use std::collections::{BTreeSet, HashSet};

use lissom::glam::{DAffine3, DVec3};
use lissom::spline::Direction;
use lissom::{Cage, ControlPoint, Element, Pick, Scene, Shape};

use super::Session;
use crate::settings::with_commas;
use crate::viewer::document::Document;
use crate::viewer::edit::{CageEdge, CagePart, Edit, cage_edge};

/// Each selected point that is followed through a renumbering costs a search of its spline.
const MOST_FOLLOWED: usize = 1000;

pub(in crate::viewer) fn edge_element((shape, ends): CageEdge) -> Element {
    Element::Edge(shape, ends)
}

impl Session {
    /// With `adds`, one element is toggled and several join the selection.
    pub(super) fn select(&mut self, elements: BTreeSet<Element>, adds: bool) {
        match elements.first() {
            Some(only) if adds && elements.len() == 1 && self.selection.remove(only) => {}
            _ if adds => self.selection.extend(elements),
            _ => self.selection = elements,
        }
        if let Some(&Element::Point(shape, spline, _)) = self.selection.first() {
            self.study.spline = Some((shape, spline));
        }
        self.forget_derived();
    }

    pub(super) fn select_picks(&mut self, picks: &[Pick], adds: bool) {
        // A pick may come from a picture that an edit has overtaken.
        let scene = self.document.scene();
        let picks: Vec<_> = picks.iter().filter(|pick| pick.element.position(scene).is_some()).collect();
        self.marked.extend(picks.iter().map(|pick| (pick.instance.shape, pick.instance)));
        self.parts.retain(|_| adds);
        self.parts.extend(picks.iter().map(|pick| pick.instance.node));
        if let Some(pick) = picks.first() {
            self.objects.find(scene, pick.instance.node);
        }
        self.select(picks.iter().map(|pick| pick.element).collect(), adds);
    }

    /// Takes the instances' places from the present pose. A shape that an animation hides for a while stays marked.
    pub(super) fn follow_instances(&mut self) {
        for &instance in self.document.scene().instances() {
            let marked = self.marked.entry(instance.shape).or_insert(instance);
            if marked.node == instance.node {
                *marked = instance;
            }
        }
    }

    pub(super) fn select_all(&mut self) {
        let all = if self.summary().has_cages() {
            let edges = self.cages().flat_map(|(shape, cage)| cage.edges().map(move |ends| cage_edge(shape, ends)));
            edges.map(edge_element).collect()
        } else {
            self.control_points().map(|(element, _)| element).collect()
        };
        self.select(all, false);
    }

    /// The cages that are shown, or have been at another time, with the indices of their shapes.
    pub(super) fn cages(&self) -> impl Iterator<Item = (usize, &Cage)> {
        self.marked.keys().filter_map(|&shape| Some((shape, self.cage(shape)?)))
    }

    pub fn cage(&self, shape: usize) -> Option<&Cage> {
        self.document.scene().shapes().get(shape)?.cage()
    }

    fn control_points(&self) -> impl Iterator<Item = (Element, &ControlPoint)> {
        self.summary().splines.iter().flat_map(|&(shape, spline)| {
            let points = points_of(self.document.scene(), shape, spline).iter().enumerate();
            points.map(move |(index, point)| (Element::Point(shape, spline, index), point))
        })
    }

    /// An element on the instance that shows the selection.
    pub fn pick_of(&self, element: Element) -> Option<Pick> {
        Some(Pick { element, instance: *self.marked.get(&element.shape())? })
    }

    pub fn world_from_shape(&self, shape: usize) -> DAffine3 {
        self.marked.get(&shape).map_or(DAffine3::IDENTITY, |instance| instance.world_from_shape)
    }

    /// Where an element is in the world, on that instance.
    pub fn position(&self, element: Element) -> Option<DVec3> {
        Some(self.world_from_shape(element.shape()).transform_point3(element.position(self.document.scene())?))
    }

    /// A key that is the same for elements at one position. Adding zero makes -0 into 0.
    fn place(&self, element: Element) -> Option<[u64; 3]> {
        self.position(element).map(|at| (at + 0.0).to_array().map(f64::to_bits))
    }

    /// As in "8 points". None if no element is selected.
    pub fn selection_text(&self) -> Option<String> {
        let names = |element: &Element| match element {
            Element::Edge(..) => ["edge", "edges"],
            Element::Vertex(..) => ["vertex", "vertices"],
            Element::Face(..) => ["face", "faces"],
            _ => ["point", "points"],
        };
        let [first, last] = [self.selection.first()?, self.selection.last()?].map(names);
        // Control points at one place, as along a seam, are one to the eye.
        let count = *self.derived.count.get_or_init(|| {
            let (points, others): (Vec<_>, Vec<_>) =
                self.selection.iter().partition(|it| matches!(it, Element::Point(..)));
            points.into_iter().map(|&point| self.place(point)).collect::<HashSet<_>>().len() + others.len()
        });
        let name = if first == last { first[usize::from(count > 1)] } else { "elements" };
        Some(format!("{} {name} selected", with_commas(count as u64)))
    }

    pub(super) fn selected_faces(&self) -> impl Iterator<Item = CagePart> {
        let faces = self.selection.range(Element::Face(0, 0)..=Element::Face(usize::MAX, u32::MAX));
        faces.filter_map(|&element| if let Element::Face(shape, face) = element { Some((shape, face)) } else { None })
    }

    /// None if no face is selected.
    pub fn are_selected_faces_holes(&self) -> Option<bool> {
        *self.derived.are_holes.get_or_init(|| {
            let is_hole = |(shape, face)| self.cage(shape).is_some_and(|cage| cage.has_hole_at(face));
            self.selected_faces().map(is_hole).reduce(|all, one| all && one)
        })
    }

    /// The selected vertices and control points, with every control point that lies on one of them, so that a seam or
    /// a shared border does not tear. A cage vertex goes along if a spline uses the same `v` line.
    pub fn handles(&self) -> Vec<Element> {
        let scene = self.document.scene();
        let mut handles: BTreeSet<Element> = self.selection.iter().flat_map(|it| it.handles(scene)).collect();
        let places: HashSet<_> = handles.iter().map(|&handle| self.place(handle)).collect();
        let cages: Vec<_> = self.cages().take(2).collect();
        for (element, point) in self.control_points().filter(|&(element, _)| places.contains(&self.place(element))) {
            handles.insert(element);
            if let (Some(vertex), &[(shape, cage)]) = (point.vertex, &cages[..])
                && cage.faces_around(vertex).next().is_some()
            {
                handles.insert(Element::Vertex(shape, vertex));
            }
        }
        handles.into_iter().collect()
    }

    /// Notes where the handles are, for [`drag`](Self::drag).
    pub(super) fn grab(&mut self) {
        let start = |handle: Element| Some((handle, handle.position(self.document.scene())?));
        self.grabbed = self.handles().into_iter().filter_map(start).collect();
    }

    /// `offset` is in the world.
    pub(super) fn drag(&mut self, offset: DVec3) {
        let moved = |&(handle, start): &(Element, DVec3)| {
            (handle, start + self.world_from_shape(handle.shape()).inverse().transform_vector3(offset))
        };
        self.edit(&Edit::Move(self.grabbed.iter().map(moved).collect()));
    }

    /// About the middle of what was grabbed, along the world's axes.
    pub(super) fn scale(&mut self, factors: DVec3) {
        let in_world =
            |&(handle, start): &(Element, DVec3)| self.world_from_shape(handle.shape()).transform_point3(start);
        let centre = middle_of(self.grabbed.iter().map(in_world)).unwrap_or_default();
        let moved = |grabbed: &(Element, DVec3)| {
            let shape_from_world = self.world_from_shape(grabbed.0.shape()).inverse();
            (grabbed.0, shape_from_world.transform_point3(centre + (in_world(grabbed) - centre) * factors))
        };
        self.edit(&Edit::Move(self.grabbed.iter().map(moved).collect()));
    }

    /// The middle of the box round the selection, in the world.
    pub fn centre(&self) -> Option<DVec3> {
        *self.derived.centre.get_or_init(|| middle_of(self.selected_points()))
    }

    pub fn selected_points(&self) -> impl Iterator<Item = DVec3> {
        let handles = self.selection.iter().flat_map(|element| element.handles(self.document.scene()));
        handles.filter_map(|handle| self.position(handle))
    }

    /// Brings the middle of the selection to a place in the world.
    pub(super) fn move_to(&mut self, place: DVec3) {
        let Some(centre) = self.centre() else { return };
        let moved = |handle: Element| {
            let shape_from_world = self.world_from_shape(handle.shape()).inverse();
            Some((handle, shape_from_world.transform_point3(place + (self.position(handle)? - centre))))
        };
        self.edit(&Edit::Move(self.handles().into_iter().filter_map(moved).collect()));
    }

    /// Changes the document. Where that renumbers a spline's control points, the selection goes to the nearest new
    /// ones.
    pub(super) fn change<T>(&mut self, change: impl FnOnce(&mut Document) -> T) -> T {
        let before = self.document.version().clone();
        let result = change(&mut self.document);
        if self.document.version().structure != before.structure {
            self.follow_renumbering(&before.scene);
        }
        self.forget_derived();
        result
    }

    fn follow_renumbering(&mut self, before: &Scene) {
        let scene = self.document.scene();
        let is_renumbered = |element: &Element| {
            matches!(*element, Element::Point(shape, spline, _)
                if points_of(before, shape, spline).len() != points_of(scene, shape, spline).len())
        };
        let renumbered = |element: Element| {
            let Element::Point(shape, spline, index) = element else { return None };
            // A corner may be moving while its surface is refined to follow a neighbour.
            let corners = corners_of(before, shape, spline).zip(corners_of(scene, shape, spline));
            let corner = corners.and_then(|(old, new)| Some(new[old.iter().position(|&corner| corner == index)?]));
            let (old, points) = (element.position(before)?, points_of(scene, shape, spline));
            let distance = |index: &usize| points[*index].position.distance_squared(old);
            let nearest = || (0..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            Some(Element::Point(shape, spline, corner.or_else(nearest)?))
        };
        let stale: Vec<Element> = self.selection.extract_if(.., is_renumbered).collect();
        self.selection.extend(stale.into_iter().take(MOST_FOLLOWED).filter_map(renumbered));
        self.grabbed.retain(|(handle, _)| !is_renumbered(handle));
    }
}

fn middle_of(points: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    let [low, high] = points.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
    Some(low.midpoint(high))
}

/// The indices of a surface's corners among its control points.
fn corners_of(scene: &Scene, shape: usize, spline: usize) -> Option<[usize; 4]> {
    let spline = scene.shapes().get(shape)?.splines()?.get(spline)?;
    let (width, count) = (spline.to_surface().ok()?.knots(Direction::U).point_count(), spline.control_points().len());
    Some([0, width - 1, count.checked_sub(width)?, count - 1])
}

fn points_of(scene: &Scene, shape: usize, spline: usize) -> &[ControlPoint] {
    let spline = scene.shapes().get(shape).and_then(Shape::splines).and_then(|splines| splines.get(spline));
    spline.map_or(&[], |spline| spline.control_points())
}

/// The edges round one face of a cage.
pub(in crate::viewer) fn sides_of(shape: usize, cage: &Cage, face: u32) -> impl Iterator<Item = CageEdge> {
    let vertices = cage.face(face).unwrap_or_default();
    (0..vertices.len()).map(move |side| cage_edge(shape, [vertices[side], vertices[(side + 1) % vertices.len()]]))
}
