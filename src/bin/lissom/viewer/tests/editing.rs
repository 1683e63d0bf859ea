use glam::{DVec2, DVec3, dvec3};

use super::{session, sharpnesses};
use crate::geometry::{Face, Vertex};
use crate::picking::{Item, edge_loop};
use crate::tests::{cages, shipped};
use crate::viewer::action::Action;
use crate::viewer::edit::{Edit, KnotChange};
use crate::viewer::selection::PickingCache;
use crate::viewer::session::Session;
use crate::viewer::study::Study;

fn pick(session: &Session, point: DVec3) -> Option<Item> {
    PickingCache::default()
        .picker(session)
        .at(session.camera.view(session.size).project(point).unwrap().truncate(), 8.0)
}

fn select(session: &mut Session, item: Item) {
    session.act(Action::Select { items: [item].into(), adds: false });
}

#[test]
fn pointing_picks_a_vertex_before_an_edge_before_a_face_and_never_what_is_hidden() {
    let mut cage = cages::cube();
    cage.topology.edges().for_each(|edge| cage.set_edge(edge, Some(10.0)));
    let session = session(cage);
    let place = |item: Option<Item>| item.map(|item| item.position(session.document.model()));
    for point in [DVec3::ONE, dvec3(1.0, 0.0, 1.0), DVec3::Z] {
        assert_eq!(place(pick(&session, point)), Some(point));
    }
    assert!(
        [-DVec3::ONE, dvec3(-1.0, 0.0, -1.0)]
            .into_iter()
            .all(|hidden| matches!(pick(&session, hidden), Some(Item::Face(..))))
    );
    assert_eq!(pick(&session, DVec3::Y * 1.8), None);
    let boxed = |takes_vertices| {
        PickingCache::default().picker(&session).inside([DVec2::ZERO, DVec2::splat(2000.0)], takes_vertices).len()
    };
    assert_eq!([boxed(false), boxed(true)], [9, 7]);
}

#[test]
fn every_vertex_of_a_large_cage_can_be_picked_and_none_of_one_behind_it() {
    let mut model = crate::Model::from(cages::sheet(20, |_, _| -1.0));
    model.cages.push(cages::sheet(20, |_, _| 0.0));
    let mut session = session(model);
    session.act(Action::LookFrom { azimuth: 0.0, elevation: 0.0 });
    let mut cache = PickingCache::default();
    let picker = cache.picker(&session);
    for (vertex, &point) in (0..).zip(picker.model.cages[1].points()) {
        let pixel = picker.view.project(point).unwrap().truncate();
        assert_eq!(picker.at(pixel, 8.0), Some(Item::Vertex(1, Vertex(vertex))));
        assert!(!picker.is_visible(Item::Vertex(0, Vertex(vertex))));
    }
}

#[test]
fn an_edge_loop_runs_through_regular_vertices_along_a_border_and_round_a_cap() {
    let model = shipped("vase.obj");
    let length = |a, b| edge_loop(&model, 0, model.cages[0].topology.find_edge(Vertex(a), Vertex(b)).unwrap()).len();
    assert_eq!([length(36, 37), length(96, 97), length(0, 1), length(36, 48)], [12, 12, 12, 8]);
}

#[test]
fn sharpness_acts_on_the_selection_alone() {
    let mut session = session(cages::cube());
    for item in [pick(&session, dvec3(1.0, 0.0, 1.0)).unwrap(), Item::Vertex(0, Vertex(2))] {
        session.act(Action::Select { items: [item].into(), adds: true });
    }
    session.act(Action::StepSharpness(0.5));
    assert_eq!(
        (sharpnesses(&session), session.document.model().cages[0].corners().collect()),
        (vec![0.5], vec![(2, 0.5)])
    );
    session.act(Action::StepSharpness(-0.5));
    assert!(!session.document.is_modified());
}

#[test]
fn undo_and_redo_cover_every_edit_and_a_drag_is_one_step() {
    let mut model = shipped("curves.obj");
    model.cages.push(cages::sheet(3, |x, y| f64::from(x * y)));
    let mut session = session(model);
    let knots = |change| Edit::Knots { spline: 1, axis: 0, change };
    let mut history = vec![session.document.model().clone()];
    for edit in [
        Edit::Holes(vec![(0, Face(1))], true),
        Edit::Border(crate::BorderMode::EdgeAndCorner),
        Edit::Scheme(crate::Scheme::Loop),
        Edit::Weigh(vec![Item::Point(1, 2)], 3.0),
        knots(KnotChange::Insert(0.5)),
        knots(KnotChange::Move { index: 4, to: 0.7 }),
        knots(KnotChange::RaiseDegree),
    ] {
        session.act(Action::Edit(edit));
        history.push(session.document.model().clone());
    }
    select(&mut session, Item::Point(1, 10));
    session.act(Action::Grab);
    session.is_dragging = true;
    (1..5).for_each(|step| _ = session.act(Action::Drag(DVec3::X * f64::from(step))));
    session.is_dragging = false;
    let last = session.document.model().clone();
    for earlier in history.iter().rev() {
        assert!(session.document.model() != earlier && session.document.is_modified());
        session.act(Action::Undo);
        assert!(session.document.model() == earlier);
    }
    assert!(!session.document.is_modified());
    assert_eq!(session.selection.iter().map(|item| item.is_in(&history[0])).collect::<Vec<_>>(), [true]);
    history.iter().for_each(|_| _ = session.act(Action::Redo));
    assert!(*session.document.model() == last);
}

