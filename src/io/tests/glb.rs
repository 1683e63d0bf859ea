//! GLB files, read back as an importer would read them.

use std::sync::Arc;

use glam::{Affine2, DAffine3, DMat4, DQuat, DVec3, Vec2, Vec3};
use serde_json::{Value, json};

use super::folder::Folder;
use super::materials::described;
use super::obj::WEDGE;
use super::triangles::wedges;
use crate::tests::{gpu, mesh_at, parse, set_distance};
use crate::{Detail, Scene};

struct Glb {
    json: Value,
    buffer: Vec<u8>,
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl Glb {
    fn of(scene: &Scene, level: u8) -> Self {
        let folder = Folder::new();
        scene.export(gpu(), folder.path("out.glb"), Detail::Level(level), |_, _| ()).unwrap();
        let bytes = std::fs::read(folder.path("out.glb")).unwrap();
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        Self { json: serde_json::from_slice(&bytes[20..20 + length]).unwrap(), buffer: bytes[28 + length..].into() }
    }

    /// The first `N` words of each of an accessor's elements.
    fn words<const N: usize>(&self, accessor: &Value) -> Vec<[u32; N]> {
        let accessor = &self.json["accessors"][number(accessor)];
        let view = &self.json["bufferViews"][number(&accessor["bufferView"])];
        let bytes = &self.buffer[number(&view["byteOffset"])..][..number(&view["byteLength"])];
        let (start, stride) = (number(&accessor["byteOffset"]), number(&view["byteStride"]).max(4 * N));
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());
        (0..number(&accessor["count"])).map(|i| std::array::from_fn(|k| word(start + i * stride + 4 * k))).collect()
    }

    /// The position at each corner of a primitive, which must use all of its vertices.
    fn corners(&self, primitive: &Value) -> Vec<DVec3> {
        let positions = self.words::<3>(&primitive["attributes"]["POSITION"]);
        let indices = self.words::<1>(&primitive["indices"]);
        assert_eq!(indices.iter().collect::<std::collections::HashSet<_>>().len(), positions.len());
        indices.iter().map(|[index]| Vec3::from(positions[*index as usize].map(f32::from_bits)).as_dvec3()).collect()
    }

    /// Each node that has a mesh, by its path, with its corners in the world.
    fn shown(&self) -> Vec<(String, Vec<DVec3>)> {
        let mut shown = Vec::new();
        let [root] = list(&self.json["scenes"][0]["nodes"]) else { panic!("there is not one root") };
        self.visit(root, "", DAffine3::IDENTITY, &mut shown);
        shown
    }

    fn visit(&self, index: &Value, path: &str, parent: DAffine3, shown: &mut Vec<(String, Vec<DVec3>)>) {
        let node = &self.json["nodes"][number(index)];
        let floats = |key: &str, default: &[f64]| serde_json::from_value(node[key].clone()).unwrap_or(default.to_vec());
        let world = parent
            * DAffine3::from_scale_rotation_translation(
                DVec3::from_slice(&floats("scale", &[1.0; 3])),
                DQuat::from_slice(&floats("rotation", &[0.0, 0.0, 0.0, 1.0])),
                DVec3::from_slice(&floats("translation", &[0.0; 3])),
            );
        let path = node["name"].as_str().map_or(path.to_owned(), |name| format!("{path}/{name}"));
        if !node["mesh"].is_null() {
            let primitives = list(&self.json["meshes"][number(&node["mesh"])]["primitives"]);
            let corners = primitives.iter().flat_map(|primitive| self.corners(primitive));
            shown.push((path.clone(), corners.map(|corner| world.transform_point3(corner)).collect()));
        }
        list(&node["children"]).iter().for_each(|child| self.visit(child, &path, world, shown));
    }

    /// The file of the image that a material's texture shows.
    fn image(&self, reference: &Value) -> &[u8] {
        let image = &self.json["images"][number(&self.json["textures"][number(&reference["index"])]["source"])];
        assert_eq!(image["mimeType"], "image/png");
        let view = &self.json["bufferViews"][number(&image["bufferView"])];
        &self.buffer[number(&view["byteOffset"])..][..number(&view["byteLength"])]
    }

    fn texel(&self, reference: &Value, x: u32) -> [u8; 4] {
        image::load_from_memory_with_format(self.image(reference), image::ImageFormat::Png).unwrap().into_rgba8()
            [(x, 0)]
            .0
    }

    fn vertex_counts(&self) -> Vec<usize> {
        let primitives = list(&self.json["meshes"]).iter().flat_map(|mesh| list(&mesh["primitives"]));
        primitives.map(|primitive| self.words::<3>(&primitive["attributes"]["POSITION"]).len()).collect()
    }
}

