//! Materials, display colours and UVs.

use std::io::Cursor;

use glam::{Vec2, Vec3, vec2};

use super::saving::{assert_is_kept, saved};
use super::{FACE, package, patch, read, read_bytes, scene_of};
use crate::Scene;
use crate::geometry::UvRule;
use crate::scene::{Channel, Material, Wrap, linear_from_srgb};

/// A material at `/name` whose surface has these inputs.
fn material(name: &str, inputs: &str) -> String {
    format!(
        "def Material \"{name}\" {{ token outputs:surface.connect = <surface.outputs:surface>
        def Shader \"surface\" {{ token info:id = \"UsdPreviewSurface\"\n{inputs} }} }}\n"
    )
}

/// `/red`, `/green` and `/blue`.
fn primaries() -> String {
    let plain = |(name, colour)| material(name, &format!("color3f inputs:diffuseColor = {colour}"));
    [("red", "(1, 0, 0)"), ("green", "(0, 1, 0)"), ("blue", "(0, 0, 1)")].map(plain).concat()
}

/// That of each face of each instance.
fn materials(scene: &Scene) -> Vec<&Material> {
    let cages = scene.instances().iter().filter_map(|instance| scene.shapes()[instance.shape].cage());
    let indices = cages.flat_map(|cage| &cage.data.subsets).filter_map(|&subset| scene.looks.material_of(subset));
    indices.map(|index| &*scene.looks.materials[index]).collect()
}

fn material_names(stage: &str) -> Vec<String> {
    materials(&scene_of(&(primaries() + stage))).iter().map(|material| material.name.clone()).collect()
}

#[test]
fn the_nearest_binding_wins_unless_an_ancestors_is_stronger_or_for_preview() {
    for (above, expected) in [
        ("rel material:binding = </red>", ["red", "green"]),
        ("rel material:binding = </red> (bindMaterialAs = \"strongerThanDescendants\")", ["red", "red"]),
        ("rel material:binding = </red>\nrel material:binding:preview = </blue>", ["blue", "blue"]),
        (
            "rel collection:c:includes = </g/a>\nrel material:binding:collection:c = [</g.collection:c>, </blue>]",
            ["blue", "green"],
        ),
    ] {
        let meshes = format!("def Mesh \"a\" {{ {FACE} }} def Mesh \"b\" {{ {FACE} rel material:binding = </green> }}");
        assert_eq!(material_names(&format!("def Xform \"g\" {{ {above}\n{meshes} }}")), expected, "{above}");
    }
}

#[test]
fn instances_share_a_shape_only_if_they_inherit_the_same_look() {
    let copy = |(name, colour)| {
        format!("def \"{name}\" (instanceable = true references = </kind>) {{ rel material:binding = </{colour}> }}\n")
    };
    let copies = [("a", "red"), ("b", "blue"), ("c", "red")].map(copy).concat();
    let stage = format!("class Xform \"kind\" {{ def Mesh \"m\" {{ {FACE} }} }}\n{copies}");
    assert_eq!(material_names(&stage), ["red", "blue", "red"]);
    assert_eq!(scene_of(&(primaries() + &stage)).shapes().len(), 2);
}

const TWO_FACES: &str = "int[] faceVertexCounts = [3, 3]\nint[] faceVertexIndices = [0, 1, 2, 0, 3, 1]
    point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]\n";

#[test]
fn a_subset_has_its_own_material_and_keeps_it_when_saved() {
    let subset = "def GeomSubset \"s\" { int[] indices = [1]\nrel material:binding = </green> }";
    let stage = format!("def Mesh \"m\" {{ {TWO_FACES} rel material:binding = </red>\n{subset} }}");
    assert_eq!(material_names(&stage), ["red", "green"]);
    let metal = "float inputs:metallic = 1\nfloat inputs:roughness = 0.1\nfloat inputs:opacity = 0.3";
    assert_is_kept(&(stage + &material("red", metal) + &material("green", "float inputs:opacityThreshold = 0.5")));
}

