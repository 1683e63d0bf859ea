use std::time::{Duration, Instant};

use lissom::glam::{DVec2, DVec3};
use lissom::{Element, Scene};

use super::rig::{Rig, devices};
use super::{cube, select, session, sharpnesses};
use crate::viewer::action::{Action, Query, Request};
use crate::viewer::document::Document;
use crate::viewer::session::Session;

/// In two seconds, a tent slides by 8 along x while its peak rises from 1 to 3.
const TENT: &str = r#"#usda 1.0
(
    startTimeCode = 10
    endTimeCode = 30
    timeCodesPerSecond = 10
)
def Mesh "tent" {
    double3 xformOp:translate.timeSamples = { 10: (0, 0, 0), 30: (8, 0, 0) }
    uniform token[] xformOpOrder = ["xformOp:translate"]
    int[] faceVertexCounts = [3, 3, 3, 3, 4]
    int[] faceVertexIndices = [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4, 3, 2, 1, 0]
    point3f[] points.timeSamples = {
        10: [(-1, 0, 1), (1, 0, 1), (1, 0, -1), (-1, 0, -1), (0, 1, 0)],
        30: [(-1, 0, 1), (1, 0, 1), (1, 0, -1), (-1, 0, -1), (0, 3, 0)],
    }
}
"#;
const PEAK: Element = Element::Vertex(0, 4);

fn stage(text: &str) -> Scene {
    Scene::from_bytes(text.as_bytes(), "tent.usda", |path| std::fs::read(path)).unwrap().0
}

fn time(session: &Session) -> f64 {
    session.document.scene().time().unwrap()
}

/// Starts to play, and returns the moment that many milliseconds on.
fn play(session: &mut Session) -> impl Fn(u64) -> Instant + use<> {
    let start = Instant::now();
    session.act(Action::TogglePlay);
    session.advance(start, None);
    move |milliseconds| start + Duration::from_millis(milliseconds)
}

#[test]
fn playing_keeps_to_the_clock_and_loops_or_stops_at_the_end() {
    let mut session = session(stage(TENT));
    let (after, view) = (play(&mut session), session.view());
    for (milliseconds, expected) in [(250, 12.5), (1750, 27.5), (8250, 12.5)] {
        session.advance(after(milliseconds), None);
        assert_eq!((time(&session), session.view()), (expected, view));
    }
    assert_eq!(session.position(PEAK), Some(DVec3::new(1.0, 1.25, 0.0)));
    session.act(Action::ToggleLoop);
    session.advance(after(20_000), None);
    assert_eq!((time(&session), session.player.is_playing()), (30.0, false));
    session.act(Action::TogglePlay);
    assert_eq!((time(&session), session.player.is_playing()), (10.0, true));
}

#[test]
fn pausing_and_stepping_land_on_frames() {
    let mut session = session(stage(TENT));
    let after = play(&mut session);
    session.advance(after(370), None);
    for (action, expected) in [
        (Action::TogglePlay, 14.0),
        (Action::StepTime(1), 15.0),
        (Action::SetTime(11.25), 11.25),
        (Action::StepTime(-1), 10.0),
        (Action::StepTime(-1), 10.0),
        (Action::SetTime(f64::MAX), 30.0),
    ] {
        session.act(action);
        session.advance(after(9000), None);
        assert_eq!(time(&session), expected);
    }

    let mut in_seconds = super::session(stage(&TENT.replace("PerSecond = 10", "PerSecond = 1")));
    in_seconds.act(Action::StepTime(6));
    assert!((time(&in_seconds) - 10.25).abs() < 1e-12);
    let mut still = super::session(cube());
    still.act(Action::TogglePlay);
    assert!(!still.player.is_playing() && still.notices.latest() == "Nothing in this model moves.");
}