fn wedge_through(transform: DMat4) -> Vec<DVec3> {
    mesh_at(parse(WEDGE).unwrap(), 1).positions.iter().map(|&point| transform.transform_point3(point)).collect()
}

#[test]
fn instances_share_one_mesh_under_their_own_names_and_transforms() {
    let mut scene = wedges(&[5.0]);
    let shear = DMat4::from_scale(DVec3::new(1.0, 3.0, -1.0)) * DMat4::from_rotation_z(0.7);
    let turn = DMat4::from_rotation_y(2.0);
    for (name, parent, transform) in [("sheared", 0, shear), ("turned", 1, turn)] {
        let node = scene.add_node(name, Some(parent), Some(0)).unwrap();
        scene.set_transform(node, transform.to_cols_array_2d()).unwrap();
    }
    let glb = Glb::of(&scene, 1);
    assert_eq!(glb.vertex_counts(), [20]);
    let paths =
        ["/scene/wedge 0", "/scene/wedge 0/sheared shear/sheared", "/scene/wedge 0/sheared shear/sheared/turned"];
    assert_eq!(glb.shown().iter().map(|(path, _)| path).collect::<Vec<_>>(), paths);
    for ((path, corners), instance) in glb.shown().iter().zip(scene.instances()) {
        assert!(set_distance(corners, &wedge_through(instance.world_from_shape.into())) < 1e-5, "{path}");
    }
}

#[test]
fn the_root_brings_the_scene_into_metres_with_y_up() {
    let mut scene = wedges(&[0.0]);
    assert!(set_distance(&Glb::of(&scene, 1).shown()[0].1, &wedge_through(DMat4::IDENTITY)) < 1e-5);
    scene.up = Some(DVec3::Z);
    scene.metres_per_unit = Some(0.01);
    let upright = wedge_through(DMat4::IDENTITY).into_iter().map(|p| DVec3::new(p.x, p.z, -p.y) / 100.0);
    assert!(set_distance(&Glb::of(&scene, 1).shown()[0].1, &upright.collect::<Vec<_>>()) < 1e-7);
}

#[test]
fn each_shape_has_only_its_own_vertices_and_keeps_its_detail_anywhere() {
    let mut model = crate::Model::default();
    let transforms = [
        DMat4::IDENTITY,
        DMat4::from_translation(DVec3::splat(3e8)),
        DMat4::from_translation(DVec3::splat(-3e8)),
        DMat4::from_scale(DVec3::splat(1e50)),
    ];
    for transform in transforms {
        model.cages.push(parse(WEDGE).unwrap().cages[0].transformed(DAffine3::from_mat4(transform)).unwrap());
    }
    let glb = Glb::of(&Scene::from(&model), 1);
    assert_eq!(glb.vertex_counts(), [20; 4]);
    for ((_, corners), transform) in glb.shown().iter().zip(transforms) {
        assert!(set_distance(corners, &wedge_through(transform)) < 1e-5 * transform.x_axis.x, "{transform}");
    }
}

#[test]
fn faces_that_take_turns_at_materials_make_one_primitive_for_each_and_share_a_texture() {
    let folder = Folder::new();
    let mut text = String::from("mtllib a.mtl\nvt 0 0\n");
    text.extend((0..=60).map(|x| format!("v {x} 0 0\nv {x} 1 0\n")));
    for face in 0..60 {
        let [a, b, c, d] = [1, 3, 4, 2].map(|vertex| vertex + 2 * face);
        text += &format!("usemtl m{}\nf {a}/1 {b}/1 {c}/1 {d}/1\n", face % 3);
    }
    folder.write("a.obj", text);
    folder.write("a.mtl", (0..3).map(|index| format!("newmtl m{index}\nmap_Kd a.png\n")).collect::<String>());
    image::RgbImage::new(1, 1).save(folder.path("a.png")).unwrap();
    let scene = folder.open("a.obj");
    let glb = Glb::of(&scene, 1);
    assert_eq!(glb.vertex_counts(), [20 * 9; 3]);
    assert_eq!(["materials", "images"].map(|key| list(&glb.json[key]).len()), [3, 1]);

    let mesh = mesh_at(scene.flattened().unwrap(), 1);
    let centres = |corners: Vec<DVec3>| corners.chunks(3).map(|c| c.iter().sum::<DVec3>() / 3.0).collect::<Vec<_>>();
    let expected = centres(mesh.triangles.as_flattened().iter().map(|&index| mesh.positions[index as usize]).collect());
    assert!(set_distance(&centres(glb.shown().remove(0).1), &expected) < 1e-4);
}

