//! OBJ cages as people save them, and as they look when broken.

use std::io::ErrorKind::NotFound;

use crate::tests::parse;
use crate::{BorderMode, Model, Scene};

pub(super) const WEDGE: &str = "\
v 0 0 0
v 2.5 0 0
v 0 1.5 0
v 0 0 -3
v 2 0 -3
v 0 1 -3
f 1 2 3
f 1 4 5 2
f 2 5 6 3
f 3 6 4 1
f 6 5 4
t crease 2/1/0 1 4 1.25
t corner 1/1/0 2 3
";

fn shape(text: impl AsRef<[u8]>) -> String {
    let cage = &parse(text).unwrap().cages[0];
    let (faces, creases): (Vec<_>, Vec<_>) = (cage.faces().collect(), cage.creases().collect());
    format!("{:?} {faces:?} {creases:?} {:?}", &cage.points()[..6], cage.corners().collect::<Vec<_>>())
}

pub(super) fn warnings(text: &str) -> Vec<String> {
    let (_, warnings) = Scene::from_bytes(text.as_bytes(), "model.obj", |_| Err(NotFound.into())).unwrap();
    warnings.iter().map(ToString::to_string).collect()
}

/// The text of a model that is saved as OBJ.
pub(super) fn saved(model: &Model) -> String {
    let folder = tempfile::tempdir().unwrap();
    model.save(folder.path().join("saved.obj")).unwrap();
    std::fs::read_to_string(folder.path().join("saved.obj")).unwrap()
}

#[test]
fn every_encoding_gives_the_same_cage() {
    let marked = format!("\u{feff}{WEDGE}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        WEDGE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        format!("#立方体\n{WEDGE}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [marked.as_bytes(), b"# caf\xe9\n"].concat(),
        [b"g caf\xe9\n", WEDGE.as_bytes(), b"\0\0\x1a"].concat(),
    ] {
        assert_eq!(shape(&bytes), shape(WEDGE), "{:?}", &bytes[..8]);
    }
}

#[test]
fn every_spelling_gives_the_same_cage() {
    for (clean, respelled) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "\r\r\n"),
        ("5 6", "5 \\\n\r 6"),
        ("\n", " // side\n"),
        ("-3\n", "-3.# far\n"),
        ("v 0 0 0", "maplib c:\\maps\\\nv 0 0 0"),
        ("\n", "# c:\\folder\\\n"),
        (" ", " \t"),
        (" ", "\u{a0}"),
        ("5 6", "5 \\ \r\n 6"),
        ("v 0 0 0", "o c:\\parts\\\nv 0 0 0"),
        ("v 0 1.5 0", "V 0, 1.5, 0"),
        ("2.5", "2,5"),
        ("2.5", "+.25D+01"),
        ("2.5", "2.5f"),
        ("-3", "\u{2212}3."),
        ("v 0 1 -3", "v 0 1 -3 0.5"),
        ("v 0 1 -3", "v 0 1 -3 255 0 junk"),
        ("f 1 2 3", "f -6 -5/ -4//"),
        ("f 1 2 3", "vt nan\nvn 1.#QNAN 0\nf 1/1/1 2/0/7 3/x/-9"),
        ("f 1 2 3", "f 1 1 2 3.0 3 1"),
        ("f 6 5 4", "f 6 5 4\nf 1 2 1\nv nan 0 0"),
        ("crease 2/1/0", "crease 2/1"),
    ] {
        assert_eq!(shape(WEDGE.replace(clean, respelled)), shape(WEDGE), "{respelled:?}");
    }
    let (vertices, rest) = WEDGE.split_at(WEDGE.find('f').unwrap());
    assert_eq!(shape(format!("{rest}{vertices}")), shape(WEDGE));
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    for (clean, broken, message) in [
        ("f 2 5 6", "f 2 50 6", "9: face uses vertex 50, but there are 6"),
        ("f 2 5 6", "f 2 -7 6", "9: face uses vertex -7, but there are 6 so far"),
        ("f 2 5 6", "f 0 5 6", "9: face uses vertex 0, but they are numbered from 1"),
        ("f 2 5 6", "f 2 \\\n five 6", "9: `five` is not a whole number"),
        ("v 2 0 -3", "v 2 0 1.#INF", "5: `1.#INF` is not a finite number"),
        ("v 2 0 -3", "v 2 0 1e200", "5: `1e200` is too large"),
        ("v 2 0 -3", "v 2 0", "5: a vertex needs three coordinates, and this has 2"),
        ("1 4 1.25", "1 6 1.25", "12: crease uses vertex 6, but there are 6, numbered from 0"),
        ("corner 1/1/0", "corner 9999999999/1/0", "13: the corner tag counts `9999999999/1/0`, but 2 values follow"),
        ("v 0 0 0", "v \x1b[2J 0 0", "1: `[2J` is not a finite number"),
    ] {
        assert_eq!(parse(WEDGE.replace(clean, broken)).unwrap_err().to_string(), format!("model.obj:{message}"));
    }
    assert_eq!(parse("# nothing").unwrap_err().to_string(), "model.obj: the file holds no geometry");
    let binary = parse((0..=255).collect::<Vec<u8>>()).unwrap_err().to_string();
    assert_eq!(
        binary,
        "model.obj: this is not a text file; lissom reads OBJ, Bézier patch files, USD, STEP, STL, PLY and glTF"
    );
}

