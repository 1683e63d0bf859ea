//! A workspace on a real device, in a folder of its own, driven as the event loop would drive it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lissom::{Gpu, Scene};
use tempfile::TempDir;

use super::shipped_path;
use crate::settings::ViewCommand;
use crate::viewer::action::{Action, Purpose};
use crate::viewer::devices::Devices;
use crate::viewer::notices::Tone;
use crate::viewer::workspace::Workspace;

pub(super) struct Rig {
    pub workspace: Workspace,
    wakes: Receiver<()>,
    folder: TempDir,
}

pub(super) fn devices(are_separate: bool) -> Devices {
    let adapter = Gpu::adapter(&Gpu::instance(), None).unwrap();
    pollster::block_on(Devices::with_separate_engine(adapter, are_separate)).unwrap()
}

impl Rig {
    /// Opens the first of some shipped files.
    pub fn of_shipped(names: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        names.iter().for_each(|name| _ = std::fs::copy(shipped_path(name), folder.path().join(name)).unwrap());
        Self::open(folder, names[0], devices(true))
    }

    /// Opens a scene that has been saved as `scene.usda`.
    pub fn of_scene(scene: &Scene, devices: Devices) -> Self {
        let folder = tempfile::tempdir().unwrap();
        scene.save(folder.path().join("scene.usda")).unwrap();
        Self::open(folder, "scene.usda", devices)
    }

    fn open(folder: TempDir, name: &str, devices: Devices) -> Self {
        let command = ViewCommand { files: vec![folder.path().join(name)], ..ViewCommand::default() };
        let (sender, wakes) = mpsc::channel();
        let mut workspace = Workspace::new(&command, devices, Arc::new(move || _ = sender.send(())));
        workspace.session.size = [400, 300];
        let mut rig = Self { workspace, wakes, folder };
        rig.settle();
        rig
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn wait_until(&mut self, is_done: impl Fn(&Workspace) -> bool) {
        while !is_done(&self.workspace) {
            self.wakes.recv_timeout(Duration::from_secs(90)).expect("some thread wakes the event loop");
            self.workspace.receive();
        }
    }

    pub fn settle(&mut self) {
        self.wait_until(|workspace| workspace.activities().is_empty());
    }

    /// Returns the title once the picture has caught up.
    pub fn act(&mut self, actions: impl IntoIterator<Item = Action>) -> String {
        self.workspace.act(actions);
        self.settle();
        self.workspace.title().unwrap()
    }

    /// Gives a name in the dialog, and returns the last notice once the file is written.
    pub fn write(&mut self, purpose: Purpose, name: &str) -> String {
        self.workspace.session.notices.clear();
        self.workspace.finish_dialog(purpose, Some(vec![self.path(name)]));
        self.wait_until(|workspace| !workspace.session.notices.latest().is_empty());
        self.workspace.session.notices.latest().into()
    }

    pub fn notices(&self, tone: Tone) -> Vec<&str> {
        self.workspace.session.notices.of_tone(tone)
    }
}
