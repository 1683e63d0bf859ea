//! What the viewer remembers from one run to the next.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::action::Action;
use super::export_dialog::FORMATS;
use super::workspace::Workspace;
use crate::settings::Overlay;

/// A key that is missing, or that a later version has added, is passed over.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    recent: Vec<PathBuf>,
    panel: Option<bool>,
    grid: Option<bool>,
    shadows: Option<bool>,
    export_format: Option<String>,
}

impl Preferences {
    /// Text that cannot be read gives none.
    pub fn from_json(text: &str) -> Self {
        serde_json::from_str(text).unwrap_or_default()
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default()
    }

    /// Unless `takes_overlays`, the command line has chosen those, and they are neither used nor remembered.
    pub fn apply(&self, workspace: &mut Workspace, takes_overlays: bool) {
        let session = &mut workspace.session;
        workspace.recent.clone_from(&self.recent);
        session.shows_panel = self.panel.unwrap_or(true);
        session.export_format =
            FORMATS.map(|format| format.0).into_iter().find(|&it| Some(it) == self.export_format.as_deref());
        for (overlay, is_on) in [(Overlay::Grid, self.grid), (Overlay::Shadows, self.shadows)] {
            if takes_overlays && is_on.is_some_and(|is_on| is_on != session.shows(overlay)) {
                session.act(Action::Toggle(overlay));
            }
        }
    }

    /// These, with what has been chosen since.
    pub fn updated(&self, workspace: &Workspace, takes_overlays: bool) -> Self {
        let session = &workspace.session;
        let chosen = |overlay, before: Option<bool>| if takes_overlays { Some(session.shows(overlay)) } else { before };
        Self {
            // JSON holds only Unicode.
            recent: workspace.recent.iter().filter(|path| path.to_str().is_some()).cloned().collect(),
            panel: Some(session.shows_panel),
            grid: chosen(Overlay::Grid, self.grid),
            shadows: chosen(Overlay::Shadows, self.shadows),
            export_format: session.export_format.map(Into::into),
        }
    }
}
