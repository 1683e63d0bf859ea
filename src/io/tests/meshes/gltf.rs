//! glTF files, as JSON and as GLB.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use fastrand::Rng;
use glam::{DMat4, DVec3, Vec2, Vec3, dvec3};
use serde_json::{Value, json};

use super::{assert_survives, corner_colours, corner_positions, damaged, only_mesh, open, refusal};
use crate::io::tests::folder::Folder;
use crate::scene::{Channel, Wrap};
use crate::{ErrorKind, Scene};

/// A document and its one buffer.
#[derive(Clone)]
struct Sample {
    json: Value,
    buffer: Vec<u8>,
}

impl Sample {
    /// One node, whose mesh is a unit square of two triangles.
    fn square() -> Self {
        let mut this =
            Self { json: json!({ "asset": { "version": "2.0" }, "nodes": [{ "mesh": 0 }] }), buffer: vec![] };
        let positions = this.floats("VEC3", &[0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0.]);
        let indices = this.bytes("SCALAR", &[0, 1, 2, 0, 2, 3]);
        this.push("meshes", json!({ "primitives": [{ "attributes": { "POSITION": positions }, "indices": indices }] }));
        this
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.push("bufferViews", view)
    }

    fn accessor(&mut self, kind: &str, component: u32, numbers: usize, bytes: &[u8]) -> usize {
        let width = if kind == "MAT4" { 16 } else { kind[3..].parse().unwrap_or(1) };
        let (view, count) = (self.view(bytes), numbers / width);
        self.push("accessors", json!({ "bufferView": view, "componentType": component, "type": kind, "count": count }))
    }

    fn floats(&mut self, kind: &str, numbers: &[f32]) -> usize {
        self.accessor(kind, 5126, numbers.len(), &numbers.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>())
    }

