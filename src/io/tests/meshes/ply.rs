//! PLY files, as text and in both byte orders.

use glam::Vec3;

use super::{FACES, POINTS, assert_is_the_solid, assert_survives, corner_colours, damaged, only_mesh, open, refusal};
use crate::ErrorKind;
use crate::io::tests::folder::Folder;
use crate::io::tests::mutation::mutants;

const VERTICES: &str = "element vertex 4\nproperty float x\nproperty double y\nproperty float32 z\n";
const TRIANGLES: &str = "element face 4\nproperty list uchar int vertex_indices\n";
const VERTEX_ROWS: &str = "0 0 0\n2. 0 0\n0 3 0\n0 0 .5\n";
const TRIANGLE_ROWS: &str = "3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n";

fn text(header: &[&str], rows: &[&str]) -> String {
    format!("ply\nformat ascii 1.0\n{}end_header\n{}", header.concat(), rows.concat())
}

fn solid() -> String {
    text(&[VERTICES, TRIANGLES], &[VERTEX_ROWS, TRIANGLE_ROWS])
}

fn binary(order: &str, line_end: &str) -> Vec<u8> {
    let header = format!("ply\nformat binary_{order}_endian 1.0\n{VERTICES}{TRIANGLES}end_header\n");
    let mut numbers: Vec<Vec<u8>> = Vec::new();
    for [x, y, z] in POINTS {
        numbers.extend([x.to_le_bytes().into(), f64::from(y).to_le_bytes().into(), z.to_le_bytes().into()]);
    }
    for face in FACES {
        numbers.push(vec![3]);
        numbers.extend(face.map(|point| (point as i32).to_le_bytes().into()));
    }
    if order == "big" {
        numbers.iter_mut().for_each(|number| number.reverse());
    }
    [header.replace('\n', line_end).into(), numbers.concat()].concat()
}

/// A quad and a triangle that share an edge by position alone, with all that a vertex can have, and a loose edge.
fn split() -> String {
    let properties = ["x", "y", "z", "nx", "ny", "nz", "s", "t"].map(|name| format!("property float {name}\n"));
    let colours = ["red", "green", "blue", "alpha"].map(|name| format!("property uchar {name}\n"));
    let rest = "element face 2\nproperty list uchar uint vertex_index\n\
                element edge 1\nproperty int vertex1\nproperty int vertex2\n";
    let quad = ["0 0", "1 0", "1 1", "0 1"].map(|xy| format!("{xy} 0 0 0 1 {xy} 255 0 0 255\n"));
    let fin = ["1 1 0", "1 0 0", "1 0 -1"].map(|xyz| format!("{xyz} 2 0 0 0.5 0.25 0 51 0 255\n"));
    let header = ["element vertex 7\n", &properties.concat(), &colours.concat(), rest];
    text(&header, &[&quad.concat(), &fin.concat(), "4 0 1 2 3\n3 4 5 6\n0 6\n"])
}

#[test]
fn every_spelling_gives_the_same_solid() {
    let strips = "element tristrips 1\nproperty list int int vertex_indices\n";
    let unused = VERTICES.replace('4', "5");
    for bytes in [
        binary("little", "\n"),
        binary("little", "\r\n"),
        binary("big", "\r"),
        solid().into(),
        format!("\u{feff}{}", solid().replace('\n', " \r\n\r\n").replace(".5", "0,5")).into(),
        solid().encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [&b"ply\ncomment caf\xe9\n"[..], &solid().as_bytes()[4..]].concat(),
        text(&[TRIANGLES, VERTICES], &[TRIANGLE_ROWS, VERTEX_ROWS]).into(),
        text(&[&unused, TRIANGLES], &[VERTEX_ROWS, "nan nan nan\n", TRIANGLE_ROWS]).into(),
        text(&[VERTICES, strips], &[VERTEX_ROWS, "16 0 2 1 -1 0 1 3 -1 1 2 3 -1 0 0 2 3\n"]).into(),
    ] {
        assert_is_the_solid(&only_mesh("a.ply", bytes));
    }
}

