//! Writes control geometry as OBJ, with every digit, so that it reads back as the same model.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};

use super::tags::BORDER_MODES;
use crate::Result;
use crate::error::{bail, printable};
use crate::geometry::free_form::{Basis, ControlPoint, FreeForm, Loop, Segments, Smoothing, Spline};
use crate::geometry::{AXIS_NAMES, BorderMode, Cage, Face};
use crate::io::push_real;
use crate::scene::{Model, Subset};

/// A keyword and numbers, with no line end.
pub(in crate::io) fn numbers<T: zmij::Float>(keyword: &str, values: impl IntoIterator<Item = T>) -> String {
    let mut line = keyword.to_owned();
    for value in values {
        line.push(' ');
        push_real(&mut line, value);
    }
    line
}

pub(super) fn vertex_line(point: &ControlPoint) -> String {
    let line = numbers("v", point.position.to_array());
    match point.colour {
        _ if point.weight != 1.0 => numbers(&line, [point.weight]),
        Some(colour) => numbers(&line, colour.to_array()),
        None => line,
    }
}

pub(super) fn crease_line([from, to]: [u32; 2], sharpness: f32) -> String {
    numbers(&format!("t crease 2/1/0 {from} {to}"), [sharpness])
}

pub(super) fn corner_line(vertex: u32, sharpness: f32) -> String {
    numbers(&format!("t corner 1/1/0 {vertex}"), [sharpness])
}

pub(super) fn hole_line(face: u32) -> String {
    format!("t hole 1/0/0 {face}")
}

/// None for the default.
pub(super) fn border_line(mode: BorderMode) -> Option<String> {
    let number = BORDER_MODES.iter().position(|&known| known == mode).filter(|_| mode != BorderMode::default())?;
    Some(format!("t interpolateboundary 1/0/0 {number}"))
}

/// None for the default.
pub(super) fn scheme_line(cage: &Cage) -> Option<String> {
    (cage.scheme() != cage.default_scheme()).then(|| format!("t scheme 0/0/1 {}", cage.scheme().name()))
}

/// The `cstype`, `deg`, `step` and `bmat` statements that an element needs.
pub(super) fn state_lines(form: &FreeForm) -> Vec<String> {
    let kind = match &form.axes[0].basis {
        Basis::Segmented { segments: Segments::Bezier, .. } => "bezier",
        Basis::Segmented { segments: Segments::Cardinal, .. } => "cardinal",
        Basis::Segmented { segments: Segments::Taylor, .. } => "taylor",
        Basis::Segmented { segments: Segments::Matrix { .. }, .. } => "bmatrix",
        Basis::BSpline(_) | Basis::Polyline { .. } => "bspline",
    };
    let mut lines = vec![
        format!("cstype {}{kind}", if form.is_rational { "rat " } else { "" }),
        numbers("deg", form.axes.iter().map(|axis| axis.basis.degree() as f64)),
    ];
    let mut steps = Vec::new();
    for (axis, keyword) in form.axes.iter().zip(["bmat u", "bmat v"]) {
        if let Basis::Segmented { segments: Segments::Matrix { step, matrix }, .. } = &axis.basis {
            lines.push(numbers(keyword, matrix.iter().copied()));
            steps.push(*step as f64);
        }
    }
    lines.extend((!steps.is_empty()).then(|| numbers("step", steps)));
    lines
}

pub(super) fn parameter_line(form: &FreeForm, axis: usize) -> String {
    let values = match &form.axes[axis].basis {
        Basis::BSpline(knots) => knots.values().to_vec(),
        other => other.breaks(),
    };
    numbers(["parm u", "parm v"][axis], values)
}

/// `curv` or `surf`, with its range and `references` to its points.
pub(super) fn element_line(form: &FreeForm, references: &[String]) -> String {
    let range = numbers(if form.is_surface() { "surf" } else { "curv" }, form.axes.iter().flat_map(|axis| axis.range));
    format!("{range} {}", references.join(" "))
}

