//! MTL files and textures, sound and broken.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3};
use image::{Rgba, RgbaImage};

use super::folder::Folder;
use super::obj::WEDGE;
use crate::io::textures;
use crate::scene::{Channel, Map, Material, Wrap};
use crate::tests::parse;
use crate::{Model, Scene};

#[test]
fn materials_open_however_they_are_spelled_and_what_is_broken_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    image::RgbImage::new(4, 2).save(path("Wood grain.jpg")).unwrap();
    fs::write(path("bad.png"), "no picture").unwrap();
    let library = "\u{feff}Kd 1\r\nnewmtl Material #25\r\nKd 0,5\r\nNs junk\r\nnewmtl wood\r\nKd 0 0 0\r\n\
                   map_Kd -bm 1 -clamp on C:\\maps\\wood GRAIN.jpg\r\nnewmtl torn\r\nmap_Kd bad.png\r\n";
    fs::write(path("my colours.mtl"), library).unwrap();
    let uses = ["Material #25", "wood", "torn", "absent"].map(|name| format!("usemtl {name}\nf 1 2 3\n")).concat();
    fs::write(path("model.obj"), format!("mtllib my colours.mtl\n{WEDGE}{uses}")).unwrap();

    let (model, warnings) = Model::open(path("model.obj")).unwrap();
    let [grey, wood, torn, absent] = &model.looks.materials[..] else { panic!() };
    assert_eq!((grey.diffuse, wood.diffuse), (Vec3::splat(0.5), Vec3::ONE));
    assert_eq!(wood.maps.diffuse.as_ref().unwrap().texture.pixels.dimensions(), (4, 2));
    assert!(torn.is_defined && torn.maps.diffuse.is_none() && !absent.is_defined);
    for (warning, expected) in
        warnings.iter().zip(["colours.mtl:4: this Ns", "colours.mtl:9: the texture `bad.png`", "`absent` is in no"])
    {
        assert!(warning.to_string().contains(expected), "{warning}");
    }
    assert_eq!(warnings.len(), 3);

    // A material file that is the user's own is not replaced.
    fs::write(path("copy.mtl"), "mine").unwrap();
    model.save(path("copy.obj")).unwrap();
    assert_eq!(Model::open(path("copy.obj")).unwrap().0.looks.materials, model.looks.materials);
    assert_eq!(fs::read_to_string(path("copy.mtl")).unwrap(), "mine");
}

#[test]
fn each_obj_keeps_its_own_materials_and_saving_again_adds_no_file() {
    let folder = Folder::new();
    let (red, blue) = (folder.coloured("red", "1 0 0"), folder.coloured("blue", "0 0 1"));
    let has_materials_of = |name, scene: &Scene| folder.open(name).looks.materials == scene.looks.materials;
    for [first, second] in [[&red, &blue], [&blue, &red], [&red, &red], [&red, &blue]] {
        first.save(folder.path("a b.obj")).unwrap();
        second.save(folder.path("a_b.obj")).unwrap();
        assert!(has_materials_of("a b.obj", first) && has_materials_of("a_b.obj", second));
        assert_eq!(folder.names("")[..5], ["a b.obj", "a_b-1.mtl", "a_b.mtl", "a_b.obj", "blue.mtl"]);
    }

    // A copy still uses the first one's file.
    fs::copy(folder.path("a b.obj"), folder.path("backup.OBJ")).unwrap();
    blue.save(folder.path("a b.obj")).unwrap();
    assert!(has_materials_of("a b.obj", &blue) && has_materials_of("backup.OBJ", &red));
}

#[test]
fn the_inputs_own_mtl_is_kept_even_if_lissom_wrote_it() {
    let folder = Folder::new();
    fs::create_dir(folder.path("in")).unwrap();
    let library = "# Materials written by lissom\nnewmtl paint\nKd 1 0 0\nnewmtl spare\nKd 0 1 0\n";
    folder.write("out.mtl", library);
    folder.write("in/model.obj", format!("mtllib ../out.mtl\nusemtl paint\n{WEDGE}"));
    folder.open("in/model.obj").save(folder.path("out.obj")).unwrap();
    assert_eq!(folder.read("out.mtl"), library);
    assert!(folder.read("out.obj").starts_with("mtllib out-1.mtl\n"));
}