#[test]
fn time_is_no_edit_and_undo_leaves_it_alone() {
    let mut session = session(stage(TENT));
    let after = play(&mut session);
    session.advance(after(250), None);
    session.act(Action::Undo);
    assert!(!session.document.is_modified() && session.notices.latest() == "There is nothing to undo.");

    select(&mut session, Element::Edge(0, [0, 4]), false);
    session.is_dragging = true;
    for step in 1..=3 {
        session.act(Action::SetSharpness(step as f32));
        session.advance(after(250 + 250 * step), None);
    }
    session.is_dragging = false;
    let state = |session: &Session| (sharpnesses(session), session.document.is_modified(), session.position(PEAK));
    let peak = Some(DVec3::new(4.0, 2.0, 0.0));
    session.act(Action::Undo);
    assert_eq!(state(&session), (vec![], false, peak));
    session.act(Action::Redo);
    assert_eq!(state(&session), (vec![3.0], true, peak));
    session.act(Action::SetSharpness(0.0));
    assert_eq!(state(&session), (vec![], false, peak));
    assert!(session.player.is_playing());
}

#[test]
fn a_point_that_the_animation_would_put_back_is_not_moved() {
    let mut session = session(stage(TENT));
    select(&mut session, PEAK, false);
    session.act(Action::MoveTo(DVec3::ONE));
    assert!(!session.document.is_modified() && session.notices.latest().contains("follow the animation"));
}

#[test]
fn the_first_view_holds_every_pose_unless_the_model_would_be_a_speck() {
    let is_in_view = |session: &Session| {
        let size = DVec2::from(session.size.map(f64::from));
        let pixel = |vertex| session.view().project(session.position(Element::Vertex(0, vertex)).unwrap());
        (0..5).all(|it| pixel(it).is_some_and(|at| at.truncate().clamp(DVec2::ZERO, size) == at.truncate()))
    };
    let mut session = session(stage(TENT));
    for time in 10..=30 {
        session.act(Action::SetTime(time.into()));
        assert!(is_in_view(&session), "at {time}");
    }
    let far = super::session(stage(&TENT.replace("30: (8,", "30: (8000,")));
    assert!(is_in_view(&far) && far.camera.distance < session.camera.distance);
}

#[test]
fn a_reload_keeps_the_time_and_another_file_does_not() {
    let mut session = session(stage(TENT));
    let after = play(&mut session);
    session.advance(after(500), None);
    session.replace(Document::new(stage(TENT), None), &[]);
    assert_eq!((time(&session), session.player.is_playing()), (15.0, true));
    session.open(Document::new(stage(TENT), None), &[]);
    assert_eq!((time(&session), session.player.is_playing()), (10.0, false));
}

#[test]
fn a_click_in_play_takes_what_the_picture_showed_and_saving_keeps_the_animation() {
    let mut rig = Rig::of_scene(&stage(TENT), devices(true));
    let after = play(&mut rig.workspace.session);
    rig.workspace.advance(after(500), false);
    rig.act([]);
    let session = &rig.workspace.session;
    let pixel = session.view().project(session.position(PEAK).unwrap()).unwrap().truncate();

    // The session is a pose ahead of the picture when the button goes down.
    rig.workspace.advance(after(1500), false);
    rig.workspace.advance(after(1510), true);
    let click = Query::Click { pixel, reach: 4.0, takes_loop: false, adds: false };
    rig.workspace.act([Action::Ask(Request::Pick(click)), Action::SetSharpness(2.0)]);
    rig.workspace.advance(after(1900), false);
    rig.wait_until(|workspace| workspace.session.document.is_modified());
    assert_eq!(rig.workspace.session.selection.first(), Some(&PEAK));
    assert!(rig.act([]).starts_with("scene.usda* · "));

    rig.workspace.advance(after(2000), false);
    rig.workspace.advance(after(2500), false);
    assert_eq!(time(&rig.workspace.session), 20.0);
    let path = rig.path("saved.usda");
    rig.workspace.session.document.save_as(&path).unwrap();
    let mut saved = Scene::open(path).unwrap().0;
    assert_eq!((saved.time_range(), saved.time_codes_per_second()), (Some([10.0, 30.0]), Some(10.0)));
    saved.set_time(30.0).unwrap();
    assert_eq!((saved.bounds().max, saved.cages().next().unwrap().corner_at(4)), (DVec3::new(9.0, 3.0, 1.0), 2.0));
}
