//! A STEP file's faces, saved as trimmed NURBS.

use super::*;
use crate::{ErrorKind, SceneFile, Shape};

/// A cylinder of radius and height 1, with no seam. Its lid's plane lies `gap` above its rim.
fn can(draft: &Draft, gap: f64) -> String {
    let rim = |z: f64| {
        let vertex = draft.add(format!("VERTEX_POINT('',{})", draft.point([0.6, 0.8, z])));
        let circle = draft.add(format!("CIRCLE('',{},1.)", draft.at([0.0, 0.0, z])));
        draft.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
    };
    let bound = |edge: &str, sense: &str| {
        let path = draft.add(format!("EDGE_LOOP('',({}))", draft.add(format!("ORIENTED_EDGE('',*,*,{edge},{sense})"))));
        draft.add(format!("FACE_BOUND('',{path},.T.)"))
    };
    let face = |bounds: &[&String], surface: String, sense: &str| {
        draft.add(format!("ADVANCED_FACE('',{},{},{sense})", list(bounds), draft.add(surface)))
    };
    let (low, high) = (rim(0.0), rim(1.0));
    let wall = format!("CYLINDRICAL_SURFACE('',{},1.)", draft.at([0.0; 3]));
    let faces = [
        face(&[&bound(&low, ".T."), &bound(&high, ".F.")], wall, ".T."),
        face(&[&bound(&low, ".F.")], format!("PLANE('',{})", draft.at([0.0; 3])), ".F."),
        face(&[&bound(&high, ".T.")], format!("PLANE('',{})", draft.at([0.0, 0.0, 1.0 + gap])), ".T."),
    ];
    draft.add(format!("MANIFOLD_SOLID_BREP('',{})", draft.add(format!("CLOSED_SHELL('',{})", list(&faces.each_ref())))))
}

fn file_of_can(folder: &std::path::Path, gap: f64) -> std::path::PathBuf {
    let (draft, path) = (Draft::default(), folder.join("can.step"));
    draft.product("can", &[&can(&draft, gap)]);
    std::fs::write(&path, draft.text()).unwrap();
    path
}

#[test]
fn a_saved_solid_opens_closed_however_wide_its_gaps() {
    let folder = tempfile::tempdir().unwrap();
    for (gap, name) in [(0.0, "can.obj"), (0.0, "can.usda"), (0.01, "can.obj"), (0.01, "can.usda")] {
        let (scene, _) = Scene::open(file_of_can(folder.path(), gap)).unwrap();
        scene.save(folder.path().join(name)).unwrap();
        let (again, warnings) = Scene::open(folder.path().join(name)).unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
        let [before, after] = [&scene, &again].map(|scene| scene.shapes().iter().find_map(Shape::splines).unwrap());
        assert_eq!((after.len(), after.shell().open_segments()), (3, 0), "{name} with a gap of {gap}");
        assert_eq!(after.sewing_tolerance().unwrap() > 0.01, gap > 0.0);
        assert_eq!(before.sewing_tolerance(), None);
        assert_eq!(before.outline().count(), after.outline().count());
        assert!(before.outline().zip(after.outline()).all(|(a, b)| a.distance(b) < 1e-6));
    }
}

#[test]
fn saving_never_replaces_the_step_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = file_of_can(folder.path(), 0.0);
    let bytes = std::fs::read(&path).unwrap();
    // A STEP file is known by its contents, under any name.
    let disguised = folder.path().join("can.obj");
    std::fs::write(&disguised, &bytes).unwrap();
    for path in [path, disguised] {
        let (mut file, scene, _) = SceneFile::open(&path).unwrap();
        assert_eq!(file.save(&scene).unwrap_err().kind(), ErrorKind::Unsupported);
        assert!(SceneFile::create(&scene, &path).is_err() && scene.save(&path).is_err());
        assert_eq!(std::fs::read(&path).unwrap(), bytes);
    }
}