#[test]
fn materials_of_one_name_stay_apart() {
    let folder = Folder::new();
    let mut model =
        parse(format!("{WEDGE}{}", ["a", "b", "c", "d"].map(|name| format!("usemtl {name}\nf 1 2 3\n")).concat()))
            .unwrap();
    let names = ["paint", "paint", "paint_2", "None"];
    for (index, material) in Arc::make_mut(&mut model.looks).materials.iter_mut().enumerate() {
        let diffuse = Vec3::splat(index as f32 / 4.0);
        *material = Material { is_defined: true, diffuse, ..Material::clay(names[index]) }.into();
    }
    model.save(folder.path("out.obj")).unwrap();
    let greys: Vec<f32> = folder.open("out.obj").looks.materials.iter().map(|material| material.diffuse.x).collect();
    assert_eq!(greys, [0.0, 0.25, 0.5, 0.75]);
}

#[test]
fn a_texture_is_named_by_a_relative_path() {
    let folder = Folder::new();
    fs::create_dir(folder.path("in")).unwrap();
    fs::create_dir(folder.path("out")).unwrap();
    image::RgbImage::new(1, 1).save(folder.path("in/a map.png")).unwrap();
    folder.write("in/model.mtl", "newmtl a\nmap_Kd a map.png\n");
    folder.write("in/model.obj", format!("mtllib model.mtl\nusemtl a\n{WEDGE}"));
    folder.open("in/model.obj").save(folder.path("out/copy.obj")).unwrap();
    assert!(folder.read("out/copy.mtl").ends_with("map_Kd ../in/a map.png\n"));
    assert!(folder.open("out/copy.obj").looks.materials[0].maps.diffuse.is_some());
}

#[test]
fn from_bytes_fetches_each_file_once_however_often_it_is_named() {
    let mut picture = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(1, 1).write_to(&mut picture, image::ImageFormat::Png).unwrap();
    let library: String = (0..500).map(|index| format!("newmtl m{index}\nmap_Kd maps\\wood.png\n")).collect();
    let uses: String = (0..500).map(|index| format!("mtllib all.mtl\nusemtl m{index}\nf 1 2 3\n")).collect();
    let (asked, heard) = std::sync::mpsc::channel();
    let fetch = move |path: &Path| {
        asked.send(path.to_owned()).unwrap();
        Ok(if path.ends_with("all.mtl") { library.clone().into_bytes() } else { picture.get_ref().clone() })
    };
    let (scene, warnings) = Scene::from_bytes(format!("{WEDGE}{uses}").as_bytes(), "site/a.obj", fetch).unwrap();
    assert_eq!(heard.iter().collect::<Vec<_>>(), ["site/all.mtl", "site/maps/wood.png"].map(Path::new));
    assert_eq!(scene.looks.materials.iter().filter(|material| material.maps.diffuse.is_some()).count(), 500);
    assert_eq!(warnings, []);
}

#[test]
fn textures_with_no_file_are_written_once_and_over_nothing() {
    let folder = Folder::new();
    let uses = ["a", "b", "c"].map(|name| format!("usemtl {name}\nf 1 2 3\n")).concat();
    let mut model = parse(format!("{WEDGE}{uses}")).unwrap();
    let [red, blue] = [("../wood", [255, 0, 0, 255]), ("WOOD.jpg", [0, 0, 255, 255])]
        .map(|(name, texel)| textures::decode(name, None, png(texel)).unwrap());
    for (material, texture) in Arc::make_mut(&mut model.looks).materials.iter_mut().zip([&red, &blue, &red]) {
        let material = Arc::make_mut(material);
        material.is_defined = true;
        material.maps.diffuse = Some(Map::new(texture.clone(), Channel::Colour));
    }
    folder.write("out_wood.png", "mine");
    for _ in 0..2 {
        model.save(folder.path("out.obj")).unwrap();
        assert_eq!(folder.names(""), ["out.mtl", "out.obj", "out_wood-1.png", "out_wood-2.png", "out_wood.png"]);
    }
    for (material, texture) in folder.open("out.obj").looks.materials.iter().zip([&red, &blue, &red]) {
        assert_eq!(material.maps.diffuse.as_ref().unwrap().texture.file, texture.file);
    }
    assert_eq!(folder.read("out_wood.png"), "mine");
}

fn png(texel: [u8; 4]) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_pixel(1, 1, texel.into()).write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

