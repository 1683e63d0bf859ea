//! The window.
//!
//! A [`Session`](session::Session) is all that the user has opened and chosen, and changes only by
//! [`Action`](action::Action)s, so it is tested with no window. Keys, the pointer and the panel turn input into
//! actions. The [`Scene`](scene::Scene) follows the session on the GPU.

mod action;
mod app;
mod document;
mod edit;
mod files;
mod keys;
mod marks;
mod notices;
mod panel;
mod pointer;
mod questions;
mod saving;
mod scene;
mod screen;
mod selection;
mod session;
mod sharpness;
mod study;
#[cfg(test)]
mod tests;
mod watcher;
mod window;
mod worker;

use winit::event_loop::EventLoop;

use crate::settings::ViewCommand;
use crate::{Error, Result};

pub(crate) fn run(command: ViewCommand) -> Result<()> {
    let event_loop = EventLoop::with_user_event().build().map_err(|_| {
        Error::new("there is no display to open a window on. `lissom render FILE -o OUT.png` needs none")
    })?;
    let mut launcher = app::Launcher::new(command, event_loop.create_proxy());
    event_loop.run_app(&mut launcher).map_err(|error| Error::new(format!("the window failed: {error}")))?;
    launcher.finish()
}
