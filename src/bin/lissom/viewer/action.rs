//! Everything that the user can ask for.

use std::path::PathBuf;

use lissom::glam::{DVec2, DVec3};
use lissom::{FileAction, Pick, Section, Style};

use super::edit::Edit;
use super::study::Study;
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
    FrameSelection,
    /// From this direction in the world.
    LookAlong(DVec3),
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
    Restyle(Box<Style>),
    /// Between the plain cages and their surfaces.
    TogglePlain,
    ToggleHelp,
    TogglePanel,
    ShowTab(Tab),

    /// A node, or with none, nothing.
    SelectPart {
        node: Option<usize>,
        adds: bool,
    },
    ToggleBranch(usize),
    Search(String),
    ToggleHidden(usize),
    HideSelection,
    ShowAll,
    ToggleIsolation,
    ToggleSection,
    SetSection(Section),
    ToggleRuler,
    /// Sets the next end of the ruler, with the surface's principal curvatures there.
    Measure {
        point: DVec3,
        curvatures: Option<[f64; 2]>,
    },
    /// Ends the drag, the measuring or the selection, whichever comes first.
    Escape,

    TogglePlay,
    ToggleLoop,
    /// Goes to a time code, and pauses.
    SetTime(f64),
    /// The same, by this many frames.
    StepTime(i8),

    SetSharpness(f32),
    /// Brings the mean to this, and keeps the proportions.
    SlideSharpness(f32),
    StepSharpness(f32),
    SetCreaseAngle(f64),
    AddCreases {
        from_hard_edges: bool,
    },
    KeepHardEdges,
    Edit(Edit),
    Undo,
    Redo,

    Select {
        picks: Vec<Pick>,
        adds: bool,
    },
    SelectAll,
    /// Starts to move the selection.
    Grab,
    /// How far it is from where it was grabbed.
    Drag(DVec3),
    /// How much larger it is along each axis than when it was grabbed.
    Scale(DVec3),
    /// Puts its middle at a place in the world.
    MoveTo(DVec3),
    SetWeight(f64),
    SlideWeight(f64),
    SetHoles(bool),
    Study(Study),

    SetExportFormat(&'static str),
    SetExportTolerance(f64),
    /// Whether the view chooses the levels of an export.
    ToggleExportView,

    Ask(Request),
}

/// What takes more than the session: files, dialogs or the viewport.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Open(Vec<PathBuf>),
    OpenExample(&'static str),
    /// Asks how finely, and then where.
    Export,
    Dialog(Purpose),
    Save,
    /// The file this many places on.
    StepFile(isize),
    Pick(Query),
    Screenshot,
    Quit,
}

/// A gesture whose meaning depends on what the picture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Query {
    Click { pixel: DVec2, reach: f64, takes_loop: bool, adds: bool },
    Box { corners: [DVec2; 2], takes_vertices: bool, adds: bool },
    OrbitAround(DVec2),
    Measure { pixel: DVec2, reach: f64 },
}

/// The pages of the panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tab {
    Shape,
    Objects,
    Look,
    Measure,
}

/// What a file is being chosen for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Open,
    SaveAs,
    Export,
}

impl Purpose {
    pub fn file_action(self) -> FileAction {
        match self {
            Self::Open => FileAction::Open,
            Self::SaveAs => FileAction::Save,
            Self::Export => FileAction::Export,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model",
            Self::SaveAs => "Save the model as",
            Self::Export => "Export the mesh as",
        }
    }
}