#[test]
fn the_groups_of_an_obj_are_named_nodes() {
    let text = WEDGE.replace("f 1 2 3", "g ends\nf 1 2 3\ng sides").replace("f 6 5 4", "g ends\nf 6 5 4");
    let shown = Glb::of(&Scene::from(&parse(text + "g wire\nl 1 2\n").unwrap()), 1).shown();
    let corners: Vec<_> = shown.iter().map(|(path, corners)| (path.as_str(), corners.len())).collect();
    assert_eq!(corners[..2], [("/scene/ends", 3 * 12), ("/scene/sides", 3 * 24)]);
    assert_eq!(corners[2].0, "/scene/wire");
}

#[test]
fn materials_keep_their_factors_and_their_kind_of_opacity() {
    let folder = Folder::new();
    let descriptions =
        ["Kd 0 0.5 1\nd 0.25\nPr 0.5\nPm 0.75", "map_Kd leaf.png", "map_Kd smoke.png", "map_Kd leaf.png\nd 1"];
    let glb = Glb::of(&Scene::from(&described(&folder, &descriptions)), 0);
    let materials = list(&glb.json["materials"]);
    let factors = json!({ "baseColorFactor": [0.0, 0.5, 1.0, 0.25], "metallicFactor": 0.75, "roughnessFactor": 0.5 });
    assert_eq!(materials[0]["pbrMetallicRoughness"], factors);
    let modes: Vec<_> = materials.iter().map(|material| material["alphaMode"].as_str()).collect();
    assert_eq!(modes, [Some("BLEND"), Some("MASK"), Some("BLEND"), None]);
    let leaf = glb.image(&materials[1]["pbrMetallicRoughness"]["baseColorTexture"]);
    assert_eq!(leaf, std::fs::read(folder.path("leaf.png")).unwrap());
    assert_eq!(list(&glb.json["images"]).len(), 2);
}

#[test]
fn maps_are_packed_into_the_channels_and_formats_that_gltf_has() {
    let descriptions = [
        "map_Kd ramp.bmp",
        "map_Kd leaf.png\nmap_d -imfchan r ramp.png",
        "map_Pr -imfchan r ramp.png\nmap_Pm -imfchan m smoke.png",
        "map_Pm -imfchan g ramp.png",
        "map_Kd -s 2 1 1 leaf.png\nmap_d -imfchan b ramp.png",
    ];
    let glb = Glb::of(&Scene::from(&described(&Folder::new(), &descriptions)), 0);
    let texel = |material: usize, key, x| glb.texel(&glb.json["materials"][material]["pbrMetallicRoughness"][key], x);
    assert_eq!(texel(0, "baseColorTexture", 2), [34, 221, 40, 255]);
    assert_eq!(texel(1, "baseColorTexture", 2), [0, 200, 0, 34]);
    assert_eq!(texel(2, "metallicRoughnessTexture", 2)[1..3], [34, 34]);
    assert_eq!(texel(3, "metallicRoughnessTexture", 2)[1..3], [255, 221]);
    assert_eq!([4, 12, 20].map(|x| texel(4, "baseColorTexture", x)), [[0, 200, 0, 40], [0, 0, 0, 40], [0, 200, 0, 40]]);
}

#[test]
fn a_texture_transform_finds_the_same_texel_with_v_running_down() {
    for (scale, angle) in [([3.0, 2.0], 0.0), ([-1.0, 2.0], 0.0), ([2.0, -0.5], 0.6)] {
        let mut model = described(&Folder::new(), &["map_Kd -clamp on ramp.png"]);
        let ours = Affine2::from_scale_angle_translation(scale.into(), angle, Vec2::new(0.25, 0.5));
        let material = Arc::make_mut(&mut Arc::make_mut(&mut model.looks).materials[0]);
        material.maps.diffuse.as_mut().unwrap().transform = ours;
        let json = Glb::of(&Scene::from(&model), 0).json;
        assert_eq!(json["extensionsUsed"], json!(["KHR_texture_transform"]));
        assert_eq!(json["samplers"], json!([{ "wrapS": 33071, "wrapT": 33071 }]));

        let texture = &json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"];
        let theirs = &texture["extensions"]["KHR_texture_transform"];
        let pair = |key: &str| Vec2::from_array(serde_json::from_value(theirs[key].clone()).unwrap());
        let (sin, cos) = (theirs["rotation"].as_f64().unwrap() as f32).sin_cos();
        let Vec2 { x: u, y: v } = Vec2::new(0.3, 1.0 - 0.8) * pair("scale");
        let found = Vec2::new(cos * u + sin * v, cos * v - sin * u) + pair("offset");
        assert!(Vec2::new(found.x, 1.0 - found.y).abs_diff_eq(ours.transform_point2(Vec2::new(0.3, 0.8)), 1e-5));
    }
}
