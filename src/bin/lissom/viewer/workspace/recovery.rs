//! Going on after the device is lost, as when a driver is reset or updated.

use std::time::{Duration, Instant};

use lissom::{Error, ErrorKind, Result};

use super::Workspace;
use super::dialog::folder_of;
use super::saving::free_name;
use crate::settings::tell;
use crate::viewer::devices::Devices;
use crate::viewer::notices::Tone;
use crate::viewer::viewport::Viewport;

/// A driver that is being reset refuses new devices for a second or two. These are the waits between attempts.
const WAITS: [Duration; 3] = [Duration::from_millis(200), Duration::from_millis(800), Duration::from_secs(2)];
/// With more losses than this in a minute, it is likely the scene itself that loses the device.
const MOST_LOSSES: usize = 3;

impl Workspace {
    /// Goes on with the devices that `open` gives, and returns whatever it made with them. The session holds nothing of
    /// the GPU's, so the edits and their history stay.
    ///
    /// # Errors
    /// If there are none to be had. Unsaved edits have then gone to a recovery file, which the error names.
    pub fn recover<T>(&mut self, mut open: impl FnMut() -> Result<(T, Devices)>) -> Result<T> {
        self.losses.retain(|loss| loss.elapsed() < Duration::from_secs(60));
        self.losses.push(Instant::now());
        if self.losses.len() > MOST_LOSSES {
            return Err(self.give_up("The graphics device keeps being lost"));
        }
        let mut opened = open();
        for wait in WAITS {
            if opened.is_err() {
                std::thread::sleep(wait);
                opened = open();
            }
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
        let edits = if self.session.document.is_modified() {
            self.save_recovery_file().unwrap_or_else(|error| format!("Your edits could not be saved: {error}"))
        } else {
            "There were no unsaved edits".into()
        };
        Error::new(format!("{cause}. {edits}")).with_kind(ErrorKind::Device)
    }

    /// Tries the model's own folder first. Returns what to tell the user.
    fn save_recovery_file(&self) -> Result<String> {
        let document = &self.session.document;
        let save_in = |folder: &std::path::Path| {
            let path = free_name(folder, &(document.stem() + "-recovered"), document.best_extension());
            document.whole_scene()?.save(&path)?.iter().for_each(|warning| tell("warning", warning));
            Ok(format!("Your edits are saved in {}", path.display()))
        };
        save_in(document.path().map_or(".".as_ref(), folder_of)).or_else(|_: Error| save_in(&std::env::temp_dir()))
    }
}
