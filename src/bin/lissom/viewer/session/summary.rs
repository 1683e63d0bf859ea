//! What the panel says of a scene. Counting takes time, so it is done once for each revision and not for each frame.

use lissom::{BorderMode, Scene, Scheme, Smoothing};

use crate::viewer::edit::SplineIndex;

/// Each shape counts once, however many instances it has.
#[derive(Default)]
pub(in crate::viewer) struct Summary {
    /// Those of the first cage, if there is one.
    pub scheme: Option<Scheme>,
    pub border_mode: Option<BorderMode>,
    /// That of the first polyline, if there is one.
    pub smoothing: Option<Smoothing>,
    pub faces: usize,
    /// How many of those belong to plain meshes.
    plain_faces: usize,
    pub surfaces: usize,
    /// Every curve and surface, ascending.
    pub splines: Vec<SplineIndex>,
    /// For each shape, how many instances it has.
    pub instances: Vec<usize>,
    /// How many shapes have any.
    pub shapes: usize,
    /// The most steps of subdivision that can be shown.
    pub most_steps: u8,
}

impl Summary {
    pub fn of(scene: &Scene) -> Self {
        let mut instances = vec![0; scene.shapes().len()];
        scene.instances().iter().for_each(|instance| instances[instance.shape] += 1);
        let mut summary = Self { most_steps: lissom::Style::most_steps(scene), ..Self::default() };
        for (index, shape) in scene.shapes().iter().enumerate().filter(|&(index, _)| instances[index] > 0) {
            summary.shapes += 1;
            if let Some(cage) = shape.cage() {
                summary.scheme.get_or_insert(cage.scheme());
                summary.border_mode.get_or_insert(cage.border_mode());
                summary.faces += cage.face_count();
                summary.plain_faces += if cage.scheme() == Scheme::None { cage.face_count() } else { 0 };
            }
            if let Some(splines) = shape.splines() {
                summary.smoothing = summary.smoothing.or_else(|| splines.smoothing());
                summary.surfaces += splines.surface_count();
                summary.splines.extend((0..splines.len()).map(|spline| (index, spline)));
            }
        }
        Self { instances, ..summary }
    }

    pub fn has_cages(&self) -> bool {
        self.scheme.is_some()
    }

    /// Whether there are only plain meshes, so that neither detail nor sharpness changes anything.
    pub fn is_plain(&self) -> bool {
        self.has_cages() && self.plain_faces == self.faces && self.splines.is_empty()
    }

    /// Whether anything becomes triangles.
    pub fn has_area(&self) -> bool {
        self.has_cages() || self.surfaces > 0
    }

    pub fn curves(&self) -> usize {
        self.splines.len() - self.surfaces
    }
}
