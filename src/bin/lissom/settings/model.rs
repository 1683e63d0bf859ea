//! Opens a model, and changes it as the options say.

use std::ops::ControlFlow;
use std::path::Path;

use clap::Args;
use lissom::{
    Cage, FileSystem, INFINITELY_SHARP, Result, Scene, SceneFile, Scheme, Shape, Smoothing, Warning, printable,
};

use super::examples::{self, BUILT_IN_NAME};
use super::{hard_edges, parse};

pub(crate) const LOOSE_FACES: &str =
    "the faces do not share their vertices, so each is smoothed alone; --weld joins them";

/// Each of a scene's cages may have something of its own to say.
const MOST_NOTES: usize = 8;

/// A scene with the options applied, and what the user should be told about it.
pub(crate) struct Opened {
    pub scene: Scene,
    /// None for the built-in model.
    pub file: Option<SceneFile>,
    pub warnings: Vec<String>,
    /// How to keep the hard edges that smoothing would round off.
    pub hint: Option<String>,
}

impl Opened {
    /// All that a command has to say.
    pub fn remarks(&self) -> Vec<&String> {
        self.warnings.iter().chain(&self.hint).collect()
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelOptions {
    /// The time code to pose an animated model at [default: its start]
    #[arg(long, value_name = "T", value_parser = parse::finite, allow_hyphen_values = true)]
    pub time: Option<f64>,
    /// The subdivision scheme, or none for the plain polygons [default: the file's own]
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
    /// Sew spline surfaces across gaps up to D wide, in model units [default: about 1/5000 of the radius]
    #[arg(long, value_name = "D", value_parser = parse::distance, allow_negative_numbers = true)]
    pub sew: Option<f64>,
}

impl ModelOptions {
    /// Opens a file, or with none the built-in model, and applies the options.
    pub fn open(&self, path: Option<&Path>) -> Result<Opened> {
        self.open_with_progress(&FileSystem::DISK, path, |_| ControlFlow::Continue(()))
    }

    /// `progress` is as for [`SceneFile::open_with_progress`].
    pub fn open_with_progress(
        &self,
        files: &FileSystem,
        path: Option<&Path>,
        progress: impl FnMut(f64) -> ControlFlow<()> + Send + 'static,
    ) -> Result<Opened> {
        let Some(path) = path else { return self.open_example(BUILT_IN_NAME) };
        let (file, scene, warnings) = files.open(path, progress)?;
        self.opened(path, Some(file), scene, &warnings)
    }

    /// Opens one of the models that lissom is built with.
    pub fn open_example(&self, name: &str) -> Result<Opened> {
        let (scene, warnings) = examples::read(name)?;
        self.opened(Path::new(name), None, scene, &warnings)
    }

    /// Whether any of them changes what would be saved.
    #[cfg(feature = "viewer")]
    pub fn changes_geometry(&self) -> bool {
        let numbers = [self.sharpness, self.crease_angle, self.sew];
        self.scheme.is_some() || self.hard_edges || self.weld || numbers.iter().any(Option::is_some)
    }

    fn opened(&self, path: &Path, file: Option<SceneFile>, mut scene: Scene, warnings: &[Warning]) -> Result<Opened> {
        let notes = self.apply(&mut scene).map_err(|error| error.in_file(path))?;
        let in_file = |note: &String| printable(&format!("{}: {note}", path.display()));
        let warnings = warnings.iter().map(ToString::to_string).chain(notes.iter().map(in_file)).collect();
        let has_chosen_creases = self.hard_edges || self.crease_angle.is_some();
        let hint = if has_chosen_creases { None } else { hard_edges::hint(&scene, path).as_ref().map(in_file) };
        Ok(Opened { scene, file, warnings, hint })
    }

    /// Returns what the user should know about the result.
    pub fn apply(&self, scene: &mut Scene) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        if let Some(time) = self.time {
            scene.set_time(time)?;
            if scene.time_range().is_none() {
                notes.push("nothing in it moves, so --time changes nothing".into());
            }
        }
        for cage in scene.cages_mut() {
            for note in self.apply_to_cage(cage)? {
                if notes.len() < MOST_NOTES && !notes.contains(&note) {
                    notes.push(note);
                }
            }
        }
        let has_creases = || scene.cages().any(|cage| cage.creases().next().is_some());
        if (self.crease_angle.is_some() || self.hard_edges) && !has_creases() {
            notes.push("no edge was found to crease".into());
        } else if self.sharpness.is_some() && !has_creases() {
            notes.push("there are no creases for --sharpness to set; --crease-angle or --hard-edges makes some".into());
        }
        notes.extend(self.smooth_polylines(scene)?);
        notes.extend(self.sew(scene)?);
        Ok(notes)
    }

    fn apply_to_cage(&self, cage: &mut Cage) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        if self.weld {
            *cage = cage.welded()?;
        }
        if let Some(scheme) = self.scheme {
            cage.set_scheme(scheme);
        }
        if !self.weld && cage.scheme() != Scheme::None && cage.has_loose_faces() {
            notes.push(LOOSE_FACES.into());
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
        Ok(notes)
    }

    fn sew(&self, scene: &mut Scene) -> Result<Option<String>> {
        let Some(tolerance) = self.sew else { return Ok(None) };
        let mut surfaces = 0;
        for splines in scene.shapes_mut().iter_mut().filter_map(Shape::splines_mut) {
            splines.set_sewing_tolerance(tolerance)?;
            surfaces += splines.surface_count();
        }
        Ok((surfaces == 0).then(|| "there are no spline surfaces to sew; --weld joins the faces of a mesh".into()))
    }

    fn smooth_polylines(&self, scene: &mut Scene) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        let smoothing = match (self.curve, self.tension) {
            (None, None) => return Ok(notes),
            (None | Some(Smoothing::Cardinal { .. }), Some(tension)) => Smoothing::Cardinal { tension },
            (Some(smoothing), tension) => {
                notes.extend(tension.map(|_| "--tension applies only to --curve cardinal".into()));
                smoothing
            }
        };
        for splines in scene.shapes_mut().iter_mut().filter_map(Shape::splines_mut) {
            splines.smooth_polylines(smoothing)?;
        }
        if scene.shapes().iter().filter_map(Shape::splines).all(|splines| splines.smoothing().is_none()) {
            notes.push("there are no polylines to smooth".into());
        }
        Ok(notes)
    }
}
