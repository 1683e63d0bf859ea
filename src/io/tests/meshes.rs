//! Plain meshes: what their readers' tests share, and that each export opens again.

mod gltf;
mod ply;
mod stl;

use std::io::ErrorKind::NotFound;

use fastrand::Rng;
use glam::{DMat4, DVec3, Vec3};

use super::folder::Folder;
use super::triangles::wedges;
use crate::geometry::Halfedge;
use crate::tests::{gpu, parse, set_distance, shipped};
use crate::{Cage, Detail, FileAction, Mesh, Model, Result, Scene, SceneFile, Scheme};

/// A closed solid, wound outwards.
const POINTS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 0.5]];
const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

fn open(name: &str, bytes: impl AsRef<[u8]>) -> Result<(Scene, Vec<String>)> {
    let (scene, warnings) = Scene::from_bytes(bytes.as_ref(), name, |_| Err(NotFound.into()))?;
    Ok((scene, warnings.iter().map(ToString::to_string).collect()))
}

/// The one mesh of a file that gives no warning.
fn only_mesh(name: &str, bytes: impl AsRef<[u8]>) -> Cage {
    let (scene, warnings) = open(name, bytes).unwrap();
    assert_eq!((scene.cages().count(), warnings), (1, Vec::new()));
    let cage = scene.cages().next().unwrap().clone();
    assert_eq!(cage.scheme(), Scheme::None);
    cage
}

fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    open(name, bytes).unwrap_err().to_string()
}

fn corner_positions(cage: &Cage) -> Vec<DVec3> {
    cage.faces().flatten().map(|&vertex| cage.points()[vertex as usize]).collect()
}

fn corner_colours(cage: &Cage) -> Vec<Vec3> {
    (0..cage.topology.halfedge_count() as u32).map(|corner| cage.colour_at(Halfedge(corner))).collect()
}

fn assert_is_the_solid(cage: &Cage) {
    let expected: Vec<_> = FACES.as_flattened().iter().map(|&point| Vec3::from(POINTS[point]).as_dvec3()).collect();
    assert_eq!((cage.points().len(), corner_positions(cage)), (4, expected));
}

/// Every truncation, and then many copies with a few bytes changed.
fn damaged(whole: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(whole.len() as u64);
    let changed = (0..count).map(move |_| {
        let mut bytes = whole.to_vec();
        for _ in 0..rng.usize(1..4) {
            let values = [0, 0x7f, 0xff, rng.u8(..), rng.u8(b'0'..=b'9')];
            bytes[rng.usize(..whole.len())] = values[rng.usize(..values.len())];
        }
        bytes
    });
    (0..whole.len()).map(|end| whole[..end].to_vec()).chain(changed)
}

/// Each opens as something that can be drawn, or is refused by name. Both must happen.
fn assert_survives(name: &str, mutants: impl Iterator<Item = Vec<u8>>) {
    let (mut opened, mut refused) = (0, 0);
    for mutant in mutants {
        match open(name, mutant) {
            Ok((scene, _)) => {
                assert!(scene.bounds().min.is_finite() && scene.bounds().max.is_finite());
                for cage in scene.cages() {
                    cage.for_each_plain_chunk(0, &mut Default::default(), &mut |_| Ok(())).unwrap();
                }
                opened += 1;
            }
            Err(error) => {
                assert!(error.to_string().starts_with(name), "{error}");
                refused += 1;
            }
        }
    }
    assert!(opened > 50 && refused > 50, "{opened} opened, and {refused} were refused");
}

fn reopened(scene: &Scene, extension: &str) -> (Model, crate::Exported) {
    let (folder, name) = (Folder::new(), format!("out.{extension}"));
    let exported = scene.export(gpu(), folder.path(&name), Detail::Level(1), |_, _| ()).unwrap();
    let mut model = folder.open(&name).flattened().unwrap();
    if extension == "obj" {
        model.cages.iter_mut().for_each(|cage| cage.set_scheme(Scheme::None));
    }
    (model, exported)
}

fn mesh_of(model: &Model) -> Mesh {
    Mesh::tessellate(gpu(), model, Detail::Level(1)).unwrap()
}

