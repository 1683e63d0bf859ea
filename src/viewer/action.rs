//! Everything that the user can ask for.

use std::path::PathBuf;

use glam::{DVec2, DVec3};

use super::edit::Edit;
use crate::Shading;
use crate::cli::Overlay;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    /// In degrees.
    Orbit(DVec2),
    /// In pixels.
    Pan(DVec2),
    Zoom {
        factor: f64,
        towards: DVec3,
    },
    OrbitAround(DVec3),
    FrameModel,
    LookFrom {
        azimuth: f64,
        elevation: f64,
    },
    ToggleOrthographic,
    SetUp(DVec3),

    SetLevel(u8),
    StepLevel(i8),
    /// Lets the view choose levels.
    Adapt,
    SetPixels(f64),
    ToggleFreeze,
    Toggle(Overlay),
    SetShading(Shading),
    ShowSteps(Option<u8>),
    ToggleHelp,

    SetSharpness(f32),
    StepSharpness(f32),
    SetCreaseAngle(f64),
    Edit(Edit),

    Ask(Request),
}

/// What takes more than the session: files, dialogs or the window.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Open(Vec<PathBuf>),
    OpenDialog,
    /// The file this many places on.
    StepFile(isize),
    Screenshot,
    Quit,
}
