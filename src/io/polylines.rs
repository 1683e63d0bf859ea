//! The lines of OBJ, PLY and glTF. They often come one segment at a time, so lines that meet end to end are joined.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::geometry::free_form::{Axis, Basis, ControlPoint, FreeForm, Smoothing, Spline};

/// Each line's subset, and its two or more vertices.
pub(super) type Lines = Vec<(u32, Vec<u32>)>;

pub(super) fn build(lines: &Lines, point: impl Fn(u32) -> Result<ControlPoint>) -> Result<Vec<Arc<Spline>>> {
    let mut ends: FxHashMap<(u32, u32), Vec<usize>> = FxHashMap::default();
    for (index, (subset, vertices)) in lines.iter().enumerate() {
        [vertices[0], vertices[vertices.len() - 1]]
            .into_iter()
            .for_each(|end| ends.entry((*subset, end)).or_default().push(index));
    }
    let mut is_used = vec![false; lines.len()];
    let mut splines = Vec::new();
    for (index, (subset, vertices)) in lines.iter().enumerate() {
        if std::mem::replace(&mut is_used[index], true) {
            continue;
        }
        let mut chain = vertices.clone();
        for _ in 0..2 {
            // Where three lines meet, none goes on.
            while let [a, b] = ends[&(*subset, chain[chain.len() - 1])][..]
                && let Some(next) = [a, b].into_iter().find(|&line| !is_used[line])
            {
                is_used[next] = true;
                let mut more = lines[next].1.clone();
                if more[0] != chain[chain.len() - 1] {
                    more.reverse();
                }
                chain.extend(&more[1..]);
            }
            chain.reverse();
        }
        let mut points: Vec<_> = chain.into_iter().map(&point).collect::<Result<_>>()?;
        let is_closed = points.len() > 3 && points[0].position == points[points.len() - 1].position;
        points.truncate(points.len() - usize::from(is_closed));
        let axis = Axis {
            basis: Basis::Polyline { points: points.len(), is_closed, smoothing: Smoothing::Linear },
            range: [0.0; 2],
        };
        splines.push(Spline::new(FreeForm { axes: vec![axis], points, subset: *subset, ..FreeForm::default() })?);
    }
    Ok(splines)
}
