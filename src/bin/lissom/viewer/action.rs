//! Everything that the user can ask for.

use std::collections::BTreeSet;
use std::path::PathBuf;

use glam::{DVec2, DVec3};

use super::edit::Edit;
use super::study::Study;
use crate::Shading;
use crate::picking::Item;
use crate::settings::Overlay;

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
    AddCreases {
        from_hard_edges: bool,
    },
    Edit(Edit),
    Undo,
    Redo,

    Select {
        items: BTreeSet<Item>,
        adds: bool,
    },
    SelectAll,
    /// Starts to move the selection.
    Grab,
    /// How far it is from where it was grabbed.
    Drag(DVec3),
    Study(Study),

    Ask(Request),
}

/// What takes more than the session: files, dialogs or the window.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Open(Vec<PathBuf>),
    Dialog(Purpose),
    Save,
    /// The file this many places on.
    StepFile(isize),
    Screenshot,
    Quit,
}

/// What a file is being chosen for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Open,
    SaveAs,
    Export,
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model",
            Self::SaveAs => "Save the model as",
            Self::Export => "Export the mesh as",
        }
    }
}