#[test]
fn faces_and_vertices_past_the_limit_are_refused() {
    let points = "v 0 0 0\n".repeat(16_387);
    let face: String = (1..=16_385).map(|vertex| format!(" {vertex}")).collect();
    assert!(parse(format!("{points}f{face}")).unwrap_err().to_string().contains(":16388: a face has 16385 sides"));
    let fan: String = (2..=16_385).map(|vertex| format!("f 1 {vertex} {}\n", vertex + 1)).collect();
    assert!(parse(points + &fan).unwrap_err().to_string().contains("vertex 1 has more edges than the limit"));
}

#[test]
fn repeated_warnings_are_counted() {
    let found = warnings(&format!("{WEDGE}{}t creasemethod 0/0/1 chaikin\n", "f 1 2\n".repeat(500)));
    assert_eq!(found[0], "model.obj:14: a face with fewer than three corners was skipped (and 499 more like it)");
    assert_eq!(found[1..], ["model.obj:514: the tag `creasemethod` is not applied"]);
}

#[test]
fn holes_keep_the_numbering_of_the_file() {
    let text = WEDGE.replace("f 1 2 3", "f 1 1 1\nf 1 2 3") + "t hole 2/0/0 0 2\nt interpolateboundary 1/0/0 1";
    let cage = &parse(text).unwrap().cages[0];
    assert_eq!((cage.holes().collect::<Vec<_>>(), cage.border_mode()), (vec![1], BorderMode::EdgeAndCorner));
}

#[test]
fn hard_edges_come_from_smoothing_groups_and_normals() {
    let hard = |text: String| parse(text).unwrap().cages[0].hard_edges().len();
    assert_eq!(hard(WEDGE.into()), 0);
    assert_eq!(hard(format!("s off\n{WEDGE}")), 9);
    assert_eq!(hard(WEDGE.replace("f 1 2 3\n", "s 1\nf 1 2 3\ns 2\n")), 3);
    let square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvn 0 0 1\nvn 0 0 2\nvn 0 1 1\nf 1//1 2//1 3//1\n";
    assert_eq!([2, 3].map(|normal| hard(format!("{square}f 1//{normal} 3//1 4//1"))), [0, 1]);
}

#[test]
fn welding_joins_loose_faces_and_keeps_their_creases() {
    let loose = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv -0 0 0\nv 1 1 0\nv 0 1 1\nf 1 2 3\nf 4 5 6\nt crease 2/1/0 3 4 2\n";
    let cage = &parse(loose).unwrap().cages[0];
    let welded = cage.welded().unwrap();
    assert_eq!((cage.has_loose_faces(), welded.has_loose_faces()), (true, false));
    assert_eq!((welded.topology.edge_count(), welded.creases().collect::<Vec<_>>()), (5, vec![([2, 0], 2.0)]));
}

#[test]
fn a_tag_with_more_values_than_it_counts_gets_a_warning() {
    let said = warnings(&WEDGE.replace("1 4 1.25", "1 4 4 5 1.25"));
    assert!(said.len() == 1 && said[0].starts_with("model.obj:12: the crease tag has more values"), "{said:?}");
}

#[test]
fn knots_may_dip_by_rounding_and_no_more() {
    let with_last = |knot| parse(format!("{WEDGE}cstype bspline\ndeg 1\ncurv 0 1 1 2\nparm u 0 0 1 {knot}\nend"));
    assert!(with_last("0.9999999999999999").is_ok() && with_last("0.9999").is_err());
}

#[test]
fn objects_keep_their_names_whatever_groups_they_have() {
    let names = |statements: &str| {
        let text = WEDGE.to_owned() + &statements.replace(", ", "\n").replace('F', "f 1 2 5");
        let subsets = parse(text).unwrap().looks.subsets.clone();
        subsets.into_iter().filter_map(|subset| subset.group).collect::<Vec<_>>()
    };
    assert_eq!(names("o cup, g shell, F, o pot, g shell, F"), ["cup", "pot"]);
    assert_eq!(names("g cup, o shell, F, g pot, o shell, F"), ["cup", "pot"]);
    assert_eq!(names("o pot, g shell, F, g lid, F"), ["shell", "lid"]);
    assert_eq!(names("o pot, g shell, F, g lid, F, o cup, F, g ear, F"), ["pot/shell", "pot/lid", "cup", "cup/ear"]);
}

#[test]
fn a_reversed_face_is_named_unless_the_mesh_is_plain() {
    for (face, reversed, named) in [
        ("f 1 2 3", "f 3 2 1", "face 1, with a corner at (0, 1.5, 0), has its winding reversed"),
        ("f 3 6 4 1", "f 1 1\nf 4 6 3 1", "face 5, with a corner at (0, 0, -3), has its winding reversed"),
    ] {
        let mut cage = parse(WEDGE.replace(face, reversed)).unwrap().cages.remove(0);
        cage.set_scheme(crate::Scheme::None);
        assert!(cage.scheme_notes().is_empty());
        cage.set_scheme(crate::Scheme::CatmullClark);
        let notes = cage.scheme_notes();
        assert!(notes.len() == 1 && notes[0].starts_with(named), "{notes:?}");
    }
    // Three faces at an edge cannot all agree, and none is to blame.
    assert!(parse(format!("{WEDGE}v 5 5 5\nf 1 2 7\n")).unwrap().cages[0].scheme_notes().is_empty());
}
