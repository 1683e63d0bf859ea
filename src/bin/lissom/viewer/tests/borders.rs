use lissom::glam::DVec3;
use lissom::spline::{Direction, Surface};
use lissom::{Element, Scene, Splines};

use super::{select, session};
use crate::viewer::action::Action;
use crate::viewer::edit::{Edit, KnotChange};
use crate::viewer::session::Session;

/// Four bicubic patches round the point (3, 3). The second runs the other way along v.
fn quilt() -> Session {
    let mut splines = Splines::default();
    for (left, rows) in [(0, [0, 1, 2, 3]), (3, [3, 2, 1, 0]), (0, [3, 4, 5, 6]), (3, [3, 4, 5, 6])] {
        let point = |x: i32, y: i32| DVec3::new(x.into(), y.into(), f64::from((x * x + 3 * y) % 5) / 7.0);
        let points: Vec<_> = rows.into_iter().flat_map(|y| (left..left + 4).map(move |x| point(x, y))).collect();
        splines.add_surface(&Surface::bezier([3, 3], &points).unwrap(), &[], &[]).unwrap();
    }
    let mut scene = Scene::default();
    let shape = scene.add_shape(splines);
    scene.add_node("", None, Some(shape)).unwrap();
    session(scene)
}

fn refine(session: &mut Session, spline: usize, direction: Direction, change: KnotChange) {
    session.act(Action::Edit(Edit::Knots { spline: (0, spline), direction, change }));
}

fn surface(session: &Session, spline: usize) -> Surface {
    session.spline((0, spline)).unwrap().to_surface().unwrap()
}

fn widest_gap(session: &Session) -> f64 {
    let [a, b, c, d] = [0, 1, 2, 3].map(|spline| surface(session, spline));
    let gaps = (0..=50).map(|step| f64::from(step) / 50.0).flat_map(|t| {
        [
            a.point(1.0, t).distance(b.point(0.0, 1.0 - t)),
            a.point(t, 1.0).distance(c.point(t, 0.0)),
            b.point(t, 0.0).distance(d.point(t, 0.0)),
            c.point(1.0, t).distance(d.point(0.0, t)),
        ]
    });
    gaps.fold(0.0, f64::max)
}

#[test]
fn a_shared_border_holds_when_any_point_is_dragged_or_weighed_after_its_surfaces_are_refined_apart() {
    for spline in 0..2 {
        let refined = || {
            let mut session = quilt();
            refine(&mut session, 0, Direction::V, KnotChange::Insert(0.3));
            refine(&mut session, 0, Direction::U, KnotChange::RaiseDegree);
            refine(&mut session, 1, Direction::V, KnotChange::Insert(0.45));
            refine(&mut session, 3, Direction::U, KnotChange::Insert(0.8));
            session
        };
        for point in 0..surface(&refined(), spline).control_points().len() {
            let (mut session, point) = (refined(), Element::Point(0, spline, point));
            let (before, start) = (session.document.scene().clone(), session.position(point).unwrap());
            select(&mut session, point, false);
            session.act(Action::Grab);
            session.is_dragging = true;
            for height in [0.5, 1.0] {
                session.act(Action::Drag(DVec3::Z * height));
                assert!(widest_gap(&session) < 1e-9, "{point:?} tears a border");
            }
            let held = *session.selection.first().unwrap();
            assert!(session.position(held).unwrap().distance(start + DVec3::Z) < 1e-9, "{point:?} is left behind");
            session.act(Action::SetWeight(2.5));
            assert!(widest_gap(&session) < 1e-9, "the weight of {point:?} tears a border");
            assert_eq!(session.notices.latest(), "");
            session.act(Action::Undo);
            assert!(*session.document.scene() == before);
        }
    }
}

#[test]
fn a_neighbour_is_refined_only_if_it_could_not_follow_otherwise() {
    let counts_after_moving = |spline, point| {
        let mut session = quilt();
        refine(&mut session, 0, Direction::V, KnotChange::Insert(0.3));
        select(&mut session, Element::Point(0, spline, point), false);
        session.act(Action::Grab);
        session.act(Action::Drag(DVec3::Z));
        [0, 1, 2, 3].map(|spline| surface(&session, spline).control_points().len())
    };
    assert_eq!(counts_after_moving(0, 9), [20, 16, 16, 16]);
    assert_eq!(counts_after_moving(1, 4), [20, 16, 16, 16]);
    assert_eq!(counts_after_moving(0, 11), [20, 20, 16, 16]);
}
