//! Triangles in the world's frame: OBJ, PLY and STL, and what rounding does to them.

use std::fs;

use glam::{DMat4, DVec3};

use super::folder::Folder;
use super::obj::WEDGE;
use crate::tests::{gpu, mesh_at, parse, set_distance};
use crate::{Detail, ErrorKind, Exported, Model, Result, Scene};

/// The wedge, about 4 across, once at each offset along x.
pub(super) fn wedges(offsets: &[f64]) -> Scene {
    let mut scene = Scene::default();
    let shape = scene.add_shape(parse(WEDGE).unwrap().cages.remove(0));
    for (index, offset) in offsets.iter().enumerate() {
        let node = scene.add_node(format!("wedge {index}"), None, Some(shape)).unwrap();
        scene.set_transform(node, DMat4::from_translation(DVec3::X * *offset).to_cols_array_2d()).unwrap();
    }
    scene
}

fn export(scene: &Scene, folder: &Folder, name: &str, detail: Detail) -> Result<Exported> {
    scene.export(gpu(), folder.path(name), detail, |_, _| ())
}

#[test]
fn an_stl_that_cannot_keep_its_tolerance_is_refused_with_one_that_it_can() {
    let (folder, scene) = (Folder::new(), wedges(&[3e6]));
    let error = export(&scene, &folder, "far.stl", Detail::Tolerance(0.01)).unwrap_err();
    let message = error.to_string();
    // Between 2^21 and 2^22, one `f32` is a quarter from the next.
    assert!(message.contains("by up to 0.13") && message.contains(".ply"), "{message}");
    assert!(message.ends_with("a tolerance of 0.26 or more"), "{message}");
    assert!(error.kind() == ErrorKind::Limit && folder.names("").is_empty());

    // What rounding takes is made up for with a finer mesh.
    let stl = export(&scene, &folder, "far.stl", Detail::Tolerance(0.26)).unwrap();
    let obj = export(&scene, &folder, "far.obj", Detail::Tolerance(0.135)).unwrap();
    assert_eq!((stl.triangles, stl.warnings), (obj.triangles, Vec::new()));
}

#[test]
fn an_stl_warns_when_any_instance_loses_detail_and_is_refused_when_one_overflows() {
    let folder = Folder::new();
    let warnings =
        |offsets: &[f64]| export(&wedges(offsets), &folder, "a.stl", Detail::Level(1)).map(|done| done.warnings);
    assert_eq!(warnings(&[0.0, 500.0]), Ok(Vec::new()));
    assert!(warnings(&[-3e6, 3e6]).unwrap()[0].to_string().contains("detail is lost"));
    assert!(warnings(&[1e40]).unwrap_err().to_string().contains("too large"));
}

#[test]
fn a_ply_has_doubles_only_where_floats_would_not_do() {
    let folder = Folder::new();
    let has_doubles = |offsets: &[f64], detail| {
        export(&wedges(offsets), &folder, "a.ply", detail).unwrap();
        String::from_utf8_lossy(&fs::read(folder.path("a.ply")).unwrap()).contains("property double x")
    };
    assert!(!has_doubles(&[-300.0, 300.0], Detail::Level(1)));
    assert!(has_doubles(&[-300.0, 300.0], Detail::Tolerance(1e-3)));
    assert!(has_doubles(&[-3e6, 3e6], Detail::Level(1)));
}

#[test]
fn an_obj_has_every_instance_by_name_and_in_full_detail() {
    let (folder, offsets) = (Folder::new(), [-3e6, 0.0, 3e6]);
    assert_eq!(export(&wedges(&offsets), &folder, "a.obj", Detail::Level(1)).unwrap().triangles, 3 * 36);
    let (model, _) = Model::open(folder.path("a.obj")).unwrap();
    let groups: Vec<_> = model.looks.subsets.iter().map(|subset| subset.group.as_deref()).collect();
    assert_eq!(groups, [Some("wedge 0"), Some("wedge 1"), Some("wedge 2")]);
    let one = mesh_at(parse(WEDGE).unwrap(), 1).positions;
    let expected: Vec<DVec3> = offsets.iter().flat_map(|x| one.iter().map(move |point| point + DVec3::X * x)).collect();
    assert!(set_distance(model.cages[0].points(), &expected) < 1e-5);
}

#[test]
fn a_warning_names_what_a_format_leaves_out() {
    let folder = Folder::new();
    folder.coloured("red", "1 0 0");
    folder.write("red.obj", folder.read("red.obj") + "v 9 9 9 1 0 0\nvt 0 0\nf 1/1 2/1 7/1\nl 1 2\n");
    let scene = folder.open("red.obj");
    let lost = ["a.obj", "a.glb", "a.ply", "a.stl"].map(|name| {
        let warnings = export(&scene, &folder, name, Detail::Level(0)).unwrap().warnings;
        warnings.iter().map(|warning| warning.to_string().split_once("hold ").unwrap().1.to_owned()).collect::<String>()
    });
    let stl = "curves or UVs or vertex colours or materials, so they are left out";
    assert_eq!(lost, ["", "", "materials, so they are left out", stl]);
}
