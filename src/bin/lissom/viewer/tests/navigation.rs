use lissom::glam::{DVec2, DVec3};

use super::{cube, session, two_cubes};
use crate::viewer::action::Action;
use crate::viewer::session::Session;

fn pixel(session: &Session, point: DVec3) -> DVec2 {
    session.view().project(point).unwrap().truncate()
}

#[test]
fn zooming_keeps_the_point_under_the_pointer() {
    let mut session = session(cube());
    for _ in 0..2 {
        let (before, distance) = (pixel(&session, DVec3::ONE), session.camera.distance);
        session.act(Action::Zoom { factor: 4.0, towards: DVec3::ONE });
        assert!(pixel(&session, DVec3::ONE).distance(before) < 1e-6 && session.camera.distance == distance / 4.0);
        session.act(Action::ToggleOrthographic);
    }
}

#[test]
fn panning_moves_the_model_with_the_pointer() {
    let mut session = session(cube());
    let before = pixel(&session, DVec3::ZERO);
    session.act(Action::Pan(DVec2::new(30.0, -20.0)));
    assert!((pixel(&session, DVec3::ZERO) - before).distance(DVec2::new(30.0, -20.0)) < 1e-6);
}

#[test]
fn framing_fits_every_control_point_of_every_instance() {
    let mut session = session(two_cubes());
    session.size = [300, 900];
    session.act(Action::Orbit(DVec2::new(70.0, 25.0)));
    session.act(Action::FrameModel);
    let mut pixels = Vec::new();
    for instance in session.document.scene().instances() {
        pixels
            .extend(cube().points().iter().map(|&at| pixel(&session, instance.world_from_shape.transform_point3(at))));
    }
    assert!(pixels.iter().all(|at| at.cmpgt(DVec2::ZERO).all() && at.cmplt(DVec2::new(300.0, 900.0)).all()));
    assert!(pixels.iter().any(|at| (at.x - 150.0).abs() > 120.0));
}
