//! Every released command, flag, value and JSON key.

use serde_json::{Value, json};

use super::{creases, cube};
use crate::Folder;

const DETAIL: &[&str] = &["--level 0", "--level 10", "--tolerance 0.01", "--pixels 2"];
const MODEL: &[&str] = &[
    "--scheme catmull-clark --curve linear --sharpness 0 --crease-angle 0 --hard-edges --weld",
    "--scheme loop --curve chaikin --sharpness 10 --crease-angle 180",
    "--scheme bilinear --curve cubic",
    "--scheme doo-sabin --curve natural --tension 1",
    "--scheme butterfly --curve cardinal --tension -1",
];
const CAMERA: &[&str] = &[
    "--size 1x16384 --orbit -30,-20 --zoom 0.001 --up x",
    "--size 64X48 --orbit 400,95.5 --zoom 10000 --up -y",
    "--size 64×48 --up +Z",
];
const LOOK: &[&str] = &[
    "--shading phong --show cage,wire,creases,grid,markers,joins --steps 0 --background #10aBff",
    "--shading flat --show cage --show grid --steps 6 --background transparent",
    "--shading normals --background 102030",
    "--shading zebra",
    "--shading mean-curvature",
    "--shading gaussian-curvature",
    "--shading levels",
];

/// A folder with `cube.obj` in it.
fn with_cube() -> Folder {
    let folder = Folder::with(&[]);
    lissom::Model::from(cube()).save(folder.path("cube.obj")).unwrap();
    folder
}

/// `found` may have more keys than `expected`, at any depth.
#[track_caller]
pub(super) fn assert_has(found: &Value, expected: &Value) {
    for (key, value) in expected.as_object().unwrap() {
        if value.is_object() {
            assert_has(&found[key], value);
        } else {
            assert_eq!(found.get(key), Some(value), "{key} in {found}");
        }
    }
}

/// Bad usage exits with 2. So to exit with 1, naming the missing file, a command must have taken its flags, and it
/// has needed no GPU or display to show it.
#[test]
fn every_command_accepts_its_flags() {
    let folder = Folder::with(&[]);
    let commands: [(&str, &[&[&str]]); 6] = [
        ("missing.obj other.obj", &[DETAIL, MODEL, CAMERA, LOOK]),
        ("render missing.obj --output out.png --json", &[DETAIL, MODEL, CAMERA, LOOK]),
        ("export missing.obj --output out.obj --json", &[DETAIL, MODEL, CAMERA]),
        ("export missing.obj -o out.usda --cage", &[MODEL, CAMERA]),
        ("info missing.obj --json", &[MODEL]),
        ("bench missing.obj --json", &[&["--level 0", "--level 10"], MODEL]),
    ];
    for (command, groups) in commands {
        for flags in groups.concat() {
            assert!(folder.failure(&format!("{command} {flags}"), 1).contains("missing.obj"), "{command} {flags}");
        }
        assert!(folder.failure(&format!("{command} --no-such-flag"), 2).contains("--no-such-flag"));
    }
}

#[test]
fn help_version_and_completions_are_printed() {
    let folder = Folder::with(&[]);
    let general = ["-h", "--help", "help", "-V", "--version"].map(String::from);
    let helps = ["render", "export", "info", "bench", "completions"].map(|command| format!("{command} --help"));
    let shells = ["bash", "elvish", "fish", "powershell", "zsh"].map(|shell| format!("completions {shell}"));
    for arguments in [general, helps, shells].concat() {
        let output = folder.run(&arguments);
        assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains("lissom"), "{arguments}");
    }
}

#[test]
fn info_keeps_its_keys() {
    let folder = with_cube();
    let expected = json!({
        "file": "cube.obj", "bounds": { "min": [-1.0, -1.0, -1.0], "max": [1.0, 1.0, 1.0] },
        "cages": 1, "schemes": ["catmull-clark"], "vertices": 8, "edges": 12,
        "faces": 6, "triangles": 0, "quads": 6, "ngons": 0, "creases": 0, "corners": 0, "holes": 0,
        "border_edges": 0, "extraordinary_vertices": 8, "non_manifold_edges": 0, "non_manifold_vertices": 0,
        "surfaces": 0, "trimmed_surfaces": 0, "curves": 0, "control_points": 0, "bezier_pieces": 0,
        "degrees": [], "joins": [], "materials": [], "warnings": [],
    });
    assert_has(&folder.json("info cube.obj"), &expected);
    assert!(folder.json("info cube.obj --sharpness 1")["warnings"][0].is_string());
    assert!(String::from_utf8_lossy(&folder.run("info cube.obj").stdout).contains("catmull-clark"));
}

