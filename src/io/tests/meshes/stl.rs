//! STL files, as text and in binary.

use glam::Vec3;

use super::{FACES, POINTS, assert_is_the_solid, assert_survives, corner_colours, damaged, only_mesh, open, refusal};
use crate::io::tests::mutation::mutants;

pub(super) fn binary(title: &str, spare: u16) -> Vec<u8> {
    let mut bytes = format!("{title:80}").into_bytes();
    bytes.extend(4u32.to_le_bytes());
    for face in FACES {
        bytes.extend([f32::NAN; 3].map(f32::to_le_bytes).as_flattened());
        bytes.extend(face.iter().flat_map(|&point| POINTS[point]).flat_map(f32::to_le_bytes));
        bytes.extend(spare.to_le_bytes());
    }
    bytes
}

fn solid(name: &str, faces: &[[usize; 3]]) -> String {
    let mut text = format!("solid {name}\n");
    for face in faces {
        let vertices = face.map(|point| POINTS[point]).map(|[x, y, z]| format!("vertex {x:e} {y:.1} {z}\n"));
        text += &format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", vertices.concat());
    }
    text + "endsolid\n"
}

#[test]
fn every_spelling_gives_the_same_welded_solid() {
    let text = solid("", &FACES);
    for bytes in [
        binary("", 0),
        binary("solid part\nfacet normal 0 0 1\n", 0),
        text.to_uppercase().replace('\n', "\r\n\t").into(),
        format!("\u{feff}\n{}\0", text.replace('.', ",").replacen("0e0", "-0", 1)).into(),
        text.replace("normal 0", "normal -1.#IND").replace('\n', "\r").into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.into(),
    ] {
        assert_is_the_solid(&only_mesh("a.STL", bytes));
    }
}

#[test]
fn several_solids_are_groups_of_one_mesh() {
    let (scene, _) = open("a.stl", solid("in let", &FACES[..1]) + &solid("wall", &FACES[1..])).unwrap();
    let cage = scene.cages().next().unwrap();
    assert_is_the_solid(cage);
    let groups: Vec<_> = cage.data.subsets.iter().map(|&subset| scene.looks.subset(subset).group.as_deref()).collect();
    assert_eq!(groups, ["in let", "wall", "wall", "wall"].map(Some));
}

#[test]
fn spare_bytes_hold_a_colour_by_either_custom() {
    let colour = |title, spare| corner_colours(&only_mesh("a.stl", binary(title, spare)))[0];
    assert_eq!([colour("", 0x801f), colour("COLOR=333", 0x001f)], [Vec3::Z, Vec3::X]);
    assert_eq!([colour("COLOR=333", 0x8000), colour("", 0x2020)], [Vec3::splat(0.2), Vec3::ONE]);
}

#[test]
fn a_count_that_is_too_low_or_a_missing_end_is_a_warning() {
    let mut uncounted = binary("", 0);
    uncounted[80] = 0;
    for (bytes, words) in [
        (uncounted, "counts 0 triangles and holds 4"),
        ([binary("solid", 0), b"\r\n".into()].concat(), "2 bytes after the last triangle"),
        (solid("", &FACES).replace("endsolid", "").into(), "a.stl:29: there is no `endsolid`"),
        ((solid("", &FACES) + &solid("", &[[0, 1, 1]])).into(), "fewer than three distinct corners"),
    ] {
        let (scene, warnings) = open("a.stl", bytes).unwrap();
        assert_is_the_solid(scene.cages().next().unwrap());
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{warnings:?}");
    }
}

#[test]
fn a_broken_file_names_the_place_and_the_cause() {
    let whole = binary("solid part", 0);
    assert!(refusal("a.stl", &whole[..200]).ends_with("it counts 4 triangles, and has room for 2"));
    assert!((0..whole.len()).all(|end| open("a.stl", &whole[..end]).is_err()));
    let infinite = [&whole[..146], &f32::INFINITY.to_le_bytes(), &whole[150..]].concat();
    assert_eq!(refusal("a.stl", infinite), "a.stl: triangle 2 has a point that is not finite");
    assert_eq!(refusal("a.stl", solid("", &FACES).replace("3.0", "x")), "a.stl:5: `x` is not a finite number");
    assert_eq!(refusal("a.stl", "solid\nfacet\nvertex 0 0 0"), "a.stl:3: the file ends in the middle of a facet");
    assert_eq!(refusal("a.stl", solid("", &[])), "a.stl: the file holds no triangles");
}

#[test]
fn a_damaged_file_opens_or_is_refused_by_name() {
    assert_survives("a.stl", damaged(&binary("solid COLOR=abc", 7), 1500));
    assert_survives("a.stl", mutants(&(solid("a", &FACES[..2]) + &solid("b", &FACES[2..])), 1500));
}
