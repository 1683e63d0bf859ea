//! OBJ's free-form curves and surfaces.
//!
//! `cstype`, `deg`, `bmat` and `step` stay in force until changed. `curv`, `curv2` and `surf` open an element, which
//! `end` or the next element closes. Elements are built once the whole file is read, since they may look ahead.

use std::sync::Arc;

use glam::DVec3;

use super::blender::mended_knots;
use super::pools::{Pools, Reference, from_zero};
use crate::error::{Warnings, bail};
use crate::geometry::free_form::{Axis, Basis, ControlPoint, FreeForm, Loop, Region, Segments, Spline, TrimCurve};
use crate::geometry::spline::{Knots, check_degree};
use crate::io::numbers::{integer, quoted, real, reals};
use crate::io::statements::{Statement, Words};
use crate::{Error, Result};

pub(super) const KEYWORDS: [&str; 12] =
    ["cstype", "deg", "bmat", "step", "vp", "curv", "curv2", "surf", "parm", "trim", "hole", "end"];
/// What only advises a tessellator.
pub(super) const HINTS: [&str; 5] = ["ctech", "stech", "con", "scrv", "sp"];

#[derive(Clone, Default)]
struct State {
    kind: String,
    is_rational: bool,
    degrees: Vec<usize>,
    steps: Vec<usize>,
    matrices: [Arc<Vec<f64>>; 2],
}

struct RawLoop {
    line: usize,
    is_hole: bool,
    /// From, to, and a `curv2` counted from 0.
    curves: Vec<(f64, f64, u32)>,
}

struct Element {
    line: usize,
    is_trim_curve: bool,
    state: State,
    subset: u32,
    ranges: Vec<[f64; 2]>,
    points: Vec<Reference>,
    /// For u and v, the line and the values.
    parameters: [Option<(usize, Vec<f64>)>; 2],
    loops: Vec<RawLoop>,
}

#[derive(Default)]
pub(super) struct FreeFormReader {
    state: State,
    /// Each `vp`, with its weight as z. A broken one is an error only if it is used.
    plane_points: Vec<Result<DVec3>>,
    elements: Vec<Element>,
    trim_curves: usize,
    is_open: bool,
}

