//! Opens a model, and changes it as the options say.

use std::path::Path;

use clap::Args;
use lissom::{INFINITELY_SHARP, Model, Result, Scheme};

use super::parse;
use crate::error::printable;
use crate::geometry::free_form::Smoothing;
use crate::io::{Original, read_file};

pub(crate) const BUILT_IN_NAME: &str = "spinner.obj";
pub(crate) const BUILT_IN: &[u8] = include_bytes!("../../../../models/spinner.obj");

/// A model, and what the user should be told about it.
pub(crate) struct Loaded {
    pub model: Model,
    pub warnings: Vec<String>,
    pub original: Original,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelOptions {
    /// The subdivision scheme [default: the file's own]
    #[arg(long, value_name = "S", value_parser = parse::one_of(Scheme::ALL, Scheme::name))]
    pub scheme: Option<Scheme>,
    /// How OBJ polylines are smoothed [default: linear]
    #[arg(long, value_name = "C", value_parser = parse::one_of(Smoothing::ALL, Smoothing::name))]
    pub curve: Option<Smoothing>,
    /// The tension of --curve cardinal: 0 is Catmull-Rom, and 1 is the polyline
    #[arg(long, value_name = "T", value_parser = parse::between(-1.0, 1.0), allow_negative_numbers = true)]
    pub tension: Option<f64>,
    /// Set every crease to X, from 0 to 10; 10 is infinitely sharp
    #[arg(long, value_name = "X", value_parser = parse::between(0.0, 10.0), allow_negative_numbers = true)]
    pub sharpness: Option<f64>,
    /// Crease the edges that bend by more than DEG
    #[arg(long, value_name = "DEG", value_parser = parse::between(0.0, 180.0), allow_negative_numbers = true)]
    pub crease_angle: Option<f64>,
    /// Crease the edges where the file's normals or smoothing groups part
    #[arg(long)]
    pub hard_edges: bool,
    /// First merge vertices that lie at one position
    #[arg(long)]
    pub weld: bool,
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
            edges.retain(|&[from, to]| cage.crease_between(from, to).is_none());
            if self.sharpness.is_some() {
                edges.extend(cage.creases().map(|(ends, _)| ends));
            }
            for [from, to] in edges {
                cage.set_crease(from, to, self.sharpness.map_or(INFINITELY_SHARP, |sharpness| sharpness as f32))?;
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
