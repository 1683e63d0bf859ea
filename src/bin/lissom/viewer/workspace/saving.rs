//! Writing the scene's control geometry, and its picture.

use std::path::{Path, PathBuf};

use lissom::{Picture, Warning};

use super::worker::Done;
use super::{Question, Workspace};
use crate::viewer::action::{Purpose, Request};
use crate::viewer::document::Saving;
use crate::viewer::platform::file_system;

impl Workspace {
    pub fn save(&mut self, overwrites: bool) {
        let saving = self.session.document.save(overwrites);
        match self.report(saving) {
            Some(Saving::Done(warnings)) => self.after_save(&warnings),
            Some(Saving::NeedsAName) => self.request(Request::Dialog(Purpose::SaveAs)),
            Some(Saving::Conflict) => self.question = Some(Question::Overwrite),
            None => self.after_saving = None,
        }
    }

    pub(super) fn save_as(&mut self, path: &Path) {
        let saved = self.session.document.save_as(path);
        if let Some(warnings) = self.report(saved) {
            self.watch();
            self.after_save(&warnings);
        }
        self.after_saving = None;
    }

    /// If the format has left something out, the model stays open, so that the user sees that and can choose another.
    fn after_save(&mut self, warnings: &[Warning]) {
        self.stop_looking();
        self.announce(format!("Saved {}.", self.session.document.name()), warnings);
        if let Some(request) = self.after_saving.take().filter(|_| warnings.is_empty()) {
            self.leave(request);
        }
    }

    /// Saves a picture in the working folder.
    pub(super) fn save_screenshot(&mut self, picture: Picture) {
        let (stem, scene) = (self.session.document.stem(), self.session.document.version().scene.clone());
        let save = move || {
            let bytes = picture.to_png()?;
            let path = free_name(Path::new(""), &stem, "png");
            file_system().write(&scene, &path, &bytes)?;
            Ok((format!("Saved {}", path.display()), Vec::new()))
        };
        self.writers.push(self.worker.spawn(async move || Done::Written(save())));
    }
}

/// The first of `stem-1`, `stem-2` and so on that nothing in `folder` has, as an absolute path.
pub(super) fn free_name(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    let mut paths = (1..).map(|number| folder.join(format!("{stem}-{number}.{extension}")));
    let path = paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
    std::path::absolute(&path).unwrap_or(path)
}
