//! The window.
//!
//! A [`Session`](session::Session) is all that the user has opened and chosen, and changes only by
//! [`Action`](action::Action)s. Keys, the pointer and the panel turn input into actions. A
//! [`Viewport`](viewport::Viewport) follows the session on the GPU, from a thread of its own, so the window answers
//! however long that takes. The [`Workspace`](workspace::Workspace) joins the two to the files on the disk. None of
//! the three needs a window, so they are tested without one.

mod action;
mod app;
mod borders;
mod browser;
mod devices;
mod document;
mod edit;
mod export_dialog;
mod gizmos;
mod icons;
mod keys;
mod layout;
mod marks;
mod menus;
mod notices;
mod objects;
mod panel;
mod pointer;
mod preferences;
mod questions;
mod screen;
mod session;
mod study;
#[cfg(test)]
mod tests;
mod timeline;
mod viewport;
mod workspace;

use lissom::{Error, Result};
use winit::event_loop::EventLoop;

use crate::settings::ViewCommand;

pub(crate) fn run(command: ViewCommand) -> Result<()> {
    let event_loop = EventLoop::new().map_err(|_| {
        Error::new("there is no display to open a window on. `lissom render FILE -o OUT.png` needs none")
    })?;
    let mut app = app::App::new(command, event_loop.create_proxy());
    let ran = event_loop.run_app(&mut app).map_err(|error| Error::new(format!("the window failed: {error}")));
    app.finish().and(ran)
}
