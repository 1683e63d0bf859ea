//! Files are replaced whole or not at all, and never if they are part of the model.

use std::fs;
use std::io::Write;

use super::folder::Folder;
use super::obj::WEDGE;
use crate::io::FileSystem;
use crate::io::output::write_atomically;
use crate::tests::gpu;
use crate::{Detail, ErrorKind, Model, SceneFile};

#[test]
fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.obj");
    fs::write(&path, "earlier").unwrap();
    let error = write_atomically(&FileSystem::DISK, &path, &[], |output| {
        output.write_all(&[0; 1 << 20])?;
        Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into())
    });
    assert_eq!(error.unwrap_err().path(), Some(&*path));
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
    fs::write(&file, "earlier").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write_atomically(&FileSystem::DISK, &link, &[], |output| Ok(output.write_all(b"later")?)).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "later");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn an_obj_and_its_mtl_land_where_links_lead_even_if_nothing_is_there() {
    use std::os::unix::fs::symlink;
    let folder = Folder::new();
    let red = folder.coloured("red", "1 0 0");
    fs::create_dir(folder.path("far")).unwrap();
    symlink("far/hop", folder.path("link.obj")).unwrap();
    symlink("real.obj", folder.path("far/hop")).unwrap();
    for scene in [red, folder.coloured("blue", "0 0 1")] {
        scene.save(folder.path("link.obj")).unwrap();
        assert_eq!(folder.open("far/real.obj").looks.materials, scene.looks.materials);
        assert_eq!(folder.names("far"), ["hop", "real.mtl", "real.obj"]);
        assert!(folder.path("link.obj").is_symlink() && !folder.path("link.mtl").exists());
    }

    symlink("circle.obj", folder.path("circle.obj")).unwrap();
    assert_eq!(folder.open("red.obj").save(folder.path("circle.obj")).unwrap_err().kind(), ErrorKind::Io);
}

#[cfg(unix)]
#[test]
fn no_file_of_the_model_is_replaced_under_any_name() {
    let folder = Folder::new();
    folder.write("model.obj", format!("mtllib MODEL.mtl\nusemtl a\n{WEDGE}"));
    folder.write("model.mtl", "newmtl a\nmap_Kd colour.png\nmap_Bump -bm 2 bump.png\n");
    image::RgbImage::new(1, 1).save(folder.path("colour.png")).unwrap();
    folder.write("bump.png", "not read");
    folder.write("root.usda", "#usda 1.0\n(subLayers = [@layer.usda@])\n");
    let open = |name| crate::Scene::open(folder.path(name)).unwrap().0;
    open("model.obj").save(folder.path("layer.usda")).unwrap();

    let models: [&[&str]; 2] = [&["model.obj", "model.mtl", "colour.png", "bump.png"], &["root.usda", "layer.usda"]];
    for files in models {
        let scene = open(files[0]);
        for file in files {
            let [soft, hard] = ["soft", "hard"].map(|link| folder.path(&format!("{link}-{file}.obj")));
            std::os::unix::fs::symlink(file, &soft).unwrap();
            fs::hard_link(folder.path(file), &hard).unwrap();
            let before = folder.contents();
            let mut errors = vec![scene.write_file(folder.path(file), b"picture").unwrap_err()];
            for link in [soft, hard] {
                errors.push(scene.save(&link).unwrap_err());
                errors.push(scene.export(gpu(), &link, Detail::Level(0), |_, _| ()).unwrap_err());
            }
            for error in errors {
                assert!(error.to_string().contains("a file of the model itself"), "{file}: {error}");
            }
            assert_eq!(folder.contents(), before);
        }
    }
}

