//! The viewport following the session.

use lissom::glam::{DVec2, DVec3, dvec3};
use lissom::{Element, Error, Scene, Scheme};

use super::rig::{Rig, devices};
use super::{sharpnesses, two_cubes};
use crate::viewer::action::{Action, Query, Request};
use crate::viewer::devices::with_retries;
use crate::viewer::edit::Edit;
use crate::viewer::notices::Tone;

#[test]
fn the_title_follows_the_level_and_the_scheme_and_counts_every_instance() {
    for are_separate in [false, true] {
        let mut rig = Rig::of_scene(&two_cubes(), devices(are_separate));
        assert_eq!(rig.act([Action::SetLevel(2)]), "scene.usda · level 2 · 384 triangles · lissom");
        assert_eq!(
            rig.act([Action::Edit(Edit::Scheme(Scheme::None))]),
            "scene.usda* · level 2 · 24 triangles · lissom"
        );
        assert_eq!(rig.act([Action::Undo]), "scene.usda · level 2 · 384 triangles · lissom");
        assert_eq!(rig.workspace.viewport.frame().unwrap().texture.width(), 400);
    }
}

#[test]
fn asking_for_a_picture_waits_for_nothing_and_only_the_newest_counts() {
    let mut rig = Rig::of_shipped(&["cube.obj"]);
    (1..=4).for_each(|level| rig.workspace.act([Action::SetLevel(level)]));
    assert_eq!((rig.workspace.title(), rig.workspace.activities().len()), (None, 1));
    assert_eq!(rig.act([]), "cube.obj · level 4 · 3072 triangles · lissom");
    rig.workspace.act([Action::ToggleHelp]);
    assert!(rig.workspace.activities().is_empty());
}

#[test]
fn a_level_past_the_budget_is_lowered_and_the_instances_count_towards_it() {
    let mut scene = two_cubes();
    for _ in 0..1000 {
        scene.add_node("", None, Some(0)).unwrap();
    }
    let mut rig = Rig::of_scene(&scene, devices(true));
    let budget = rig.workspace.viewport.devices.engine().triangle_budget();
    let highest = (budget / (12 * 1002)).ilog(4);
    rig.workspace.session.size = [8, 8];
    assert!(rig.act([Action::SetLevel(10)]).starts_with(&format!("scene.usda · level {highest} ·")));
    assert!(rig.workspace.session.notices.latest().starts_with("Level 10 would not fit"));
}

#[test]
fn a_key_that_follows_a_click_acts_on_what_the_click_selects_in_whichever_instance() {
    let mut rig = Rig::of_scene(&two_cubes(), devices(true));
    rig.workspace.act([Action::Orbit(DVec2::new(10.0, 0.0))]);
    let on_large_cube = dvec3(6.0, 2.0, 2.0);
    let pixel = rig.workspace.session.view().project(on_large_cube).unwrap().truncate();
    let click = Query::Click { pixel, reach: 8.0, takes_loop: false, adds: false };
    rig.workspace.act([Action::Ask(Request::Pick(click)), Action::StepSharpness(2.0)]);
    assert!(!rig.workspace.session.document.is_modified());

    rig.wait_until(|workspace| workspace.session.document.is_modified());
    let session = &rig.workspace.session;
    let edge @ Element::Edge(..) = *session.selection.first().unwrap() else { panic!("an edge is there") };
    assert_eq!((sharpnesses(session), session.position(edge)), (vec![2.0], Some(on_large_cube)));
    assert_eq!(edge.position(session.document.scene()), Some(DVec3::X + DVec3::Z));
    rig.settle();
}

/// Loses the engine's device, with an edit that is not saved.
fn lose_device(rig: &mut Rig) {
    rig.act([Action::SetLevel(1), Action::SetSharpness(3.0)]);
    rig.workspace.viewport.devices.engine().device().destroy();
    rig.workspace.act([Action::SetLevel(2)]);
    rig.wait_until(|workspace| workspace.viewport.is_lost());
}

