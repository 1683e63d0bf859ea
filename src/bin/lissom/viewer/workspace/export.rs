//! Writing the scene's triangles, while the window goes on.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Weak};

use lissom::{Detail, Error, printable};
use web_time::Instant;

use super::worker::Done;
use super::{Activity, Workspace};
use crate::settings::with_commas;
use crate::viewer::document::name_of;
use crate::viewer::platform::file_system;

pub(super) struct Export {
    name: String,
    since: Instant,
    /// How many thousandths of the triangles have been written. It lasts as long as the work does.
    progress: Weak<AtomicU32>,
}

impl Export {
    pub fn is_under_way(&self) -> bool {
        self.progress.strong_count() > 0
    }

    pub fn activity(&self) -> Activity {
        let thousandths = self.progress.upgrade().map_or(1000, |progress| progress.load(Ordering::Relaxed));
        let share_done = Some(thousandths as f32 / 1000.0);
        Activity { text: format!("Exporting {}", self.name), since: self.since, share_done, can_be_cancelled: false }
    }
}

impl Workspace {
    pub(super) fn export(&mut self, path: PathBuf) {
        let document = &self.session.document;
        // The scene guards the files that it was read from, but knows nothing of one that it has been saved as.
        if document.file.as_ref().is_some_and(|file| file.is_at(&path)) {
            let error = Error::new("this would replace a file of the model itself; choose another name");
            self.report::<()>(Err(error.in_file(path)));
            return;
        }
        let (devices, scene) = (self.viewport.devices.clone(), document.version().scene.clone());
        let detail = self.session.export_detail();
        let how = match detail {
            Detail::Level(level) => format!("at level {level}"),
            Detail::Tolerance(tolerance) => format!("within {tolerance}{} of the surface", self.session.unit()),
            _ => "as the view shows them".into(),
        };
        let progress = Arc::new(AtomicU32::new(0));
        self.exports.push(Export { name: name_of(&path), since: Instant::now(), progress: Arc::downgrade(&progress) });
        let export = async move || {
            let count =
                |written: u64, all: u64| progress.store((1000 * written / all.max(1)) as u32, Ordering::Relaxed);
            let exported = file_system().export_async(&scene, &devices.another().await?, &path, detail, count).await?;
            let (triangles, path) = (with_commas(exported.triangles), printable(&path.display().to_string()));
            let rim = if exported.open_edges == 0 { "It is closed." } else { "It is not closed." };
            Ok((format!("Wrote {triangles} triangles, {how}, to {path}. {rim}"), exported.warnings))
        };
        self.writers.push(self.worker.spawn(async move || Done::Written(export().await)));
    }
}
