//! The window.
//!
//! A [`Session`](session::Session) is all that the user has opened and chosen, and changes only by
//! [`Action`](action::Action)s. Keys, the pointer and the panel turn input into actions. A
//! [`Viewport`](viewport::Viewport) follows the session on the GPU, in a task of its own, so the window answers
//! however long that takes. The [`Workspace`](workspace::Workspace) joins the two to the files. None of the three
//! needs a window, so they are tested without one. The same code runs in a browser, on another [`platform`].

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
mod modal;
mod notices;
mod objects;
mod panel;
mod platform;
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

use lissom::Result;

use crate::settings::ViewCommand;

pub(crate) fn run(command: ViewCommand) -> Result<()> {
    platform::run(|proxy| app::App::new(command, proxy))?.map_or(Ok(()), app::App::outcome)
}

#[cfg(target_family = "wasm")]
pub(crate) fn run_in_page() {
    if let Err(error) = run(platform::command()) {
        platform::show_failure(None, &error);
    }
}
