//! Hierarchy, instances and time.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DVec3, Vec3, dvec3};

use super::{FACE, names, patch, read, refusal, scene_of};
use crate::geometry::UvRule;
use crate::{ErrorKind, Scene, Scheme};

/// Where each instance puts the point at (1, 0, 0).
fn tips(scene: &Scene) -> Vec<DVec3> {
    scene.instances().iter().map(|instance| instance.world_from_shape.transform_point3(DVec3::X)).collect()
}

#[track_caller]
fn assert_tips(scene: &Scene, expected: &[[f64; 3]]) {
    let tips = tips(scene);
    let is_near = |(tip, expected): (&DVec3, &[f64; 3])| tip.distance(DVec3::from(*expected)) < 1e-6;
    assert!(tips.len() == expected.len() && tips.iter().zip(expected).all(is_near), "{tips:?}");
}

fn moved(by: &str) -> String {
    format!("double3 xformOp:translate = {by}\nuniform token[] xformOpOrder = [\"xformOp:translate\"]\n")
}

#[test]
fn shapes_stay_in_their_own_frames_under_named_nodes() {
    let scene = scene_of(&format!(
        r#"def Xform "arm" {{ {}
            def Scope "parts" {{ def Mesh "hand" {{ {} {FACE} }} }}
            def Scope "nothing" {{}}
            def Mesh "loose" {{ {FACE} double3 xformOp:translate = (0, 0, 7)
                uniform token[] xformOpOrder = ["!resetXformStack!", "xformOp:translate"] }}
            def Mesh "off" (active = false) {{ {FACE} }}
        }}
        class Mesh "kind" {{ {FACE} }}
        over "unused" {{ def Mesh "inner" {{ {FACE} }} }}"#,
        moved("(10, 0, 0)"),
        moved("(0, 2, 0)"),
    ));
    assert_eq!(names(&scene), ["arm", "parts", "hand", "loose"]);
    assert_eq!(scene.nodes().iter().map(|node| node.parent()).collect::<Vec<_>>(), [None, Some(0), Some(1), None]);
    assert!(scene.cages().all(|cage| cage.points() == [DVec3::ZERO, DVec3::X, DVec3::Y]));
    assert_tips(&scene, &[[11.0, 2.0, 0.0], [1.0, 0.0, 7.0]]);
    assert_eq!((scene.metres_per_unit, scene.up, scene.time()), (Some(0.01), Some(DVec3::Y), None));
}

#[test]
fn variants_classes_and_relocates_are_composed() {
    let scene = scene_of(&format!(
        r#"class "tall" {{ over "lid" {{ {} }} }}
        def Xform "jar" (inherits = </tall> variants = {{ string top = "closed" }} variantSets = "top") {{
            variantSet "top" = {{ "closed" {{ def Mesh "lid" {{ {FACE} }} }} "open" {{ def Mesh "spoon" {{ {FACE} }} }} }}
        }}"#,
        moved("(0, 0, 3)")
    ));
    assert_eq!(names(&scene), ["jar", "lid"]);
    assert_tips(&scene, &[[1.0, 0.0, 3.0]]);

    let root = "(relocates = { </toy/old>: </toy/new> })\ndef Xform \"toy\" (references = @b.usda@</toy>) {}";
    let toy = format!("def Xform \"toy\" {{ def Mesh \"old\" {{ {FACE} }} }}");
    assert_eq!(names(&read(&[("a.usda", root), ("b.usda", &toy)]).unwrap().0), ["toy", "new"]);
}

fn cars(instanceable: bool) -> Scene {
    let copy = |name: &str, of: &str, by: &str| {
        format!("def Xform \"{name}\" (instanceable = {instanceable} references = </{of}>) {{ {} }}\n", moved(by))
    };
    scene_of(&format!(
        "class Xform \"wheel\" {{ def Mesh \"tyre\" {{ {FACE} }} }}\nclass Xform \"car\" {{ {} {} }}\n{} {}",
        copy("front", "wheel", "(1, 0, 0)"),
        copy("back", "wheel", "(-1, 0, 0)"),
        copy("red", "car", "(0, 10, 0)"),
        copy("blue", "car", "(0, 20, 0)"),
    ))
}

