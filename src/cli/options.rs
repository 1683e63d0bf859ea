//! What the shared options do, alike in every command and in the viewer.

use std::path::Path;

use glam::DVec3;

use super::arguments::{CameraOptions, DetailOptions, LookOptions, ModelOptions, Overlay};
use crate::error::printable;
use crate::geometry::free_form::Smoothing;
use crate::io::{Original, read_file};
use crate::render::DEFAULT_BACKGROUND;
use crate::scene::Model;
use crate::view::{Camera, View};
use crate::{Detail, INFINITELY_SHARP, Result, Style};

pub(crate) const BUILT_IN_NAME: &str = "spinner.obj";
pub(crate) const BUILT_IN: &[u8] = include_bytes!("../../models/spinner.obj");

/// A model, and what the user should be told about it.
pub(crate) struct Loaded {
    pub model: Model,
    pub warnings: Vec<String>,
    pub original: Original,
}

impl ModelOptions {
    /// Opens a file, or with none the built-in model, and applies the options.
    pub fn load(&self, path: Option<&Path>) -> Result<Loaded> {
        let bytes = path.map_or(Ok(BUILT_IN.to_vec()), read_file)?;
        let path = path.unwrap_or(Path::new(BUILT_IN_NAME));
        let (mut model, warnings) = Model::from_bytes(&bytes, path)?;
        let original = Original::read(bytes, model.clone());
        let notes = self.apply(&mut model).map_err(|error| error.in_file(path))?;
        let notes = notes.iter().map(|note| printable(&format!("{}: {note}", path.display())));
        Ok(Loaded { model, original, warnings: warnings.iter().map(ToString::to_string).chain(notes).collect() })
    }

    /// Returns what the user should know about the result.
    pub fn apply(&self, model: &mut Model) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        let mut creases = 0;
        for cage in &mut model.cages {
            if self.weld {
                *cage = cage.welded()?;
            } else if cage.has_loose_faces() {
                notes
                    .push("the faces do not share their vertices, so each is smoothed alone; --weld joins them".into());
            }
            if let Some(scheme) = self.scheme {
                cage.set_scheme(scheme);
            }
            let mut edges = self.crease_angle.map(|degrees| cage.edges_bent_beyond(degrees)).unwrap_or_default();
            if self.hard_edges {
                edges.extend(cage.hard_edges());
            }
            // An edge that the file has creased keeps its own sharpness, unless told otherwise.
            edges.retain(|&edge| cage.crease(edge).is_none());
            if self.sharpness.is_some() {
                edges.extend(cage.crease_edges());
            }
            for edge in edges {
                cage.set_edge(edge, Some(self.sharpness.map_or(INFINITELY_SHARP, |sharpness| sharpness as f32)));
            }
            notes.extend(cage.scheme_notes());
            creases += cage.creases().count();
        }
        if creases == 0 && (self.crease_angle.is_some() || self.hard_edges) {
            notes.push("no edge was found to crease".into());
        } else if creases == 0 && self.sharpness.is_some() {
            notes.push("there are no creases for --sharpness to set; --crease-angle or --hard-edges makes some".into());
        }
        match (self.curve, self.tension) {
            (None | Some(Smoothing::Cardinal { .. }), Some(tension)) => {
                model.splines.smooth_polylines(Smoothing::Cardinal { tension })?
            }
            (Some(smoothing), tension) => {
                notes.extend(tension.map(|_| "--tension applies only to --curve cardinal".into()));
                model.splines.smooth_polylines(smoothing)?;
            }
            (None, None) => {}
        }
        if (self.curve.is_some() || self.tension.is_some()) && model.splines.smoothing().is_none() {
            notes.push("there are no polylines to smooth".into());
        }
        notes.dedup();
        Ok(notes)
    }
}

impl DetailOptions {
    pub const DEFAULT_PIXELS: f64 = 0.5;

    /// What was asked for, or else the default for a view.
    pub fn detail(&self, view: View) -> Detail {
        let fixed = self.level.map(Detail::Level).or(self.tolerance.map(Detail::Tolerance));
        fixed.unwrap_or(Detail::Pixels(self.pixels.unwrap_or(Self::DEFAULT_PIXELS), view))
    }
}

impl CameraOptions {
    pub fn size(&self) -> [u32; 2] {
        self.size.unwrap_or([1280, 720])
    }

    pub fn camera(&self, model: &Model, size: [u32; 2]) -> Camera {
        let mut camera = Camera::framing(model, size);
        camera.up = self.up.unwrap_or(camera.up);
        [camera.azimuth, camera.elevation] = self.orbit.unwrap_or([camera.azimuth, camera.elevation]);
        camera.frame(model, size);
        camera.magnification = self.zoom.unwrap_or(1.0);
        camera
    }
}

impl LookOptions {
    pub fn style(&self, up: DVec3) -> Style {
        let shows = |overlay| self.show.as_ref().is_some_and(|shown| shown.contains(&overlay));
        Style {
            shading: self.shading.unwrap_or(Style::default().shading),
            cage: shows(Overlay::Cage),
            creases: shows(Overlay::Creases),
            markers: shows(Overlay::Markers),
            joins: shows(Overlay::Joins),
            steps: self.steps,
            wire: shows(Overlay::Wire),
            grid: shows(Overlay::Grid).then_some(up),
            ..Style::default()
        }
    }

    pub fn background(&self) -> [u8; 4] {
        self.background.unwrap_or(DEFAULT_BACKGROUND)
    }
}
