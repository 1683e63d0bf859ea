//! Files that version 0.1.0 saved open whole.
//!
//! Each file in `saved/` is byte for byte what `lissom export --cage` wrote, except for `chart.png`, a texture that
//! one of them names. They are never edited or written again.

use std::collections::BTreeSet;
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::path::{Path, PathBuf};

use lissom::glam::{DVec3, Vec2};
use lissom::{BorderMode, Camera, Model, Scheme};
use serde_json::{Value, json};

use super::commands::assert_has;
use super::{area, creases, mesh_at, points, reaches};
use crate::Folder;

fn saved() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/release/saved")
}

/// A folder with copies of all the saved files.
fn copies() -> Folder {
    let folder = Folder::with(&[]);
    for entry in std::fs::read_dir(saved()).unwrap() {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

fn both(stem: &str) -> [String; 2] {
    [format!("{stem}.obj"), format!("{stem}.usda")]
}

/// Opens a file that must give no warning.
fn open(name: &str) -> Model {
    let (model, warnings) = Model::open(saved().join(name)).unwrap();
    assert_eq!(warnings, [], "{name}");
    model
}

#[track_caller]
fn assert_info(name: &str, expected: Value) {
    assert_has(&copies().json(&format!("info {name}")), &expected);
}

fn up(model: &Model) -> DVec3 {
    Camera::framing(model, [1, 1]).up
}

/// The folder in which `name` has been exported as triangles, to `out.obj`.
fn exported(name: &str, level: u8) -> Folder {
    let folder = copies();
    folder.json(&format!("export {name} -o out.obj --level {level}"));
    folder
}

/// What follows `keyword` on each line that starts with it.
fn statements<'a>(text: &'a str, keyword: &str) -> Vec<&'a str> {
    text.lines().filter_map(|line| line.strip_prefix(keyword)?.strip_prefix(' ')).collect()
}

fn numbers(text: &str, keyword: &str) -> Vec<Vec<f64>> {
    let parse = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    statements(text, keyword).into_iter().map(parse).collect()
}

#[test]
fn tags_are_kept() {
    for name in both("tagged") {
        let model = open(&name);
        let cage = &model.cages[0];
        let mut grid: Vec<[f64; 3]> = (0..9).map(|i| [f64::from(i % 3), f64::from(i / 3), 0.0]).collect();
        grid[4][2] = 0.5;
        assert_eq!(points(cage), grid, "{name}");
        let faces: [&[u32]; 5] = [&[0, 1, 4, 3], &[1, 2, 5, 4], &[3, 4, 7, 6], &[4, 5, 8], &[4, 8, 7]];
        assert_eq!(cage.faces().collect::<Vec<_>>(), faces, "{name}");
        assert_eq!(creases(cage), [([1, 4], 2.5), ([3, 4], 0.0), ([4, 7], 10.0)], "{name}");
        assert_eq!(cage.corners().collect::<Vec<_>>(), [(5, 1.25)], "{name}");
        assert_eq!(cage.holes().collect::<Vec<_>>(), [2], "{name}");
        assert_eq!((cage.scheme(), cage.border_mode()), (Scheme::CatmullClark, BorderMode::EdgeAndCorner), "{name}");
        assert_eq!(up(&model), DVec3::Z, "{name}");
        assert_info(&name, json!({ "cages": 1, "quads": 3, "triangles": 2, "creases": 3, "corners": 1, "holes": 1 }));

        // The triangle rule has no accessor, so it is read from a copy.
        let folder = Folder::with(&[]);
        model.save(folder.path("again.obj")).unwrap();
        assert!(folder.read("again.obj").contains("t smoothtriangles 0/0/1 smooth"), "{name}");
    }
}