#[test]
fn nested_instances_share_one_shape_and_plain_references_do_not() {
    for (instanceable, shapes) in [(true, 1), (false, 4)] {
        let scene = cars(instanceable);
        assert_eq!(scene.shapes().len(), shapes);
        assert_eq!(names(&scene), ["red", "front", "tyre", "back", "tyre", "blue", "front", "tyre", "back", "tyre"]);
        assert_tips(&scene, &[[2.0, 10.0, 0.0], [0.0, 10.0, 0.0], [2.0, 20.0, 0.0], [0.0, 20.0, 0.0]]);
    }
}

#[test]
fn only_a_plain_reference_can_override_what_is_under_it() {
    for (instanceable, z) in [(true, 0.0), (false, 5.0)] {
        let scene = scene_of(&format!(
            r#"class Xform "kind" {{ def Mesh "m" {{ {FACE} }} }}
            def "a" (instanceable = {instanceable} references = </kind>) {{}}
            def "b" (instanceable = {instanceable} references = </kind>) {{ over "m" {{ {} }} }}"#,
            moved("(0, 0, 5)")
        ));
        assert_tips(&scene, &[[1.0, 0.0, 0.0], [1.0, 0.0, z]]);
    }
}

#[test]
fn instances_of_a_bare_mesh_share_it_unless_they_override_it() {
    let copy =
        |name: &str, body: &str| format!("def \"{name}\" (instanceable = true references = </m>) {{ {body} }}\n");
    let plain = "uniform token subdivisionScheme = \"none\"";
    let copies = [copy("a", ""), copy("b", &moved("(0, 1, 0)")), copy("c", plain)].concat();
    let scene = scene_of(&format!("class Mesh \"m\" {{ {FACE} }}\n{copies}"));
    assert_eq!(scene.nodes().iter().map(|node| node.shape()).collect::<Vec<_>>(), [Some(0), Some(0), Some(1)]);
}

fn instancer(metadata: &str, attributes: &str) -> String {
    format!(
        r#"def PointInstancer "field" ({metadata}) {{
            rel prototypes = [</field/unused>, </field/rock>]
            int[] protoIndices = [1, 1, 1]
            point3f[] positions = [(0, 0, 0), (10, 0, 0), (20, 0, 0)]
            {attributes}
            def Mesh "unused" {{ {FACE} }}
            def Mesh "rock" {{ {FACE} {} }}
        }}"#,
        moved("(1, 0, 0)")
    )
}

#[test]
fn a_point_instancer_scales_turns_and_then_moves_its_prototype() {
    let attributes = format!(
        "float3[] scales = [(1, 1, 1), (2, 2, 2), (-1, 1, 1)]
        quatf[] orientationsf = [(0, 0, 0, 0), ({FRAC_1_SQRT_2}, 0, 0, {FRAC_1_SQRT_2}), (1, 0, 0, 0)]"
    );
    let scene = scene_of(&instancer("", &attributes));
    assert_eq!((scene.shapes().len(), names(&scene)), (1, vec!["field", "rock", "rock", "rock"]));
    assert_tips(&scene, &[[2.0, 0.0, 0.0], [10.0, 4.0, 0.0], [18.0, 0.0, 0.0]]);
}

#[test]
fn invisible_and_inactive_ids_are_not_shown() {
    for (metadata, attributes) in [
        ("", "int64[] invisibleIds = [0, 2]"),
        ("inactiveIds = [0]", "int64[] invisibleIds = [2]"),
        ("append inactiveIds = [7, 9]", "int64[] ids = [7, 8, 9]"),
    ] {
        assert_tips(&scene_of(&instancer(metadata, attributes)), &[[12.0, 0.0, 0.0]]);
    }
}

#[test]
fn an_instancer_finds_its_prototypes_from_inside_an_instance() {
    let field = instancer("", "").replace("</field", "</kind/field");
    let copy = |name: &str| format!("def \"{name}\" (instanceable = true references = </kind>) {{}}\n");
    let scene = scene_of(&format!("class Xform \"kind\" {{ {field} }}\n{}{}", copy("a"), copy("b")));
    assert_eq!((scene.shapes().len(), scene.instances().len()), (1, 6));
}

