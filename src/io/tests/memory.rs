use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::tests::gpu;
use crate::{Detail, FileSystem, Scene, SceneFile};

fn shipped(path: &Path) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(path)
}

fn open(name: &str) -> (FileSystem, SceneFile, Scene) {
    let files = FileSystem::in_memory(|path| std::fs::read(shipped(path)));
    let (file, scene, warnings) = files.open(name, |_| ControlFlow::Continue(())).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    (files, file, scene)
}

#[test]
fn an_export_has_the_same_bytes_in_memory_as_on_the_disk() {
    let ((files, _, scene), folder) = (open("pulley.step"), tempfile::tempdir().unwrap());
    for name in ["mesh.stl", "mesh.ply", "mesh.glb"] {
        scene.export(gpu(), folder.path().join(name), Detail::Level(1), |_, _| ()).unwrap();
        pollster::block_on(files.export_async(&scene, gpu(), name, Detail::Level(1), |_, _| ())).unwrap();
        assert!(files.take_written() == [(name.into(), std::fs::read(folder.path().join(name)).unwrap())], "{name}");
    }
}

#[test]
fn a_file_that_is_made_in_memory_comes_with_its_materials_and_textures() {
    let (files, _, scene) = open("globe.obj");
    files.create(&scene, "earth.obj").unwrap();
    let written = files.take_written();
    assert_eq!(
        written.iter().map(|(path, _)| path.to_str().unwrap()).collect::<Vec<_>>(),
        ["earth.mtl", "earth.obj", "earth_globe.png"]
    );
    let fetch = move |path: &Path| Ok(written.iter().find(|(known, _)| known == path).unwrap().1.clone());
    let (_, again, warnings) = FileSystem::in_memory(fetch).open("earth.obj", |_| ControlFlow::Continue(())).unwrap();
    assert!(warnings.is_empty() && again.cages().count() == 1, "{warnings:?}");
}

#[test]
fn saving_in_memory_gives_the_file_each_time() {
    let (files, mut file, mut scene) = open("cube.obj");
    file.save(&scene).unwrap();
    assert_eq!(files.take_written(), [("cube.obj".into(), std::fs::read(shipped("cube.obj".as_ref())).unwrap())]);
    scene.cages_mut().for_each(|cage| cage.set_crease(0, 1, 2.5).unwrap());
    file.save(&scene).unwrap();
    assert!(String::from_utf8_lossy(&files.take_written()[0].1).contains("2.5"));
    assert_eq!(file.changed_contents(), Ok(None));
}