/// A name that cannot end its line, start a comment or join the next line.
pub(in crate::io) fn plain_name(name: &str) -> String {
    let name = printable(name)
        .split_whitespace()
        .map(|word| if matches!(word, "#" | "\\") { "_" } else { word })
        .collect::<Vec<_>>()
        .join(" ");
    name.strip_suffix('\\').map_or_else(|| name.clone(), |start| format!("{start}_"))
}

/// The statements that change from one group and material to another.
pub(crate) fn subset_lines(model: &Model, from: &Subset, to: &Subset) -> Vec<String> {
    let group = (from.group != to.group).then(|| format!("g {}", plain_name(to.group.as_deref().unwrap_or("default"))));
    let name = || to.material.map_or("(null)".into(), |material| plain_name(&model.looks.materials[material].name));
    group.into_iter().chain((from.material != to.material).then(|| format!("usemtl {}", name()))).collect()
}

pub(in crate::io) fn write(model: &Model) -> Result<String> {
    let mut writer = Writer { subset: Some(Subset::default()), ..Writer::continuing(model, Counts::default()) };
    if let [first, rest @ ..] = &model.cages[..] {
        let options = |cage: &Cage| (cage.scheme(), cage.border_mode(), cage.smooth_triangles);
        if rest.iter().any(|cage| options(cage) != options(first)) {
            bail!("the cages differ in scheme or border mode, and an OBJ file has only one of each");
        }
        model.cages.iter().for_each(|cage| writer.cage(cage));
        writer.lines.extend(border_line(first.border_mode()));
        writer.lines.extend(first.smooth_triangles.then(|| "t smoothtriangles 0/0/1 smooth".into()));
        // The default depends on all the faces together.
        let stated = rest.iter().chain([first]).find_map(scheme_line);
        writer.lines.extend(stated);
    }
    model.splines.all().iter().try_for_each(|spline| writer.spline(spline.form()))?;
    let up = DVec3::AXES.into_iter().position(|axis| axis != DVec3::Y && model.up == Some(axis));
    writer.lines.extend(up.map(|axis| format!("t upaxis 0/0/1 {}", AXIS_NAMES[axis])));
    Ok(writer.lines.join("\n") + "\n")
}

/// How many of each kind of statement a file has so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub vertices: u32,
    pub uvs: u32,
    pub trim_curves: usize,
}

pub(super) struct Writer<'a> {
    model: &'a Model,
    pub lines: Vec<String>,
    /// None if the group and material in force are not known.
    subset: Option<Subset>,
    counts: Counts,
    faces: u32,
    /// Those written here, which follow the ones counted at the start.
    trim_curves: Vec<Arc<Spline>>,
}

impl<'a> Writer<'a> {
    pub fn continuing(model: &'a Model, counts: Counts) -> Self {
        Self { model, lines: Vec::new(), subset: None, counts, faces: 0, trim_curves: Vec::new() }
    }

    fn enter(&mut self, subset: u32) {
        let subset = self.model.looks.subsets.get(subset as usize).cloned().unwrap_or_default();
        // Where it is not known, it is taken to differ in whatever any part of the model has.
        let has_groups = self.model.looks.subsets.iter().any(|subset| subset.group.is_some());
        let unknown = Subset {
            group: has_groups.then(String::new),
            material: self.model.looks.materials.first().map(|_| usize::MAX),
        };
        self.lines.extend(subset_lines(self.model, self.subset.as_ref().unwrap_or(&unknown), &subset));
        self.subset = Some(subset);
    }

