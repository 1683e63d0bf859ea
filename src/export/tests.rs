use glam::{DMat4, DVec3};

use crate::tests::{cages, cracks, gpu, mesh_at, shipped};
use crate::{Cage, Detail, Exported, Scene, Scheme};

/// Exports in every format, checks that a preview says the same, and returns the open edges, on which all must agree.
fn open_edges(scene: &Scene, level: u8) -> u64 {
    let folder = tempfile::tempdir().unwrap();
    let counts = |it: &Exported| (it.triangles, it.segments, it.open_edges, it.warnings.len());
    let found = ["obj", "ply", "stl", "glb"].map(|extension| {
        let path = folder.path().join(format!("out.{extension}"));
        let exported = scene.export(gpu(), path, Detail::Level(level), |_, _| ()).unwrap();
        let preview = scene.preview_export(gpu(), extension, Detail::Level(level)).unwrap();
        assert_eq!(counts(&preview), counts(&exported), "{extension}");
        exported.open_edges
    });
    assert_eq!(found, [found[0]; 4]);
    found[0]
}

#[test]
fn open_edges_are_those_with_no_opposite() {
    for seed in 0..4 {
        let cage = cages::random(seed, seed % 2 == 0);
        assert_eq!(open_edges(&cage.clone().into(), 2), u64::from(cracks(&mesh_at(cage, 2))), "{seed}");
    }
    for name in ["globe.obj", "goblet.obj", "spinner.obj"] {
        let model = shipped(name);
        assert_eq!(open_edges(&Scene::from(&model), 2), u64::from(cracks(&mesh_at(model, 2))), "{name}");
    }
}

#[test]
fn a_rim_is_counted_across_chunks_and_in_every_instance() {
    let mut holed = cages::cube();
    holed.set_hole(2, true).unwrap();
    let mut scene = Scene::from(holed);
    let whole = scene.preview_export(gpu(), "STL", Detail::Level(7)).unwrap();
    assert_eq!(whole.open_edges, 4 * 128);

    let mirror = scene.add_node("", None, Some(0)).unwrap();
    scene.set_transform(mirror, DMat4::from_scale(DVec3::new(-1.0, 2.0, 1.0)).to_cols_array_2d()).unwrap();
    assert_eq!(open_edges(&scene, 1), 2 * 8);
    scene.set_hidden(0, true).unwrap();
    assert_eq!(open_edges(&scene, 1), 8);
}

#[test]
fn plain_faces_close_each_other_by_position_even_from_other_shapes() {
    let (cube, mut scene) = (cages::cube(), Scene::default());
    for face in cube.faces() {
        let alone = Cage::new(face.iter().map(|&vertex| cube.points()[vertex as usize]), [[0, 1, 2, 3]]).unwrap();
        let shape = scene.add_shape(cages::under(Scheme::None, alone));
        scene.add_node("", None, Some(shape)).unwrap();
    }
    assert_eq!(open_edges(&scene, 0), 0);
    scene.set_hidden(4, true).unwrap();
    assert_eq!(open_edges(&scene, 0), 4);
}

#[test]
fn a_preview_refuses_what_an_export_would() {
    let refusal = |scene: &Scene, extension, level| {
        scene.preview_export(gpu(), extension, Detail::Level(level)).unwrap_err().to_string()
    };
    assert!(refusal(&Scene::from(&shipped("curves.obj")), "stl", 1).contains("all curves"));
    let mut scene = Scene::from(cages::cube());
    assert!(refusal(&scene, "usda", 1).starts_with("triangles can be written as"));
    for _ in 0..200 {
        scene.add_node("", None, Some(0)).unwrap();
    }
    assert!(refusal(&scene, "ply", 10).contains("the limit is"));
    assert!(refusal(&cages::sheet(10, |_, _| 0.0).into(), "glb", 10).contains("4 GiB"));
}

#[test]
fn a_mesh_reopens_with_its_up_axis_and_unit() {
    let (folder, mut scene) = (tempfile::tempdir().unwrap(), Scene::from(cages::cube()));
    for (up, metres) in [(Some(DVec3::Z), Some(0.001)), (None, Some(0.0254)), (None, None)] {
        (scene.up, scene.metres_per_unit) = (up, metres);
        for path in ["out.stl", "out.ply"].map(|name| folder.path().join(name)) {
            scene.export(gpu(), &path, Detail::Level(0), |_, _| ()).unwrap();
            let reopened = Scene::open(&path).unwrap().0;
            assert_eq!((reopened.up, reopened.metres_per_unit), (up, metres), "{path:?}");
        }
    }
}

#[test]
fn an_stl_leaves_out_the_triangles_that_rounding_collapses_and_stays_closed() {
    // A tetrahedron with one corner cut off, by less than f32 can tell.
    let cut = DVec3::AXES.map(|axis| DVec3::ONE + 1e-9 * axis);
    let points = cut.into_iter().chain(DVec3::AXES.map(|axis| DVec3::ONE + axis));
    let faces = [vec![0, 2, 1], vec![3, 4, 5], vec![0, 1, 4, 3], vec![1, 2, 5, 4], vec![2, 0, 3, 5]];
    let scene = Scene::from(cages::under(Scheme::None, Cage::new(points, faces).unwrap()));
    let folder = tempfile::tempdir().unwrap();
    let exported = scene.export(gpu(), folder.path().join("out.stl"), Detail::Level(0), |_, _| ()).unwrap();
    let preview = scene.preview_export(gpu(), "stl", Detail::Level(0)).unwrap();
    assert_eq!((exported.triangles, preview.triangles, exported.open_edges), (4, 4, 0));
    assert_eq!(Scene::open(folder.path().join("out.stl")).unwrap().1, []);
}
