//! Cages and splines as OBJ statements, with every digit, so that they read back the same.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pools::Reference;
use super::tags::BORDER_MODES;
use super::text::{Text, numbers, push_numbers};
use crate::error::Result;
use crate::geometry::free_form::{Basis, ControlPoint, FreeForm, Loop, Segments, Smoothing, Spline};
use crate::geometry::{BorderMode, Cage, Halfedge};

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
fn state_lines(form: &FreeForm) -> Vec<String> {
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

/// The index of a corner's normal, if it has one.
fn normal_at(cage: &Cage, corner: Halfedge) -> Option<u32> {
    cage.data.corner_normals.get(corner.index()).copied().filter(|&normal| (normal as usize) < cage.normals().len())
}

/// For each face, the smoothing group that keeps its hard edges, with 0 for `s off`. None for a face whose normals do.
fn smoothing_groups(cage: &Cage) -> Vec<Option<u32>> {
    let topology = &cage.topology;
    let shading = |face| {
        let corner = topology.halfedges(face).find(|&corner| normal_at(cage, corner).is_none())?;
        Some(cage.shading_at(corner))
    };
    let shadings: Vec<Option<u32>> = topology.faces().map(shading).collect();
    let mut face_counts: FxHashMap<u32, usize> = FxHashMap::default();
    shadings.iter().flatten().for_each(|&shading| *face_counts.entry(shading).or_default() += 1);

    let mut groups = FxHashMap::default();
    let mut group_of = |shading: u32| {
        if face_counts[&shading] == 1 && face_counts.len() > 1 {
            return 0;
        }
        let next = groups.len() as u32 + 1;
        *groups.entry(shading).or_insert(next)
    };
    shadings.iter().map(|shading| shading.map(&mut group_of)).collect()
}

/// How many of each kind of statement a file has so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub vertices: u32,
    pub uvs: u32,
    pub normals: u32,
    pub faces: u32,
    pub trim_curves: usize,
}

pub(super) struct Writer<'a> {
    pub text: Text<'a>,
    counts: Counts,
    /// None until an `s` statement has been needed.
    smoothing_group: Option<u32>,
    /// The number of each one written here. It is held, so that no other can take its address.
    trim_curves: FxHashMap<*const Spline, (usize, Arc<Spline>)>,
}

impl<'a> Writer<'a> {
    pub fn new(text: Text<'a>, counts: Counts) -> Self {
        Self { text, counts, smoothing_group: None, trim_curves: FxHashMap::default() }
    }

    /// `node_group` is the group of faces that have none.
    pub fn cage(&mut self, cage: &Cage, node_group: Option<&'a str>) {
        let (data, topology, first, text) = (&cage.data, &cage.topology, self.counts, &mut self.text);
        let colours = cage.point_colours();
        for (vertex, point) in cage.points().iter().enumerate() {
            text.point(point.to_array(), colours.get(vertex).into_iter().flat_map(|colour| colour.to_array()));
        }
        data.uvs.iter().for_each(|uv| text.numbers("vt", uv.to_array()));
        cage.normals().iter().for_each(|normal| text.numbers("vn", normal.to_array()));

        let groups = smoothing_groups(cage);
        let states_groups = self.smoothing_group.is_some() || groups.iter().flatten().any(|&group| group != 1);
        let reference = |corner: Halfedge| {
            let uv = data.corner_uvs.get(corner.index()).filter(|&&uv| (uv as usize) < data.uvs.len());
            Reference {
                vertex: first.vertices + topology.vertex(corner).0,
                uv: uv.map(|uv| first.uvs + uv),
                normal: normal_at(cage, corner).map(|normal| first.normals + normal),
            }
        };
        for (face, group) in topology.faces().zip(groups) {
            text.enter(data.subsets[face.index()], node_group);
            if let Some(number) = group.filter(|_| states_groups && group != self.smoothing_group) {
                text.line(&if number == 0 { "s off".into() } else { format!("s {number}") });
                self.smoothing_group = group;
            }
            text.element("f", topology.halfedges(face).map(reference));
        }

        let in_file = |vertex: u32| first.vertices + vertex;
        text.extend(cage.creases().map(|(ends, sharpness)| crease_line(ends.map(in_file), sharpness)));
        text.extend(cage.corners().map(|(vertex, sharpness)| corner_line(in_file(vertex), sharpness)));
        text.extend(cage.holes().map(|face| hole_line(first.faces + face)));
        self.counts.vertices += cage.points().len() as u32;
        self.counts.uvs += data.uvs.len() as u32;
        self.counts.normals += cage.normals().len() as u32;
        self.counts.faces += topology.face_count() as u32;
    }

