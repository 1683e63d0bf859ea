//! Everything that the user can ask for.

use std::path::PathBuf;

use lissom::glam::{DVec2, DVec3};
use lissom::{Element, Pick, Picker, Scene, Shading};

use super::edit::{Edit, cage_edge};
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

    TogglePlay,
    ToggleLoop,
    /// Goes to a time code, and pauses.
    SetTime(f64),
    /// The same, by this many frames.
    StepTime(i8),

    SetSharpness(f32),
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
    /// Puts it at a place in the world.
    MoveTo(DVec3),
    SetWeight(f64),
    SetHoles(bool),
    Study(Study),

    SetExportTolerance(f64),
    /// Whether the view chooses the levels of an export.
    ToggleExportView,

    Ask(Request),
}

/// What takes more than the session: files, dialogs or the viewport.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Open(Vec<PathBuf>),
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
}

impl Query {
    pub fn answer(self, picker: &Picker, scene: &Scene) -> Option<Action> {
        match self {
            Self::Click { pixel, reach, takes_loop, adds } => {
                let picks = match picker.at(pixel, reach) {
                    Some(Pick { element: Element::Edge(shape, [from, to]), instance }) if takes_loop => {
                        let edges = scene.shapes().get(shape)?.cage()?.edge_loop(from, to).into_iter();
                        let elements = edges.map(|ends| Element::Edge(shape, cage_edge(shape, ends).1));
                        elements.map(|element| Pick { element, instance }).collect()
                    }
                    pick => pick.into_iter().collect(),
                };
                Some(Action::Select { picks, adds })
            }
            Self::Box { corners, takes_vertices, adds } => {
                Some(Action::Select { picks: picker.inside(corners, takes_vertices), adds })
            }
            Self::OrbitAround(pixel) => picker.point_at(pixel).map(Action::OrbitAround),
        }
    }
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