    fn bytes(&mut self, kind: &str, numbers: &[u8]) -> usize {
        self.accessor(kind, 5121, numbers.len(), numbers)
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn with_buffer(&self, buffer: Value) -> String {
        let mut json = self.json.clone();
        json["buffers"] = json!([buffer]);
        json.to_string()
    }

    fn text(&self) -> String {
        self.with_buffer(
            json!({ "uri": format!("data:application/gltf-buffer;base64,{}", STANDARD.encode(&self.buffer)) }),
        )
    }

    fn glb(&self) -> Vec<u8> {
        let (json, word) = (self.with_buffer(json!({})), |length: usize| (length as u32).to_le_bytes());
        let chunks =
            [&word(json.len())[..], b"JSON", json.as_bytes(), &word(self.buffer.len()), b"BIN\0", &self.buffer];
        [&b"glTF"[..], &word(2), &word(12 + chunks.concat().len()), &chunks.concat()].concat()
    }

    fn scene(&self) -> Scene {
        open("a.glb", self.glb()).unwrap().0
    }

    fn world_corners(&self) -> Vec<DVec3> {
        let corners = self.scene().flattened().unwrap().cages.iter().flat_map(corner_positions).collect::<Vec<_>>();
        corners.into_iter().map(|point| (point * 1e5).round() / 1e5).collect()
    }

    /// The last vertex is raised by a sparse morph target, and then follows a joint that has moved.
    fn posed(mut self) -> Self {
        let [indices, values] = [self.view(&[3]), self.view([0., 0., 4f32].map(f32::to_le_bytes).as_flattened())];
        let indices = json!({ "bufferView": indices, "componentType": 5121 });
        let sparse = json!({ "count": 1, "indices": indices, "values": { "bufferView": values } });
        let offsets = json!({ "componentType": 5126, "type": "VEC3", "count": 4, "sparse": sparse });
        self.primitive()["targets"] = json!([{ "POSITION": self.push("accessors", offsets) }]);
        self.json["meshes"][0]["weights"] = json!([0.5]);

        self.primitive()["attributes"]["JOINTS_0"] = self.bytes("VEC4", &[0, 1, 9, 9].repeat(4)).into();
        let weights = [[255, 0, 0, 0], [255, 0, 0, 0], [100, 100, 0, 0], [0, 255, 0, 0]];
        self.primitive()["attributes"]["WEIGHTS_0"] = self.bytes("VEC4", weights.as_flattened()).into();
        let binds = [DMat4::IDENTITY, DMat4::from_translation(-DVec3::Y)].map(|bind| bind.as_mat4().to_cols_array());
        self.json["skins"] =
            json!([{ "joints": [1, 2], "inverseBindMatrices": self.floats("MAT4", binds.as_flattened()) }]);
        self.json["nodes"] = json!([
            { "mesh": 0, "skin": 0, "translation": [50, 0, 0] },
            { "children": [2], "translation": [1, 0, 0] },
            { "translation": [0, 3, 0] },
        ]);
        self
    }

    fn textured(mut self) -> Self {
        let mut picture = std::io::Cursor::new(Vec::new());
        image::RgbaImage::new(1, 1).write_to(&mut picture, image::ImageFormat::Png).unwrap();
        self.json["images"] = json!([{ "bufferView": self.view(picture.get_ref()) }]);
        self.json["samplers"] = json!([{ "wrapS": 33071, "wrapT": 33648 }]);
        self.json["textures"] = json!([{ "source": 0, "sampler": 0 }]);
        let transform = json!({ "offset": [0.5, 0.25], "rotation": FRAC_PI_2, "scale": [2, 3], "texCoord": 1 });
        self.json["materials"] = json!([{ "name": "leaf", "alphaMode": "MASK", "pbrMetallicRoughness": {
            "baseColorFactor": [0.5, 0.25, 1, 0.75],
            "baseColorTexture": { "index": 0, "extensions": { "KHR_texture_transform": transform } },
            "roughnessFactor": 0.5,
            "metallicRoughnessTexture": { "index": 0, "texCoord": 1 },
        }}]);
        self.primitive()["material"] = 0.into();
        let uvs = self.bytes("VEC2", &[0, 0, 255, 0, 255, 255, 0, 255]);
        self.json["accessors"][uvs]["normalized"] = true.into();
        self.primitive()["attributes"]["TEXCOORD_1"] = uvs.into();
        self
    }
}

#[test]
fn a_buffer_may_be_a_chunk_a_data_uri_or_a_file() {
    let (sample, folder) = (Sample::square(), Folder::new());
    folder.write("a.gltf", format!("\u{feff}{}", sample.with_buffer(json!({ "uri": "my%20data.bin" }))));
    let missing = Scene::open(folder.path("a.gltf")).unwrap_err();
    assert!(missing.kind() == ErrorKind::Io && missing.to_string().contains("my data.bin"), "{missing}");
    folder.write("my data.bin", &sample.buffer);
    let (scene, cage) = (folder.open("a.gltf"), only_mesh("a.glb", sample.glb()));
    assert_eq!(cage.faces().collect::<Vec<_>>(), [[0, 1, 2], [0, 2, 3]]);
    assert!(scene.cages().eq([&cage]) && only_mesh("a.gltf", sample.text()) == cage);
    assert_eq!((scene.up, scene.metres_per_unit), (Some(DVec3::Y), Some(1.0)));
    assert!(scene.sources.files.contains(&folder.path("my data.bin")));
}

#[test]
fn every_mode_gives_its_faces_or_lines() {
    let with = |mode: u32, indices: &[u8]| {
        let mut sample = Sample::square();
        sample.primitive()["mode"] = mode.into();
        sample.primitive()["indices"] = sample.bytes("SCALAR", indices).into();
        sample
    };
    let expected = Sample::square().world_corners();
    assert_eq!(with(6, &[0, 1, 2, 3]).world_corners(), expected);
    assert_eq!(with(5, &[1, 2, 0, 3, 3]).world_corners(), [1, 2, 0, 3, 4, 5].map(|corner| expected[corner]));
    let curves = |mode| with(mode, &[0, 1, 2, 3]).scene().flattened().unwrap().splines;
    let segments = |mode| curves(mode).all().iter().map(|curve| curve.pieces.len()).collect::<Vec<_>>();
    assert_eq!([1, 2, 3].map(segments), [vec![1, 1], vec![4], vec![3]]);
}

#[test]
fn primitives_are_welded_and_their_corners_keep_what_they_had() {
    let mut sample = Sample::square();
    sample.primitive()["attributes"]["NORMAL"] = sample.floats("VEC3", &[0., 0., 1.].repeat(4)).into();
    let fin = sample.floats("VEC3", &[1., 1., 0., 1., 0., 0., 1., 0., 0., 1., 0., 0., 1., 0., -1., 1., 0., 0.]);
    let view = sample.json["accessors"][fin]["bufferView"].as_u64().unwrap() as usize;
    sample.json["bufferViews"][view]["byteStride"] = 24.into();
    sample.json["accessors"][fin]["count"] = 3.into();
    let mut normals = sample.json["accessors"][fin].clone();
    normals["byteOffset"] = 12.into();
    let (normals, colours) = (sample.push("accessors", normals), sample.bytes("VEC4", &[255, 55, 0, 255].repeat(3)));
    let attributes = json!({ "POSITION": fin, "NORMAL": normals, "COLOR_0": colours });
    sample.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(json!({ "attributes": attributes }));

    let cage = only_mesh("a.glb", sample.glb());
    assert_eq!((cage.points().len(), cage.hard_edges(), cage.normals()), (5, vec![[1, 2]], &[Vec3::Z, Vec3::X][..]));
    let colours = corner_colours(&cage);
    assert!(colours[5] == Vec3::ONE && colours[6].distance(Vec3::new(1.0, 0.502, 0.0)) < 1e-3, "{colours:?}");
}

#[test]
fn nodes_share_a_mesh_and_keep_their_names_and_transforms() {
    let mut sample = Sample::square();
    let copies = json!({ "attributes": { "TRANSLATION": sample.floats("VEC3", &[0., 0., 1., 0., 0., 2.]) } });
    sample.json["scenes"] = json!([{ "nodes": [2, 3] }]);
    sample.json["nodes"] = json!([
        { "name": "hand", "mesh": 0, "matrix": DMat4::from_translation(DVec3::X).to_cols_array() },
        { "name": "unseen", "mesh": 0 },
        { "name": "arm", "children": [0], "translation": [1e9 + 0.5, 0, 0], "scale": [2, 1, 1],
          "rotation": [0, 0, FRAC_1_SQRT_2, FRAC_1_SQRT_2] },
        { "name": "tile", "mesh": 0, "extensions": { "EXT_mesh_gpu_instancing": copies } },
    ]);
    let scene = sample.scene();
    let nodes: Vec<_> = scene.nodes().iter().map(|node| (node.name(), node.parent())).collect();
    assert_eq!(nodes, [("arm", None), ("hand", Some(0)), ("tile", None), ("tile 0", Some(2)), ("tile 1", Some(2))]);
    let corners = sample.world_corners();
    assert_eq!((scene.shapes().len(), corners[2], corners[14]), (1, dvec3(1e9 - 0.5, 4.0, 0.0), dvec3(1.0, 1.0, 2.0)));
}

#[test]
fn a_mesh_is_morphed_and_then_follows_its_joints_alone() {
    let mut sample = Sample::square().posed();
    let corners = sample.world_corners();
    assert_eq!(corners[3..], [DVec3::X, dvec3(2.0, 2.0, 0.0), dvec3(1.0, 3.0, 2.0)]);
    sample.json["nodes"][0]["weights"] = json!([1]);
    assert_eq!(sample.world_corners()[5], dvec3(1.0, 3.0, 4.0));
}

#[test]
fn a_material_has_its_factors_and_its_textures_lie_as_stated() {
    let mut sample = Sample::square().textured();
    let scene = sample.scene();
    let material = &scene.looks.materials[0];
    assert_eq!((&*material.name, material.diffuse), ("leaf", Vec3::new(0.5, 0.25, 1.0)));
    assert_eq!(
        (material.roughness, material.metalness, material.opacity, material.cutoff),
        (0.5, 1.0, 0.75, Some(0.5))
    );
    let channels: Vec<_> = material.maps.iter().map(|map| map.channel).collect();
    assert_eq!(channels, [Channel::Colour, Channel::Green, Channel::Blue, Channel::Alpha]);

    // The file's (1, 1) is scaled to (2, 3), turned to (3, -2), and moved to (3.5, -1.75), with v running downwards.
    let (map, uv) = (material.maps.diffuse.as_ref().unwrap(), scene.cages().next().unwrap().uvs().nth(2).unwrap());
    assert_eq!((uv, map.wrap), ([1.0, 0.0], [Wrap::Clamp, Wrap::Mirror]));
    assert!(map.transform.transform_point2(uv.into()).distance(Vec2::new(3.5, 2.75)) < 1e-5);

    sample.json["materials"][0]["alphaMode"] = "OPAQUE".into();
    let opaque = &sample.scene().looks.materials[0].clone();
    assert!(opaque.opacity == 1.0 && opaque.cutoff.is_none() && opaque.maps.opacity.is_none());
}

#[test]
fn what_is_passed_over_gets_one_warning_for_each_kind() {
    let mut sample = Sample::square().textured();
    sample.json["images"] = json!([{ "uri": "gone.png" }]);
    sample.json["materials"][0]["normalTexture"] = json!({ "index": 0 });
    sample.json["animations"] = json!([{}, {}]);
    sample.json["extensionsUsed"] = json!(["KHR_texture_transform", "KHR_draco_mesh_compression"]);
    let (_, warnings) = open("a.glb", sample.glb()).unwrap();
    let expected = ["normal map", "gone.png", "animation", "draco"];
    assert!(
        warnings.len() == 4 && warnings.iter().zip(expected).all(|(text, words)| text.contains(words)),
        "{warnings:?}"
    );
    sample.json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    assert_eq!(open("a.glb", sample.glb()).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_broken_file_names_the_place_and_the_cause() {
    for (place, value, message) in [
        ("/accessors/0/count", json!(3), "primitive 0: it uses vertex 3, but there are 3, numbered from 0"),
        ("/accessors/0/count", json!(1u64 << 62), "elements run past the end of buffer view 0"),
        ("/accessors/0/type", json!("VEC2"), "POSITION: accessor 0: the type `VEC2` does not suit its use"),
        ("/accessors/2/count", json!(1u64 << 40), "accessor 2: it counts 1099511627776 elements, and the whole file"),
        ("/bufferViews/1/byteOffset", json!(u64::MAX), "buffer view 1 runs past the end of buffer 0"),
        ("/meshes/0/primitives/0/indices", json!(70), "mesh 0: primitive 0: there is no accessor 70: the file has 6"),
        ("/skins/0/joints", json!([1]), "vertex 2 follows joint 1, but the skin has 1"),
        ("/nodes/2", json!({ "children": [1] }), "the parents of node 1 lead in a circle"),
        ("/nodes/1/children", json!([2, 2]), "node 2 has more than one parent"),
        ("/nodes/0/mesh", json!(-1), "the JSON is not valid glTF: invalid value: integer `-1`"),
        ("/asset/version", json!("1.0"), "this is glTF 1.0, and only glTF 2 is read"),
    ] {
        let mut sample = Sample::square().posed();
        *sample.json.pointer_mut(place).unwrap() = value;
        let found = refusal("a.glb", sample.glb());
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn primitives_cannot_repeat_their_data_without_end() {
    let mut sample = Sample::square();
    sample.primitive()["indices"] = sample.bytes("SCALAR", &[0, 1, 2].repeat(5000)).into();
    sample.json["meshes"][0]["primitives"] = vec![sample.primitive().clone(); 200].into();
    assert_eq!(open("a.glb", sample.glb()).unwrap_err().kind(), ErrorKind::Limit);
}

fn numbers_in<'a>(value: &'a mut Value, numbers: &mut Vec<&'a mut Value>) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| numbers_in(item, numbers)),
        Value::Object(fields) => fields.values_mut().for_each(|field| numbers_in(field, numbers)),
        Value::Number(_) => numbers.push(value),
        _ => {}
    }
}

#[test]
fn a_damaged_file_opens_or_is_refused_by_name() {
    let (whole, mut rng) = (Sample::square().posed().textured(), Rng::with_seed(1));
    assert_survives("a.glb", damaged(&whole.glb(), 1500));
    assert_survives("a.gltf", damaged(whole.text().as_bytes(), 1000));
    let values = json!([0, 1, 2, 3, 4, 5, 6, 5120, 5123, 5126, u32::MAX, u64::MAX, 1e300, -1e38, null]);
    let renumbered = (0..2000).map(|_| {
        let (mut sample, mut numbers) = (whole.clone(), Vec::new());
        numbers_in(&mut sample.json, &mut numbers);
        for _ in 0..rng.usize(1..4) {
            **rng.choice(&mut numbers).unwrap() = rng.choice(values.as_array().unwrap()).unwrap().clone();
        }
        sample.glb()
    });
    assert_survives("a.glb", renumbered);
}
