//! No command loses work: it leaves the model's files and earlier results whole, and says what it cannot keep.

use crate::Folder;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const USD_TRIANGLE: &str = "int[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\n\
                            point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]\n";

/// A folder with `green.obj` and `pink.obj`, whose materials have one name and two colours.
fn painted() -> Folder {
    let folder = Folder::with(&[]);
    for (name, colour) in [("green", "0 1 0"), ("pink", "1 0 1")] {
        folder.write(&format!("{name}.obj"), format!("mtllib {name}.mtl\nusemtl coat\n{TRIANGLE}"));
        folder.write(&format!("{name}.mtl"), format!("newmtl coat\nKd {colour}\n"));
    }
    folder
}

/// The colour that an independent reader finds for an OBJ file.
fn colour(folder: &Folder, name: &str) -> [f32; 3] {
    tobj::load_obj(folder.path(name), &tobj::LoadOptions::default()).unwrap().1.unwrap()[0].diffuse.unwrap()
}

#[test]
fn neither_a_stage_nor_its_layer_is_written_over() {
    let folder = Folder::with(&[]);
    let stage = "#usda 1.0\ndef \"Fin\" (references = @./part.usda@</Part>) {}\n";
    let part = format!("#usda 1.0\ndef Mesh \"Part\" {{\n{USD_TRIANGLE}}}\n");
    folder.write("stage.usda", stage);
    folder.write("part.usda", &part);
    assert!(folder.failure("export stage.usda --cage -o part.usda", 1).contains("a file of the model itself"));
    assert!(folder.failure("export stage.usda --cage -o stage.usda", 1).contains("choose another name"));
    assert_eq!([folder.read("stage.usda"), folder.read("part.usda")], [stage, &part]);
}

#[test]
fn an_export_that_fails_leaves_the_earlier_materials() {
    let folder = painted();
    folder.json("export green.obj -o kept.obj");
    let mut permissions = std::fs::metadata(folder.path("kept.obj")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("kept.obj"), permissions).unwrap();
    for options in ["", "--cage"] {
        assert!(folder.failure(&format!("export pink.obj -o kept.obj {options}"), 1).contains("read-only"));
        assert_eq!(colour(&folder, "kept.obj"), [0.0, 1.0, 0.0]);
    }
}

#[test]
fn each_obj_keeps_its_own_materials() {
    let folder = painted();
    for (input, output) in [("green.obj", "my part.obj"), ("pink.obj", "my_part.obj")] {
        assert!(folder.command(&format!("export {input} -o")).arg(output).output().unwrap().status.success());
    }
    assert_eq!([colour(&folder, "my part.obj"), colour(&folder, "my_part.obj")], [[0.0, 1.0, 0.0], [1.0, 0.0, 1.0]]);

    std::fs::rename(folder.path("green.obj"), folder.path("source.obj")).unwrap();
    let before = folder.read("green.mtl");
    folder.json("export source.obj -o green.obj");
    assert_eq!((folder.read("green.mtl"), colour(&folder, "green.obj")), (before, [0.0, 1.0, 0.0]));
}

#[cfg(unix)]
#[test]
fn an_obj_and_its_materials_go_where_a_link_leads() {
    let folder = painted();
    std::fs::create_dir(folder.path("away")).unwrap();
    std::os::unix::fs::symlink("away/real.obj", folder.path("link.obj")).unwrap();
    for (input, expected) in [("green.obj", [0.0, 1.0, 0.0]), ("pink.obj", [1.0, 0.0, 1.0])] {
        folder.json(&format!("export {input} -o link.obj"));
        assert_eq!(colour(&folder, "away/real.obj"), expected);
        assert!(folder.path("link.obj").is_symlink() && !folder.path("link.mtl").exists());
    }
}

#[test]
fn a_tolerance_that_single_precision_cannot_keep_is_refused() {
    let folder = Folder::with(&[]);
    folder.write("far.obj", "v 8000000.3 0 0\nv 8000009.3 0 0\nv 8000009.3 9 2\nv 8000000.3 9 0\nf 1 2 3 4\n");
    let said = folder.failure("export far.obj -o far.stl --tolerance 0.02", 1);
    assert!(said.contains("single precision") && said.contains(".obj") && !folder.path("far.stl").exists(), "{said}");
    folder.json("export far.obj -o near.obj --tolerance 0.02");
}

#[test]
fn a_cage_keeps_its_unit_normals_and_names_or_says_what_it_loses() {
    let folder = Folder::with(&[]);
    let normals = "normal3f[] normals = [(0, 0.6, 0.8), (0, 0, 1), (0.6, 0, 0.8)] (interpolation = \"vertex\")\n\
                   uniform token subdivisionScheme = \"none\"\n";
    let meshes = ["Box", "Flügel"].map(|name| format!("def Mesh \"{name}\" {{\n{USD_TRIANGLE}{normals}}}\n"));
    folder.write("in.usda", format!("#usda 1.0\n(\nmetersPerUnit = 0.0254\nupAxis = \"Z\"\n)\n{}", meshes.concat()));
    let output = folder.run("export in.usda --cage -o out.usda");
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    let (facts, text) = (folder.json("info out.usda"), folder.read("out.usda"));
    assert!(facts["metres_per_unit"] == 0.0254 && facts["up_axis"] == "z" && facts["schemes"][0] == "none", "{facts}");
    assert!(["\"Box\"", "\"Flügel\"", "(0, 0.6, 0.8)"].iter().all(|kept| text.contains(kept)), "{text}");

    let output = folder.run("export in.usda --cage -o out.obj");
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("unit"), "{output:?}");
}
