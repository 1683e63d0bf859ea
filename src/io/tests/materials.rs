//! MTL files and textures, sound and broken.

use std::fs;

use glam::Vec3;

use super::obj::WEDGE;
use crate::Model;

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
    assert_eq!(wood.texture.as_ref().unwrap().pixels.dimensions(), (4, 2));
    assert!(torn.is_defined && torn.texture.is_none() && !absent.is_defined);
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
