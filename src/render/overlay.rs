//! Lists the lines and dots that are drawn over the surface.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};

use super::Style;
use crate::geometry::free_form::FreeForm;
use crate::geometry::{Cage, EdgeKind, INFINITELY_SHARP, Normalisation, Vertex, VertexKind};
use crate::scene::Model;

/// One end of a line, in unit space.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
struct End {
    position: Vec3,
    /// Leads to roughly where the surface is.
    to_surface: Vec3,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(super) struct Line {
    ends: [End; 2],
    pen: Pen,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Pen {
    /// sRGB and alpha.
    pub colour: [u8; 4],
    /// In points.
    pub width: f32,
}

impl Pen {
    fn for_dots(self) -> Self {
        Self { colour: self.colour.map(|channel| channel.saturating_add(50)), width: 4.5 }
    }
}

pub(crate) const CAGE: Pen = Pen { colour: [72, 160, 255, 215], width: 1.2 };
const STEPS: Pen = Pen { colour: [40, 215, 130, 235], width: 1.3 };
pub(crate) const MARKER_COLOURS: [(&str, [u8; 4]); 3] =
    [("extraordinary", [240, 90, 240, 255]), ("border", [70, 225, 110, 255]), ("non-manifold", [255, 70, 60, 255])];
pub(crate) const JOIN_COLOURS: [(&str, [u8; 4]); 4] =
    [("C0", [255, 70, 60, 255]), ("G1", [250, 210, 50, 255]), ("C1", [60, 210, 100, 255]), ("C2", [70, 150, 255, 255])];
/// Past this many, dots hide the surface.
const MAX_DOTS: usize = 1000;

/// From yellow at 0, through orange, to red when infinitely sharp. Most of the change is in the low values.
pub(crate) fn sharpness_colour(sharpness: f32) -> [u8; 4] {
    let share = (sharpness / INFINITELY_SHARP).sqrt();
    Vec3::new(255.0, 235.0, 40.0).lerp(Vec3::new(255.0, 30.0, 30.0), share).extend(255.0).to_array().map(|x| x as u8)
}

/// The most steps that the step view takes of a model, which keeps its lines quick to make and to draw.
pub(crate) fn most_steps(model: &Model) -> u8 {
    let edges: usize = model.cages.iter().map(|cage| 2 * cage.topology.halfedge_count()).sum();
    let points: usize = model.splines.all().iter().map(|spline| spline.form().points.len()).sum();
    (1..=6).take_while(|steps| (edges << (2 * steps - 2)) + (points << steps) <= 400_000).count() as u8
}

/// Lines in the making.
pub(super) struct Sketch {
    normalisation: Normalisation,
    pub lines: Vec<Line>,
}

impl Sketch {
    fn new(normalisation: Normalisation) -> Self {
        Self { normalisation, lines: Vec::new() }
    }

    /// The overlays that `style` asks for.
    pub fn of(model: &Model, normalisation: Normalisation, style: &Style) -> Self {
        let mut sketch = Self::new(normalisation);
        if style.cage {
            model.cages.iter().for_each(|cage| sketch.cage(cage, CAGE));
            let has_dots =
                model.splines.all().iter().map(|spline| spline.form().points.len()).sum::<usize>() <= MAX_DOTS;
            model.splines.all().iter().for_each(|spline| sketch.net(spline.form(), has_dots));
        }
        if let Some(steps) = style.steps {
            sketch.steps(model, steps.min(most_steps(model)));
        }
        if style.creases {
            model.cages.iter().filter(|cage| cage.scheme().has_creases()).for_each(|cage| sketch.creases(cage));
        }
        if style.markers {
            model.cages.iter().for_each(|cage| sketch.markers(cage));
        }
        for join in if style.joins { model.splines.joins() } else { Vec::new() } {
            let ends: Vec<End> = (0..=24).map(|i| sketch.point(join.curve.point(f64::from(i) / 24.0, 0.0))).collect();
            ends.windows(2).for_each(|pair| {
                sketch.line([pair[0], pair[1]], Pen { colour: JOIN_COLOURS[join.continuity as usize].1, width: 3.0 })
            });
        }
        sketch
    }

    fn line(&mut self, ends: [End; 2], pen: Pen) {
        self.lines.push(Line { ends, pen });
    }

    fn dot(&mut self, at: End, pen: Pen) {
        self.line([at; 2], pen);
    }

    fn cage_vertex(&self, cage: &Cage, vertex: Vertex) -> End {
        let to_surface = (cage.cover_over(vertex) / self.normalisation.radius).as_vec3();
        End { position: self.normalisation.unit_from_model(cage.point(vertex)), to_surface }
    }

    fn point(&self, point: DVec3) -> End {
        End { position: self.normalisation.unit_from_model(point), to_surface: Vec3::ZERO }
    }

    /// A control point, with the surface taken to lie towards the middle of its neighbours.
    fn net_point(&self, form: &FreeForm, index: usize) -> End {
        let to_surface = (form.cover_over(index) / self.normalisation.radius).as_vec3();
        End { to_surface, ..self.point(form.points[index].position) }
    }

    fn net(&mut self, form: &FreeForm, has_dots: bool) {
        let ends: Vec<End> = (0..form.points.len()).map(|index| self.net_point(form, index)).collect();
        form.net_edges().for_each(|edge| self.line(edge.map(|index| ends[index]), CAGE));
        // A curve may pass over its own points, which must still show.
        let pen = if form.is_surface() { CAGE.for_dots() } else { Pen { width: 7.5, ..CAGE.for_dots() } };
        ends.into_iter().filter(|_| has_dots).for_each(|end| self.dot(end, pen));
    }

    fn cage(&mut self, cage: &Cage, pen: Pen) {
        let topology = &cage.topology;
        let ends: Vec<End> =
            (0..topology.vertex_count() as u32).map(|vertex| self.cage_vertex(cage, Vertex(vertex))).collect();
        for edge in topology.edges() {
            self.line(topology.ends(edge).map(|vertex| ends[vertex.index()]), pen);
        }
        if topology.vertex_count() <= MAX_DOTS {
            topology.vertices().for_each(|vertex| self.dot(ends[vertex.index()], pen.for_dots()));
        }
    }

    fn steps(&mut self, model: &Model, steps: u8) {
        // A cage that cannot be stepped cannot be tessellated either, and that error is the one to show.
        model.cages.iter().filter_map(|cage| cage.stepped(steps).ok()).for_each(|cage| self.cage(&cage, STEPS));
        for points in model.splines.all().iter().filter_map(|spline| spline.form().stepped(steps)) {
            let ends: Vec<End> = points.into_iter().map(|point| self.point(point)).collect();
            ends.windows(2).for_each(|pair| self.line([pair[0], pair[1]], STEPS));
            ends.iter().filter(|_| ends.len() <= MAX_DOTS / 10).for_each(|&end| self.dot(end, STEPS.for_dots()));
        }
    }

    fn markers(&mut self, cage: &Cage) {
        let (topology, [extraordinary, border, non_manifold]) =
            (&cage.topology, MARKER_COLOURS.map(|(_, colour)| colour));
        for edge in topology.edges().filter(|&edge| topology.edge_kind(edge) != EdgeKind::Interior) {
            let colour = if topology.edge_kind(edge) == EdgeKind::Boundary { border } else { non_manifold };
            self.line(topology.ends(edge).map(|vertex| self.cage_vertex(cage, vertex)), Pen { colour, width: 3.0 });
        }
        for vertex in topology.vertices() {
            let is_manifold = matches!(topology.vertex_kind(vertex), VertexKind::Interior | VertexKind::Boundary);
            if !is_manifold || cage.is_extraordinary(vertex) {
                self.dot(
                    self.cage_vertex(cage, vertex),
                    Pen { colour: if is_manifold { extraordinary } else { non_manifold }, width: 8.0 },
                );
            }
        }
    }

    fn creases(&mut self, cage: &Cage) {
        for (ends, sharpness) in cage.creases() {
            let ends = ends.map(|vertex| self.cage_vertex(cage, Vertex(vertex)));
            self.line(ends, Pen { colour: sharpness_colour(sharpness), width: 1.7 });
        }
        for (vertex, sharpness) in cage.corners() {
            self.dot(self.cage_vertex(cage, Vertex(vertex)), Pen { colour: sharpness_colour(sharpness), width: 8.0 });
        }
    }
}
