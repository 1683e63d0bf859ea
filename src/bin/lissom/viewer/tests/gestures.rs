//! Drags that scale, that change values which differ, and that are cancelled.

use lissom::glam::{DVec3, dvec3};
use lissom::{Element, Scheme};

use super::{cube, select, session, sharpnesses, shipped};
use crate::viewer::action::Action;
use crate::viewer::session::Session;

fn weights(session: &Session) -> Vec<f64> {
    session.spline((0, 0)).unwrap().control_points().iter().map(|point| point.weight).collect()
}

#[test]
fn a_drag_keeps_the_proportions_of_mixed_sharpness_even_past_either_end() {
    let mut cage = cube();
    cage.set_crease(0, 1, 1.0).unwrap();
    cage.set_crease(4, 5, 3.0).unwrap();
    let mut session = session(cage);
    assert!(session.sharpness().is_mixed);
    session.is_dragging = true;
    [10.0, 0.0, 4.0].into_iter().for_each(|mean| _ = session.act(Action::SlideSharpness(mean)));
    assert_eq!(sharpnesses(&session), [2.0, 6.0]);
    session.is_dragging = false;
    session.act(Action::Undo);
    assert_eq!(sharpnesses(&session), [1.0, 3.0]);
}

#[test]
fn a_nudge_of_mixed_weights_keeps_a_circle_round() {
    let mut session = session(shipped("goblet.obj"));
    session.act(Action::SelectAll);
    let (before, mean) = (weights(&session), session.weights().mean().unwrap());
    assert!(session.weights().is_mixed());
    session.act(Action::SlideWeight(1.1 * mean));
    assert!(weights(&session).iter().zip(before).all(|(new, old)| (new / old - 1.1).abs() < 1e-12));
}

#[test]
fn escape_takes_back_a_drag_and_the_rest_of_it_does_nothing() {
    let mut session = session(cube());
    select(&mut session, Element::Vertex(0, 0), false);
    session.is_dragging = true;
    for action in [Action::Grab, Action::Drag(DVec3::X), Action::Escape, Action::Drag(DVec3::Y)] {
        session.act(action);
    }
    assert!(session.cage(0) == Some(&cube()) && !session.document.is_modified() && session.shows_cage());
    session.is_dragging = false;
    session.act(Action::Redo);
    assert!(!session.document.is_modified());
    session.act(Action::Escape);
    assert!(session.selection.is_empty() && !session.shows_cage());
}

#[test]
fn scaling_is_about_the_middle_of_the_selection() {
    let mut session = session(cube());
    session.act(Action::SelectAll);
    assert_eq!(session.selection_text().unwrap(), "12 edges selected");
    for action in [Action::Grab, Action::Drag(DVec3::X), Action::Grab, Action::Scale(dvec3(3.0, 1.0, 0.5))] {
        session.act(action);
    }
    assert_eq!([session.bounds().min, session.bounds().max], [dvec3(-2.0, -1.0, -0.5), dvec3(4.0, 1.0, 0.5)]);
}

#[test]
fn the_plain_cage_is_only_a_way_to_look() {
    let mut session = session(cube());
    let smooth = session.picture().0;
    session.act(Action::TogglePlain);
    let plain = session.picture().0;
    assert!(plain != smooth && plain.scene.cages().all(|cage| cage.scheme() == Scheme::None));
    assert!(!session.document.is_modified() && *session.document.version() == smooth);
}
