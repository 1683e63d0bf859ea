//! Measuring, and the figures before an export.

use std::time::{Duration, Instant};

use lissom::glam::{DVec3, dvec3};

use super::rig::{Rig, devices};
use super::{session, shipped, two_cubes};
use crate::viewer::action::{Action, Purpose, Query, Request};
use crate::viewer::workspace::Workspace;

/// Asks until a figure is known.
fn known<T>(rig: &mut Rig, ask: impl Fn(&mut Workspace) -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(figure) = ask(&mut rig.workspace) {
            return figure;
        }
        assert!(start.elapsed() < Duration::from_secs(90));
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn lengths_and_radii_are_written_in_the_models_unit() {
    let session = session(shipped("pulley.step"));
    assert_eq!(session.lengths(dvec3(12.000_000_1, 1e-12, 1234.567)), "12 × 0 × 1234.6 mm");
    assert_eq!(session.quantity(0.5, "³"), "0.5 mm³");
    let bends = [[0.0; 2], [-0.2, 0.0], [0.25, 0.25], [0.5, -0.1]].map(|curvatures| session.bend(curvatures));
    assert_eq!(bends, ["flat", "radius 5, diameter 10 mm", "radius 4, diameter 8 mm", "radii 2 and 10 mm"]);
}

#[test]
fn the_ruler_and_the_figures_follow_the_surface_and_the_selection() {
    let mut rig = Rig::of_scene(&two_cubes(), devices(true));
    rig.act([Action::SetSharpness(10.0), Action::LookAlong(DVec3::Z), Action::ToggleRuler]);
    let (from, to) = (dvec3(0.2, 0.3, 1.0), dvec3(6.5, -0.7, 2.0));
    let pixels = [from, to].map(|point| rig.workspace.session.view().project(point).unwrap().truncate());
    rig.workspace.act(pixels.map(|pixel| Action::Ask(Request::Pick(Query::Measure { pixel, reach: 1.0 }))));
    rig.wait_until(|workspace| workspace.session.measured().is_some());
    let measured = rig.workspace.session.measured().unwrap();
    assert!(measured.distance(to - from) < 0.05 && (measured.z - 1.0).abs() < 1e-6, "{measured}");

    assert!(known(&mut rig, Workspace::size).0.abs_diff_eq(dvec3(9.0, 4.0, 4.0), 1e-9));
    for (node, volume) in [(None, 72.0), (Some(0), 8.0)] {
        rig.act([Action::SelectPart { node, adds: false }]);
        assert!((known(&mut rig, Workspace::measures).1.volume.unwrap() - volume).abs() < 1e-6);
    }
}

#[test]
fn an_export_is_what_its_preview_said() {
    let mut rig = Rig::of_shipped(&["pulley.step"]);
    rig.act([Action::SetLevel(1), Action::SetExportTolerance(0.05)]);
    let preview = known(&mut rig, Workspace::export_preview).unwrap();
    let notice = rig.write(Purpose::Export, "pulley.stl");
    assert!(notice.contains("within 0.05 mm") && notice.ends_with("It is closed."), "{notice}");
    assert_eq!((preview.open_edges, 84 + 50 * preview.triangles), (0, rig.read("pulley.stl").len() as u64));
}
