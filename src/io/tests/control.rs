//! Control geometry saved as OBJ: what it keeps, and what it says that it loses.

use glam::{DMat4, DVec3, Vec3};

use super::folder::Folder;
use super::obj::{WEDGE, saved};
use crate::geometry::UvRule;
use crate::tests::parse;
use crate::{Cage, ErrorKind, Model, Scene, Scheme};

/// A strip of five quads. Each string holds the statements that come before a face, and how its corners end.
fn strip(faces: [(&str, &str); 5]) -> String {
    let mut text: String = (0..6).map(|x| format!("v {x} 0 0\nv {x} 1 0\n")).collect();
    text += "vn 0 0 2\nvn 0 3 4\nvn 0 0 1\n";
    for (index, (before, end)) in faces.into_iter().enumerate() {
        let [a, b, c, d] = [1, 3, 4, 2].map(|vertex| vertex + 2 * index);
        text += &format!("{before}\nf {a}{end} {b}{end} {c}{end} {d}{end}\n");
    }
    text
}

fn corner_normals(cage: &Cage) -> Vec<Option<Vec3>> {
    cage.data.corner_normals.iter().map(|&normal| cage.normals().get(normal as usize).copied()).collect()
}

#[test]
fn normals_and_the_plain_scheme_are_read_and_saved() {
    let mut model = parse(strip([("", "//1"), ("", "//2"), ("", "//-1"), ("", ""), ("", "//9")])).unwrap();
    let expected = [Some(Vec3::Z), Some(Vec3::new(0.0, 0.6, 0.8)), Some(Vec3::Z), None, None];
    assert_eq!(corner_normals(&model.cages[0]), expected.map(|normal| [normal; 4]).as_flattened());

    model.cages[0].set_scheme(Scheme::None);
    model.cages.push(model.cages[0].clone());
    let cage = &parse(saved(&model)).unwrap().cages[0];
    assert_eq!(corner_normals(cage), corner_normals(&model.cages[0]).repeat(2));
    assert_eq!(cage.scheme(), Scheme::None);
}

#[test]
fn hard_edges_are_saved_however_the_file_marked_them() {
    let hard_edges = |model: &Model| model.cages.iter().map(|cage| cage.hard_edges().len()).sum::<usize>();
    let strips = [
        ([("s off", ""), ("", ""), ("", ""), ("", ""), ("", "")], 4),
        ([("", ""); 5], 0),
        ([("", ""), ("", ""), ("s 7", ""), ("", ""), ("s 8", "")], 2),
        ([("s 1", ""), ("", ""), ("s 0", ""), ("", ""), ("s 1", "")], 3),
        ([("", "//1"), ("", "//3"), ("", "//2"), ("s 2", ""), ("", "")], 2),
    ];
    let mut all = Model::default();
    for (faces, count) in strips {
        let model = parse(strip(faces)).unwrap();
        assert_eq!(hard_edges(&model), count);
        assert_eq!(parse(saved(&model)).unwrap().cages[0].hard_edges(), model.cages[0].hard_edges());
        all.cages.extend(model.cages);
    }
    assert_eq!(hard_edges(&parse(saved(&all)).unwrap()), 11);
}

#[test]
fn warnings_name_all_that_obj_cannot_hold_and_nothing_else() {
    let folder = Folder::new();
    let mut scene = Scene::from(&parse(WEDGE).unwrap());
    assert_eq!(scene.save(folder.path("plain.obj")), Ok(Vec::new()));

    let cage = scene.cages_mut().next().unwrap();
    cage.set_uvs([[0.5; 2]; 18]).unwrap();
    cage.data_mut().uv_rule = UvRule::CornersPlus1;
    scene.add_shape(scene.shapes()[0].clone());
    let mirrored = scene.add_node("left wedge", Some(0), Some(0)).unwrap();
    scene.set_transform(mirrored, DMat4::from_scale(DVec3::new(-1.0, 1.0, 1.0)).to_cols_array_2d()).unwrap();
    scene.metres_per_unit = Some(0.01);
    scene.up = Some(DVec3::NEG_Z);
    let warnings = scene.save(folder.path("rich.obj")).unwrap();
    let expected = ["hierarchy", "instances", "not shown", "one unit is 0.01 m", "up direction", "UVs"];
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    for (warning, words) in warnings.iter().map(ToString::to_string).zip(expected) {
        assert!(warning.contains("rich.obj: OBJ cannot hold") && warning.contains(words), "{warning}");
    }

    let (model, _) = Model::open(folder.path("rich.obj")).unwrap();
    assert_eq!([model.cages[0].points()[1].x, model.cages[0].points()[7].x], [2.5, -2.5]);
    assert_eq!(model.looks.subsets[1].group.as_deref(), Some("left wedge"));
}

#[test]
fn more_copies_than_obj_can_number_are_refused_at_once() {
    let (folder, mut scene) = (Folder::new(), Scene::default());
    let shape = scene.add_shape(Cage::new(vec![DVec3::ZERO; 1 << 16], [[0, 1, 2]]).unwrap());
    (0..1 << 15).for_each(|_| _ = scene.add_node("", None, Some(shape)).unwrap());
    assert_eq!(scene.save(folder.path("herd.obj")).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_saved_pose_says_that_the_animation_is_lost() {
    let folder = Folder::new();
    let stage = r#"#usda 1.0
def Mesh "fin" {
    int[] faceVertexCounts = [3]
    int[] faceVertexIndices = [0, 1, 2]
    point3f[] points.timeSamples = { 1: [(0, 0, 0), (1, 0, 0), (0, 1, 0)], 3: [(0, 0, 0), (5, 0, 0), (0, 1, 0)] }
}
"#;
    folder.write("fin.usda", stage);
    let mut scene = folder.open("fin.usda");
    scene.set_time(2.0).unwrap();
    let warnings = scene.save(folder.path("fin.obj")).unwrap();
    assert!(warnings.iter().any(|warning| warning.to_string().contains("only the pose at time 2")), "{warnings:?}");
    assert!(folder.read("fin.obj").contains("v 3 0 0\n"));
}

#[test]
fn a_patch_file_saved_as_obj_still_has_z_up() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.obj");
    crate::tests::parse("1\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 1\n").unwrap().save(&path).unwrap();
    let (model, warnings) = crate::Model::open(&path).unwrap();
    assert_eq!((model.up, warnings), (Some(glam::DVec3::Z), Vec::new()));
}
