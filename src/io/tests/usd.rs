//! USD stages, read and written.

mod layers;
mod looks;
mod poses;
mod saving;
mod scenes;
mod shown;

use std::path::Path;
use std::{fs, io};

use glam::dvec3;

use crate::error::Warnings;
use crate::io::resolver::Resolver;
use crate::io::usd;
use crate::tests::{cages, mesh_at, set_distance, shipped};
use crate::{BorderMode, Mesh, Model, Scene, Scheme};

const SHEET: &str = r#"#usda 1.0
def NurbsPatch "sheet" {
    int uVertexCount = 2
    int vVertexCount = 2
    int uOrder = 2
    int vOrder = 2
    double[] uKnots = [0, 0, 1, 1]
    double[] vKnots = [0, 0, 1, 1]
    point3f[] points = [(0, 0, 0), (4, 0, 0), (0, 2, 0), (4, 2, 0)]
    int[] trimCurve:counts = [1, 1]
    int[] trimCurve:orders = [2, 2]
    int[] trimCurve:vertexCounts = [4, 4]
    double[] trimCurve:knots = [0, 0, 1, 2, 3, 3, 0, 0, 1, 2, 3, 3]
    double2[] trimCurve:ranges = [(0, 3), (0, 3)]
    double3[] trimCurve:points = [(0.1, 0.1, 1), (0.2, 1.2, 2), (0.6, 0.1, 1), (0.1, 0.1, 1), (0, 0, 1), (1, 0, 1), (0, 1, 1), (0, 0, 1)]
}
"#;

fn open(files: &[(&str, &str)]) -> crate::Result<(Model, Vec<String>)> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    Model::open(folder.path().join(files[0].0))
        .map(|(model, warnings)| (model, warnings.iter().map(ToString::to_string).collect()))
}

/// Reads the first of some files that are not on disk.
fn read_bytes(files: Vec<(String, Vec<u8>)>) -> crate::Result<(Scene, Vec<String>)> {
    let ((name, root), mut warnings) = (files[0].clone(), Warnings::default());
    let resolver = Resolver::new(move |path| {
        let found = files[1..].iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, bytes)| bytes.clone()).ok_or(io::ErrorKind::NotFound.into())
    });
    let scene = usd::read(&root, name.as_ref(), &resolver, &mut warnings)?;
    Ok((scene, warnings.in_file(name.as_ref()).iter().map(ToString::to_string).collect()))
}

/// Each layer lacks its first line.
fn read(layers: &[(&str, &str)]) -> crate::Result<(Scene, Vec<String>)> {
    read_bytes(layers.iter().map(|&(name, text)| (name.into(), format!("#usda 1.0\n{text}").into())).collect())
}

#[track_caller]
fn scene_of(stage: &str) -> Scene {
    let (scene, warnings) = read(&[("a.usda", stage)]).unwrap();
    assert_eq!(warnings, [""; 0]);
    scene
}

#[track_caller]
fn refusal(stage: &str) -> String {
    read(&[("a.usda", stage)]).map(drop).unwrap_err().to_string()
}

fn names(scene: &Scene) -> Vec<&str> {
    scene.nodes().iter().map(|node| node.name()).collect()
}

/// The attributes of a mesh of one triangle.
const FACE: &str = "int[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\npoint3f[] points = [(0,0,0), (1,0,0), (0,1,0)]\n";

/// A unit square.
fn patch(name: &str, more: &str) -> String {
    format!(
        "def NurbsPatch \"{name}\" {{ int uVertexCount = 2\nint vVertexCount = 2\nint uOrder = 2\nint vOrder = 2
        double[] uKnots = [0, 0, 1, 1]\ndouble[] vKnots = [0, 0, 1, 1]
        point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)]\n{more} }}\n"
    )
}

