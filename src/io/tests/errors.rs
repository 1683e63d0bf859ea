//! Each failure has the kind that a caller would look for.

use super::folder::Folder;
use super::obj::WEDGE;
use crate::limits::MAX_VALENCE;
use crate::tests::{gpu, parse};
use crate::{Cage, Detail, ErrorKind, FileAction, Scene};

#[test]
fn one_fault_is_malformed_in_a_file_and_invalid_as_an_argument() {
    assert_eq!(parse("v 0 0 0\nv 1 0 0\nf 1 2 3\n").unwrap_err().kind(), ErrorKind::Malformed);
    assert_eq!(Cage::new([[0.0; 3]; 2], [[0, 1, 2]]).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_kind_that_is_named_passes_through_a_reader() {
    let face: String = (0..=MAX_VALENCE).map(|corner| format!(" {}", corner % 3 + 1)).collect();
    assert_eq!(parse(format!("{WEDGE}f{face}\n")).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_missing_file_or_folder_is_io_and_an_unknown_format_is_unsupported() {
    let folder = Folder::new();
    let scene = folder.coloured("red", "1 0 0");
    let export = |name| scene.export(gpu(), folder.path(name), Detail::Level(0), |_, _| ()).unwrap_err().kind();
    assert_eq!(Scene::open(folder.path("absent.obj")).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!([export("absent/out.stl"), export("out.usda")], [ErrorKind::Io, ErrorKind::Unsupported]);
    assert_eq!(scene.save(folder.path("out.stl")).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn every_extension_that_is_offered_can_be_written() {
    let folder = Folder::new();
    let scene = folder.coloured("red", "1 0 0");
    for extension in FileAction::Save.extensions() {
        let name = format!("cage.{}", extension.to_uppercase());
        scene.save(folder.path(&name)).unwrap();
        assert!(FileAction::Open.extensions().contains(&extension) && folder.open(&name).cages().count() == 1);
    }
    for extension in FileAction::Export.extensions() {
        let mut heard = Vec::new();
        let path = folder.path(&format!("mesh.{extension}"));
        let exported = scene.export(gpu(), path, Detail::Level(1), |done, total| heard.push([done, total])).unwrap();
        assert_eq!((exported.triangles, heard[0], heard[heard.len() - 1]), (36, [0, 36], [36, 36]), "{extension}");
    }
    assert!(FileAction::Export.check("a.png").unwrap_err().to_string().ends_with(".obj, .ply, .stl or .glb"));
}
