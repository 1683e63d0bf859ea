//! The binary mesh formats, and what an interrupted export leaves.

use crate::Folder;

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap())
}

fn exported(extension: &str) -> (Vec<u8>, usize) {
    let folder = Folder::with(&["globe.obj", "globe.mtl", "globe.png"]);
    let triangles =
        folder.json(&format!("export globe.obj -o out.{extension} --level 2"))["triangles"].as_u64().unwrap();
    (std::fs::read(folder.path(&format!("out.{extension}"))).unwrap(), triangles as usize)
}

#[test]
fn a_ply_file_is_as_long_as_its_header_says() {
    let (bytes, triangles) = exported("ply");
    let text = String::from_utf8_lossy(&bytes);
    let header = &text[..text.find("end_header\n").unwrap() + 11];
    let count =
        |element: &str| header.lines().find_map(|line| line.strip_prefix(element)?.parse::<usize>().ok()).unwrap();
    let faces = &bytes[header.len() + 32 * count("element vertex ")..];
    assert_eq!((count("element face "), faces.len()), (triangles, 13 * triangles));
    assert_eq!(
        faces.chunks(13).flat_map(|face| [1, 5, 9].map(|at| word(face, at))).max(),
        Some(count("element vertex ") as u32 - 1)
    );
}

#[test]
fn an_stl_file_is_a_closed_solid() {
    let (bytes, triangles) = exported("stl");
    assert_eq!((word(&bytes, 80) as usize, bytes.len()), (triangles, 84 + 50 * triangles));
    let edges = bytes[84..].chunks(50).flat_map(|facet| {
        [(12, 24), (24, 36), (36, 12)].map(|(from, to)| (&facet[from..from + 12], &facet[to..to + 12]))
    });
    let edges: std::collections::HashSet<_> = edges.collect();
    assert!(edges.len() == 3 * triangles && edges.iter().all(|&(from, to)| edges.contains(&(to, from))));
}

#[test]
fn a_glb_file_holds_groups_materials_and_textures() {
    let (bytes, triangles) = exported("glb");
    let length = word(&bytes, 12) as usize;
    let document: serde_json::Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
    assert_eq!(word(&bytes, 8) as usize, bytes.len());
    let item = |list: &str, index: &serde_json::Value| &document[list][index.as_u64().unwrap() as usize];
    let stand = document["nodes"].as_array().unwrap().iter().find(|node| node["name"] == "stand").unwrap();
    assert_eq!(item("materials", &item("meshes", &stand["mesh"])["primitives"][0]["material"])["name"], "brass");
    let primitives =
        document["meshes"].as_array().unwrap().iter().flat_map(|mesh| mesh["primitives"].as_array().unwrap());
    let indices = primitives.map(|primitive| item("accessors", &primitive["indices"])["count"].as_u64().unwrap());
    assert_eq!(indices.sum::<u64>(), 3 * triangles as u64);
    let image = item("bufferViews", &document["images"][0]["bufferView"])["byteOffset"].as_u64().unwrap() as usize;
    assert!(image::load_from_memory(&bytes[28 + length + image..]).is_ok());
}

#[cfg(unix)]
#[test]
fn an_interrupted_export_leaves_the_earlier_files_and_nothing_else() {
    let folder = Folder::with(&["spinner.obj"]);
    folder.write("spinner.obj", format!("mtllib paint.mtl\nusemtl paint\n{}", folder.read("spinner.obj")));
    folder.write("paint.mtl", "newmtl paint\nKd 1 0 0\n");
    folder.json("export spinner.obj -o out.obj --level 0");
    folder.write("paint.mtl", "newmtl paint\nKd 0 0 1\n");
    let earlier = || ["out.obj", "out.mtl"].map(|name| folder.read(name));
    let before = earlier();

    let mut export = folder.command("export spinner.obj -o out.obj --level 10").spawn().unwrap();
    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    // Wait until both the new OBJ and its MTL are on their way.
    while files() < 6 && export.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", export.id())]).status().unwrap();
    assert_eq!((export.wait().unwrap().code(), files(), earlier()), (Some(130), 4, before));
}

#[test]
fn nothing_is_written_over_a_texture_nor_with_all_of_the_model_left_out() {
    let folder = Folder::with(&["globe.obj", "globe.mtl", "globe.png", "curves.obj"]);
    let texture = || std::fs::read(folder.path("globe.png")).unwrap();
    let before = texture();
    assert!(folder.failure("render globe.obj -o globe.png", 1).contains("a file of the model itself"));
    assert!(folder.failure("export curves.obj -o out.stl", 1).contains("all curves"));
    assert!(texture() == before && !folder.path("out.stl").exists());
}

#[test]
fn an_export_of_curves_counts_their_segments() {
    let folder = Folder::with(&[]);
    folder.write("wire.obj", "v 0 0 0\nv 1 1 0\nv 2 0 0\ncstype bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n");
    assert_eq!(folder.run("export wire.obj -o out.obj --level 2").stdout, b"out.obj: 4 curve segments\n");
    assert_eq!(folder.json("export wire.obj -o out.glb --level 3")["segments"], 8);
}

#[test]
fn a_scheme_makes_the_same_surface_of_a_mesh_in_any_format() {
    let folder = Folder::with(&[]);
    folder.write("cage.obj", "v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    let smoothed = |file: &str| {
        folder.json(&format!("export {file} -o smooth.obj --scheme loop --level 2"));
        let facts = folder.json("info smooth.obj");
        let top = facts["bounds"]["max"][1].as_f64().unwrap();
        (facts["vertices"].clone(), facts["border_edges"].clone(), (top * 1e4).round())
    };
    for file in ["plain.stl", "plain.ply", "plain.glb"] {
        folder.json(&format!("export cage.obj -o {file} --scheme none"));
        assert_eq!(folder.json(&format!("info {file}"))["schemes"][0], "none");
        assert_eq!(smoothed(file), smoothed("cage.obj"), "{file}");
    }
}
