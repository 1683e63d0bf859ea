//! A temporary folder to read and write models in.

use std::fs;
use std::path::PathBuf;

use super::obj::WEDGE;
use crate::Scene;

pub(super) struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A file that must give no warning.
    pub fn open(&self, name: &str) -> Scene {
        let (scene, warnings) = Scene::open(self.path(name)).unwrap();
        assert_eq!(warnings, []);
        scene
    }

    /// Writes and opens a wedge with one material, in an OBJ and an MTL file of this stem.
    pub fn coloured(&self, stem: &str, colour: &str) -> Scene {
        self.write(&format!("{stem}.obj"), format!("mtllib {stem}.mtl\nusemtl paint\n{WEDGE}"));
        self.write(&format!("{stem}.mtl"), format!("newmtl paint\nKd {colour}\n"));
        self.open(&format!("{stem}.obj"))
    }

    /// What a folder in this one holds, in order.
    pub fn names(&self, inner: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(inner)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Every file's name and bytes.
    pub fn contents(&self) -> Vec<(String, Vec<u8>)> {
        self.names("").iter().map(|name| (name.clone(), fs::read(self.path(name)).unwrap())).collect()
    }
}
