//! `--only` and `--hide`, and what the commands say of the parts that are left.

use crate::Folder;

const TRIANGLE: &str = "int[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\n\
                        point3f[] points = [(0, 0, 0), (2, 0, 0), (0, 1, 0)]\nuniform token subdivisionScheme = \"none\"\n";

/// The meshes `/a`, `/a/lid`, `/b/lid` and `/b/a`, each of area 1.
fn with_tree() -> Folder {
    let mesh = |name: &str, inner: &str| format!("def Mesh \"{name}\" {{\n{TRIANGLE}{inner}}}\n");
    let (lid, folder) = (mesh("lid", ""), Folder::with(&[]));
    folder.write("tree.usda", format!("#usda 1.0\n{}def Xform \"b\" {{\n{lid}{}}}\n", mesh("a", &lid), mesh("a", "")));
    folder
}

#[test]
fn a_name_or_a_path_chooses_nodes_with_their_children() {
    let folder = with_tree();
    let cases = [
        ("", 4.0),
        ("--only lid", 2.0),
        ("--only a", 3.0),
        ("--only /a", 2.0),
        ("--only a/lid", 1.0),
        ("--only /b/a --only /a/lid", 2.0),
        ("--hide /a", 2.0),
        ("--only b --hide lid", 1.0),
    ];
    for (options, area) in cases {
        assert_eq!(folder.json(&format!("info tree.usda {options}"))["area"], area, "{options}");
    }
    for name in ["/lid", "id", "lid/a"] {
        let message = folder.failure(&format!("info tree.usda --hide {name}"), 1);
        assert!(message.contains(&format!("no object is called \"{name}\"")) && message.contains("\"b\""), "{message}");
    }
    assert!(folder.failure("info tree.usda --hide a --hide b", 1).contains("nothing to show"));
}

#[test]
fn what_is_hidden_is_not_written_drawn_or_listed() {
    let folder = with_tree();
    for output in ["out.glb", "out.stl", "out.usda --cage", "out.obj --cage"] {
        folder.json(&format!("export tree.usda --only b/lid -o {output}"));
        let facts = folder.json(&format!("info {}", output.trim_end_matches(" --cage")));
        assert!(facts["faces"] == 1 && !facts["tree"].to_string().contains("\"a\""), "{output}: {facts}");
    }
    assert_eq!(folder.json("render tree.usda -o out.png --size 32x32 --level 0 --hide lid")["triangles"], 2);
    assert!(!folder.json("info tree.usda --hide lid")["tree"].to_string().contains("lid"));
}

#[test]
fn an_obj_files_groups_are_parts_and_its_own_file_keeps_them_all() {
    let folder = Folder::with(&[]);
    let text = "v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 1\no pot\ng base\nf 1 3 2\ng sides\nf 1 2 4\nf 2 3 4\nf 3 1 4\n\
                o wire\nl 1 4\n";
    folder.write("pot.obj", text);
    let facts = |options: &str| folder.json(&format!("info pot.obj {options}"));
    let [whole, base, sides] =
        ["--only pot", "--only pot/base", "--hide base"].map(|options| facts(options)["area"].as_f64().unwrap());
    assert!(base > 0.1 * whole && (base + sides - whole).abs() < 1e-3 * whole, "{base} + {sides} is not {whole}");
    assert!(facts("--hide wire")["curves"] == 0 && facts("--only wire")["cages"] == 0);
    assert!(facts("--hide wire")["volume"].is_f64() && facts("--hide base")["volume"].is_null());

    let export = "export pot.obj -o out.stl --level 1";
    assert_eq!(folder.json(export)["open_edges"], 0);
    assert_eq!(folder.json(&format!("{export} --hide base"))["open_edges"], 6);
    let says_open =
        |options| String::from_utf8_lossy(&folder.run(&format!("{export} {options}")).stderr).contains("not closed");
    assert!(says_open("--hide base") && !says_open(""));

    assert!(folder.failure("export pot.obj --cage -o pot.obj --hide base", 1).contains("choose another name"));
    assert_eq!(folder.read("pot.obj"), text);
}

#[test]
fn a_part_of_an_assembly_measures_as_its_closed_export_does() {
    let folder = Folder::with(&["pulley.step"]);
    assert_eq!(folder.json("export pulley.step -o out.stl --only screw --tolerance 0.002")["open_edges"], 0);
    let (exact, mesh) = (folder.json("info pulley.step --only frame/screw"), folder.json("info out.stl"));
    assert_eq!(exact["instances"], 4);
    for key in ["area", "volume"] {
        let ratio = exact[key].as_f64().unwrap() / mesh[key].as_f64().unwrap();
        assert!((ratio - 1.0).abs() < 2e-3, "{key}: {ratio}");
    }
    let words = String::from_utf8(folder.run("info pulley.step --only screw").stdout).unwrap();
    assert!(words.contains(" square millimetres\n") && words.contains(" cubic millimetres\n"), "{words}");
}

#[test]
fn bounds_are_written_without_the_noise_of_rounding() {
    let table = Folder::with(&["pulley.step"]).run("info pulley.step --only frame").stdout;
    let table = String::from_utf8(table).unwrap();
    let row = table.lines().find(|row| row.starts_with("bounds")).unwrap();
    assert!(row.contains("min (-50, -32, 0)"), "{row}");
}
