//! Makes a trimmed spline of one face.

use std::sync::Arc;

use glam::{DVec3, Vec4Swizzles};

use super::chart::Chart;
use super::closing::{Loop, Outline, area, without_seams};
use super::dividing::divide;
use super::fitting::Fitter;
use super::path::Path;
use super::straightening::{roomy_bounds, straighten};
use super::track::Track;
use super::{BodyFace, Tolerances};
use crate::Result;
use crate::error::bail;
use crate::geometry::Bounds;
use crate::geometry::free_form::{FreeForm, Region, Spline, TrimCurve};

/// `paths` has one for each edge of the body.
pub(super) fn spline(face: &BodyFace, paths: &[Result<Path>], of_body: Tolerances) -> Result<Arc<Spline>> {
    let (mut coedges, mut points) = (Vec::new(), Vec::<DVec3>::new());
    for of_loop in without_seams(&face.loops) {
        let with_paths = coedges.push_mut(Vec::new());
        for coedge in of_loop {
            with_paths.push((coedge, paths[coedge.edge].as_ref().map_err(Clone::clone)?));
        }
    }
    for path in face.loops.iter().flatten().filter_map(|coedge| paths[coedge.edge].as_ref().ok()) {
        points.extend([0.0, 0.3, 0.6, 1.0].map(|share| path.point(share * path.end())));
        points.extend((1..path.pieces.len()).map(|knot| path.point(knot as f64)));
    }
    let chart =
        Chart::new(&face.surface, &points, of_body.for_face(Bounds::around(points.iter().copied()).diagonal()))?;
    let tracks =
        |of_loop: Vec<_>| of_loop.into_iter().flat_map(|(coedge, path)| Track::all_of(coedge, path, &chart)).collect();
    let loops: Vec<Loop> = coedges.into_iter().map(tracks).collect();
    if !loops
        .iter()
        .flatten()
        .flat_map(|track| &track.samples)
        .all(|sample| sample.at.abs().max_element() < 1e30 && sample.at.is_finite())
    {
        bail!("its edges cannot be projected onto its surface");
    }

    // Loops are right more often than the flag is, so they decide wherever only one way encloses anything.
    let (mut outline, mut is_turned_over) = (Outline::new(loops, &chart), !face.follows_normal);
    if is_turned_over {
        outline.reverse();
    }
    let mut loops = outline.loops(paths.len() as u32).or_else(|_| {
        is_turned_over = !is_turned_over;
        outline.reverse();
        outline.loops(paths.len() as u32)
    })?;
    straighten(&mut loops, &chart);
    let bounds = roomy_bounds(&loops, &chart);
    if !bounds[0].cmplt(bounds[1]).all() {
        bail!("it has no area");
    }
    let mut cover = chart.cover(bounds)?;
    let is_box =
        matches!(&loops[..], [tracks] if tracks.len() <= 4 && tracks.iter().all(|it| it.constant != [None; 2]));
    divide(&mut cover, &chart, is_box)?;

    let lines = [0, 1].map(|axis| cover.form.axes[axis].breaks());
    let mut fitter =
        Fitter { chart: &chart, cover: &cover, lines: lines.map(|it| it[1..it.len() - 1].into()), arcs: Vec::new() };
    let mut trims = Vec::new();
    for tracks in loops {
        let area = area(&tracks);
        tracks.into_iter().for_each(|track| fitter.add(track));
        let curves = fitter.arcs.drain(..).map(|(mut arc, on_edge)| {
            if is_turned_over {
                arc.points.iter_mut().for_each(|point| *point = point.yxzw());
            }
            Ok(TrimCurve { on_edge: Some(on_edge), ..TrimCurve::whole(Spline::of_arc(arc)?) })
        });
        trims.push((area, curves.collect::<Result<Vec<_>>>()?));
    }
    let form = if is_turned_over { cover.form.turned_over()? } else { cover.form };
    Spline::new(FreeForm { regions: regions(trims), subset: face.subset, kind: Some(face.surface.kind()), ..form })
}

/// Each loop comes with its signed area. A seam can cut a face into several parts, and all share the holes.
fn regions(mut loops: Vec<(f64, Vec<TrimCurve>)>) -> Vec<Region> {
    loops.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let is_apart = |curves: &[TrimCurve]| curves.iter().any(|curve| curve.on_edge.is_some_and(|it| it.is_seam));
    let (mut outers, mut holes) = (Vec::new(), Vec::new());
    for (_, curves) in loops {
        if outers.is_empty() || is_apart(&curves) { &mut outers } else { &mut holes }.push(curves);
    }
    outers.into_iter().map(|outer| Region { outer: Some(outer), holes: holes.clone() }).collect()
}