/// `levels` instancers, each with `count` instances of the next.
fn nested_instancers(levels: usize, count: usize) -> String {
    let (choices, positions) = (vec!["0"; count].join(","), vec!["(0,0,0)"; count].join(","));
    let level = |level: usize| {
        format!(
            "def PointInstancer \"p\" {{ rel prototypes = <{}>
            int[] protoIndices = [{choices}]\npoint3f[] positions = [{positions}]\n",
            "/p".repeat(level + 2)
        )
    };
    format!("{}def Mesh \"p\" {{ {FACE} }}{}", (0..levels).map(level).collect::<String>(), "}".repeat(levels))
}

#[test]
fn nested_instancers_multiply() {
    let scene = scene_of(&nested_instancers(3, 20));
    assert_eq!((scene.shapes().len(), scene.instances().len()), (1, 8000));
}

#[test]
fn a_stage_that_would_expand_past_the_limit_is_refused() {
    let error = read(&[("a.usda", &nested_instancers(4, 1000))]).map(drop).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("more nodes than the limit"), "{error}");
    for instanceable in [true, false] {
        let mut stage = format!("class \"l0\" {{ def Mesh \"m\" {{ {FACE} }} }}\n");
        for level in 1..=12 {
            let copy =
                |n| format!("def \"c{n}\" (instanceable = {instanceable} references = </l{}>) {{}}\n", level - 1);
            let specifier = if level == 12 { "def" } else { "class" };
            stage += &format!("{specifier} \"l{level}\" {{ {} }}\n", (0..10).map(copy).collect::<String>());
        }
        assert!(refusal(&stage).contains("more nodes than the limit"));
    }
}

#[test]
fn a_broken_instancer_is_named() {
    let field = instancer("", "");
    assert!(refusal(&field.replace("</field/rock>", "</field>")).contains("/field holds an instance of itself"));
    assert!(refusal(&field.replace("[1, 1, 1]", "[1, 1, 2]")).contains("/field: an instance uses the prototype at"));
    assert!(refusal(&field.replace("[1, 1, 1]", "[1, 1]")).contains("/field: there are 3 positions, for 2 instances"));
    let missing = field.replace("</field/unused>", "</gone>").replace("[1, 1, 1]", "[0, 1, 1]");
    let (scene, warnings) = read(&[("a.usda", &missing)]).unwrap();
    assert!(scene.instances().len() == 2 && warnings[0].contains("no prototype at /gone"), "{warnings:?}");
}

#[test]
fn prims_may_nest_to_the_limit_and_no_deeper() {
    let nested = |depth: usize| {
        format!("{}def Mesh \"m\" {{ {FACE} }}{}", "def Xform \"a\" {\n".repeat(depth - 1), "}".repeat(depth - 1))
    };
    assert_eq!(scene_of(&nested(1024)).nodes().len(), 1024);
    for depth in [1025, 1_000_000] {
        assert!(refusal(&nested(depth)).contains("deeper than the limit of 1024"));
    }
}

