use lissom::glam::{DVec3, dvec3};
use lissom::spline::Direction;
use lissom::{BorderMode, Element, Pick, Scene, Scheme};

use super::{cube, select, session, sharpnesses, sheet, shipped, two_cubes};
use crate::viewer::action::Action;
use crate::viewer::edit::{Edit, KnotChange};
use crate::viewer::session::Session;
use crate::viewer::study::Study;

fn point(spline: usize, index: usize) -> Element {
    Element::Point(0, spline, index)
}

fn knots(spline: usize, direction: Direction, change: KnotChange) -> Edit {
    Edit::Knots { spline: (0, spline), direction, change }
}

#[test]
fn sharpness_acts_on_the_selection_alone() {
    let mut session = session(cube());
    for element in [Element::Edge(0, [0, 1]), Element::Vertex(0, 2)] {
        select(&mut session, element, true);
    }
    session.act(Action::StepSharpness(0.5));
    assert_eq!((sharpnesses(&session), session.cage(0).unwrap().corners().collect()), (vec![0.5], vec![(2, 0.5)]));
    session.act(Action::StepSharpness(-0.5));
    assert!(!session.document.is_modified());
}

#[test]
fn a_drag_on_one_instance_follows_the_pointer_there_and_edits_the_shape_of_all() {
    let mut session = session(two_cubes());
    let (element, instance) = (Element::Vertex(0, 0), session.document.scene().instances()[1]);
    session.act(Action::Select { picks: vec![Pick { element, instance }], adds: false });
    let (in_world, in_shape) = (session.position(element).unwrap(), cube().points()[0]);
    session.act(Action::Grab);
    session.act(Action::Drag(DVec3::Y));
    assert_eq!(session.position(element), Some(in_world + DVec3::Y));
    assert_eq!(session.cage(0).unwrap().points()[0], in_shape + 0.5 * DVec3::X);
    session.act(Action::MoveTo(dvec3(6.0, 0.0, 8.0)));
    assert_eq!(session.cage(0).unwrap().points()[0], 4.0 * DVec3::Z);
    assert_eq!((session.document.scene().shapes().len(), session.summary().faces), (1, 6));
}

#[test]
fn selected_faces_become_holes_and_close_again() {
    let mut session = session(cube());
    assert_eq!(session.are_selected_faces_holes(), None);
    for element in [Element::Face(0, 1), Element::Vertex(0, 2), Element::Face(0, 4)] {
        select(&mut session, element, true);
    }
    for (are_holes, holes) in [(true, vec![1, 4]), (false, Vec::new())] {
        session.act(Action::SetHoles(are_holes));
        assert_eq!(session.are_selected_faces_holes(), Some(are_holes));
        assert_eq!(session.cage(0).unwrap().holes().collect::<Vec<_>>(), holes);
    }
}

#[test]
fn undo_and_redo_cover_every_edit_and_a_drag_is_one_step() {
    let mut scene = shipped("curves.obj");
    let cage = scene.add_shape(sheet(3));
    scene.add_node("", None, Some(cage)).unwrap();
    let mut session = session(scene);
    let mut history = vec![session.document.scene().clone()];
    for edit in [
        Edit::Holes(vec![(cage, 1)], true),
        Edit::Border(BorderMode::EdgeAndCorner),
        Edit::Scheme(Scheme::Loop),
        Edit::Weigh(vec![(point(1, 2), 3.0)]),
        knots(1, Direction::U, KnotChange::Insert(0.5)),
        knots(1, Direction::U, KnotChange::Move { index: 4, to: 0.7 }),
        knots(1, Direction::U, KnotChange::RaiseDegree),
    ] {
        session.act(Action::Edit(edit));
        history.push(session.document.scene().clone());
    }
    select(&mut session, point(1, 10), false);
    session.act(Action::Grab);
    session.is_dragging = true;
    (1..5).for_each(|step| _ = session.act(Action::Drag(DVec3::X * f64::from(step))));
    session.is_dragging = false;
    let last = session.document.scene().clone();
    for earlier in history.iter().rev() {
        assert!(session.document.scene() != earlier && session.document.is_modified());
        session.act(Action::Undo);
        assert!(session.document.scene() == earlier);
    }
    assert!(!session.document.is_modified());
    assert_eq!(session.selection.iter().map(|it| it.position(&history[0]).is_some()).collect::<Vec<_>>(), [true]);
    history.iter().for_each(|_| _ = session.act(Action::Redo));
    assert!(*session.document.scene() == last);
}

