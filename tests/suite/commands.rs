//! The commands, their output and their exit codes.

use crate::Folder;

#[test]
fn an_independent_reader_finds_a_closed_mesh_in_an_export() {
    let folder = Folder::with(&["cube.obj"]);
    assert_eq!(folder.json("export cube.obj -o out.obj")["triangles"], 768);
    let mesh = &tobj::load_obj(folder.path("out.obj"), &tobj::LoadOptions::default()).unwrap().0[0].mesh;
    assert_eq!((mesh.indices.len(), mesh.positions.len(), mesh.normals.len()), (3 * 768, 3 * 386, 3 * 386));
}

#[test]
fn an_export_keeps_uvs_groups_and_materials() {
    let folder = Folder::with(&["globe.obj", "globe.mtl", "globe.png"]);
    folder.json("export globe.obj -o out.obj --level 1");
    let (parts, materials) = tobj::load_obj(folder.path("out.obj"), &tobj::LoadOptions::default()).unwrap();
    let materials = materials.unwrap();
    let named: Vec<_> =
        parts.iter().map(|part| (&*part.name, &*materials[part.mesh.material_id.unwrap()].name)).collect();
    assert_eq!(named, [("globe", "chart"), ("stand", "brass")]);
    assert!(!parts[0].mesh.texcoords.is_empty() && materials[0].diffuse_texture.as_deref() == Some("globe.png"));
}

#[test]
fn a_scheme_says_what_it_cannot_do_and_goes_on() {
    let output = Folder::with(&["star.obj"]).run("export star.obj -o out.obj --scheme butterfly --level 1");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && said.contains("needs triangles") && said.contains("cannot honour creases"));
}

#[test]
fn export_cage_writes_creases_and_info_grades_joins() {
    let folder = Folder::with(&["cube.obj", "goblet.obj"]);
    folder.json("export cube.obj --cage --crease-angle 30 --sharpness 2 -o creased.obj");
    assert_eq!(folder.json("info creased.obj")["creases"], 12);
    assert_eq!(folder.json("info goblet.obj")["joins"], serde_json::json!(["1-1 C1"]));
}

#[test]
fn a_crease_angle_makes_creases_that_sharpness_then_sets() {
    let folder = Folder::with(&["cube.obj"]);
    assert_eq!(folder.json("info cube.obj --crease-angle 89")["creases"], 12);
    assert_eq!(folder.json("info cube.obj --crease-angle 90")["creases"], 0);
    let reach = |options: &str| {
        folder.json(&format!("export cube.obj -o out.obj --level 0 --crease-angle 45 {options}"));
        let mesh = &tobj::load_obj(folder.path("out.obj"), &tobj::LoadOptions::default()).unwrap().0[0].mesh;
        mesh.positions.iter().map(|x| x.abs()).fold(0.0, f32::max)
    };
    assert!((reach("--sharpness 0") - 0.5).abs() < 1e-6 && (reach("") - 1.0).abs() < 1e-6);
}

#[test]
fn hard_edges_that_were_chosen_get_a_hint_and_flat_shading_does_not() {
    let folder = Folder::with(&[]);
    let points = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 0 1 1\n";
    let normals = "vn -1 -1 0\nvn 2 -1 0\nvn -1 2 0\nvn 0 0 -1\nvn 0 0 1\n";
    let sides = "f 1//1 2//2 5//2 4//1\nf 2//2 3//3 6//3 5//2\nf 3//3 1//1 4//1 6//3\n";
    let can = [points, normals, sides, "f 1//4 3//4 2//4\nf 4//5 5//5 6//5\n"].concat();
    let warnings = |text: &str, options: &str| {
        folder.write("can.obj", text);
        folder.json(&format!("info can.obj {options}"))["warnings"].to_string()
    };
    let hint = warnings(&can, "");
    assert!(["hard edges (6)", "--hard-edges", "--scheme none"].iter().all(|words| hint.contains(words)), "{hint}");
    assert!(
        String::from_utf8_lossy(&folder.run("export can.obj -o out.stl --level 0").stderr).contains("--hard-edges")
    );
    assert_eq!(folder.json("info can.obj --hard-edges")["creases"], 6);

    for options in ["--hard-edges", "--scheme none", "--crease-angle 40"] {
        assert_eq!(warnings(&can, options), "[]", "{options}");
    }
    assert_eq!(warnings(&(can + "t crease 2/1/0 0 1 2\n"), ""), "[]");
    let flat = "s off\nf 1 2 5 4\nf 2 3 6 5\nf 3 1 4 6\nf 1 3 2\nf 4 5 6\n";
    assert_eq!(warnings(&[points, flat].concat(), ""), "[]");
}

/// A square that rises by one for each time code.
pub(crate) const RISING: &str = r#"#usda 1.0
(
    startTimeCode = -4
    endTimeCode = 4
    timeCodesPerSecond = 8
)
def Mesh "square" {
    int[] faceVertexCounts = [4]
    int[] faceVertexIndices = [0, 1, 2, 3]
    point3f[] points.timeSamples = {
        -4: [(0, -4, 0), (0, -4, 9), (9, -4, 9), (9, -4, 0)],
        4: [(0, 4, 0), (0, 4, 9), (9, 4, 9), (9, 4, 0)],
    }
}
"#;

