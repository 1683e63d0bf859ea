//! Writing from the window: the model, its mesh and its picture.

use std::path::{Path, PathBuf};

use super::action::{Purpose, Request};
use super::document::Saving;
use super::questions::Question;
use super::window::Viewer;
use super::worker::Done;
use crate::export::{check_is_not, save_png};
use crate::settings::with_commas;

impl Viewer {
    pub fn save(&mut self, overwrites: bool) {
        let saving = self.session.document.save(overwrites);
        match self.report(saving) {
            Some(Saving::Done) => self.after_save(),
            Some(Saving::NeedsAName) => self.request(Request::Dialog(Purpose::SaveAs)),
            Some(Saving::Conflict) => self.files.question = Some(Question::Overwrite),
            None => self.files.after_saving = None,
        }
    }

    pub fn save_as(&mut self, path: &Path) {
        let saved = self.session.document.save_as(path);
        if self.report(saved).is_some() {
            self.watch();
            self.after_save();
        }
        self.files.after_saving = None;
    }

    fn after_save(&mut self) {
        self.session.note(format!("Saved {}.", self.session.document.name()));
        if let Some(request) = self.files.after_saving.take() {
            self.leave(request);
        }
    }

    /// Writes the triangles that the scene shows.
    pub fn export(&mut self, path: PathBuf) {
        let (gpu, model, detail) =
            (self.screen.gpu.clone(), self.session.document.model().clone(), self.session.wanted_detail());
        let source = self.session.document.path.clone();
        let export = move || {
            source.iter().try_for_each(|source| check_is_not(source, &path))?;
            let triangles = crate::Scene::from(&model).export(&gpu, &path, detail, |_, _| ())?.triangles;
            Ok(format!("Wrote {} triangles to {}", with_commas(triangles), path.display()))
        };
        self.session.note("Exporting…");
        self.worker.spawn(move || Done::Said(export()));
    }

    /// Saves the scene in the working folder, under a name that is not taken.
    pub fn screenshot(&mut self) {
        let picture = self.scene.screenshot(&self.session);
        let Some(picture) = self.report(picture).flatten() else { return };
        let stem = self.stem();
        self.worker.spawn(move || {
            let path = (1..)
                .map(|number| PathBuf::from(format!("{stem}-{number}.png")))
                .find(|path| !path.exists())
                .unwrap_or_default();
            let shown = std::path::absolute(&path).unwrap_or_else(|_| path.clone());
            Done::Said(save_png(&picture, &path).map(|()| format!("Saved {}", shown.display())))
        });
    }

    pub fn stem(&self) -> String {
        Path::new(&self.session.document.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}