#[test]
fn schemes_and_border_modes_are_kept() {
    for (name, scheme, mode) in [
        ("catmull-clark.obj", Scheme::CatmullClark, BorderMode::EdgeOnly),
        ("catmull-clark.usda", Scheme::CatmullClark, BorderMode::EdgeOnly),
        ("borderless.obj", Scheme::Loop, BorderMode::None),
        ("borderless.usda", Scheme::Loop, BorderMode::None),
        ("doo-sabin.obj", Scheme::DooSabin, BorderMode::EdgeOnly),
        ("butterfly.obj", Scheme::Butterfly, BorderMode::EdgeOnly),
    ] {
        let cage = &open(name).cages[0];
        assert_eq!((cage.scheme(), cage.border_mode()), (scheme, mode), "{name}");
        assert_eq!(points(cage), [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]], "{name}");
        assert_eq!(cage.faces().collect::<Vec<_>>(), [[0, 1, 2], [0, 2, 3], [0, 3, 1], [1, 3, 2]], "{name}");
    }
    assert_eq!(up(&open("borderless.obj")), DVec3::X);
    assert_eq!(both("catmull-clark").map(|name| up(&open(&name))), [DVec3::Y; 2]);
}

#[test]
fn uvs_are_kept_with_their_seam() {
    for name in both("painted") {
        let model = open(&name);
        assert_eq!(model.cages[0].scheme(), Scheme::Bilinear, "{name}");
        let mesh = mesh_at(0, &model);
        assert_eq!(mesh.uvs.len(), 8, "{name}");
        for (x, u) in [(0.0, 0.0), (1.0, 0.25), (1.0, 0.5), (2.0, 1.0)] {
            for v in [0.0, 1.0] {
                let (position, uv) = (DVec3::new(x, v.into(), 0.0), Vec2::new(u, v));
                let mut vertices = mesh.positions.iter().zip(&mesh.uvs);
                assert!(vertices.any(|(p, t)| p.distance(position) < 1e-5 && t.distance(uv) < 1e-5), "{name}: {uv}");
            }
        }
    }
}

#[test]
fn groups_and_materials_are_kept() {
    let diffuse = [[0.75, 0.25, 0.125], [0.25, 0.5, 1.0]];
    assert_info("painted.obj", json!({ "materials": ["brick", "chart"], "warnings": [] }));
    let folder = exported("painted.obj", 0);
    let (mesh, library) = (folder.read("out.obj"), folder.read("out.mtl"));
    assert_eq!(statements(&mesh, "g"), ["left", "right"]);
    assert_eq!(statements(&mesh, "usemtl"), ["brick", "chart"]);
    assert_eq!(numbers(&library, "Kd"), diffuse);
    assert_eq!(numbers(&library, "Ks"), [[0.5, 0.25, 0.5], [0.0; 3]]);
    assert_eq!(numbers(&library, "Ns"), [[20.0], [5.0]]);
    assert!(statements(&library, "map_Kd")[0].ends_with("chart.png"), "{library}");

    // A stage holds the first group as the name of its mesh, and the materials as the colours of its faces.
    let folder = exported("painted.usda", 0);
    assert_eq!(statements(&folder.read("out.obj"), "g"), ["left_1"]);
    assert_eq!(numbers(&folder.read("out.mtl"), "Kd"), diffuse);
}

#[test]
fn vertex_colours_are_kept() {
    for name in both("coloured") {
        let vertices = numbers(&exported(&name, 0).read("out.obj"), "v");
        for expected in [
            [0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
            [1.0, 0.0, 0.0, 0.0, 1.0, 0.0],
            [1.0, 1.0, 0.0, 0.0, 0.0, 1.0],
            [0.0, 1.0, 0.0, 0.5, 0.25, 0.75],
        ] {
            let matches = |found: &Vec<f64>| (0..6).all(|i| (found[i] - expected[i]).abs() < 1e-3);
            assert!(vertices.iter().any(matches), "{name}: {expected:?} in {vertices:?}");
        }
    }
}

#[test]
fn a_model_far_from_the_origin_keeps_every_digit() {
    let corner = DVec3::new(10_000_000.125, -20_000_000.25, 30_000_000.5);
    for name in both("far") {
        let model = open(&name);
        let expected = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|offset| corner + offset);
        assert_eq!(model.cages[0].points(), expected, "{name}");
        // Loop's limit mask at valence 3 gives each neighbour a fifth.
        assert!(reaches(&mesh_at(0, &model), corner + 0.2), "{name}");
    }
}

