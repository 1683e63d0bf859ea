//! What a saved stage keeps, and what it says that it lacks.

use glam::{DMat4, DVec3, dvec3};

use super::{FACE, names, patch, read, scene_of};
use crate::error::Warnings;
use crate::io::usd;
use crate::tests::parse;
use crate::{Cage, Scene};

/// The text without its first line, and the warnings.
pub(super) fn saved(scene: &Scene) -> (String, Vec<String>) {
    let mut warnings = Warnings::default();
    let text = usd::write(scene, &mut |texture| Ok(texture.name.clone()), &mut warnings).unwrap();
    let warnings = warnings.in_file("out.usda".as_ref()).iter().map(ToString::to_string).collect();
    (text.strip_prefix("#usda 1.0").unwrap().to_owned(), warnings)
}

fn reopened(scene: &Scene) -> Scene {
    scene_of(&saved(scene).0)
}

#[track_caller]
pub(super) fn assert_is_kept(stage: &str) -> String {
    let scene = scene_of(stage);
    let (text, warnings) = saved(&scene);
    assert_eq!(warnings, [""; 0]);
    assert!(scene_of(&text) == scene, "{text}\n{:#?}\n{:#?}", scene.nodes(), scene_of(&text).nodes());
    text
}

const TILTED: &str = "float3 xformOp:rotateXYZ = (10, 20, 30)\ndouble3 xformOp:translate = (0.1, 4e6, 0)
    uniform token[] xformOpOrder = [\"xformOp:translate\", \"xformOp:rotateXYZ\"]\n";

#[test]
fn a_mesh_keeps_all_that_it_carries() {
    let text = assert_is_kept(
        r#"(metersPerUnit = 0.0254 upAxis = "Z")
        def Mesh "Box" {
            int[] faceVertexCounts = [3, 3]
            int[] faceVertexIndices = [0, 1, 2, 0, 3, 1]
            point3f[] points = [(1000, 0, 0), (1001.1, 0, 0), (1000, 1, 0), (1000, 0, 1)]
            uniform token subdivisionScheme = "none"
            token faceVaryingLinearInterpolation = "cornersPlus2"
            normal3f[] normals = [(0.3, 0.1, 0.7), (0, 3, 1)] (interpolation = "uniform")
            texCoord2f[] primvars:uv = [(0, 0), (0.1, 0), (0, 1), (1, 1)] (interpolation = "vertex")
            color3f[] primvars:displayColor = [(1, 0, 0), (0.2, 0.3, 0.4)] (interpolation = "uniform")
            def Mesh "歯車" {
                int[] faceVertexCounts = [3, 3]
                int[] faceVertexIndices = [0, 1, 2, 0, 3, 1]
                point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
                int[] creaseIndices = [0, 1]
                int[] creaseLengths = [2]
                float[] creaseSharpnesses = [2.3]
                int[] holeIndices = [1]
                color3f[] primvars:displayColor = [(1, 0, 0.001), (0.2, 0.3, 0.4), (0.5, 0.6, 0.7), (0.81, 0.9, 0.13)] (
                    interpolation = "vertex"
                )
            }
        }"#,
    );
    assert!(text.contains("\ndef Mesh \"Box\"\n") && text.contains("def Mesh \"歯車\"\n"), "{text}");
}

#[test]
fn instances_are_kept_and_their_shape_is_written_once() {
    let copy = |name: &str| format!("def \"{name}\" (instanceable = true references = </kind>) {{ {TILTED} }}\n");
    let text = assert_is_kept(&format!(
        "class Xform \"kind\" {{ def Mesh \"body\" {{ {FACE} def Mesh \"nose\" {{ {FACE} {TILTED} }} }} }}\n{}{}
        def PointInstancer \"field\" {{ rel prototypes = </field/rock>\nint[] protoIndices = [0, 0]
            point3f[] positions = [(0, 0, 0), (1, 2, 3)]\ndef Mesh \"rock\" {{ {FACE} }} }}",
        copy("a"),
        copy("b"),
    ));
    assert_eq!(text.matches("faceVertexIndices").count(), 3);
}

#[test]
fn time_samples_are_kept() {
    assert_is_kept(&format!(
        "(startTimeCode = 1.5 endTimeCode = 9 timeCodesPerSecond = 30)
        def Mesh \"m\" {{ {FACE}
            point3f[] points.timeSamples = {{ -2: [(0,0,0), (1,0,0), (0,1,0)], 4.5: [(0,0,0.3), (1,0,0), (0,1,0)] }}
            float xformOp:rotateZ.timeSamples = {{ 0: 0, 12: 200 }}
            normal3f[] normals.timeSamples = {{ 0: [(0,0,1), (0,0,1), (0,0,1)], 3: [(0,1,0), (0,0,1), (0,0,1)] }}
            token visibility.timeSamples = {{ 0: \"invisible\", 3: \"inherited\" }}
            uniform token[] xformOpOrder = [\"xformOp:rotateZ\"] }}"
    ));
}

#[test]
fn an_edit_to_a_moving_cage_becomes_a_sample_at_that_time() {
    let points = "point3f[] points.timeSamples = { 0: [(0,0,0), (1,0,0), (0,1,0)], 4: [(0,0,4), (1,0,0), (0,1,0)] }";
    let mut scene = scene_of(&format!("def Mesh \"m\" {{ {FACE} {points} }}"));
    scene.set_time(1.0).unwrap();
    scene.cages_mut().next().unwrap().set_point(1, dvec3(5.0, 0.0, 0.0)).unwrap();
    let mut again = reopened(&scene);
    again.set_time(1.0).unwrap();
    assert_eq!(again.shapes(), scene.shapes());
}

#[test]
fn shapes_of_splines_stay_as_they_were_divided() {
    let ranged =
        |name: &str, more: &str| patch(name, &format!("double2 uRange = (0, 1)\ndouble2 vRange = (0, 1)\n{more}"));
    let trim = "int[] trimCurve:counts = [1]\nint[] trimCurve:orders = [2]\nint[] trimCurve:vertexCounts = [4]
        double[] trimCurve:knots = [0, 0, 1, 2, 3, 3]\ndouble2[] trimCurve:ranges = [(0, 3)]
        double3[] trimCurve:points = [(0, 0, 1), (1, 0, 1), (0, 1, 1), (0, 0, 1)]";
    let hull = format!("def Xform \"hull\" {{ {TILTED} {} {} }}", ranged("left", trim), ranged("right", ""));
    let wires = "def NurbsCurves \"wires\" { int[] curveVertexCounts = [2, 2]\nint[] order = [2, 2]
        double[] knots = [0, 0, 1, 1, 0, 0, 1, 1]\ndouble2[] ranges = [(0, 1), (0, 1)]
        point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)] }";
    assert_is_kept(&format!("{wires}\n{hull}"));

    let mut scene = scene_of(&hull);
    let second = scene.add_shape(scene.shapes()[0].clone());
    scene.add_node("twin", None, Some(second)).unwrap();
    assert!(reopened(&scene) == scene);
}

fn triangle(at: DVec3) -> Cage {
    Cage::new([DVec3::ZERO, DVec3::X, DVec3::Y].map(|corner| at + 0.01 * corner), [[0, 1, 2]]).unwrap()
}

#[test]
fn a_name_changes_only_where_usd_needs_it_to_and_still_reads_back() {
    let mut scene = Scene::default();
    let given = ["Box", "Box", "Box_1", "left wheel", "2nd", "Ⓐ½", "Prototypes"];
    for name in given {
        let shape = scene.add_shape(triangle(DVec3::ZERO));
        scene.add_node(name, None, Some(shape)).unwrap();
    }
    let text = saved(&scene).0;
    let identifiers = text.split("def Mesh \"").skip(1).map(|rest| rest.split('"').next().unwrap());
    assert_eq!(identifiers.collect::<Vec<_>>(), ["Box", "Box_2", "Box_1", "left_wheel", "_2nd", "__", "Prototypes"]);
    assert_eq!(names(&scene_of(&text)), given);
}

#[test]
fn a_prim_that_refers_to_a_saved_stage_keeps_its_own_node() {
    let text = saved(&triangle(DVec3::ZERO).into()).0;
    let scene = read(&[("a.usda", "def \"chair\" (references = @b.usda@) {}"), ("b.usda", &text)]).unwrap().0;
    assert_eq!(names(&scene), ["chair", "Mesh"]);
}

#[test]
fn shapes_far_from_their_origin_and_from_each_other_keep_their_detail() {
    let mut scene = Scene::default();
    for (name, at) in [("east", 4e6), ("west", -4e6)] {
        let shape = scene.add_shape(triangle(DVec3::splat(at)));
        let node = scene.add_node(name, None, Some(shape)).unwrap();
        scene.set_transform(node, DMat4::from_rotation_y(0.3).to_cols_array_2d()).unwrap();
    }
    scene.add_node("again", None, Some(1)).unwrap();
    let [before, after] = [&scene, &reopened(&scene)].map(|scene| scene.flattened().unwrap().cages);
    let pairs = before.iter().flat_map(Cage::points).zip(after.iter().flat_map(Cage::points));
    assert_eq!(pairs.filter(|(a, b)| a.distance(**b) < 1e-8).count(), 9);
}

#[test]
fn whatever_is_not_written_is_named() {
    let obj =
        "t upaxis 0/0/1 x\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nusemtl brass\ng a\ns 1\nf 1 2 3\ng b\ns 2\nf 1 4 2";
    let mut scene = Scene::from(&parse(obj).unwrap());
    scene.add_shape(triangle(DVec3::ZERO));
    let warnings = saved(&scene).1.join("\n");
    for lost in ["up axis", "`brass`", "group `b`", "smoothing groups", "no node shows"] {
        assert!(warnings.contains(lost), "{lost} in {warnings}");
    }
}

#[test]
fn what_reading_passed_over_is_named_on_saving() {
    let stage = format!("def Mesh \"m\" {{ {FACE} float[] primvars:wear = [1] }}\ndef Material \"paint\" {{}}");
    let warnings = saved(&read(&[("a.usda", &stage)]).unwrap().0).1;
    assert_eq!(
        warnings,
        ["out.usda: what was passed over on reading is not written: any material that is not used, primvars:wear"]
    );
}

#[test]
fn no_file_that_a_stage_reads_or_names_is_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let root = r#"(subLayers = [@parts/layer.usda@])
        def "m" (variants = { string size = "small" } variantSets = "size") {
            variantSet "size" = { "small" {} "large" (payload = @large.usda@) {} }
        }
        def Material "paint" { def Shader "map" { asset inputs:file = @map.usda@ } }"#;
    let mesh = format!("def Mesh \"m\" {{ {FACE} }}");
    let files = [("root.usda", root), ("parts/layer.usda", &mesh), ("large.usda", &mesh), ("map.usda", "")];
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), format!("#usda 1.0\n{text}")).unwrap();
    }
    let scene = Scene::open(folder.path().join("root.usda")).unwrap().0;
    for (name, text) in files {
        assert!(scene.save(folder.path().join(name)).is_err(), "{name}");
        assert!(std::fs::read_to_string(folder.path().join(name)).unwrap().ends_with(text));
    }
    scene.save(folder.path().join("copy.usda")).unwrap();
}