#[test]
fn refining_keeps_the_shape_and_the_construction_ends_on_it() {
    let mut session = session(shipped("goblet.obj"));
    session.act(Action::Study(Study { axis: 1, shows_construction: true, ..Study::default() }));
    select(&mut session, Item::Point(0, 0));
    let end = |session: &Session| session.construction().last().unwrap()[0];
    let before = end(&session);
    for change in [KnotChange::Insert(4.5), KnotChange::RaiseDegree] {
        session.act(Action::Edit(Edit::Knots { spline: 0, axis: 1, change }));
        assert!(end(&session).distance(before) < 1e-12);
    }
    assert_eq!(session.construction().len(), 5);
}

#[test]
fn an_edit_that_would_break_the_model_is_stopped_or_refused_with_the_reason() {
    let mut session = session(shipped("curves.obj"));
    let knots =
        |session: &Session| session.document.model().splines.all()[1].form().knots(0).unwrap().values().to_vec();
    session.act(Action::Edit(Edit::Knots { spline: 1, axis: 0, change: KnotChange::Move { index: 4, to: 9.0 } }));
    assert_eq!(knots(&session)[4..6], [2.0, 2.0]);
    session.act(Action::Edit(Edit::Weigh(vec![Item::Point(1, 2)], -9.0)));
    assert_eq!(session.notices.latest(), "Not changed: the weights make the denominator reach zero.");
}

#[test]
fn a_weight_that_would_cost_a_point_its_colour_is_refused() {
    let text = "v 0 0 0 1 0 0\nv 1 1 0 0 1 0\nv 2 0 0\ncstype bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n";
    let mut session = session(crate::Model::from_bytes(text.as_bytes(), "arc.obj".as_ref()).unwrap().0);
    session.act(Action::Edit(Edit::Weigh(vec![Item::Point(0, 1)], 2.0)));
    assert_eq!(session.notices.latest(), "Not changed: an OBJ file cannot give a point both a weight and its colour.");
    assert!(!session.document.is_modified());
    session.act(Action::Edit(Edit::Weigh(vec![Item::Point(0, 2)], 2.0)));
    assert!(session.document.is_modified());
}

#[test]
fn the_plot_takes_the_weights_of_the_selected_points_row_or_column() {
    let mut session = session(shipped("goblet.obj"));
    let width = session.subject().unwrap().form.width();
    session.act(Action::Edit(Edit::Weigh(vec![Item::Point(0, 2 * width + 4)], 7.0)));
    let form = session.subject().unwrap().form;
    let heavy = |axis, through| form.weights_along(axis, through).iter().position(|&weight| weight == 7.0);
    assert_eq!([heavy(0, 2 * width + 1), heavy(1, 4), heavy(0, 4), heavy(1, 3)], [Some(4), Some(2), None, None]);
}

#[test]
fn points_at_one_place_move_together() {
    let mut session = session(shipped("curves.obj"));
    select(&mut session, Item::Point(4, 0));
    assert_eq!(session.handles(), [Item::Point(4, 0), Item::Point(4, 8)]);
}

#[test]
fn a_selected_point_stays_in_its_place_when_a_knot_renumbers_it() {
    let mut session = session(shipped("goblet.obj"));
    let last = session.document.model().splines.all()[0].form().points.len() - 12;
    select(&mut session, Item::Point(0, last));
    let place = |session: &Session| session.selection.first().unwrap().position(session.document.model());
    let before = place(&session);
    session.act(Action::Edit(Edit::Knots { spline: 0, axis: 0, change: KnotChange::Insert(0.1) }));
    assert!(!session.selection.contains(&Item::Point(0, last)) && place(&session).distance(before) < 1e-12);
    session.act(Action::Undo);
    assert!(session.selection.contains(&Item::Point(0, last)));
}

#[test]
fn from_between_a_cage_and_its_surface_the_far_side_is_not_picked() {
    let mut session = session(cages::cube());
    session.act(Action::LookFrom { azimuth: 0.0, elevation: 0.0 });
    let towards = dvec3(0.0, 0.0, 0.9);
    assert!(matches!(pick(&session, towards), Some(Item::Face(..))));
    session.act(Action::Zoom { factor: 100.0, towards });
    assert_eq!(pick(&session, DVec3::ZERO), None);
}