#[test]
fn refining_keeps_the_shape_and_the_construction_ends_on_it() {
    let mut session = session(shipped("goblet.obj"));
    session.act(Action::Study(Study { direction: Direction::V, ..Study::default() }));
    select(&mut session, point(0, 0), false);
    let end = |session: &Session| session.subject().unwrap().construction.last().unwrap()[0];
    let (before, surface) = (end(&session), session.spline((0, 0)).unwrap().to_surface().unwrap());
    assert!(before.distance(surface.point(0.0, session.subject().unwrap().t)) < 1e-12);
    for change in [KnotChange::Insert(4.5), KnotChange::RaiseDegree] {
        session.act(Action::Edit(knots(0, Direction::V, change)));
        assert!(end(&session).distance(before) < 1e-12);
    }
    assert_eq!(session.subject().unwrap().construction.len(), 5);
}

#[test]
fn an_edit_that_would_break_the_model_is_stopped_or_refused_with_the_reason() {
    let mut session = session(shipped("curves.obj"));
    session.act(Action::Edit(knots(1, Direction::U, KnotChange::Move { index: 4, to: 9.0 })));
    assert_eq!(session.spline((0, 1)).unwrap().to_curve().unwrap().knots().values()[4..6], [2.0, 2.0]);
    session.act(Action::Edit(Edit::Weigh(vec![(point(1, 2), -9.0)])));
    assert_eq!(session.notices.latest(), "Not changed: the weights make the denominator reach zero.");
}

#[test]
fn a_weight_that_would_cost_a_point_its_colour_is_refused() {
    let text = "v 0 0 0 1 0 0\nv 1 1 0 0 1 0\nv 2 0 0\ncstype bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n";
    let (scene, _) = Scene::from_bytes(text.as_bytes(), "arc.obj", |path| std::fs::read(path)).unwrap();
    let mut session = session(scene);
    session.act(Action::Edit(Edit::Weigh(vec![(point(0, 1), 2.0)])));
    assert_eq!(session.notices.latest(), "Not changed: an OBJ file cannot give a point both a weight and its colour.");
    assert!(!session.document.is_modified());
    session.act(Action::Edit(Edit::Weigh(vec![(point(0, 2), 2.0)])));
    assert!(session.document.is_modified());
}

#[test]
fn the_plot_takes_the_weights_of_the_selected_points_row_or_column() {
    let mut session = session(shipped("goblet.obj"));
    let width = session.subject().unwrap().knots.point_count();
    session.act(Action::Edit(Edit::Weigh(vec![(point(0, 2 * width + 4), 7.0)])));
    let mut heavy = |direction, through| {
        select(&mut session, point(0, through), false);
        session.act(Action::Study(Study { direction, ..session.study }));
        session.subject().unwrap().weights.iter().position(|&weight| weight == 7.0)
    };
    let (u, v) = (Direction::U, Direction::V);
    assert_eq!([heavy(u, 2 * width + 1), heavy(v, 4), heavy(u, 4), heavy(v, 3)], [Some(4), Some(2), None, None]);
}

#[test]
fn points_at_one_place_move_together() {
    let mut session = session(shipped("curves.obj"));
    select(&mut session, point(4, 0), false);
    assert_eq!(session.handles(), [point(4, 0), point(4, 8)]);
}

#[test]
fn a_selected_point_stays_in_its_place_when_a_knot_renumbers_it() {
    let mut session = session(shipped("goblet.obj"));
    let last = point(0, session.spline((0, 0)).unwrap().control_points().len() - 12);
    select(&mut session, last, false);
    let place = |session: &Session| session.position(*session.selection.first().unwrap()).unwrap();
    let before = place(&session);
    session.act(Action::Edit(knots(0, Direction::U, KnotChange::Insert(0.1))));
    assert!(!session.selection.contains(&last) && place(&session).distance(before) < 1e-12);
    session.act(Action::Undo);
    assert!(session.selection.contains(&last));
}
