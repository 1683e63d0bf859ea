//! Saving and exporting from the window lose no work.

use lissom::glam::DVec3;

use super::rig::{Rig, devices};
use super::two_cubes;
use crate::viewer::action::{Action, Purpose, Request};
use crate::viewer::notices::Tone;

#[test]
fn an_export_is_to_a_stated_tolerance_and_the_camera_counts_only_if_asked() {
    let mut rig = Rig::of_shipped(&["cube.obj"]);
    let notice = rig.write(Purpose::Export, "framed.stl");
    assert!(notice.contains(" triangles, within 0.0005 of the surface, to "), "{notice}");
    rig.act([Action::Zoom { factor: 0.05, towards: DVec3::ONE }]);
    rig.write(Purpose::Export, "far.stl");
    assert!(rig.read("far.stl") == rig.read("framed.stl"));

    rig.act([Action::ToggleExportView]);
    assert!(rig.write(Purpose::Export, "as-seen.stl").contains("as the view shows them"));
    assert!(rig.read("as-seen.stl").len() < rig.read("framed.stl").len() / 10);
    rig.act([Action::SetLevel(1)]);
    assert!(rig.write(Purpose::Export, "level.stl").starts_with("Wrote 48 triangles, at level 1, to "));
}

#[test]
fn no_file_of_the_model_is_written_over_and_what_a_format_leaves_out_is_shown() {
    let names = ["globe.obj", "globe.mtl", "globe.png"];
    let mut rig = Rig::of_shipped(&names);
    let before = names.map(|name| rig.read(name));
    rig.act([Action::SetLevel(0)]);
    assert!(rig.write(Purpose::Export, "globe.obj").ends_with("choose another name"));
    assert!(rig.write(Purpose::SaveAs, "copy.obj").starts_with("Saved copy.obj"));
    for name in ["copy.obj", "globe.obj"] {
        assert!(rig.write(Purpose::Export, name).ends_with("choose another name"));
    }
    assert!(names.map(|name| rig.read(name)) == before);

    rig.write(Purpose::Export, "globe.stl");
    assert!(rig.notices(Tone::Warning).iter().any(|warning| warning.contains("UVs")));
}

#[test]
fn a_stage_is_never_saved_over_and_a_save_that_loses_something_does_not_quit() {
    let mut rig = Rig::of_scene(&two_cubes(), devices(true));
    let before = rig.read("scene.usda");
    rig.act([Action::SetSharpness(1.0)]);
    assert!(rig.write(Purpose::SaveAs, "scene.usda").ends_with("choose another name"));
    assert!(rig.read("scene.usda") == before && rig.workspace.session.document.is_modified());

    rig.workspace.after_saving = Some(Request::Quit);
    rig.write(Purpose::SaveAs, "flat.obj");
    assert!(!rig.notices(Tone::Warning).is_empty() && !rig.workspace.has_quit);
    rig.workspace.after_saving = Some(Request::Quit);
    rig.write(Purpose::SaveAs, "whole.usda");
    assert!(rig.workspace.has_quit, "{:?}", rig.notices(Tone::Warning));
}

#[test]
fn an_export_outlives_the_windows_errors_its_device_and_the_window_itself() {
    let mut rig = Rig::of_shipped(&["cube.obj"]);
    rig.act([Action::SetLevel(6)]);
    let (path, devices) = (rig.path("fine.stl"), rig.workspace.viewport.devices.clone());
    rig.workspace.finish_dialog(Purpose::Export, Some(vec![path.clone()]));

    rig.workspace.session.size = [1 << 20, 1];
    rig.workspace.act([]);
    rig.wait_until(|workspace| workspace.viewport.has_failed());
    assert!(matches!(rig.notices(Tone::Error)[..], [error] if !error.contains("fine.stl")));
    devices.engine().device().destroy();
    devices.display.device().destroy();
    rig.workspace.finish().unwrap();
    assert_eq!(std::fs::metadata(path).unwrap().len(), 84 + 50 * 12 * 4096);
}
