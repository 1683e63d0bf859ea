//! The commands on scenes, with instances and plain meshes.

use serde_json::json;

use crate::Folder;

/// A folder with `row.usda`, in which one cube is shown `copies` times, 3 apart along x, and rises with time.
fn row(copies: usize) -> Folder {
    let list = |item: &dyn Fn(usize) -> String| (0..copies).map(item).collect::<Vec<_>>().join(", ");
    let (indices, positions) = (list(&|_| "0".into()), list(&|copy| format!("({}, 0, 0)", 3 * copy)));
    let stage = format!(
        r#"#usda 1.0
(
    metersPerUnit = 0.001
    upAxis = "Z"
    startTimeCode = 2
    endTimeCode = 9
)
def PointInstancer "Row" {{
    double3 xformOp:translate.timeSamples = {{ 2: (0, 0, 0), 9: (0, 0, 7) }}
    uniform token[] xformOpOrder = ["xformOp:translate"]
    rel prototypes = [</Row/Cube>]
    int[] protoIndices = [{indices}]
    point3f[] positions = [{positions}]
    def Mesh "Cube" {{
        int[] faceVertexCounts = [4, 4, 4, 4, 4, 4]
        int[] faceVertexIndices = [0,2,3,1, 4,5,7,6, 0,1,5,4, 2,6,7,3, 0,4,6,2, 1,3,7,5]
        point3f[] points = [(0,0,0), (1,0,0), (0,1,0), (1,1,0), (0,0,1), (1,0,1), (0,1,1), (1,1,1)]
    }}
}}
"#
    );
    let folder = Folder::with(&[]);
    folder.write("row.usda", stage);
    folder
}

#[test]
fn info_counts_every_instance_and_gives_the_unit_the_up_axis_and_the_time() {
    let facts = row(5).json("info row.usda --crease-angle 45");
    assert_eq!(["shapes", "instances", "cages", "quads", "creases"].map(|key| &facts[key]), [1, 5, 5, 30, 60]);
    assert!(facts["nodes"].as_u64().unwrap() > 5 && facts["metres_per_unit"] == 0.001 && facts["up_axis"] == "z");
    assert_eq!(facts["time"], json!({ "start": 2.0, "end": 9.0 }));
    assert_eq!(facts["bounds"], json!({ "min": [0.0, 0.0, 0.0], "max": [13.0, 1.0, 1.0] }));

    let facts = Folder::with(&["cube.obj"]).json("info cube.obj");
    assert_eq!(["metres_per_unit", "up_axis", "time"].map(|key| facts.get(key)), [Some(&json!(null)); 3]);
}

#[test]
fn bench_evaluates_a_shape_once_for_all_its_instances() {
    let [one, many] = [1, 200].map(|copies| row(copies).json("bench row.usda --level 2"));
    assert_eq!([&one["vertices"], &many["vertices"], &one["triangles"], &many["triangles"]], [98, 98, 192, 38_400]);
}

#[test]
fn render_frames_every_instance_and_counts_those_that_it_draws() {
    let folder = row(9);
    let render = |zoom| {
        let options = format!("--size 400x60 --orbit 0,0 --background transparent --scheme none --zoom {zoom}");
        folder.json(&format!("render row.usda -o row.png {options}"))["triangles"].as_u64().unwrap()
    };
    assert_eq!(render(1), 9 * 12);
    let picture = image::open(folder.path("row.png")).unwrap().into_rgba8();
    let covered: Vec<bool> = (0..400).map(|x| picture[(x, 30)][3] > 0).collect();
    assert_eq!(covered.windows(2).filter(|pair| *pair == [false, true]).count(), 9);
    assert!((12..=3 * 12).contains(&render(8)));
}

#[test]
fn the_scheme_none_writes_the_plain_polygons_at_any_level() {
    let folder = Folder::with(&["cube.obj"]);
    assert_eq!(folder.json("export cube.obj -o out.obj --scheme none --level 5")["triangles"], 12);
    let mesh = &tobj::load_obj(folder.path("out.obj"), &tobj::LoadOptions::default()).unwrap().0[0].mesh;
    assert!(mesh.positions.len() == 3 * 8 && mesh.positions.iter().all(|x| x.abs() == 1.0));
    assert_eq!(folder.json("bench cube.obj --scheme none")["triangles"], 12);
}

#[test]
fn many_cages_do_not_flood_the_terminal_with_notes() {
    let mesh = |faces: usize| {
        let (counts, indices) = (vec!["4"; faces].join(","), vec!["0,1,2,3"; faces].join(","));
        format!(
            "def Mesh \"M{faces}\" {{\nint[] faceVertexCounts = [{counts}]\nint[] faceVertexIndices = [{indices}]\n\
             point3f[] points = [(0,0,0), (1,0,0), (1,1,0), (0,1,0)]\n}}\n"
        )
    };
    let folder = Folder::with(&[]);
    folder.write("many.usda", format!("#usda 1.0\n{}", (1..50).map(mesh).collect::<String>()));
    assert!((1..10).contains(&folder.json("info many.usda --scheme loop")["warnings"].as_array().unwrap().len()));
}

#[test]
fn a_damaged_binary_stage_gets_one_line_of_error() {
    let folder = row(2);
    let [text, binary] = ["row.usda", "row.usdc"].map(|name| folder.path(name).display().to_string());
    openusd::usd::Stage::open(&text).unwrap().root_layer().export(&binary).unwrap();
    let whole = std::fs::read(&binary).unwrap();
    let is_refused = |&at: &usize| {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x55;
        folder.write("row.usdc", damaged);
        lissom::Scene::open(&binary).is_err()
    };
    (0..whole.len()).rev().find(is_refused).unwrap();
    assert_eq!(folder.failure("info row.usdc", 1).lines().count(), 1);
}