#[test]
fn split_vertices_are_welded_and_their_corners_keep_what_they_had() {
    let cage = only_mesh("a.ply", split());
    assert_eq!(cage.faces().collect::<Vec<_>>(), [&[0, 1, 2, 3][..], &[2, 1, 4]]);
    assert_eq!(cage.hard_edges(), [[1, 2]]);
    assert_eq!(cage.uvs().collect::<Vec<_>>()[2..5], [[1.0, 1.0], [0.0, 1.0], [0.5, 0.25]]);
    assert_eq!(corner_colours(&cage)[3..5], [Vec3::X, 0.2 * Vec3::Y]);
    assert!(only_mesh("a.ply", split().replace(" 2 0 0 ", " 0 0 2 ")).data.shading.is_empty());
    assert!(cage.has_linear_colours());
    let all_red = only_mesh("a.ply", split().replace("0 51 0", "255 0 0"));
    assert!(!all_red.has_linear_colours() && corner_colours(&all_red) == [Vec3::X; 7]);
    assert_eq!(open("a.ply", split()).unwrap().0.census().curves, 1);
}

#[test]
fn faces_have_uvs_colours_and_textures_of_their_own() {
    let faces = "element face 2\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n\
                 property int texnumber\nproperty float red\nproperty float green\nproperty float blue\n";
    let comments = "comment TextureFile gone.png\ncomment TextureFile C:\\maps\\my skin.png\n";
    let rows = "3 0 2 1 6 0 0 0 1 1 0 0 1 0.5 0\n3 0 1 3 6 0.5 0.5 1 0 1 1 1 0 0 255\n";
    let folder = Folder::new();
    folder.write("a.ply", text(&[comments, VERTICES, faces], &[VERTEX_ROWS, rows]));
    image::RgbaImage::new(2, 2).save(folder.path("my skin.png")).unwrap();
    let (scene, warnings) = crate::Scene::open(folder.path("a.ply")).unwrap();
    assert!(warnings.len() == 1 && warnings[0].to_string().contains("gone.png"), "{warnings:?}");

    let cage = scene.cages().next().unwrap();
    assert_eq!(cage.uvs().collect::<Vec<_>>()[..4], [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [0.5, 0.5]]);
    assert_eq!(corner_colours(cage)[2..4], [Vec3::new(1.0, 0.5, 0.0), Vec3::Z]);
    assert_eq!([0, 1].map(|face| scene.looks.is_textured(cage.data.subsets[face])), [false, true]);
}

#[test]
fn what_is_passed_over_gets_one_warning_for_each_kind() {
    let header = [VERTICES, "property float quality\nelement camera 1\nproperty float zoom\n", TRIANGLES];
    let file = text(&header, &[&VERTEX_ROWS.replace('\n', " 7\n"), "1\n", TRIANGLE_ROWS, "3 0 1 2\n"]);
    let (scene, warnings) = open("a.ply", file).unwrap();
    assert_is_the_solid(scene.cages().next().unwrap());
    assert_eq!(warnings.len(), 3);
    assert!(warnings.iter().zip(["`quality`", "`camera`", "more than"]).all(|(text, words)| text.contains(words)));
}

#[test]
fn a_broken_file_names_the_place_and_the_cause() {
    for (clean, broken, message) in [
        ("3 1 2 3", "3 1 2 4", ":16: face 2 of 4: it uses vertex 4, but there are 4, numbered from 0"),
        ("3 1 2 3", "3 1 2 -1", ":16: face 2 of 4: it uses vertex -1, but there are 4, numbered from 0"),
        ("3 1 2 3", "4 1 2 3", ":16: face 2 of 4: the line has fewer numbers than the header lists"),
        ("0 3 0", "0 inf 0", ":14: face 0 of 4: it uses vertex 2, whose position is not finite"),
        ("face 4", "face 4000000000000", ": face 4 of 4000000000000: the file is cut short"),
        ("double", "real", ":5: `real` is not a type of number"),
        ("float x", "float w", ": the vertices have no `x`, `y` and `z`"),
        ("ply", "obj", ": this is not a PLY file, which starts with `ply`"),
    ] {
        assert_eq!(refusal("a.ply", solid().replace(clean, broken)), format!("a.ply{message}"));
    }
    assert_eq!(open("a.ply", text(&[VERTICES], &[VERTEX_ROWS])).unwrap_err().kind(), ErrorKind::Unsupported);
    let whole = binary("big", "\n");
    assert!((0..whole.len()).all(|end| open("a.ply", &whole[..end]).is_err()));
}

#[test]
fn a_damaged_file_opens_or_is_refused_by_name() {
    assert_survives("a.ply", damaged(&binary("little", "\n"), 2000));
    assert_survives("a.ply", mutants(&split(), 2000));
}