/// The area as seen from +z.
fn area(mesh: &Mesh) -> f64 {
    mesh.triangles
        .iter()
        .map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize]))
        .map(|[a, b, c]| (b - a).cross(c - a).z / 2.0)
        .sum()
}

#[test]
fn a_trimmed_patch_keeps_what_is_inside_an_odd_number_of_loops() {
    let left_handed = SHEET.replace("    int uOrder", "    uniform token orientation = \"leftHanded\"\n    int uOrder");
    for (text, expected) in [(SHEET, 3.0), (&left_handed, -3.0)] {
        assert!((area(&mesh_at(open(&[("sheet.usda", text)]).unwrap().0, 2)) - expected).abs() < 1e-5);
    }
}

#[test]
fn references_transforms_and_time_samples_are_composed_and_the_rest_is_named() {
    let tile = "#usda 1.0\n(\n defaultPrim = \"tile\"\n)\ndef Mesh \"tile\" {\n int[] faceVertexCounts = [3]\n int[] faceVertexIndices = [0, 1, 2]\n\
                point3f[] points.timeSamples = { 5: [(0, 0, 0), (1, 0, 0), (0, 1, 0)], 9: [(7, 7, 7), (8, 7, 7), (7, 8, 7)] }\n}\n";
    let stage = "#usda 1.0\n(\n upAxis = \"Z\"\n)\ndef Xform \"top\" {\n double3 xformOp:translate = (10, 0, 0)\n float xformOp:rotateZ = 90\n\
                 float3 xformOp:scale = (-2, 1, 1)\n uniform token[] xformOpOrder = [\"xformOp:translate\", \"xformOp:rotateZ\", \"xformOp:scale\"]\n\
                 def \"one\" (references = @tile.usda@) {}\n def \"two\" (references = @gone.usda@) {}\n def Camera \"eye\" {}\n}\n";
    let (model, warnings) = open(&[("stage.usda", stage), ("tile.usda", tile)]).unwrap();
    let cage = &model.cages[0];
    assert!(
        set_distance(cage.points(), &[dvec3(10.0, 0.0, 0.0), dvec3(10.0, -2.0, 0.0), dvec3(9.0, 0.0, 0.0)]) < 1e-12
    );
    assert_eq!(
        (cage.scheme(), cage.border_mode(), model.up),
        (Scheme::CatmullClark, BorderMode::EdgeAndCorner, Some(glam::DVec3::Z))
    );
    assert!(area(&mesh_at(model, 1)) > 0.5, "a mirror must not turn the faces over");
    assert!(
        warnings.len() == 2 && warnings[0].contains("a Camera was passed over") && warnings[1].contains("gone.usda"),
        "{warnings:?}"
    );
}

#[test]
fn a_broken_prim_is_named() {
    let error = open(&[("sheet.usda", &SHEET.replace("uKnots = [0, 0,", "uKnots = [0,"))]).unwrap_err().to_string();
    assert!(error.ends_with("sheet.usda: /sheet: 2 points of order 2 need 4 uKnots, and there are 3"), "{error}");
}

#[test]
fn what_is_written_reads_back_as_the_same_surface_whatever_its_names() {
    let path = tempfile::tempdir().unwrap();
    let path = path.path().join("out.usda");
    let named = crate::tests::parse("g 9\" {\x1b} # x\nv 4e6 0 0\nv 4000000.1 0 0\nv 4e6 0.1 0\nf 1 2 3").unwrap();
    for model in ["palette.obj", "goblet.obj", "curves.obj", "globe.obj"]
        .map(shipped)
        .into_iter()
        .chain([cages::random(1, true).into(), named])
    {
        model.save(&path).unwrap();
        let (before, after) = (mesh_at(model, 1), mesh_at(Model::open(&path).unwrap().0, 1));
        assert!((area(&before) - area(&after)).abs() < 1e-3 && before.uvs.is_empty() == after.uvs.is_empty());
        assert!(set_distance(&before.positions, &after.positions) < 1e-5);
    }
}

