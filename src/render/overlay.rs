//! Lists the lines and dots that are drawn over the surface.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3, Vec3};

use super::Style;
use super::comb::combs;
use super::ink::{EDGE_COLOUR, EDGE_WIDTH};
use crate::geometry::free_form::FreeForm;
use crate::geometry::{Cage, EdgeKind, INFINITELY_SHARP, Normalisation, Scheme, Splines, Vertex, VertexKind};
use crate::scene::{Scene, Shape};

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
struct Pen {
    /// sRGB and alpha.
    colour: [u8; 4],
    /// In points.
    width: f32,
}

impl Pen {
    fn for_dots(self) -> Self {
        Self { colour: self.colour.map(|channel| channel.saturating_add(50)), width: 4.5 }
    }
}

const CAGE: Pen = Pen { colour: Style::CAGE_COLOUR, width: 1.2 };
const PLAIN_EDGES: Pen = Pen { colour: EDGE_COLOUR, width: EDGE_WIDTH };
const STEPS: Pen = Pen { colour: [40, 215, 130, 235], width: 1.3 };
const TEETH: Pen = Pen { colour: [205, 120, 235, 150], width: 1.0 };
const TIPS: Pen = Pen { colour: [225, 150, 250, 255], width: 1.3 };
/// Past this many, dots hide the surface.
const MAX_DOTS: usize = 1000;
/// Past this many corners, a plain mesh's edges would hide it and take several times its memory. The wire shows them.
const MAX_PLAIN_CORNERS: usize = 1 << 21;
/// The most lines and dots for all the instances that are not their shape's first, so that the cost of overlays does
/// not grow with edges times instances.
const MAX_REPEATED_LINES: usize = 50_000;

/// Lines in the making.
pub(super) struct Sketch {
    normalisation: Normalisation,
    pub lines: Vec<Line>,
}

impl Sketch {
    fn new(normalisation: Normalisation) -> Self {
        Self { normalisation, lines: Vec::new() }
    }

    /// As much of a style as a sketch depends on.
    pub fn relevant(style: &Style) -> Style {
        let Style { cage, creases, edges, markers, steps, comb, .. } = *style;
        Style { cage, creases, edges, markers, steps, comb, ..Style::default() }
    }

    /// The overlays that `style` asks for, in the world's unit space. Each shape is sketched once, and its lines are
    /// copied to its first instance, and to the others as far as [`MAX_REPEATED_LINES`] allows.
    pub fn of_scene(scene: &Scene, normalisation: Normalisation, style: &Style) -> Self {
        let mut sketch = Self::new(normalisation);
        let has_plain_edges = style.edges && scene.cages().any(|cage| cage.scheme() == Scheme::None);
        let has_corners = style.creases && scene.cages().any(|cage| cage.corners().next().is_some());
        if !(style.cage || has_corners || has_plain_edges || style.markers || style.steps.is_some() || style.comb > 0.0)
        {
            return sketch;
        }
        let style = Style { steps: style.steps.map(|steps| steps.min(Style::most_steps(scene))), ..*style };
        let mut of_shapes: Vec<Option<Self>> = scene.shapes().iter().map(|_| None).collect();
        let mut spare_lines = MAX_REPEATED_LINES;
        for instance in scene.instances() {
            let own = match &mut of_shapes[instance.shape] {
                Some(own) if own.lines.len() > spare_lines => continue,
                Some(own) => {
                    spare_lines -= own.lines.len();
                    own
                }
                first => first.insert(Self::of_shape(&scene.shapes()[instance.shape], &style)),
            };
            sketch.place(own, instance.world_from_shape);
        }
        sketch
    }

    /// In the shape's own unit space.
    fn of_shape(shape: &Shape, style: &Style) -> Self {
        let mut sketch = Self::new(Normalisation::around(shape.bounds()));
        match shape {
            Shape::Cage(cage) => sketch.cage_overlays(cage, style),
            Shape::Splines(splines) => sketch.spline_overlays(splines, style),
        }
        sketch
    }

    fn place(&mut self, own: &Self, world_from_shape: DAffine3) {
        let (from, to) = (own.normalisation, self.normalisation);
        let scale = from.radius / to.radius;
        let placed = |end: End| End {
            position: to.unit_from_model(world_from_shape.transform_point3(from.model_from_unit(end.position))),
            to_surface: (world_from_shape.transform_vector3(end.to_surface.as_dvec3()) * scale).as_vec3(),
        };
        self.lines.extend(own.lines.iter().map(|line| Line { ends: line.ends.map(placed), pen: line.pen }));
    }