#[test]
fn patches_that_move_as_one_are_one_shape_in_their_common_ancestors_frame() {
    let sliding = "double3 xformOp:translate.timeSamples = { 0: (0, 0, 0), 1: (0, 0, 1) }
        uniform token[] xformOpOrder = [\"xformOp:translate\"]";
    let scene = scene_of(&format!(
        "def Xform \"hull\" {{ {} {} def Xform \"side\" {{ {} {} }} {} }}",
        moved("(0, 0, 9)"),
        patch("left", ""),
        moved("(1, 0, 0)"),
        patch("right", ""),
        patch("door", sliding),
    ));
    assert_eq!(names(&scene), ["hull", "side", "door"]);
    let splines_of = |node: usize| scene.shapes()[scene.nodes()[node].shape().unwrap()].splines().unwrap();
    let described = splines_of(0).all().iter().map(|spline| {
        let group = scene.looks.subsets[spline.form().subset as usize].group.as_deref();
        (group.unwrap(), spline.form().points[0].position)
    });
    assert_eq!(described.collect::<Vec<_>>(), [("left", DVec3::ZERO), ("right", DVec3::X)]);
    assert_eq!((splines_of(0).joins().len(), splines_of(2).surface_count()), (1, 1));
}

#[test]
fn a_prototypes_patches_are_one_shape_for_all_its_instances() {
    let copy = |name: &str| format!("def \"{name}\" (instanceable = true references = </kind>) {{}}\n");
    let patches = patch("left", "") + &patch("right", &moved("(1, 0, 0)"));
    let scene = scene_of(&format!("class Xform \"kind\" {{ {patches} }}\n{}{}", copy("a"), copy("b")));
    assert_eq!((names(&scene), scene.shapes().len(), scene.instances().len()), (vec!["a", "b"], 1, 2));
    assert_eq!(scene.shapes()[0].splines().unwrap().surface_count(), 2);
}

#[test]
fn left_handed_reverses_a_shape_and_a_mirror_stays_in_its_node() {
    let mirror = "float3 xformOp:scale = (-1, 1, 1)\nuniform token[] xformOpOrder = [\"xformOp:scale\"]";
    for (more, face) in [("uniform token orientation = \"leftHanded\"", [2, 1, 0]), (mirror, [0, 1, 2])] {
        let scene = scene_of(&format!("def Mesh \"m\" {{ {FACE} {more} }}"));
        assert_eq!(scene.cages().next().unwrap().faces().next().unwrap(), face);
    }
}

#[test]
fn a_quaternion_of_zeros_is_no_rotation() {
    let orient = "quatf xformOp:orient = (0, 0, 0, 0)\nuniform token[] xformOpOrder = [\"xformOp:orient\"]";
    assert_tips(&scene_of(&format!("def Mesh \"m\" {{ {FACE} {orient} }}")), &[[1.0, 0.0, 0.0]]);
}

#[test]
fn normals_are_kept_at_any_rate_and_mark_hard_edges_where_they_differ() {
    let fold = |normals: &str| {
        scene_of(&format!(
            "def Mesh \"m\" {{ int[] faceVertexCounts = [3, 3]\nint[] faceVertexIndices = [0, 1, 2, 0, 3, 1]
            point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
            uniform token subdivisionScheme = \"none\"\ntoken faceVaryingLinearInterpolation = \"all\"\n{normals} }}"
        ))
    };
    let (y, z) = (Vec3::Y, Vec3::Z);
    let outranked = "normal3f[] normals = [(1, 0, 0)] (interpolation = \"constant\")
        normal3f[] primvars:normals = [(0, 1, 0), (0, 0, 1), (0, 0, 1)] (interpolation = \"faceVarying\")
        int[] primvars:normals:indices = [1, 1, 1, 2, 0, 2]";
    for (normals, expected, hard_edges) in [
        ("normal3f[] normals = [(0, 0, 2), (0, 0, 1), (0, 0, 1), (0, 1, 0)]", [z, z, z, z, y, z], 0),
        ("normal3f[] normals = [(0, 0, 1), (0, 1, 0)] (interpolation = \"uniform\")", [z, z, z, y, y, y], 1),
        ("normal3f[] primvars:normals = [(0, 1, 0)]", [y; 6], 0),
        (outranked, [z, z, z, z, y, z], 0),
    ] {
        let scene = fold(normals);
        let cage = scene.cages().next().unwrap();
        let found = cage.data.corner_normals.iter().map(|&normal| cage.normals()[normal as usize]);
        assert_eq!((found.collect::<Vec<_>>(), cage.hard_edges().len()), (expected.to_vec(), hard_edges), "{normals}");
        assert_eq!((cage.scheme(), cage.data.uv_rule), (Scheme::None, UvRule::All));
    }
}

#[test]
fn every_face_keeps_its_colour() {
    let colours: Vec<String> = (0..3000).map(|face| format!("({}, 0, 0)", f64::from(face % 1000) / 1000.0)).collect();
    let scene = scene_of(&format!(
        "def Mesh \"m\" {{ int[] faceVertexCounts = {:?}\nint[] faceVertexIndices = {:?}
        point3f[] points = [{}]\ncolor3f[] primvars:displayColor = [{}] (interpolation = \"uniform\") }}",
        [3; 3000],
        (0..9000).collect::<Vec<_>>(),
        ["(0, 0, 0), (1, 0, 0), (0, 1, 0)"; 3000].join(", "),
        colours.join(", ")
    ));
    let material = scene.looks.material_of(scene.cages().next().unwrap().data.subsets[2999]).unwrap();
    assert_eq!((scene.looks.materials.len(), scene.looks.materials[material].diffuse.x), (1000, 0.999));
}

const TURNING: &str = "float xformOp:rotateZ.timeSamples = { 10: 0, 22: 360 }
    uniform token[] xformOpOrder = [\"xformOp:rotateZ\"]";

#[test]
fn a_turning_node_is_right_at_every_whole_time_code() {
    let mut scene = scene_of(&format!("def Mesh \"m\" {{ {FACE} {TURNING} }}"));
    assert_eq!((scene.time(), scene.time_range()), (Some(10.0), Some([10.0, 22.0])));
    for step in 0..=12 {
        scene.set_time(f64::from(10 + step)).unwrap();
        let (sine, cosine) = f64::from(30 * step).to_radians().sin_cos();
        assert_tips(&scene, &[[cosine, sine, 0.0]]);
    }
}

#[test]
fn a_stage_is_posed_at_its_start_time_code_through_layer_offsets() {
    let points = "point3f[] points.timeSamples = { 0: [(0,0,0), (1,0,0), (0,1,0)], 4: [(0,0,8), (1,0,8), (0,1,8)] }";
    let moving = format!("def Mesh \"m\" {{ {FACE} {points} }}");
    let root = "(startTimeCode = 102 endTimeCode = 200 subLayers = [@b.usda@ (offset = 100; scale = 2)])";
    let mut scene = read(&[("a.usda", root), ("b.usda", &moving)]).unwrap().0;
    assert_eq!(scene.time_range(), Some([102.0, 200.0]));
    assert_eq!(scene.cages().next().unwrap().points()[1], dvec3(1.0, 0.0, 2.0));
    scene.set_time(106.0).unwrap();
    assert_eq!(scene.cages().next().unwrap().points()[1], dvec3(1.0, 0.0, 6.0));
}

#[test]
fn instances_move_with_their_instancer_and_their_prototype() {
    let rising = "point3f[] positions.timeSamples = { 10: [(0,0,0), (10,0,0)], 22: [(0,0,0), (10,0,12)] }";
    let mut scene = scene_of(&format!(
        "def PointInstancer \"p\" {{ rel prototypes = </p/m>\nint[] protoIndices = [0, 0]\n{rising}
        def Mesh \"m\" {{ {FACE} {TURNING} }} }}"
    ));
    scene.set_time(13.0).unwrap();
    assert_tips(&scene, &[[0.0, 1.0, 0.0], [10.0, 1.0, 3.0]]);
}

#[test]
fn animation_that_cannot_be_kept_stays_as_it_starts_with_a_warning() {
    let growing = "point3f[] points.timeSamples = { 0: [(0,0,0), (1,0,0), (0,1,0)], 1: [(0,0,0)] }";
    for (more, warning) in [(&*TURNING.replace("22", "1e12"), "more animation"), (growing, "animation of points")] {
        let (scene, warnings) = read(&[("a.usda", &format!("def Mesh \"m\" {{ {FACE} {more} }}"))]).unwrap();
        assert!(scene.time().is_none() && warnings.len() == 1 && warnings[0].contains(warning), "{warnings:?}");
        assert_tips(&scene, &[[1.0, 0.0, 0.0]]);
    }
}

#[test]
fn transforms_that_overflow_together_are_refused() {
    let huge = "double3 xformOp:scale = (1e50, 1, 1)\nuniform token[] xformOpOrder = [\"xformOp:scale\"]";
    assert!(
        refusal(&format!("def Xform \"a\" {{ {huge} def Mesh \"m\" {{ {FACE} {huge} }} }}")).contains("not finite")
    );
}
