//! Files are replaced whole or not at all.

use std::fs;
use std::io::Write;

use crate::io::write_atomically;

#[test]
fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.obj");
    fs::write(&path, "earlier").unwrap();
    let error = write_atomically::<()>(&path, &[], |output| {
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
    write_atomically(&link, &[], |output| Ok(output.write_all(b"later")?)).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "later");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_patch_file_saved_as_obj_still_has_z_up() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.obj");
    crate::tests::parse("1\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 1\n").unwrap().save(&path).unwrap();
    let (model, warnings) = crate::Model::open(&path).unwrap();
    assert_eq!((model.up, warnings), (Some(glam::DVec3::Z), Vec::new()));
}