#[test]
fn time_poses_the_model_or_says_that_nothing_moves() {
    let folder = Folder::with(&["cube.obj"]);
    folder.write("rising.usda", RISING);
    let height = |options| folder.json(&format!("info rising.usda {options}"))["bounds"]["max"][1].clone();
    assert_eq!(["", "--time -1.5", "--time .25", "--time 99"].map(height), [-4.0, -1.5, 0.25, 4.0]);
    let facts = folder.json("info rising.usda");
    assert_eq!([&facts["time"]["start"], &facts["time"]["end"], &facts["time_codes_per_second"]], [-4.0, 4.0, 8.0]);

    folder.json("export rising.usda -o out.obj --level 1 --time -2");
    let mesh = &tobj::load_obj(folder.path("out.obj"), &tobj::LoadOptions::default()).unwrap().0[0].mesh;
    assert!(mesh.positions.chunks(3).all(|point| (point[1] + 2.0).abs() < 1e-5));
    assert!(folder.json("info cube.obj --time 3")["warnings"][0].as_str().unwrap().contains("nothing in it moves"));
    assert!(folder.failure("info cube.obj --time nan", 2).contains("--time"));
}

#[test]
fn render_draws_the_built_in_model_with_no_display() {
    let folder = Folder::with(&[]);
    assert!(folder.json("render -o out.png --size 200x100 --background #ff0000 --orbit -30,10")["adapter"].is_string());
    let picture = image::open(folder.path("out.png")).unwrap().into_rgba8();
    assert_eq!((picture.dimensions(), picture[(0, 0)].0), ((200, 100), [255, 0, 0, 255]));
    assert!(picture.pixels().filter(|pixel| pixel[1] > 40).count() > 1000);
}

#[test]
fn info_needs_no_adapter_and_the_rest_say_what_to_install() {
    let folder = Folder::with(&["star.obj"]);
    let run = |arguments| folder.command(arguments).env("WGPU_BACKEND", "noop").output().unwrap();
    let facts: serde_json::Value = serde_json::from_slice(&run("info star.obj --json").stdout).unwrap();
    assert_eq!([&facts["quads"], &facts["ngons"], &facts["corners"], &facts["extraordinary_vertices"]], [20, 2, 5, 20]);
    assert!(String::from_utf8_lossy(&run("export star.obj -o out.obj").stderr).contains("mesa-vulkan-drivers"));
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_viewer_names_the_command_that_needs_none() {
    assert!(Folder::with(&[]).failure("", 1).contains("lissom render"));
}

#[test]
fn bench_reports_every_key() {
    let result = Folder::with(&["cube.obj"]).json("bench cube.obj --level 3");
    assert_eq!([&result["vertices"], &result["triangles"]], [386, 768]);
    for key in ["gpu_bytes", "load_ms", "first_ms", "retessellate_ms", "edit_ms"] {
        assert!(result[key].as_f64().unwrap() > 0.0, "{key}");
    }
}

#[test]
fn bench_times_the_frames_of_a_view() {
    let folder = Folder::with(&["spinner.obj"]);
    let result = folder.json("bench spinner.obj --pixels 2 --size 160x120");
    for key in ["passes", "gpu_bytes", "draw_ms", "orbit_ms", "drag_ms"] {
        assert!(result[key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert!(result.get("play_ms").is_none());
    assert_eq!(result["triangles"], folder.json("render spinner.obj -o a.png --pixels 2 --size 160x120")["triangles"]);
}

#[test]
fn bench_times_the_frames_of_an_animation() {
    let folder = Folder::with(&[]);
    folder.write("rising.usda", RISING);
    assert!(folder.json("bench rising.usda --pixels 2 --size 160x120 --time 3")["play_ms"].as_f64().unwrap() > 0.0);
}

#[test]
fn bench_counts_the_vertices_of_curves() {
    let folder = Folder::with(&[]);
    folder.write("line.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\nl 1 2 3 4\n");
    let vertices = |curve| folder.json(&format!("bench line.obj --level 3 --curve {curve}"))["vertices"].clone();
    assert_eq!(["linear", "natural"].map(vertices), [4, 3 * 8 + 1]);
}

#[test]
fn a_failure_exits_with_1_and_leaves_earlier_work_alone() {
    let folder = Folder::with(&["cube.obj"]);
    folder.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    folder.write("out.obj", "earlier");
    assert!(folder.failure("export bad.obj -o out.obj", 1).contains("bad.obj:2: face uses vertex 2, but there are 1"));
    assert!(folder.failure("export none.obj -o out.obj", 1).contains("none.obj: "));
    assert!(folder.failure("export cube.obj -o none/out.obj", 1).contains("the folder none does not exist"));
    assert_eq!(folder.read("out.obj"), "earlier");
    let cube = folder.read("cube.obj");
    assert!(folder.failure("export cube.obj -o ./cube.obj", 1).contains("a file of the model itself"));
    assert_eq!(folder.read("cube.obj"), cube);
}

#[test]
fn an_export_past_the_limit_is_refused() {
    let folder = Folder::with(&[]);
    folder.write("many.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n".to_owned() + &"f 1 2 3 4\n".repeat(1025));
    assert!(folder.failure("export many.obj -o out.obj --level 10", 1).contains("the limit is 2147483648"));
    assert!(folder.failure("export many.obj -o out.glb --level 9", 1).contains("at most 4 GiB"));
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::with(&["cube.obj"]);
    for options in
        ["--level 11", "--sharpness -1", "--sharpness nan", "--size 16385x1", "--scheme round", "--show all", "--up w"]
    {
        assert!(
            folder
                .failure(&format!("render cube.obj -o out.png {options}"), 2)
                .contains(options.split(' ').next().unwrap())
        );
    }
    assert!(folder.failure("export cube.obj -o out.xyz", 2).contains(".obj"));
}

#[test]
fn the_doctor_names_the_adapter_and_finds_it_right() {
    let output = Folder::with(&[]).run("doctor");
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && report.contains("\nadapter ") && report.contains("\ndriver "), "{report}");
    assert_eq!(report.matches("\nok ").count(), 8, "{report}");
}