/// For each corner of each triangle, a point that moves with the triangle, its winding, and `attribute` there.
fn marks(mesh: &Mesh, attribute: impl Fn(usize) -> DVec3) -> Vec<DVec3> {
    let mut marks = Vec::new();
    for &[a, b, c] in &mesh.triangles {
        for corners in [[a, b, c], [b, c, a], [c, a, b]] {
            let [p, q, r] = corners.map(|vertex| mesh.positions[vertex as usize]);
            marks.push(0.6 * p + 0.3 * q + 0.1 * r + attribute(corners[0] as usize));
        }
    }
    marks
}

#[test]
fn every_export_opens_again_as_the_same_closed_mesh() {
    let mut scene = wedges(&[0.0, 10.0]);
    scene.cages_mut().for_each(|cage| cage.set_crease(0, 3, 10.0).unwrap());
    scene.set_transform(0, DMat4::from_scale(DVec3::new(-1.0, 2.0, 1.0)).to_cols_array_2d()).unwrap();
    let expected = mesh_of(&scene.flattened().unwrap());
    for extension in FileAction::Export.extensions() {
        let (model, exported) = reopened(&scene, extension);
        let (mesh, census) = (mesh_of(&model), Scene::from(&model).census());
        assert_eq!((mesh.triangles.len() as u64, census.boundary_edges), (exported.triangles, 0), "{extension}");
        assert_eq!((census.vertices, census.non_manifold_edges), (2 * 20, 0), "{extension}");
        assert!(set_distance(&mesh.positions, &expected.positions) < 1e-5, "{extension}");
    }
}

#[test]
fn an_export_keeps_its_winding_normals_and_uvs() {
    let scene = Scene::from(&shipped("globe.obj"));
    let expected = mesh_of(&scene.flattened().unwrap());
    for extension in FileAction::Export.extensions() {
        let mesh = mesh_of(&reopened(&scene, extension).0);
        let distance = |attribute: fn(&Mesh, usize) -> DVec3| {
            let [ours, theirs] = [&mesh, &expected].map(|mesh| marks(mesh, |vertex| attribute(mesh, vertex)));
            set_distance(&ours, &theirs)
        };
        assert!(distance(|_, _| DVec3::ZERO) < 1e-5, "{extension}");
        if extension != "stl" {
            assert!(distance(|mesh, vertex| mesh.normals[vertex].as_dvec3()) < 1e-3, "{extension}");
            assert!(distance(|mesh, vertex| mesh.uvs[vertex].as_dvec2().extend(0.0)) < 1e-4, "{extension}");
        }
    }
}

#[test]
fn exported_curves_are_counted_and_open_again() {
    let mut scene = Scene::default();
    let shape = scene.add_shape(parse("v 0 0 0\nv 1 0 0\nv 1 2 0\nv 1 2 3\nl 1 2 3 4\n").unwrap().splines);
    scene.add_node("near", None, Some(shape)).unwrap();
    let far = scene.add_node("far", None, Some(shape)).unwrap();
    scene.set_transform(far, DMat4::from_translation(DVec3::Z * 9.0).to_cols_array_2d()).unwrap();
    for extension in ["obj", "ply", "glb"] {
        let (model, exported) = reopened(&scene, extension);
        let census = Scene::from(&model).census();
        assert_eq!((exported.triangles, census.curves), (0, 2), "{extension}");
        assert_eq!(exported.segments, census.control_points - 2, "{extension}");
        assert!(Scene::from(&model).bounds().max.distance(DVec3::new(1.0, 2.0, 12.0)) < 1e-5, "{extension}");
    }
}

#[test]
fn a_mesh_file_is_watched_without_being_kept_in_memory() {
    let folder = Folder::new();
    folder.write("part.stl", stl::binary("", 0));
    let (file, ..) = SceneFile::open(folder.path("part.stl")).unwrap();
    assert_eq!((file.contents(), file.changed_contents()), (&[][..], Ok(None)));
    folder.write("part.stl", stl::binary("", 1));
    assert_eq!(file.changed_contents(), Ok(Some(stl::binary("", 1))));
}