#[test]
fn a_constant_colour_and_opacity_are_inherited_and_kept() {
    let tint = "color3f[] primvars:displayColor = [(0, 0.5, 0)]\nfloat[] primvars:displayOpacity = [0.25]";
    let stage = format!("def Xform \"g\" {{ {tint}\ndef Mesh \"m\" {{ {FACE} def Mesh \"n\" {{ {FACE} }} }} }}");
    let scene = scene_of(&stage);
    let found: Vec<_> = materials(&scene).iter().map(|it| (it.diffuse, it.opacity)).collect();
    assert_eq!(found, [(Vec3::Y / 2.0, 0.25); 2]);
    assert_is_kept(&stage);
}

#[test]
fn colours_are_found_at_any_rate_and_under_any_name() {
    let reds = ["(1, 0, 0, 1)"; 3].join(", ");
    for rate in ["vertex", "varying", "faceVarying"] {
        let colours = format!("color4f[] primvars:Paint = [{reds}] (interpolation = \"{rate}\")");
        let scene = scene_of(&format!("def Mesh \"m\" {{ {FACE} {colours} }}"));
        let colours = &scene.cages().next().unwrap().data.colours;
        assert!(colours.len() == 3 && colours.iter().all(|colour| colour.abs_diff_eq(Vec3::X, 1e-6)), "{colours:?}");
    }
}

#[test]
fn the_colours_of_corners_are_saved_with_their_corners() {
    let colours =
        "color3f[] primvars:displayColor = [(1, 0, 0), (0, 0.5, 0), (0.1, 0.2, 0.3)] (interpolation = \"faceVarying\")
        int[] primvars:displayColor:indices = [0, 1, 2, 2, 1, 0]";
    let (red, green, slate) = (Vec3::X, Vec3::Y / 2.0, Vec3::new(0.1, 0.2, 0.3));
    for (orientation, expected) in [
        ("rightHanded", [(0, red), (1, green), (2, slate), (0, slate), (3, green), (1, red)]),
        ("leftHanded", [(2, slate), (1, green), (0, red), (1, red), (3, green), (0, slate)]),
    ] {
        let stage = format!("def Mesh \"m\" {{ {TWO_FACES} token orientation = \"{orientation}\"\n{colours} }}");
        let (text, warnings) = saved(&scene_of(&stage));
        assert_eq!(warnings, [""; 0]);
        let scene = scene_of(&text);
        let cage = scene.cages().next().unwrap();
        let corners = cage.topology.faces().flat_map(|face| cage.topology.halfedges(face));
        let found: Vec<_> = cage.faces().flatten().zip(corners).collect();
        assert_eq!(found.len(), expected.len());
        for ((&vertex, corner), expected) in found.into_iter().zip(expected) {
            let colour = linear_from_srgb(cage.colour_at(corner));
            assert!(vertex == expected.0 && colour.abs_diff_eq(expected.1, 1e-6), "{text}");
        }
    }
}

#[test]
fn uvs_follow_the_rule_of_their_rate_and_keep_it() {
    for (rate, rule) in [("vertex", UvRule::Vertex), ("varying", UvRule::All), ("faceVarying", UvRule::CornersPlus1)] {
        let uvs = format!("float2[] primvars:UVMap = [(0, 0), (1, 0), (0, 1)] (interpolation = \"{rate}\")");
        let stage = format!("def Mesh \"m\" {{ {FACE} {uvs} }}");
        let cage = scene_of(&stage).cages().next().unwrap().clone();
        assert_eq!((cage.data.uv_rule, cage.uvs().last()), (rule, Some([0.0, 1.0])));
        assert_is_kept(&stage);
    }
}