impl FreeFormReader {
    pub fn take(&mut self, statement: &Statement, keyword: &str, pools: &mut Pools, subset: u32) -> Result<()> {
        let (mut words, line) = (statement.words(), statement.line);
        match keyword {
            "cstype" => {
                let words: Vec<String> = words.map(str::to_ascii_lowercase).collect();
                self.state.is_rational = words.first().is_some_and(|word| word == "rat");
                self.state.kind = words.get(usize::from(self.state.is_rational)).cloned().unwrap_or_default();
                if !["bspline", "bezier", "cardinal", "taylor", "bmatrix"].contains(&&*self.state.kind) {
                    bail!("{} is not bspline, bezier, cardinal, taylor or bmatrix", quoted(&self.state.kind));
                }
            }
            // Some programs give a curve a second degree of 0.
            "deg" => {
                let stated = words.take(2).enumerate().filter(|&(axis, word)| (axis, word) != (1, "0"));
                self.state.degrees = stated.map(|(_, word)| check_degree(integer(word)?)).collect::<Result<_>>()?;
            }
            "step" => {
                let step = |word| {
                    usize::try_from(integer(word)?)
                        .ok()
                        .filter(|&step| step > 0)
                        .ok_or(Error::new("a step is 1 or more"))
                };
                self.state.steps = words.take(2).map(step).collect::<Result<_>>()?;
            }
            "bmat" => {
                let axis = axis_of(&mut words, keyword)?;
                self.state.matrices[axis] = reals(words)?.into();
            }
            "vp" => {
                let values = [0.0, 0.0, 1.0].map(|default| words.next().map_or(Ok(default), real));
                let [u, v, weight] = values.map(|value| value.map_err(|error| error.at_line(line)));
                self.plane_points.push((|| Ok(DVec3::new(u?, v?, weight?)))());
            }
            "curv" | "curv2" | "surf" => self.open(statement, keyword, pools, subset)?,
            "end" => self.is_open = false,
            _ => {
                let Some(element) = self.elements.last_mut().filter(|_| self.is_open) else {
                    bail!("`{keyword}` belongs inside a curve or surface");
                };
                if keyword == "parm" {
                    let axis = axis_of(&mut words, keyword)?;
                    element.parameters[axis] = Some((line, reals(words)?));
                } else {
                    element.loops.push(RawLoop {
                        line,
                        is_hole: keyword == "hole",
                        curves: read_loop(words, self.trim_curves)?,
                    });
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, statement: &Statement, keyword: &str, pools: &mut Pools, subset: u32) -> Result<()> {
        let (mut words, line, is_trim_curve) = (statement.words(), statement.line, keyword == "curv2");
        let (axes, user) = if keyword == "surf" { (2, "surface") } else { (1, "curve") };
        let mut end = || {
            if is_trim_curve {
                Ok(0.0)
            } else {
                words.next().map_or(Err(Error::new(format!("the {user} has no range"))), real)
            }
        };
        let ranges = (0..axes).map(|_| Ok([end()?, end()?])).collect::<Result<_>>()?;
        let reference = |word| match is_trim_curve {
            true => match from_zero(integer(word)?, self.plane_points.len()) {
                Some(vertex) => Ok(Reference::vertex(vertex)),
                None => bail!("the curve uses `vp` {}, but there are {} so far", quoted(word), self.plane_points.len()),
            },
            false => pools.reference(word, line, user),
        };
        let points = words.map(reference).collect::<Result<_>>()?;
        let (state, parameters) = (self.state.clone(), Default::default());
        self.elements.push(Element {
            line,
            is_trim_curve,
            state,
            subset,
            ranges,
            points,
            parameters,
            loops: Vec::new(),
        });
        self.trim_curves += usize::from(is_trim_curve);
        self.is_open = true;
        Ok(())
    }

    /// The `v` that curves and surfaces use.
    pub fn vertices(&self) -> impl Iterator<Item = u32> {
        self.elements
            .iter()
            .filter(|element| !element.is_trim_curve)
            .flat_map(|element| &element.points)
            .map(|point| point.vertex)
    }

    pub fn finish(mut self, pools: &Pools, warnings: &mut Warnings) -> Result<Vec<Arc<Spline>>> {
        self.elements.iter_mut().for_each(|element| element.mend_knots(warnings));
        let plane_point = |reference: &Reference| match self.plane_points.get(reference.vertex as usize) {
            Some(point) => {
                point.clone().map(|point| ControlPoint { weight: point.z, ..ControlPoint::at(point.with_z(0.0)) })
            }
            None => bail!("the curve uses `vp` {}, but there are {}", reference.vertex + 1, self.plane_points.len()),
        };
        let (in_plane, in_space): (Vec<_>, Vec<_>) = self.elements.iter().partition(|element| element.is_trim_curve);
        let trim_curves: Vec<_> = in_plane.iter().map(|element| element.build(&plane_point, &[])).collect();
        in_space
            .iter()
            .map(|element| {
                element.build(&|reference| pools.control_point(reference, element.state.is_rational), &trim_curves)
            })
            .collect()
    }
}

fn axis_of(words: &mut Words, keyword: &str) -> Result<usize> {
    match words.next() {
        Some("u" | "U") => Ok(0),
        Some("v" | "V") => Ok(1),
        _ => bail!("`{keyword}` is followed by u or v"),
    }
}

/// A program that computes each knot apart can write equal ones that decrease in their last digit.
fn without_rounding_dips(mut knots: Vec<f64>) -> Vec<f64> {
    for i in 1..knots.len() {
        if knots[i] < knots[i - 1] && knots[i - 1] - knots[i] <= 1e-14 * knots[i].abs() {
            knots[i] = knots[i - 1];
        }
    }
    knots
}

fn read_loop(words: Words, curves_so_far: usize) -> Result<Vec<(f64, f64, u32)>> {
    let words: Vec<&str> = words.collect();
    if words.is_empty() || !words.len().is_multiple_of(3) {
        bail!("a loop lists from, to and a curve for each stretch, and this has {} numbers", words.len());
    }
    let stretch = |words: &[&str]| match from_zero(integer(words[2])?, curves_so_far) {
        Some(curve) => Ok((real(words[0])?, real(words[1])?, curve)),
        None => bail!("the loop uses trim curve {}, but there are {curves_so_far} so far", quoted(words[2])),
    };
    words.chunks(3).map(stretch).collect()
}

impl Element {
    fn mend_knots(&mut self, warnings: &mut Warnings) {
        let is_space_curve = self.ranges.len() == 1 && !self.is_trim_curve;
        if is_space_curve
            && self.state.kind == "bspline"
            && let (Some(&degree), Some((line, knots))) = (self.state.degrees.first(), &mut self.parameters[0])
            && let Some(mended) = mended_knots(degree, self.points.len(), knots)
        {
            let counts = format!("the curve needs {} knots and has {}", mended.len(), knots.len());
            warnings.add_at(
                *line,
                "knots",
                format_args!("{counts}, as from Blender 4.2, so evenly spaced ones are used"),
            );
            *knots = mended;
        }
    }

    fn build(
        &self,
        point: &dyn Fn(&Reference) -> Result<ControlPoint>,
        trim_curves: &[Result<Arc<Spline>>],
    ) -> Result<Arc<Spline>> {
        let is_rational = self.state.is_rational;
        let weighed = |reference| {
            point(reference).map(|point| if is_rational { point } else { ControlPoint { weight: 1.0, ..point } })
        };
        let build = || {
            Spline::new(FreeForm {
                kind: None,
                axes: (self.ranges.iter().enumerate())
                    .map(|(axis, &range)| Ok(Axis { basis: self.basis(axis)?, range }))
                    .collect::<Result<_>>()?,
                points: self.points.iter().map(weighed).collect::<Result<_>>()?,
                is_rational,
                regions: if self.ranges.len() == 2 { self.regions(trim_curves)? } else { Vec::new() },
                subset: self.subset,
            })
        };
        build().map_err(|error| error.at_line(self.line))
    }

    fn basis(&self, axis: usize) -> Result<Basis> {
        let State { kind, degrees, steps, matrices, .. } = &self.state;
        let of_axis = |values: &[usize], keyword: &str| match values.get(axis).or(values.first()) {
            Some(&value) => Ok(value),
            None => bail!("no `{keyword}` comes before this"),
        };
        let segments = match kind.as_str() {
            "" => bail!("no `cstype` comes before this"),
            "bspline" => None,
            "bezier" => Some(Segments::Bezier),
            "cardinal" => Some(Segments::Cardinal),
            "taylor" => Some(Segments::Taylor),
            _ => Some(Segments::Matrix { step: of_axis(steps, "step")?, matrix: matrices[axis].to_vec() }),
        };
        let degree = if segments == Some(Segments::Cardinal) { 3 } else { of_axis(degrees, "deg")? };
        let Some((line, values)) = self.parameters[axis].clone() else {
            bail!("this has no `parm {}`", ["u", "v"][axis])
        };
        let basis = match segments {
            Some(segments) => Basis::segmented(segments, degree, values),
            None => Knots::new(degree, without_rounding_dips(values)).map(Basis::BSpline),
        };
        basis.map_err(|error| error.at_line(line))
    }

    /// Each `trim` starts a region, and later holes belong to it. A hole with no trim cuts the whole surface.
    fn regions(&self, trim_curves: &[Result<Arc<Spline>>]) -> Result<Vec<Region>> {
        let mut regions: Vec<Region> = Vec::new();
        for raw in &self.loops {
            let stretch = |&(from, to, curve): &(f64, f64, u32)| match trim_curves.get(curve as usize) {
                Some(curve) => Ok(TrimCurve { curve: curve.clone()?, from, to, on_edge: None }),
                None => Err(Error::new(format!(
                    "the loop uses trim curve {}, but there are {}",
                    curve + 1,
                    trim_curves.len()
                ))
                .at_line(raw.line)),
            };
            let curves: Loop = raw.curves.iter().map(stretch).collect::<Result<_>>()?;
            match regions.last_mut() {
                Some(region) if raw.is_hole => region.holes.push(curves),
                None if raw.is_hole => regions.push(Region { outer: None, holes: vec![curves] }),
                _ => regions.push(Region { outer: Some(curves), holes: Vec::new() }),
            }
        }
        Ok(regions)
    }
}
