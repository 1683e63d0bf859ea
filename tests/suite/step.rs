//! The commands, on CAD assemblies.

use serde_json::json;

use crate::Folder;

#[test]
fn info_gives_an_assemblys_unit_tree_surfaces_and_closed_bodies() {
    let folder = Folder::with(&["pulley.step"]);
    let facts = folder.json("info pulley.step");
    assert_eq!(facts["unit"], "millimetre");
    let by_surface = facts["faces_by_surface"].as_object().unwrap();
    assert_eq!(facts["surfaces"], by_surface.values().map(|count| count.as_u64().unwrap()).sum::<u64>());
    assert!(["plane", "cylinder", "cone", "torus"].iter().all(|&kind| by_surface.contains_key(kind)));
    let bodies = facts["bodies"].as_array().unwrap();
    assert!(bodies.len() == 6 && bodies.iter().all(|body| body["closed"] == true));
    let tree = facts["tree"].as_array().unwrap().iter().map(|row| json!([row["depth"], row["name"], row["count"]]));
    let expected = json!([
        [0, "pulley block", 1],
        [1, "frame", 1],
        [2, "base", 1],
        [2, "cheek", 2],
        [2, "screw", 4],
        [1, "sheave", 1],
        [1, "axle", 1],
        [1, "knob", 1],
    ]);
    assert_eq!(tree.collect::<serde_json::Value>(), expected);

    let words = String::from_utf8(folder.run("info pulley.step").stdout).unwrap();
    assert!(["millimetre", "6 closed", "\n    screw × 4 "].iter().all(|it| words.contains(it)), "{words}");
    assert!(words.lines().all(|line| line.len() < 200), "{words}");
}

#[test]
fn info_cuts_a_large_tree_short_at_its_deepest_rows() {
    let folder = Folder::with(&[]);
    let mesh = "int[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\n\
                point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]";
    let parts: String = (0..100).map(|index| format!("def Mesh \"part{index}\" {{\n{mesh}\n}}\n")).collect();
    folder
        .write("many.usda", format!("#usda 1.0\ndef Xform \"many\" {{\n{parts}}}\ndef Mesh \"last\" {{\n{mesh}\n}}\n"));
    let words = String::from_utf8(folder.run("info many.usda").stdout).unwrap();
    assert!(words.contains("\nlast ") && words.contains("and 62 more") && !words.contains("part99"), "{words}");
    assert_eq!(folder.json("info many.usda")["tree"].as_array().unwrap().len(), 102);
}

#[test]
fn render_draws_the_edges_of_cad_faces_unless_told_what_to_show() {
    let folder = Folder::with(&["pulley.step"]);
    let [bare, with, without] = ["", "--show edges,shadows", "--show shadows"].map(|options| {
        folder.json(&format!("render pulley.step -o out.png --size 200x150 --level 1 {options}"));
        image::open(folder.path("out.png")).unwrap().into_rgba8()
    });
    let differences =
        |other: &image::RgbaImage| bare.pixels().zip(other.pixels()).filter(|(a, b)| a[1].abs_diff(b[1]) > 20).count();
    assert!(differences(&with) == 0 && differences(&without) > 500);
}