#[test]
fn a_patch_has_the_uvs_and_colours_of_its_points() {
    let primvars = "double2 uRange = (0, 1)\ndouble2 vRange = (0, 1)
        texCoord2f[] primvars:st = [(0, 0), (4, 0), (0, 4), (4, 4)] (interpolation = \"vertex\")
        color3f[] primvars:displayColor = [(0, 0, 0), (0, 0, 0), (0, 0, 0), (0, 0.5, 0)] (interpolation = \"vertex\")";
    let scene = scene_of(&patch("p", primvars));
    let last = scene.shapes()[0].splines().unwrap().all()[0].form().points[3];
    assert!(last.uv == Some([4.0, 4.0].into()) && (last.colour.unwrap().y - 0.735).abs() < 1e-3);
    assert_is_kept(&patch("p", primvars));
}

/// A leaf whose picture is named by its material's own input, and is turned and tiled.
const LEAF: &str = r#"#usda 1.0
    def Material "leaf" {
        asset inputs:picture = @maps/leaf.png@
        token outputs:surface.connect = <graph.outputs:out>
        def NodeGraph "graph" { token outputs:out.connect = </leaf/surface.outputs:surface> }
        def Shader "surface" {
            token info:id = "UsdPreviewSurface"
            color3f inputs:diffuseColor.connect = <../map.outputs:rgb>
            float inputs:opacity.connect = <../map.outputs:a>
            float inputs:roughness.connect = <../map.outputs:g>
            float inputs:opacityThreshold = 0.5
        }
        def Shader "map" {
            token info:id = "UsdUVTexture"
            asset inputs:file.connect = </leaf.inputs:picture>
            float4 inputs:scale = (1, 0.5, 1, 0.75)
            token inputs:wrapT = "mirror"
            float2 inputs:st.connect = <../turn.outputs:result>
        }
        def Shader "turn" {
            token info:id = "UsdTransform2d"
            float2 inputs:scale = (3, 1)
            float inputs:rotation = 90
            float2 inputs:translation = (1, 0)
            float2 inputs:in.connect = <../uvs.outputs:result>
        }
        def Shader "uvs" { token info:id = "UsdPrimvarReader_float2"; token inputs:varname = "second" }
    }
    def Mesh "m" {
        rel material:binding = </leaf>
        texCoord2f[] primvars:st = [(0, 0), (0, 0), (0, 0)] (interpolation = "vertex")
        texCoord2f[] primvars:second = [(0, 0), (1, 0), (0, 1)] (interpolation = "vertex")
"#;

#[test]
fn a_texture_in_a_package_is_read_through_its_network_and_saved_beside_the_layer() {
    let mut png = Cursor::new(Vec::new());
    image::RgbaImage::new(4, 2).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let bytes = package(&[("a.usda", format!("{LEAF}{FACE}}}").as_bytes()), ("maps/leaf.png", png.get_ref())]);
    let (scene, warnings) = read_bytes(vec![("a.usdz".into(), bytes)]).unwrap();
    assert_eq!(warnings, [""; 0]);
    let folder = tempfile::tempdir().unwrap();
    scene.save(folder.path().join("copy.usda")).unwrap();

    for scene in [scene, Scene::open(folder.path().join("copy.usda")).unwrap().0] {
        let Material { diffuse, roughness, opacity, cutoff, maps, .. } = materials(&scene)[0];
        assert_eq!((diffuse.y, *roughness, *opacity, *cutoff), (0.5, 0.5, 0.75, Some(0.5)));
        let channels: Vec<Channel> = maps.iter().map(|map| map.channel).collect();
        assert_eq!(channels, [Channel::Colour, Channel::Green, Channel::Alpha]);
        for map in maps.iter() {
            assert_eq!((map.texture.pixels.dimensions(), map.wrap), ((4, 2), [Wrap::Repeat, Wrap::Mirror]));
            assert!(map.transform.transform_point2(Vec2::X).distance(vec2(1.0, 3.0)) < 1e-6);
        }
        assert_eq!(scene.cages().next().unwrap().uvs().last(), Some([0.0, 1.0]));
    }
}

#[test]
fn a_texture_is_read_in_its_colour_space_with_its_scale_and_bias_and_saved_so() {
    let mut png = Cursor::new(Vec::new());
    let picture = image::RgbaImage::from_pixel(1, 1, image::Rgba([51, 153, 211, 102]));
    picture.write_to(&mut png, image::ImageFormat::Png).unwrap();
    let (srgb, raw) = ("token inputs:sourceColorSpace = \"sRGB\"", "token inputs:sourceColorSpace = \"raw\"");
    let gloss = "float4 inputs:scale = (-1, -1, -1, -1)\nfloat4 inputs:bias = (1, 1, 1, 1)";
    let doubled = "float4 inputs:scale = (2, 2, 2, 2)";
    // The input, the texture's output and settings, the linear value of green or of that output, and whether it is a copy.
    for (input, output, settings, expected, is_copy) in [
        ("float inputs:roughness", "g", "", 0.6, false),
        ("float inputs:roughness", "g", raw, 0.6, false),
        ("float inputs:roughness", "g", srgb, 0.319, true),
        ("float inputs:roughness", "b", srgb, 0.651, true),
        ("float inputs:roughness", "a", srgb, 0.4, false),
        ("float inputs:roughness", "r", gloss, 0.8, true),
        ("color3f inputs:diffuseColor", "rgb", srgb, 0.319, false),
        ("color3f inputs:diffuseColor", "rgb", raw, 0.6, true),
        ("color3f inputs:diffuseColor", "rgb", doubled, 0.637, true),
    ] {
        let stage = format!(
            "#usda 1.0\n{}def Mesh \"m\" {{ {FACE} rel material:binding = </a> }}
            def Shader \"map\" {{ token info:id = \"UsdUVTexture\"\nasset inputs:file = @map.png@\n{settings} }}",
            material("a", &format!("{input}.connect = </map.outputs:{output}>"))
        );
        let files = vec![("a.usda".into(), stage.into()), ("map.png".into(), png.get_ref().clone())];
        let (scene, warnings) = read_bytes(files).unwrap();
        assert_eq!(warnings, [""; 0]);
        assert_eq!(materials(&scene)[0].maps.iter().any(|map| map.texture.pixels != picture), is_copy);
        let folder = tempfile::tempdir().unwrap();
        scene.save(folder.path().join("copy.usda")).unwrap();

        for scene in [scene, Scene::open(folder.path().join("copy.usda")).unwrap().0] {
            let material = materials(&scene)[0];
            let map = material.maps.iter().next().unwrap();
            let stored = f32::from(map.texture.pixels[(0, 0)][map.channel.index()]) / 255.0;
            let value = match map.channel {
                Channel::Colour => material.diffuse.y * linear_from_srgb(Vec3::splat(stored)).y,
                _ => material.roughness as f32 * stored,
            };
            assert!((value - expected).abs() < 0.004, "{output} with {settings} is {value}");
        }
    }
}

#[test]
fn a_material_that_cannot_be_shown_is_a_warning_and_leaves_the_display_colour() {
    let mesh = format!(
        "def Mesh \"m\" {{ {FACE} rel material:binding = </a>\ncolor3f[] primvars:displayColor = [(1, 0, 0)] }}"
    );
    for (material, warning) in [
        (String::new(), "there is no material at /a"),
        (material("a", "").replace("UsdPreviewSurface", "ND_standard_surface"), "MaterialX is not read"),
        (material("a", "float inputs:opacity.connect = <.inputs:opacity>"), "run in a circle"),
    ] {
        let (scene, warnings) = read(&[("a.usda", &(material + &mesh))]).unwrap();
        assert!(warnings.len() == 1 && warnings[0].contains(warning), "{warnings:?}");
        assert_eq!(materials(&scene)[0].diffuse, Vec3::X);
    }
}

#[test]
fn the_shipped_fish_is_textured_and_moves() {
    let (mut scene, warnings) = Scene::open(concat!(env!("CARGO_MANIFEST_DIR"), "/models/fish.usda")).unwrap();
    let start = scene.clone();
    scene.set_time(12.0).unwrap();
    assert!(warnings.is_empty() && materials(&scene)[0].maps.diffuse.is_some() && scene.bounds() != start.bounds());
    assert_eq!(saved(&scene).1.len(), 1);
}