/// A model with a material for each of these descriptions, in a folder with pictures for them to name.
pub(super) fn described(folder: &Folder, descriptions: &[&str]) -> Model {
    let save = |name, texel: fn(u8) -> [u8; 4]| {
        RgbaImage::from_fn(16, 16, |x, _| Rgba(texel(x as u8))).save(folder.path(name)).unwrap();
    };
    save("leaf.png", |x| if x < 8 { [0, 200, 0, 255] } else { [0; 4] });
    save("smoke.png", |x| [90, 90, 90, 17 * x]);
    save("ramp.png", |x| [17 * x, 255 - 17 * x, 40, 255]);
    save("ramp.bmp", |x| [17 * x, 255 - 17 * x, 40, 255]);
    let numbered = || descriptions.iter().enumerate();
    folder.write("in.mtl", numbered().map(|(index, text)| format!("newmtl m{index}\n{text}\n")).collect::<String>());
    let uses: String = numbered().map(|(index, _)| format!("usemtl m{index}\nf 1/1 2/1 {}/1\n", index + 3)).collect();
    let points: String = (0..descriptions.len() + 2).map(|x| format!("v {x} {} 0\n", x * x)).collect();
    folder.write("in.obj", format!("mtllib in.mtl\nvt 0 0\n{points}{uses}"));
    Model::open(folder.path("in.obj")).unwrap().0
}

#[test]
fn opacity_is_what_exporters_mean_and_is_saved_as_it_was_read() {
    let cases = [
        ("d 0.25", 0.25, None, None),
        ("Tr 0.25", 0.75, None, None),
        ("d -halo 0.5\nTr 0.1", 0.5, None, None),
        ("Tr 1", 1.0, None, None),
        ("map_Kd leaf.png", 1.0, Some(Channel::Alpha), Some(0.5)),
        ("map_Kd leaf.png\nmap_d leaf.png\nd 1", 1.0, Some(Channel::Alpha), Some(0.5)),
        ("map_Kd leaf.png\nd 1", 1.0, None, None),
        ("map_Kd leaf.png\nd 0.5", 0.5, Some(Channel::Alpha), None),
        ("map_Kd ramp.png\nmap_d ramp.png", 1.0, None, None),
        ("map_d smoke.png\nd 0", 1.0, Some(Channel::Alpha), None),
        ("map_d ramp.png", 1.0, Some(Channel::Colour), None),
        ("map_d -imfchan r smoke.png", 1.0, Some(Channel::Red), None),
    ];
    let folder = Folder::new();
    let model = described(&folder, &cases.map(|case| case.0));
    for (material, (text, opacity, channel, cutoff)) in model.looks.materials.iter().zip(cases) {
        let read = (material.opacity, material.maps.opacity.as_ref().map(|map| map.channel), material.cutoff);
        assert_eq!(read, (opacity, channel, cutoff), "{text}");
    }
    model.save(folder.path("out.obj")).unwrap();
    assert_eq!(folder.open("out.obj").looks.materials, model.looks.materials);
}

#[test]
fn each_map_keeps_its_own_options() {
    let folder = Folder::new();
    let text = "Ns 900\nPr 0.3\nPm 0.5\nmap_Kd -s 3 -2 1 -o 0.25 ramp.bmp\nmap_Pm -clamp on -imfchan b ramp.png";
    let model = described(&folder, &[text, "map_Pr ramp.png\nPm 0\nmap_Pm ramp.png"]);
    let [first, second] = &model.looks.materials[..] else { panic!() };
    assert_eq!([first, second].map(|it| (it.roughness, it.metalness)), [(0.3, 0.5), (1.0, 1.0)]);
    let [Some(diffuse), None, Some(metalness), None] = first.maps.slots() else { panic!() };
    assert_eq!(diffuse.transform.transform_point2(Vec2::ONE), Vec2::new(3.25, -2.0));
    assert_eq!((diffuse.wrap, metalness.wrap), ([Wrap::Repeat; 2], [Wrap::Clamp; 2]));
    assert_eq!((metalness.channel, metalness.transform), (Channel::Blue, Affine2::IDENTITY));
    model.save(folder.path("out.obj")).unwrap();
    assert_eq!(folder.open("out.obj").looks.materials, model.looks.materials);
}

#[test]
fn a_cutoff_is_saved_as_a_mask_and_a_turned_texture_with_a_warning() {
    let folder = Folder::new();
    let mut model = described(&folder, &["map_d smoke.png"]);
    let material = Arc::make_mut(&mut Arc::make_mut(&mut model.looks).materials[0]);
    material.cutoff = Some(0.25);
    material.maps.opacity.as_mut().unwrap().transform = Affine2::from_angle(1.0);
    let warnings = Scene::from(&model).save(folder.path("out.obj")).unwrap();
    assert!(warnings.iter().any(|warning| warning.to_string().contains("cannot turn a texture")));

    let saved = folder.open("out.obj").looks.materials[0].clone();
    let mask = &saved.maps.opacity.as_ref().unwrap().texture.pixels;
    assert_eq!((saved.cutoff, [3, 4].map(|x| mask[(x, 0)][3])), (Some(0.5), [0, 255]));
}
