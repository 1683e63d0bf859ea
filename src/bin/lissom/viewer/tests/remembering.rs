//! Examples, the file browser, preferences and the table of keys.

use super::rig::Rig;
use crate::settings::{EXAMPLES, ModelOptions, Overlay};
use crate::viewer::action::{Action, Purpose, Request};
use crate::viewer::browser::{entries, moved_to};
use crate::viewer::document::name_of;
use crate::viewer::keys;
use crate::viewer::preferences::Preferences;
use crate::viewer::workspace::Read;

#[test]
fn every_example_opens_with_no_warning() {
    for (name, ..) in EXAMPLES.iter().filter(|(_, about, _)| !about.is_empty()) {
        assert_eq!(ModelOptions::default().open_example(name).unwrap().warnings, [""; 0], "{name}");
    }
}

#[test]
fn an_option_that_changes_the_model_puts_the_star_in_the_title_until_it_is_saved() {
    let rig = Rig::of_shipped(&["cube.obj"]);
    let options = ModelOptions { crease_angle: Some(30.0), ..ModelOptions::default() };
    let mut document = Read::new(rig.path("cube.obj"), options).unwrap().document;
    assert_eq!(document.marked_name(), "cube.obj*");
    document.save(false).unwrap();
    assert_eq!(document.marked_name(), "cube.obj");
}

#[test]
fn the_browser_lists_folders_and_then_models_and_keeps_a_name_to_save_under() {
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("zoo");
    std::fs::create_dir(&inner).unwrap();
    for name in ["b.STEP", "a.obj", ".c.obj", "notes.txt"] {
        std::fs::write(folder.path().join(name), "").unwrap();
    }
    let names =
        |kinds: &[&str]| entries(folder.path(), kinds).unwrap().iter().map(|it| name_of(&it.path)).collect::<Vec<_>>();
    assert_eq!(names(&Purpose::Open.file_action().extensions()), ["zoo", "a.obj", "b.STEP"]);
    assert_eq!(names(&["obj"]), ["zoo", "a.obj"]);
    assert_eq!(moved_to(&inner, "elsewhere/mesh.stl", Purpose::Export), inner.join("mesh.stl").display().to_string());
    assert_eq!(moved_to(&inner, "elsewhere/a.obj", Purpose::Open), inner.join("").display().to_string());
}

#[test]
fn recent_files_and_settings_come_back_in_the_next_run() {
    let mut first = Rig::of_shipped(&["cube.obj", "star.obj"]);
    first.act([Action::Ask(Request::StepFile(1))]);
    first.act([Action::TogglePanel, Action::Toggle(Overlay::Grid), Action::SetExportFormat("ply")]);
    assert_eq!(Preferences::from_json("{ cut off"), Preferences::default());
    let text = Preferences::default().updated(&first.workspace, true).to_json();

    let mut second = Rig::of_shipped(&["cube.obj"]);
    Preferences::from_json(&text).apply(&mut second.workspace, true);
    let session = &second.workspace.session;
    assert!(!session.shows_panel && !session.shows(Overlay::Grid) && session.export_format() == "ply");
    assert_eq!(second.workspace.recent, ["star.obj", "cube.obj"].map(|name| first.path(name)));
}

#[test]
fn the_guide_has_every_key() {
    let guide = include_str!("../../../../../docs/guide.md");
    for [keys, does] in keys::table() {
        assert!(guide.contains(&format!("| {keys} | {does} |")), "| {keys} | {does} |");
    }
}

#[test]
fn the_help_names_only_what_works_on_the_platform() {
    let open = "Ctrl+O, or drop a file";
    assert!(keys::table().any(|[keys, _]| keys == open));
    assert_eq!(keys::spelled_for(open, true, true), "Cmd+O, or drop a file");
    assert_eq!(keys::spelled_for(open, false, false), "Ctrl+O");
    assert_eq!(keys::spelled_for("Alt+Z", true, true), "Option+Z");
}

#[test]
fn materials_and_textures_that_are_chosen_with_a_model_are_not_taken_for_models() {
    let mut rig = Rig::of_shipped(&["cube.obj", "globe.mtl", "globe.obj", "globe.png"]);
    let paths = ["globe.mtl", "globe.obj", "globe.png"].map(|name| rig.path(name));
    assert!(rig.act([Action::Ask(Request::Open(paths.into()))]).starts_with("globe.obj"));
}
