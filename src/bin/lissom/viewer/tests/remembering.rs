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
    let path = first.path("settings/preferences.json");
    assert_eq!(Preferences::read(&path), Preferences::default());
    Preferences::default().updated(&first.workspace, true).write(&path).unwrap();

    let mut second = Rig::of_shipped(&["cube.obj"]);
    Preferences::read(&path).apply(&mut second.workspace, true);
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