#[test]
fn a_model_may_be_saved_over_its_own_obj_but_not_over_its_own_stage() {
    let folder = Folder::new();
    folder.coloured("red", "1 0 0").save(folder.path("red.usda")).unwrap();
    for _ in 0..3 {
        let (mut model, _) = Model::open(folder.path("red.obj")).unwrap();
        model.cages[0].set_crease(0, 1, 4.0).unwrap();
        model.save(folder.path("red.obj")).unwrap();
        assert_eq!(Model::open(folder.path("red.obj")).unwrap(), (model, Vec::new()));
    }
    assert_eq!(folder.names(""), ["red-1.mtl", "red.mtl", "red.obj", "red.usda"]);
    let (stage, _) = Model::open(folder.path("red.usda")).unwrap();
    assert_eq!(stage.save(folder.path("red.usda")).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_companion_is_replaced_only_if_its_file_is() {
    let folder = Folder::new();
    folder.write("old.mtl", "earlier");
    for companion in ["old.mtl", "new.mtl"] {
        let (path, before) = (folder.path("out.obj"), folder.contents());
        let disk_is_full = write_atomically(&FileSystem::DISK, &path, &[], |output| {
            output.add_companion(&folder.path(companion), b"later")?;
            Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into())
        });
        assert!(disk_is_full.is_err() && folder.contents() == before);

        // The companion has been renamed by the time that this is found.
        let target_is_taken = write_atomically(&FileSystem::DISK, &path, &[], |output| {
            output.add_companion(&folder.path(companion), b"later")?;
            Ok(fs::create_dir(&path)?)
        });
        fs::remove_dir(&path).unwrap();
        assert!(target_is_taken.is_err() && folder.contents() == before);
    }
}

#[test]
fn a_read_only_obj_keeps_its_materials() {
    let folder = Folder::new();
    folder.coloured("red", "1 0 0").save(folder.path("keep.obj")).unwrap();
    let mut permissions = fs::metadata(folder.path("keep.obj")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("keep.obj"), permissions).unwrap();
    let (blue, before) = (folder.coloured("blue", "0 0 1"), folder.contents());
    assert_eq!(blue.save(folder.path("keep.obj")).unwrap_err().kind(), ErrorKind::Io);
    assert!(blue.export(gpu(), folder.path("keep.obj"), Detail::Level(0), |_, _| ()).is_err());
    assert_eq!(folder.contents(), before);
}

#[test]
fn edits_go_into_their_own_obj_and_undoing_them_gives_back_its_bytes() {
    let folder = Folder::new();
    let text = format!("# mine\n{WEDGE}").replace('\n', "\r\n");
    folder.write("wedge.obj", &text);
    let (mut file, opened, _) = SceneFile::open(folder.path("wedge.obj")).unwrap();
    let mut scene = opened.clone();
    scene.cages_mut().next().unwrap().set_crease(0, 1, 4.0).unwrap();
    file.save(&scene).unwrap();
    assert_eq!(folder.read("wedge.obj"), format!("{text}t crease 2/1/0 0 1 4\r\n"));
    assert_eq!(file.changed_contents(), Ok(None));
    folder.write("wedge.obj", "another's");
    assert_eq!(file.changed_contents(), Ok(Some(b"another's".into())));
    file.save(&opened).unwrap();
    assert_eq!(folder.read("wedge.obj"), text);

    // None of these has a line to go on.
    let [mut copied, mut mapped, mut measured] = [(); 3].map(|()| opened.clone());
    copied.add_node("copy", None, Some(0)).unwrap();
    mapped.cages_mut().next().unwrap().set_uvs([[0.5; 2]; 18]).unwrap();
    measured.metres_per_unit = Some(0.001);
    for scene in [copied, mapped, measured] {
        assert_eq!(file.save(&scene).unwrap_err().kind(), ErrorKind::Unsupported);
    }
    assert_eq!(folder.read("wedge.obj"), text);
}

#[test]
fn a_created_file_can_be_saved_again() {
    let folder = Folder::new();
    let mut scene = folder.coloured("red", "1 0 0");
    let (mut file, _) = SceneFile::create(&scene, folder.path("copy.usda")).unwrap();
    scene.cages_mut().next().unwrap().set_crease(0, 1, 4.0).unwrap();
    file.save(&scene).unwrap();
    assert_eq!(folder.open("copy.usda").cages().next().unwrap().creases().count(), 2);
    assert!(file.is_at(folder.path("./copy.usda")) && !file.is_at(folder.path("red.obj")));
    assert_eq!(file.contents(), folder.read("copy.usda").as_bytes());
}
