//! What is selected, and moving it.

use std::collections::BTreeSet;
use std::rc::Rc;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::document::Document;
use super::edit::Edit;
use super::session::Session;
use crate::geometry::position_key;
use crate::picking::{Cover, Item, Picker, Visibility, all_edges, all_points};

/// Each selected point that is followed through a renumbering costs a search of its spline.
const MOST_FOLLOWED: usize = 1000;

/// What picking needs, kept until the model or the view changes.
#[derive(Default)]
pub(super) struct PickingCache(Option<(u64, Rc<Cover>, Option<Visibility>)>);

impl PickingCache {
    pub fn picker<'a>(&'a mut self, session: &'a Session) -> Picker<'a> {
        let (model, view) = (session.document.model(), session.camera.view(session.size));
        self.0.take_if(|(revision, ..)| *revision != session.document.revision());
        let (_, cover, visibility) =
            self.0.get_or_insert_with(|| (session.document.revision(), Cover::new(model).into(), None));
        visibility.take_if(|known| known.view != view);
        Picker { model, view, visibility: visibility.get_or_insert_with(|| Visibility::new(cover, view)) }
    }
}

impl Session {
    /// With `adds`, one item is toggled and several join the selection. Selecting shows the cage.
    pub fn select(&mut self, items: BTreeSet<Item>, adds: bool) {
        self.style.cage |= !items.is_empty();
        match items.first() {
            Some(only) if adds && items.len() == 1 && self.selection.remove(only) => {}
            _ if adds => self.selection.extend(items),
            _ => self.selection = items,
        }
        if let Some(&Item::Point(spline, _)) = self.selection.first() {
            self.study.spline = spline;
        }
    }

    pub fn select_all(&mut self) {
        let model = self.document.model();
        self.select(
            if model.cages.is_empty() { all_points(model).collect() } else { all_edges(model).collect() },
            false,
        );
    }

    /// The selected vertices and control points, with every control point that lies on one of them, so that a seam or
    /// a shared border does not tear. A cage vertex goes along if a spline uses the same `v` line.
    pub fn handles(&self) -> Vec<Item> {
        let model = self.document.model();
        let mut handles: BTreeSet<Item> = self.selection.iter().flat_map(|item| item.handles(model)).collect();
        let places: FxHashSet<_> = handles.iter().map(|handle| position_key(handle.position(model))).collect();
        for point in all_points(model).filter(|point| places.contains(&position_key(point.position(model)))) {
            handles.insert(point);
            if let (Item::Point(spline, index), [cage]) = (point, &model.cages[..]) {
                let vertex = model.splines.all()[spline].form().points[index].vertex.map(crate::geometry::Vertex);
                handles.extend(
                    vertex
                        .filter(|&vertex| !cage.topology.ring(vertex).is_empty())
                        .map(|vertex| Item::Vertex(0, vertex)),
                );
            }
        }
        handles.into_iter().collect()
    }

    /// Notes where the handles are, for [`drag`](Self::drag).
    pub fn grab(&mut self) {
        self.grabbed =
            self.handles().into_iter().map(|handle| (handle, handle.position(self.document.model()))).collect();
    }

    pub fn drag(&mut self, offset: DVec3) {
        self.edit(&Edit::Move(self.grabbed.iter().map(|&(handle, start)| (handle, start + offset)).collect()));
    }

    /// Makes a change. Where that renumbers a spline's control points, the selection goes to the nearest new ones.
    pub fn keeping_selection<T>(&mut self, change: impl FnOnce(&mut Document) -> T) -> T {
        let before = self.document.model().splines.all().to_vec();
        let result = change(&mut self.document);
        let model = self.document.model();
        let points =
            |spline: usize| [&before[spline], &model.splines.all()[spline]].map(|spline| &spline.form().points);
        for spline in (0..before.len()).filter(|&spline| points(spline)[0].len() != points(spline)[1].len()) {
            let [old, new] = points(spline);
            let stale: Vec<Item> =
                self.selection.extract_if(Item::Point(spline, 0)..Item::Point(spline + 1, 0), |_| true).collect();
            let nearest = |item: &Item| {
                let &Item::Point(_, index) = item else { return None };
                let distance = |&other: &usize| new[other].position.distance_squared(old[index].position);
                (0..new.len())
                    .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                    .map(|index| Item::Point(spline, index))
            };
            self.selection.extend(stale.iter().take(MOST_FOLLOWED).filter_map(nearest));
        }
        self.grabbed.retain(|(item, _)| item.is_in(model));
        result
    }
}
