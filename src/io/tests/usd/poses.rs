//! Skins, blend shapes and value clips.

use glam::{DVec3, Vec3, dvec3};

use super::saving::saved;
use super::{FACE, read, scene_of};
use crate::Scene;
use crate::tests::set_distance;

/// The triangle's second point follows an elbow at x = 0.5, which turns a quarter about z by time 10. The skeleton is
/// raised, and the mesh's own transform must have no effect.
fn arm(mesh: &str) -> String {
    let shifted = |x: f64| format!("((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), ({x}, 0, 0, 1))");
    let (origin, elbow) = (shifted(0.0), shifted(0.5));
    format!(
        r#"def SkelRoot "root" {{
            rel skel:skeleton = </root/bones>
            rel skel:animationSource = </root/motion>
            def Skeleton "bones" {{
                token[] joints = ["upper", "upper/lower"]
                matrix4d[] bindTransforms = [{origin}, {elbow}]
                matrix4d[] restTransforms = [{origin}, {elbow}]
                double3 xformOp:translate = (0, 0, 3)
                token[] xformOpOrder = ["xformOp:translate"]
            }}
            def SkelAnimation "motion" {{
                token[] joints = ["upper/lower"]
                float3[] translations = [(0.5, 0, 0)]
                half3[] scales = [(1, 1, 1)]
                quatf[] rotations.timeSamples = {{ 0: [(1, 0, 0, 0)], 10: [(0.70710678, 0, 0, 0.70710678)] }}
                token[] blendShapes = ["unused", "swell"]
                float[] blendShapeWeights.timeSamples = {{ 0: [9, 0], 10: [9, 1] }}
            }}
            def Mesh "m" {{ {FACE} {mesh}
                token[] skel:joints = ["upper/lower", "upper"]
                int[] primvars:skel:jointIndices = [1, 0, 1] (interpolation = "vertex")
                float[] primvars:skel:jointWeights = [1, 1, 1] (interpolation = "vertex")
                double3 xformOp:translate = (7, 0, 0)
                token[] xformOpOrder = ["xformOp:translate"]
            }}
        }}"#
    )
}

#[track_caller]
fn assert_tip(scene: &mut Scene, time: f64, expected: DVec3) {
    scene.set_time(time).unwrap();
    let points = scene.flattened().unwrap().cages[0].points().to_vec();
    assert!(set_distance(&points, &[dvec3(0.0, 0.0, 3.0), expected, dvec3(0.0, 1.0, 3.0)]) < 1e-5, "{points:?}");
}

fn bent(length: f64, degrees: f64) -> DVec3 {
    dvec3(0.5 + length * degrees.to_radians().cos(), length * degrees.to_radians().sin(), 3.0)
}

#[test]
fn a_skin_follows_its_joints_at_any_time_with_no_new_topology() {
    let mut scene = scene_of(&arm("normal3f[] normals = [(1, 0, 0)] (interpolation = \"constant\")"));
    let topology = scene.cages().next().unwrap().revisions().topology;
    for time in [0.0, 3.3, 10.0] {
        assert_tip(&mut scene, time, bent(0.5, 9.0 * time));
    }
    let cage = scene.cages().next().unwrap();
    let normals = cage.data.corner_normals.iter().map(|&normal| cage.normals()[normal as usize].round());
    assert_eq!((normals.collect(), cage.revisions().topology), (vec![Vec3::X, Vec3::Y, Vec3::X], topology));
}

const SWELLING: &str = r#"token[] skel:blendShapes = ["swell"]
    rel skel:blendShapeTargets = <shape>
    def BlendShape "shape" {
        int[] pointIndices = [1]
        vector3f[] offsets = [(1, 0, 0)]
        vector3f[] inbetweens:most = [(4, 0, 0)] (weight = 0.5)
    }"#;

#[test]
fn blend_shapes_pass_through_their_inbetweens_and_come_before_the_skin() {
    let mut scene = scene_of(&arm(SWELLING));
    for (time, length) in [(2.5, 2.5), (5.0, 4.5), (7.5, 3.0), (10.0, 1.5)] {
        assert_tip(&mut scene, time, bent(length, 9.0 * time));
    }
}

#[test]
fn a_rig_is_saved_as_its_poses_with_a_warning() {
    let (text, warnings) = saved(&scene_of(&arm(SWELLING)));
    assert!(warnings.len() == 1 && warnings[0].contains("skeletons and blend shapes"), "{warnings:?}");
    assert_tip(&mut scene_of(&text), 5.0, bent(4.5, 45.0));
}

#[test]
fn a_broken_skin_leaves_the_mesh_at_rest_with_a_warning() {
    let (scene, warnings) = read(&[("a.usda", &arm("").replace("[1, 0, 1]", "[1, 2, 1]"))]).unwrap();
    assert_eq!(scene.cages().next().unwrap().points()[1], DVec3::X);
    assert!(warnings.len() == 1 && warnings[0].contains("the joint at index 2"), "{warnings:?}");
}

#[test]
fn value_clips_give_samples_from_each_layer_in_turn() {
    let clip = |time: u32, z: u32| {
        format!(
            "over \"c\" {{ over \"m\" {{ point3f[] points.timeSamples = {{ {time}: [(0,0,{z}), (1,0,0), (0,1,0)] }} }} }}"
        )
    };
    for (set, late) in [
        (
            "asset[] assetPaths = [@c.01.usda@, @c.02.usda@]\ndouble2[] active = [(1, 0), (11, 1)]\ndouble2[] times = [(1, 1), (11, 2)]",
            11.0,
        ),
        (
            "string templateAssetPath = \"c.##.usda\"\ndouble templateStartTime = 1\ndouble templateEndTime = 2\ndouble templateStride = 1",
            2.0,
        ),
    ] {
        let clips = format!("clips = {{ dictionary default = {{ string primPath = \"/c\"\n{set} }} }}");
        let root = format!("def Xform \"a\" ({clips}) {{ def Mesh \"m\" {{ {FACE} }} }}");
        let (mut scene, warnings) =
            read(&[("a.usda", &root), ("c.01.usda", &clip(1, 4)), ("c.02.usda", &clip(2, 8))]).unwrap();
        assert_eq!((scene.time_range(), warnings), (Some([1.0, late]), Vec::new()));
        scene.set_time((1.0 + late) / 2.0).unwrap();
        assert_eq!(scene.cages().next().unwrap().points()[0].z, 6.0);
    }
}