    fn cage_overlays(&mut self, cage: &Cage, style: &Style) {
        let is_plain = cage.scheme() == Scheme::None;
        let is_too_dense = is_plain && cage.topology.halfedge_count() > MAX_PLAIN_CORNERS;
        // A plain mesh has no patches to trace, and is its own surface.
        if style.edges && is_plain && !is_too_dense {
            for edge in cage.topology.edges() {
                self.line(cage.topology.ends(edge).map(|vertex| self.point(cage.point(vertex))), PLAIN_EDGES);
            }
        }
        if style.cage && !is_too_dense {
            self.cage(cage, CAGE);
        }
        // A cage that cannot be stepped cannot be tessellated either, and that error is the one to show.
        if let Some(Ok(stepped)) = style.steps.map(|steps| cage.stepped(steps)) {
            self.cage(&stepped, STEPS);
        }
        if style.creases && cage.scheme().has_creases() {
            if style.cage {
                self.creases(cage);
            }
            // Only an infinitely sharp corner is on the surface too.
            self.corners(cage, if style.cage { 0.0 } else { INFINITELY_SHARP });
        }
        if style.markers {
            self.markers(cage);
        }
    }

    fn spline_overlays(&mut self, splines: &Splines, style: &Style) {
        let forms = || splines.all().iter().map(|spline| spline.form());
        if style.cage {
            let has_dots = forms().map(|form| form.points.len()).sum::<usize>() <= MAX_DOTS;
            forms().for_each(|form| self.net(form, has_dots));
        }
        if style.comb > 0.0 {
            for teeth in combs(splines, self.normalisation.radius, style.comb.into()) {
                teeth.iter().for_each(|tooth| self.line(tooth.map(|end| self.point(end)), TEETH));
                self.polyline(teeth.iter().map(|[_, tip]| *tip), TIPS);
            }
        }
        if let Some(steps) = style.steps {
            for points in forms().filter_map(|form| form.stepped(steps)) {
                let ends = self.polyline(points, STEPS);
                if ends.len() <= MAX_DOTS / 10 {
                    ends.into_iter().for_each(|end| self.dot(end, STEPS.for_dots()));
                }
            }
        }
    }

    /// Returns the points as it has placed them.
    fn polyline(&mut self, points: impl IntoIterator<Item = DVec3>, pen: Pen) -> Vec<End> {
        let ends: Vec<End> = points.into_iter().map(|point| self.point(point)).collect();
        ends.windows(2).for_each(|pair| self.line([pair[0], pair[1]], pen));
        ends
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

    fn markers(&mut self, cage: &Cage) {
        let (topology, [extraordinary, border, non_manifold]) =
            (&cage.topology, Style::MARKER_COLOURS.map(|(_, colour)| colour));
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
            self.line(ends, Pen { colour: Style::crease_colour(sharpness), width: 1.7 });
        }
    }

    fn corners(&mut self, cage: &Cage, least_sharpness: f32) {
        for (vertex, sharpness) in cage.corners().filter(|&(_, sharpness)| sharpness >= least_sharpness) {
            self.dot(
                self.cage_vertex(cage, Vertex(vertex)),
                Pen { colour: Style::crease_colour(sharpness), width: 8.0 },
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DMat4;

    use super::*;
    use crate::tests::cages;

    #[test]
    fn instances_get_their_shapes_lines_in_the_world_up_to_a_cap() {
        let mut scene = Scene::default();
        let shapes = [scene.add_shape(cages::cube()), scene.add_shape(cages::pyramid(4))];
        for index in 0..=10_000 {
            let node = scene.add_node("", None, Some(shapes[index / 10_000])).unwrap();
            scene.set_transform(node, DMat4::from_translation(DVec3::Y * index as f64).to_cols_array_2d()).unwrap();
        }
        let lines = Sketch::of_scene(&scene, Normalisation::IDENTITY, &Style { cage: true, ..Style::default() }).lines;
        let (of_cube, of_pyramid) = (12 + 8, 8 + 5);
        assert_eq!(lines.len(), of_cube + MAX_REPEATED_LINES + of_pyramid);
        assert!(lines[3 * of_cube].ends[0].position.distance(lines[0].ends[0].position + 3.0 * Vec3::Y) < 1e-6);
        assert!(lines[lines.len() - 1].ends[0].position.distance(Vec3::new(0.0, 10_000.0, 1.0)) < 1e-3);
    }
}