    fn cage(&mut self, cage: &Cage) {
        let (data, topology, first) = (&cage.data, &cage.topology, self.counts.vertices);
        let colour = |vertex: usize| -> Option<Vec3> { data.colours.get(vertex).copied() };
        let points = cage.points().iter().enumerate();
        self.lines.extend(
            points.map(|(vertex, &point)| {
                vertex_line(&ControlPoint { colour: colour(vertex), ..ControlPoint::at(point) })
            }),
        );
        self.lines.extend(data.uvs.iter().map(|uv| numbers("vt", uv.to_array())));
        for face in topology.faces() {
            self.enter(data.subsets[face.index()]);
            self.lines.push(self.face_line(cage, face));
        }
        self.lines.extend(cage.creases().map(|(ends, sharpness)| crease_line(ends.map(|end| first + end), sharpness)));
        self.lines.extend(cage.corners().map(|(vertex, sharpness)| corner_line(first + vertex, sharpness)));
        self.lines.extend(cage.holes().map(|face| hole_line(self.faces + face)));
        self.counts.vertices += cage.points().len() as u32;
        self.counts.uvs += data.uvs.len() as u32;
        self.faces += topology.face_count() as u32;
    }

    fn face_line(&self, cage: &Cage, face: Face) -> String {
        let references = cage.topology.halfedges(face).map(|corner| {
            let vertex = self.counts.vertices + cage.topology.vertex(corner).0 + 1;
            match cage.data.corner_uvs.get(corner.index()).filter(|&&uv| (uv as usize) < cage.data.uvs.len()) {
                Some(uv) => format!(" {vertex}/{}", self.counts.uvs + uv + 1),
                None => format!(" {vertex}"),
            }
        });
        format!("f{}", references.collect::<String>())
    }

    fn reference(&mut self, point: &ControlPoint) -> String {
        self.lines.push(vertex_line(point));
        self.counts.vertices += 1;
        let Some(uv): Option<DVec2> = point.uv else { return self.counts.vertices.to_string() };
        self.lines.push(numbers("vt", uv.to_array()));
        self.counts.uvs += 1;
        format!("{}/{}", self.counts.vertices, self.counts.uvs)
    }

    pub fn spline(&mut self, form: &FreeForm) -> Result<()> {
        // OBJ cannot say how a line is smoothed, so a smoothed one is written as the B-spline that it is.
        if matches!(form.axes[0].basis, Basis::Polyline { smoothing, .. } if smoothing != Smoothing::Linear) {
            return self.spline(&form.smoothed()?);
        }
        self.enter(form.subset);
        let mut references: Vec<String> = form.points.iter().map(|point| self.reference(point)).collect();
        if let Basis::Polyline { is_closed, .. } = form.axes[0].basis {
            references.extend_from_within(..usize::from(is_closed));
            self.lines.push(format!("l {}", references.join(" ")));
            return Ok(());
        }
        let mut loops = Vec::new();
        for region in &form.regions {
            loops.extend(region.outer.iter().map(|outer| self.loop_line("trim", outer)));
            loops.extend(region.holes.iter().map(|hole| self.loop_line("hole", hole)));
        }
        self.element(form, element_line(form, &references), loops);
        Ok(())
    }

    fn element(&mut self, form: &FreeForm, opening: String, loops: Vec<String>) {
        let parameters = (0..form.axes.len()).map(|axis| parameter_line(form, axis));
        self.lines.extend(
            state_lines(form).into_iter().chain([opening]).chain(parameters).chain(loops).chain(["end".into()]),
        );
    }

    /// Writes any of a loop's curves that is new, and returns the statement that uses them.
    fn loop_line(&mut self, keyword: &str, curves: &Loop) -> String {
        let mut line = keyword.to_owned();
        for stretch in curves {
            let known = self.trim_curves.iter().position(|known| Arc::ptr_eq(known, &stretch.curve));
            let index = known.unwrap_or_else(|| {
                let form = stretch.curve.form();
                self.lines.extend(
                    form.points.iter().map(|point| numbers("vp", [point.position.x, point.position.y, point.weight])),
                );
                self.element(
                    form,
                    numbers("curv2", (1..=form.points.len()).rev().map(|back| -(back as f64))),
                    Vec::new(),
                );
                self.trim_curves.push(Arc::clone(&stretch.curve));
                self.trim_curves.len() - 1
            });
            line = numbers(&line, [stretch.from, stretch.to, (self.counts.trim_curves + index + 1) as f64]);
        }
        line
    }
}