    fn control_point(&mut self, point: &ControlPoint) -> Reference {
        let position = point.position.to_array();
        if point.weight != 1.0 {
            self.text.point(position, [point.weight]);
        } else {
            self.text.point(position, point.colour.into_iter().flat_map(|colour| colour.to_array()));
        }
        let mut reference = Reference::vertex(self.counts.vertices);
        self.counts.vertices += 1;
        if let Some(uv) = point.uv {
            self.text.numbers("vt", uv.to_array());
            reference.uv = Some(self.counts.uvs);
            self.counts.uvs += 1;
        }
        reference
    }

    pub fn spline(&mut self, form: &FreeForm, node_group: Option<&'a str>) -> Result<()> {
        // OBJ cannot say how a line is smoothed, so a smoothed one is written as the B-spline that it is.
        if matches!(form.axes[0].basis, Basis::Polyline { smoothing, .. } if smoothing != Smoothing::Linear) {
            return self.spline(&form.smoothed()?, node_group);
        }
        self.text.enter(form.subset, node_group);
        let mut references: Vec<Reference> = form.points.iter().map(|point| self.control_point(point)).collect();
        if let Basis::Polyline { is_closed, .. } = form.axes[0].basis {
            references.extend_from_within(..usize::from(is_closed));
            self.text.element("l", references);
            return Ok(());
        }
        let mut loops = Vec::new();
        for region in &form.regions {
            loops.extend(region.outer.iter().map(|outer| self.loop_line("trim", outer)));
            loops.extend(region.holes.iter().map(|hole| self.loop_line("hole", hole)));
        }
        let keyword = if form.is_surface() { "surf" } else { "curv" };
        self.element(form, &numbers(keyword, form.axes.iter().flat_map(|axis| axis.range)), references, loops);
        Ok(())
    }

    fn element(&mut self, form: &FreeForm, opening: &str, references: Vec<Reference>, loops: Vec<String>) {
        self.text.extend(state_lines(form));
        self.text.element(opening, references);
        self.text.extend((0..form.axes.len()).map(|axis| parameter_line(form, axis)));
        self.text.extend(loops);
        self.text.line("end");
    }

    /// Writes any of a loop's curves that is new, and returns the statement that uses them.
    fn loop_line(&mut self, keyword: &str, curves: &Loop) -> String {
        let mut line = keyword.to_owned();
        for trim in curves {
            let number = self.trim_curve(&trim.curve);
            push_numbers(&mut line, [trim.from, trim.to, number as f64]);
        }
        line
    }

    /// The curve's number in the file, from 1.
    fn trim_curve(&mut self, curve: &Arc<Spline>) -> usize {
        if let Some((number, _)) = self.trim_curves.get(&Arc::as_ptr(curve)) {
            return *number;
        }
        let form = curve.form();
        form.points
            .iter()
            .for_each(|point| self.text.numbers("vp", [point.position.x, point.position.y, point.weight]));
        let opening = numbers("curv2", (1..=form.points.len()).rev().map(|back| -(back as f64)));
        self.element(form, &opening, Vec::new(), Vec::new());
        self.counts.trim_curves += 1;
        self.trim_curves.insert(Arc::as_ptr(curve), (self.counts.trim_curves, Arc::clone(curve)));
        self.counts.trim_curves
    }
}