#[test]
fn model_flags_change_the_model() {
    let folder = with_cube();
    assert_has(&folder.json("info cube.obj --scheme doo-sabin"), &json!({ "schemes": ["doo-sabin"] }));
    folder.write("loose.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 4 5 6\n");
    assert_has(&folder.json("info loose.obj --weld"), &json!({ "vertices": 4, "edges": 5 }));
    folder.write("hard.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\ns 1\nf 1 2 3\ns 2\nf 2 4 3\n");
    assert_has(&folder.json("info hard.obj --hard-edges"), &json!({ "creases": 1 }));
    folder.write("line.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nl 1 2 3\n");
    for (curve, degree) in [("linear", 1), ("chaikin", 2), ("cubic", 3), ("cardinal --tension 0.5", 3), ("natural", 3)]
    {
        assert_has(&folder.json(&format!("info line.obj --curve {curve}")), &json!({ "degrees": [degree] }));
    }

    // A cage can be written over its own file.
    let report = folder.json("export cube.obj -o cube.obj --cage --crease-angle 40 --sharpness 2.5");
    assert_has(&report, &json!({ "output": "cube.obj", "triangles": 0, "adapter": null }));
    let (model, _) = lissom::Model::open(folder.path("cube.obj")).unwrap();
    assert_eq!(creases(&model.cages[0]).iter().map(|&(_, sharpness)| sharpness).collect::<Vec<_>>(), [2.5; 12]);
}

#[test]
fn export_writes_each_format_at_level_three_by_default() {
    let folder = with_cube();
    for name in ["out.obj", "out.ply", "out.stl", "out.glb"] {
        let report = folder.json(&format!("export cube.obj -o {name}"));
        assert_has(&report, &json!({ "output": name, "triangles": 768 }));
        assert!(report["adapter"].is_string());
    }
    let bytes = |name| std::fs::read(folder.path(name)).unwrap();
    assert_eq!(folder.read("out.obj").lines().filter(|line| line.starts_with("f ")).count(), 768);
    assert!(bytes("out.ply").starts_with(b"ply\nformat binary_little_endian"));
    assert_eq!(bytes("out.stl").len(), 84 + 50 * 768);
    assert!(bytes("out.glb").starts_with(b"glTF"));
}

#[test]
fn render_draws_a_file_or_the_built_in_model() {
    let folder = with_cube();
    let report = folder.json("render cube.obj -o cube.png --size 48x32 --level 2 --background #102030");
    assert_has(&report, &json!({ "output": "cube.png", "triangles": 192 }));
    assert!(report["adapter"].is_string());
    let picture = image::open(folder.path("cube.png")).unwrap().into_rgba8();
    assert_eq!((picture.dimensions(), picture[(0, 0)].0), ((48, 32), [0x10, 0x20, 0x30, 255]));
    assert_ne!(picture[(24, 16)], picture[(0, 0)]);

    folder.json("render -o built-in.png --size 32x32 --level 1 --background transparent");
    let picture = image::open(folder.path("built-in.png")).unwrap().into_rgba8();
    assert_eq!(picture[(0, 0)].0[3], 0);
    assert!(picture.pixels().any(|pixel| pixel.0[3] == 255));
}

#[test]
fn bench_keeps_its_keys() {
    let report = with_cube().json("bench cube.obj");
    assert_has(&report, &json!({ "level": 4, "vertices": 1538, "triangles": 3072 }));
    assert!(report["adapter"].is_string() && report["gpu_bytes"].is_u64(), "{report}");
    for key in ["load_ms", "first_ms", "retessellate_ms", "edit_ms", "pick_ms"] {
        assert!(report[key].is_number(), "{key} in {report}");
    }
    assert!(report["passes_ms"].as_object().unwrap().values().all(Value::is_number), "{report}");
}