#[test]
fn after_the_device_is_lost_the_edits_and_their_history_go_on_with_another() {
    let mut rig = Rig::of_shipped(&["cube.obj"]);
    lose_device(&mut rig);
    let mut refusals = 0..1;
    let spare = devices(true);
    let open = async || if refusals.next().is_some() { Err(Error::new("not yet")) } else { Ok(((), spare.clone())) };
    rig.workspace.recover(pollster::block_on(with_retries(open))).unwrap();
    assert_eq!(rig.act([]), "cube.obj* · level 2 · 192 triangles · lissom");
    assert_eq!((rig.notices(Tone::Warning).len(), rig.notices(Tone::Error).len()), (1, 0));
    assert_eq!(sharpnesses(&rig.workspace.session), [3.0; 12]);
    assert!(rig.act([Action::Undo]).starts_with("cube.obj ·"));
}

#[test]
fn with_no_device_to_be_had_the_edits_go_to_a_recovery_file_that_replaces_nothing() {
    let mut rig = Rig::of_shipped(&["cube.obj"]);
    let before = rig.read("cube.obj");
    std::fs::write(rig.path("cube-recovered-1.obj"), "earlier").unwrap();
    lose_device(&mut rig);
    let error = rig.workspace.recover::<()>(Err(Error::new("no adapter"))).unwrap_err();

    let path = rig.path("cube-recovered-2.obj");
    assert!(error.to_string().ends_with(&format!("Your edits are saved in {}", path.display())), "{error}");
    assert_eq!(sharpnesses(&super::session(Scene::open(path).unwrap().0)), [3.0; 12]);
    assert_eq!((rig.read("cube.obj"), rig.read("cube-recovered-1.obj")), (before, b"earlier".to_vec()));
}

#[test]
fn a_device_that_is_lost_again_and_again_is_given_up() {
    let mut rig = Rig::of_shipped(&["cube.obj"]);
    let devices = rig.workspace.viewport.devices.clone();
    let outcomes = [(); 4].map(|()| {
        let outcome = rig.workspace.recover(Ok(((), devices.clone())));
        rig.settle();
        outcome.is_ok()
    });
    assert_eq!(outcomes, [true, true, true, false]);
}

#[test]
fn a_cancelled_file_leaves_the_open_model_and_can_be_asked_for_again() {
    let mut rig = Rig::of_shipped(&["cube.obj", "pulley.step"]);
    rig.workspace.request(Request::StepFile(1));
    assert!(rig.workspace.activities()[0].can_be_cancelled);
    rig.workspace.cancel_reading();
    assert!(rig.act([]).starts_with("cube.obj"));
    assert_eq!(rig.notices(Tone::Note), ["pulley.step was not opened. Ctrl+O opens another model."]);
    assert!(rig.act([Action::Ask(Request::Open(vec![rig.path("pulley.step")]))]).starts_with("pulley.step"));
    assert!(rig.notices(Tone::Error).is_empty());
}

#[test]
fn cad_faces_open_with_edges_and_no_nets_until_the_user_chooses() {
    let mut rig = Rig::of_shipped(&["goblet.obj", "pulley.step"]);
    let mut after = |action| {
        rig.act([action]);
        [rig.workspace.session.style.edges, rig.workspace.session.style.cage]
    };
    assert_eq!(after(Action::Ask(Request::StepFile(1))), [true, false]);
    assert_eq!(after(Action::Ask(Request::StepFile(-1))), [false, false]);
    assert_eq!(after(Action::Toggle(crate::settings::Overlay::Edges)), [true, false]);
    after(Action::Ask(Request::StepFile(1)));
    assert_eq!(after(Action::Ask(Request::StepFile(-1))), [true, false]);
}

#[test]
fn what_suits_one_file_does_not_carry_over_to_the_next() {
    let mut session = super::session(super::shipped("curves.obj"));
    assert!(session.style.cage);
    (session.style.shading, session.style.x_ray) = (lissom::Shading::Zebra, true);
    session.open(crate::viewer::document::Document::new(super::cube().into(), None), &[]);
    let style = session.style;
    assert_eq!((style.cage, style.edges, style.x_ray, style.shading), (false, true, false, lissom::Shading::Phong));
}
