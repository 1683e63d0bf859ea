//! The figures that the window shows of the scene: its size, the area and volume of parts, and what an export would be.

use std::collections::BTreeSet;

use lissom::glam::DVec3;
use lissom::{Detail, Exported, Measures, Result, Style};

use super::Workspace;
use super::later::Later;
use crate::viewer::document::Version;
use crate::viewer::session::only;

#[derive(Default)]
pub(super) struct Figures {
    /// With the spacing of the grid.
    size: Later<Version, (DVec3, f64)>,
    measures: Later<(Version, BTreeSet<usize>), (DVec3, Measures)>,
    pub preview: Later<(Version, &'static str, Detail), Result<Exported>>,
}

impl Workspace {
    /// The size of all that is shown, and the spacing of the grid. After an edit they lag a little.
    pub fn size(&mut self) -> Option<(DVec3, f64)> {
        let version = self.session.document.version();
        let work = async |version: &Version| (version.scene.size(), Style::grid_spacing(&version.scene));
        let (known, figures) = self.figures.size.ask(version.clone(), &self.worker.wake, work)?;
        (known.origin == version.origin).then_some(*figures)
    }

    /// Those of the selected parts, or with none, of all that is shown. None until they are known.
    pub fn measures(&mut self) -> Option<(DVec3, Measures)> {
        let question = (self.session.document.version().clone(), self.session.parts.clone());
        let work = async |(version, parts): &(Version, BTreeSet<usize>)| {
            let scene = if parts.is_empty() { (*version.scene).clone() } else { only(&version.scene, parts) };
            (scene.size(), scene.measure())
        };
        let (known, figures) = self.figures.measures.ask(question.clone(), &self.worker.wake, work)?;
        (*known == question).then_some(*figures)
    }

    /// None until it is known.
    pub fn export_preview(&mut self) -> Option<Result<Exported>> {
        let (session, devices) = (&self.session, self.viewport.devices.clone());
        let question = (session.document.version().clone(), session.export_format(), session.export_detail());
        let work = async move |(version, format, detail): &(Version, &str, Detail)| {
            version.scene.preview_export_async(&devices.another().await?, format, *detail).await
        };
        let (known, preview) = self.figures.preview.ask(question.clone(), &self.worker.wake, work)?;
        (*known == question).then(|| preview.clone())
    }
}
