//! Taking a scene apart.

use lissom::Scene;
use lissom::glam::DVec3;

use super::rig::{Rig, devices};
use super::{cube, session, shipped, two_cubes};
use crate::viewer::action::{Action, Purpose};
use crate::viewer::objects::name_of;
use crate::viewer::session::Session;

fn rows(session: &Session) -> Vec<String> {
    session.objects.rows.iter().map(|row| name_of(session.document.scene(), row.node)).collect()
}

fn shown(session: &Session) -> Vec<String> {
    let scene = session.document.scene();
    scene.instances().iter().map(|instance| name_of(scene, instance.node)).collect()
}

fn select(session: &mut Session, name: &str) {
    let node = session.document.scene().nodes().iter().position(|node| node.name() == name);
    session.act(Action::SelectPart { node, adds: false });
}

#[test]
fn a_search_keeps_what_matches_with_the_way_to_it_and_a_pick_is_always_listed() {
    let mut session = session(shipped("pulley.step"));
    session.act(Action::Search("CHEE".into()));
    assert_eq!(rows(&session), ["pulley block", "frame", "cheek", "cheek"]);
    select(&mut session, "axle");
    assert_eq!((rows(&session).len(), &*session.objects.search), (12, ""));
    session.act(Action::ToggleBranch(1));
    assert_eq!(rows(&session), ["pulley block", "frame", "sheave", "axle", "knob"]);
}

#[test]
fn a_large_tree_opens_folded_and_unfolds_to_a_pick() {
    let mut scene = Scene::default();
    let (shape, root) = (scene.add_shape(cube()), scene.add_node("root", None, None).unwrap());
    for group in 0..200 {
        let parent = scene.add_node(format!("group {group}"), Some(root), None).unwrap();
        (0..100).for_each(|part| _ = scene.add_node(format!("part {group}-{part}"), Some(parent), Some(shape)));
    }
    let mut session = session(scene);
    assert_eq!(session.objects.rows.len(), 201);
    select(&mut session, "part 150-7");
    assert_eq!(rows(&session)[1 + 151 + 7], "part 150-7");
    session.act(Action::ToggleIsolation);
    assert_eq!(shown(&session), ["part 150-7"]);
}

#[test]
fn isolating_frames_a_part_and_then_brings_back_what_was_shown() {
    let mut session = session(shipped("pulley.step"));
    select(&mut session, "knob");
    session.act(Action::HideSelection);
    let (before, camera) = (shown(&session), session.camera);
    assert_eq!(before.len(), 9);
    select(&mut session, "frame");
    session.act(Action::ToggleIsolation);
    assert!(shown(&session).len() == 7 && session.camera != camera);
    session.act(Action::ToggleIsolation);
    assert!(shown(&session) == before && session.camera == camera && !session.document.is_modified());
    session.act(Action::ShowAll);
    assert_eq!(shown(&session).len(), 10);
}

#[test]
fn what_is_hidden_stays_so_through_undo_and_is_saved_but_not_exported() {
    let mut rig = Rig::of_scene(&two_cubes(), devices(true));
    rig.act([Action::SetLevel(0), Action::SetSharpness(1.0), Action::ToggleHidden(1), Action::Undo]);
    assert!(shown(&rig.workspace.session).len() == 1 && !rig.workspace.session.document.is_modified());
    assert!(rig.write(Purpose::Export, "one.stl").starts_with("Wrote 12 triangles"));
    rig.write(Purpose::SaveAs, "both.usda");
    assert_eq!(Scene::open(rig.path("both.usda")).unwrap().0.instances().len(), 2);
}

#[test]
fn a_section_opens_the_model_towards_the_camera_and_stays_within_it() {
    let mut session = session(cube());
    session.act(Action::LookAlong(-DVec3::X));
    assert!(session.camera.axes().z_axis.distance(-DVec3::X) < 1e-9);
    session.act(Action::ToggleSection);
    let mut section = session.style.section.unwrap();
    assert_eq!((section.normal, section.distance), (-DVec3::X, 0.0));
    section.distance = 9.0;
    session.act(Action::SetSection(section));
    assert_eq!(session.style.section.unwrap().distance, 1.0);
}

#[test]
fn a_part_under_a_hidden_one_counts_as_hidden_and_can_be_shown_alone() {
    let mut session = session(shipped("pulley.step"));
    let axle = session.document.scene().nodes().iter().position(|node| node.name() == "axle").unwrap();
    session.act(Action::ToggleHidden(0));
    assert!(session.is_hidden(axle) && session.is_all_hidden() && session.picture().1.grid.is_none());
    session.act(Action::ToggleHidden(axle));
    assert_eq!(shown(&session), ["axle"]);
}

#[test]
fn a_selected_part_is_tinted_unless_it_is_all_that_is_shown() {
    let mut session = session(shipped("pulley.step"));
    select(&mut session, "frame");
    assert_eq!(session.tinted_parts(), session.parts);
    session.act(Action::ToggleIsolation);
    assert!(session.tinted_parts().is_empty());
}