#[test]
fn a_rational_surface_is_still_a_cylinder() {
    for name in both("rational") {
        assert_info(&name, json!({ "surfaces": 1, "control_points": 18, "bezier_pieces": 4, "degrees": [1, 2] }));
        let mesh = mesh_at(2, &open(&name));
        assert!(reaches(&mesh, [2.0, 0.0, 0.0]) && reaches(&mesh, [-2.0, 0.0, 3.0]), "{name}");
        assert!(mesh.positions.iter().all(|point| (point.truncate().length() - 2.0).abs() < 1e-5), "{name}");
    }
}

#[test]
fn a_trimmed_surface_keeps_its_outline_and_its_hole() {
    for name in both("trimmed") {
        assert_info(&name, json!({ "surfaces": 1, "trimmed_surfaces": 1, "curves": 0 }));
        let mesh = mesh_at(4, &open(&name));
        // A square of side 3, less a circle of radius 1.
        assert!((area(&mesh) - (9.0 - PI)).abs() < 0.03, "{name}: {}", area(&mesh));
        assert!(reaches(&mesh, [0.5, 0.5, 0.0]) && reaches(&mesh, [3.0, 2.0, 0.0]), "{name}");
    }
}

/// The border is quadratic in one surface and cubic in the other, so a stage's `f32` points round it two ways.
#[test]
fn surfaces_that_share_a_border_export_sewn() {
    for name in both("sewn") {
        assert_info(&name, json!({ "surfaces": 2, "degrees": [1, 2, 3], "joins": ["1-2 C0"] }));
        let text = exported(&name, 2).read("out.obj");
        let faces = statements(&text, "f");
        let mut edges = BTreeSet::new();
        for face in &faces {
            let corners: Vec<&str> = face.split(' ').map(|corner| corner.split('/').next().unwrap()).collect();
            edges.extend((0..3).map(|i| (corners[i], corners[(i + 1) % 3])));
        }
        // Of the eight sides, of four segments each, two are one seam.
        let open_edges = edges.iter().filter(|&&(from, to)| !edges.contains(&(to, from))).count();
        assert_eq!((statements(&text, "v").len(), faces.len(), open_edges), (2 * 25 - 5, 64, 6 * 4), "{name}");
    }
}

#[test]
fn curves_of_every_basis_are_kept() {
    for name in both("curves") {
        assert_info(&name, json!({ "curves": 5, "surfaces": 0, "degrees": [1, 2, 3] }));
        let mesh = mesh_at(2, &open(&name));
        assert!(!mesh.segments.is_empty() && mesh.triangles.is_empty(), "{name}");
        for (basis, point) in [
            ("rational B-spline", [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0]),
            ("Bézier", [0.5, 0.75, 1.0]),
            ("cardinal", [0.25, 0.203_125, 2.0]),
            ("Taylor", [0.5, 0.25, 3.0]),
            ("basis matrix", [2.0, 2.0, 4.0]),
        ] {
            assert!(reaches(&mesh, point), "{name}: {basis}");
        }
    }
}

#[test]
fn polylines_are_kept_open_or_closed() {
    for name in both("polylines") {
        assert_info(&name, json!({ "curves": 2, "degrees": [1] }));
        let mesh = mesh_at(0, &open(&name));
        assert_eq!(mesh.segments.len(), 2 + 3, "{name}");
        for point in [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 0, 1], [2, 0, 1], [0, 2, 1]] {
            assert!(reaches(&mesh, point.map(f64::from)), "{name}: {point:?}");
        }
    }
}

#[test]
fn smoothed_polylines_are_kept_as_b_splines() {
    for name in both("chaikin") {
        assert_info(&name, json!({ "curves": 2, "degrees": [2], "bezier_pieces": 6 }));
        let mesh = mesh_at(1, &open(&name));
        // The middle of a span weighs its three points by 1/8, 6/8 and 1/8.
        for point in [[0.0, 0.0, 0.0], [0.875, 0.125, 0.0], [1.0, 1.0, 0.0], [0.25, 0.25, 1.0]] {
            assert!(reaches(&mesh, point), "{name}: {point:?}");
        }
    }
}