const TRIANGLE: &str = r#"#usda 1.0
def Mesh "tile" {
    int[] faceVertexCounts = [3]
    int[] faceVertexIndices = [0, 1, 2]
    point3f[] points = [(0, 0, 0), (0.5, 0, 0), (0, 1, 0)]
    # more
}
"#;

fn with_more(lines: &str) -> String {
    TRIANGLE.replace("# more", lines)
}

#[test]
fn a_stronger_default_beats_weaker_samples_and_a_scope_has_no_transform() {
    let animated = with_more("point3f[] points.timeSamples = { 1: [(0, 0, 9), (1, 0, 9), (0, 1, 9)] }");
    let over =
        "#usda 1.0\n(subLayers = [@b.usda@])\nover \"tile\" {\npoint3f[] points = [(0, 0, 7), (1, 0, 7), (0, 1, 7)]\n}";
    assert_eq!(open(&[("a.usda", over), ("b.usda", &animated)]).unwrap().0.cages[0].points()[0].z, 7.0);

    let moved = "double3 xformOp:translate = (0, 0, 5)\nuniform token[] xformOpOrder = [\"xformOp:translate\"]";
    for (kind, z) in [("Xform", 5.0), ("Scope", 0.0), ("", 0.0)] {
        let stage = TRIANGLE.replace("def Mesh", &format!("def {kind} \"top\" {{\n{moved}\ndef Mesh")) + "}";
        assert_eq!(open(&[("a.usda", &stage)]).unwrap().0.cages[0].points()[0].z, z);
    }
}

#[test]
fn what_is_not_applied_gets_a_warning() {
    let spline =
        "double xformOp:rotateX.spline = { 1: 45; post held, }\nuniform token[] xformOpOrder = [\"xformOp:rotateX\"]";
    for (text, warning) in [
        (format!("{TRIANGLE}def \"copy\" (references = </gone>) {{}}"), "/copy: part of the stage is missing"),
        (with_more(spline), "the animation spline of xformOp:rotateX"),
    ] {
        let said = open(&[("a.usda", &text)]).unwrap().1;
        assert!(said.len() == 1 && said[0].contains(warning), "{said:?}");
    }
    assert!(open(&[("a.usda", &format!("{TRIANGLE}def \"copy\" (references = </tile>) {{}}"))]).unwrap().1.is_empty());
}

#[test]
fn uvs_are_found_by_their_type() {
    let uvs = "texCoord2f[] primvars:map1 = [(0, 0), (1, 0), (0, 1)] (interpolation = \"vertex\")";
    assert!(mesh_at(open(&[("a.usda", &with_more(uvs))]).unwrap().0, 0).uvs.contains(&glam::Vec2::Y));
}

#[test]
fn a_plain_concave_polygon_covers_its_own_area_and_holes_keep_their_faces() {
    let stage = r#"#usda 1.0
        def Mesh "u" {
            uniform token subdivisionScheme = "none"
            int[] faceVertexCounts = [8, 4]
            int[] faceVertexIndices = [0, 1, 2, 3, 4, 5, 6, 7, 5, 4, 3, 6]
            int[] holeIndices = [1]
            point3f[] points = [(0, 0, 0), (3, 0, 0), (3, 3, 0), (2, 3, 0), (2, 1, 0), (1, 1, 0), (1, 3, 0), (0, 3, 0)]
        }"#;
    let mesh = mesh_at(open(&[("a.usda", stage)]).unwrap().0, 2);
    assert!((area(&mesh) - 7.0).abs() < 1e-5 && mesh.normals.iter().all(|normal| normal.z > 0.99));
}

fn package(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = io::Cursor::new(Vec::new());
    let mut package = openusd::usdz::ArchiveWriter::new(&mut bytes);
    for (name, bytes) in entries {
        package.add_layer(name, bytes).unwrap();
    }
    package.finish().unwrap();
    bytes.into_inner()
}
