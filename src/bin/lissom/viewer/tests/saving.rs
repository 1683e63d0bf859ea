use std::fs;
use std::path::Path;

use fastrand::Rng;
use lissom::glam::DVec3;
use lissom::spline::Direction;
use lissom::{BorderMode, Element, Scene, Scheme};

use crate::settings::ModelOptions;
use crate::viewer::document::{Document, Saving};
use crate::viewer::edit::{Edit, KnotChange};
use crate::viewer::workspace::looks_cut_off;

const MESSY: &str = "\u{feff}t corner 1/1/0 1 2\r\n# by hand\r\nmtllib gone.mtl\r\nv 0 0 0 # origin\r\nv 1.000 0 0\r\nv 1 1 0\r\nv 0 1 0.50\r\n\
v 2 0 1\r\nv 2 1 1 0.5\r\ng lid\r\nusemtl red\r\nf 1 1 2\r\nf 1 2 3 4\r\nf 2 5 \\\r\n 6 3\r\nmg 1 0.5\r\nt crease 4/2/0 1 2 0 1 1.5 3 # two\r\n\
t hole 1/0/0 2\r\nv 3 0 0\r\nv 3 1 1\r\nv 4 2 0\r\nv 5 0 0\r\ncstype rat bspline\r\ndeg 2\r\ncurv 0 2 6 -3 -2 -1\r\nparm u 0 0 0 1 2 2 2\r\nend\r\n\
vp 0.2 0.2\r\nvp 0.8 0.2\r\nvp 0.5 0.8\r\ncstype bezier\r\ndeg 1\r\ncurv2 1 2 3 1\r\nparm u 0 1 2 3\r\nend\r\ndeg 1 1\r\nsurf 0 1 0 1 7 8 10 9\r\n\
parm u 0 1\r\nparm v 0 1\r\nhole 0 3 1";

fn open(path: &Path) -> Document {
    let opened = ModelOptions::default().open(Some(path)).unwrap();
    Document::new(opened.scene, opened.file)
}

/// All that a scene is, but for the order of its splines and the lines that it uses.
fn essence(scene: &Scene) -> String {
    let (cage, splines) = (scene.shapes()[0].cage().unwrap(), scene.shapes()[1].splines().unwrap());
    let mut splines: Vec<_> =
        splines.iter().map(|it| format!("{:?}", (it.to_curve().ok(), it.to_surface().ok(), it.trims()))).collect();
    splines.sort();
    let tags =
        (cage.creases().collect::<Vec<_>>(), cage.corners().collect::<Vec<_>>(), cage.holes().collect::<Vec<_>>());
    format!("{:?}", (&cage.points()[..6], tags, cage.scheme(), cage.border_mode(), splines, looks(scene)))
        .replace("-0.0", "0.0")
}

/// The group and the material of each face, curve and surface.
fn looks(scene: &Scene) -> Vec<[String; 3]> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("whole.obj");
    scene.save(&path).unwrap();
    let (mut group, mut material, mut looks) = (String::new(), String::new(), Vec::new());
    for (keyword, rest) in fs::read_to_string(path).unwrap().lines().filter_map(|line| line.split_once(' ')) {
        match keyword {
            "g" => group = rest.into(),
            "usemtl" => material = rest.into(),
            "f" | "curv" | "surf" => looks.push([keyword.into(), group.clone(), material.clone()]),
            _ => {}
        }
    }
    looks.sort();
    looks
}

fn random_edit(rng: &mut Rng, scene: &Scene) -> Edit {
    let (spline, vertex) = (rng.usize(..2), rng.u32(..6));
    let point = Element::Point(1, spline, rng.usize(..4));
    let edge = scene.shapes()[0].cage().unwrap().edges().nth(rng.usize(..7)).unwrap();
    let sharpness = [10.0, 1.0, rng.f32(), 9.9 * rng.f32()][rng.usize(..4)];
    let place = DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0;
    let change = [KnotChange::Insert(rng.f64()), KnotChange::RaiseDegree, KnotChange::Move { index: 3, to: rng.f64() }]
        [rng.usize(..3)];
    match rng.u8(..9) {
        0 | 1 => Edit::creases([((0, edge), rng.bool().then_some(sharpness))]),
        2 => Edit::Sharpness { edges: Vec::new(), corners: vec![((0, vertex), rng.u8(..3).into())] },
        3 => Edit::Holes(vec![(0, rng.u32(..2))], rng.bool()),
        4 if rng.bool() => Edit::Border([BorderMode::None, BorderMode::EdgeOnly][rng.usize(..2)]),
        4 => Edit::Scheme(Scheme::ALL[rng.usize(..Scheme::ALL.len())]),
        5 => Edit::Move(vec![(Element::Vertex(0, vertex), place)]),
        6 => Edit::Move(vec![(point, place)]),
        7 => Edit::Weigh(vec![(point, 0.1 + rng.f64())]),
        _ => Edit::Knots { spline: (1, spline), direction: Direction::U, change },
    }
}

#[test]
fn random_edits_reopen_as_the_same_model_and_undoing_them_gives_back_every_byte() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.obj");
    for seed in 0..60 {
        let original = if seed % 3 == 0 {
            MESSY.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            MESSY.as_bytes().to_vec()
        };
        fs::write(&path, &original).unwrap();
        let (mut document, rng) = (open(&path), &mut Rng::with_seed(seed));
        for _ in 0..1 + seed % 8 {
            // Some are refused, such as moving a knot that is not there.
            _ = document.apply(&random_edit(rng, document.scene()));
            document.end_step();
            assert_eq!(document.save(false).unwrap(), Saving::Done(Vec::new()));
            assert_eq!(essence(open(&path).scene()), essence(document.scene()), "seed {seed}");
        }
        while document.undo() {}
        document.save(false).unwrap();
        assert!(fs::read(&path).unwrap() == original, "seed {seed}");
    }
}

#[test]
fn saving_rewrites_only_what_was_touched_and_never_what_another_program_wrote() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.obj");
    fs::write(&path, MESSY).unwrap();
    let mut document = open(&path);
    document.apply(&Edit::Move(vec![(Element::Vertex(0, 0), DVec3::Y * 0.25)])).unwrap();
    document.apply(&Edit::Scheme(Scheme::Loop)).unwrap();
    document.save(false).unwrap();
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        MESSY.replace("0 0 0 # origin", "0 0.25 0 # origin") + "\r\nt scheme 0/0/1 loop\r\n"
    );

    fs::write(&path, "theirs").unwrap();
    assert_eq!((document.save(false).unwrap(), fs::read(&path).unwrap()), (Saving::Conflict, b"theirs".to_vec()));
    assert_eq!(Document::new(document.scene().clone(), None).save(false).unwrap(), Saving::NeedsAName);
}

#[test]
fn saving_as_the_file_itself_keeps_its_comments_and_an_empty_model_is_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.obj");
    fs::write(&path, MESSY).unwrap();
    open(&path).save_as(&path).unwrap();
    assert!(Document::default().save_as(&path).unwrap_err().to_string().ends_with("nothing to save"));
    assert_eq!(fs::read_to_string(&path).unwrap(), MESSY);
}

#[test]
fn a_file_looks_cut_off_inside_a_line_and_not_for_want_of_its_last_line_end() {
    let is_cut = |now: &str| looks_cut_off(now.as_bytes(), b"v 1 1 1\nf 1 2 3 4\n");
    assert_eq!(["v 1 1 1\nf 1 2 3", "v 2 2 2\nf 1 2 3 4", "v 1 1 1\n"].map(is_cut), [true, false, false]);
}
