//! Going on after the device is lost, as when a driver is reset or updated.

use std::time::Duration;

use lissom::{Error, ErrorKind, Result};
use web_time::Instant;

use super::Workspace;
use super::saving::free_name;
use crate::settings::tell;
use crate::viewer::devices::Devices;
use crate::viewer::notices::Tone;
use crate::viewer::platform::{deliver_files, file_system, folder_of};
use crate::viewer::viewport::Viewport;

/// With more losses than this in a minute, it is likely the scene itself that loses the device.
const MOST_LOSSES: usize = 3;

impl Workspace {
    /// Goes on with the devices that were `opened`, and returns whatever was made with them. The session holds nothing of
    /// the GPU's, so the edits and their history stay.
    ///
    /// # Errors
    /// If there are none to be had. Unsaved edits have then gone to a recovery file, which the error names.
    pub fn recover<T>(&mut self, opened: Result<(T, Devices)>) -> Result<T> {
        self.losses.retain(|loss| loss.elapsed() < Duration::from_secs(60));
        self.losses.push(Instant::now());
        if self.losses.len() > MOST_LOSSES {
            return Err(self.give_up("The graphics device keeps being lost"));
        }
        let (made, devices) = opened.map_err(|error| {
            tell("error", &error);
            self.give_up("The graphics device was lost, and cannot be opened again")
        })?;
        self.viewport = Viewport::new(devices, self.worker.wake.clone());
        let text = "The graphics device was lost, and has been opened again. Your edits are kept.";
        tell("warning", &text);
        self.session.notices.add(Tone::Warning, text);
        self.act([]);
        Ok(made)
    }

    fn give_up(&self, cause: &str) -> Error {
        Error::new(format!("{cause}. {}", self.rescue_edits())).with_kind(ErrorKind::Device)
    }

    /// Writes unsaved edits to a recovery file. Returns what to tell the user.
    pub fn rescue_edits(&self) -> String {
        if !self.session.document.is_modified() {
            return "There were no unsaved edits".into();
        }
        self.save_recovery_file().unwrap_or_else(|error| format!("Your edits could not be saved: {error}"))
    }

    /// Tries the model's own folder first.
    fn save_recovery_file(&self) -> Result<String> {
        let document = &self.session.document;
        let save_in = |folder: &std::path::Path| {
            let path = free_name(folder, &(document.stem() + "-recovered"), document.best_extension());
            let (_, warnings) = file_system().create(&*document.whole_scene()?, &path)?;
            warnings.iter().for_each(|warning| tell("warning", warning));
            deliver_files()?;
            Ok(format!("Your edits are saved in {}", path.display()))
        };
        save_in(document.path().map_or(".".as_ref(), folder_of))
            .or_else(|error| if file_system().is_disk() { save_in(&std::env::temp_dir()) } else { Err(error) })
    }
}
