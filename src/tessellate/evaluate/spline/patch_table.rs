//! Cuts splines into patches, and says which patch owns each side and corner.
//!
//! Every point and side gets a name that all the patches which share it arrive at. The first to use a name owns it.

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::sewing::Sewing;
use crate::geometry::brep::trimming::{SNAP, Triangle, Trimming};
use crate::geometry::brep::{BorderUse, Borders, Track};
use crate::geometry::free_form::Spline;
use crate::geometry::{Normalisation, Splines};
use crate::tessellate::patches::patch::{Domain, EdgeRef, Patch};

/// Where a patch lies in the model's splines.
pub(crate) struct PatchParam {
    pub spline: usize,
    pub piece: usize,
    /// A side of the piece that has collapsed to a point.
    pub pole: Option<usize>,
    pub triangle: Option<Triangle>,
}

impl PatchParam {
    pub fn track<'a>(&self, model: &'a Splines, side: usize) -> Track<'a> {
        let piece = &model.all()[self.spline].pieces[self.piece];
        self.triangle.as_ref().map_or_else(|| Track::side_of(piece, side), |it| Track { piece, path: it.side(side) })
    }
}

/// A stop can make a neighbour's trim need finer triangles, whose corners are stops in turn. That soon settles.
const MAX_ROUNDS: usize = 8;

struct Trimmed {
    spline: usize,
    subset: u32,
    trimming: Trimming,
    /// Round each piece.
    boundaries: Vec<[BorderUse; 4]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum PointName {
    Corner(u32),
    /// A boundary, and one of the places where it is cut.
    Cut(usize, usize),
    /// A spline, a piece and a point of its triangulation.
    Inside([usize; 3]),
    /// A curve and a corner. Curves share points only with themselves.
    OnCurve(usize, u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SideName {
    /// A boundary, and one of its edge refs between cuts.
    Boundary(usize, usize),
    /// A spline, a piece and two points of its triangulation, the lower first.
    Inside([usize; 4]),
}

/// A side's name, and whether it runs against what that names. None if it has collapsed.
type NamedSide = Option<(SideName, bool)>;

/// A point on the boundary of a piece, with the side that starts there.
struct RimPoint {
    at: DVec2,
    name: PointName,
    side: NamedSide,
}

pub(crate) struct PatchTable {
    pub params: Vec<PatchParam>,
    pub patches: Vec<Patch>,
    first_patch: usize,
    boundaries: Borders,
    /// For each boundary that trims cross or stops cut, where they do, ascending.
    cuts: FxHashMap<usize, Vec<f64>>,
    points: FxHashMap<PointName, EdgeRef>,
    sides: FxHashMap<SideName, EdgeRef>,
}

impl PatchTable {
    /// The patches of the surfaces, numbered from `first_patch`.
    pub fn of_surfaces(splines: &Splines, first_patch: usize) -> Self {
        Self::new(splines, true, first_patch)
    }

    /// The same for the curves.
    pub fn of_curves(splines: &Splines, first_patch: usize) -> Self {
        Self::new(splines, false, first_patch)
    }

    fn new(model: &Splines, of_surfaces: bool, first_patch: usize) -> Self {
        let normalisation = &Normalisation::around(crate::geometry::Bounds::around(model.outline()));
        let (cuts, points, sides) = Default::default();
        let mut outline = Self {
            params: Vec::new(),
            patches: Vec::new(),
            first_patch,
            boundaries: Borders::new(*normalisation),
            cuts,
            points,
            sides,
        };
        let splines: Vec<(usize, &Arc<Spline>)> =
            model.all().iter().enumerate().filter(|(_, spline)| spline.form().is_surface() == of_surfaces).collect();
        let (surfaces, curves) = splines.split_at(splines.partition_point(|(_, spline)| spline.form().is_surface()));

        let mut surfaces: Vec<Trimmed> = surfaces
            .iter()
            .map(|&(spline, surface)| Trimmed {
                spline,
                subset: surface.form().subset,
                trimming: Trimming::new(surface),
                boundaries: surface.pieces.iter().map(|piece| outline.boundaries.around(piece)).collect(),
            })
            .collect();
        let place_of: FxHashMap<usize, usize> = surfaces.iter().map(|surface| surface.spline).zip(0..).collect();
        for round in 1..=MAX_ROUNDS {
            outline.cut(&surfaces);
            let sewing = Sewing::new(model, normalisation, &outline.params, &outline.patches, first_patch);
            if sewing.stops.is_empty() || round == MAX_ROUNDS {
                sewing.apply(&mut outline.patches);
                break;
            }
            for (param, at) in sewing.stops {
                let PatchParam { spline, piece, .. } = outline.params[param];
                surfaces[place_of[&spline]].trimming.add_stop(piece, at);
            }
        }
        curves.iter().for_each(|&(index, curve)| outline.add_curve(index, curve));
        outline
    }

    /// Makes the surfaces' patches anew.
    fn cut(&mut self, surfaces: &[Trimmed]) {
        (self.params, self.patches, self.cuts, self.points, self.sides) = Default::default();
        let pieces =
            || surfaces.iter().flat_map(|surface| (0..surface.boundaries.len()).map(move |piece| (surface, piece)));
        for (surface, piece) in pieces() {
            for (side, t) in surface.trimming.crossings(piece).filter(|&(_, t)| SNAP < t && t < 1.0 - SNAP) {
                let (boundary, is_reversed) = surface.boundaries[piece][side];
                self.cuts.entry(boundary).or_default().push(if is_reversed { 1.0 - t } else { t });
            }
        }
        for cuts in self.cuts.values_mut() {
            cuts.sort_by(f64::total_cmp);
            cuts.dedup_by(|later, earlier| *later - *earlier <= 2.0 * SNAP);
        }
        pieces().for_each(|(surface, piece)| self.add_piece(surface, piece));
    }

    fn rim(&self, around: [BorderUse; 4]) -> Vec<RimPoint> {
        let mut rim = Vec::with_capacity(4);
        for (side, (index, is_reversed)) in around.into_iter().enumerate() {
            let (boundary, cuts) = (&self.boundaries.all[index], self.cuts.get(&index).map_or(&[][..], Vec::as_slice));
            for step in 0..=cuts.len() {
                let edge_ref = if is_reversed { cuts.len() - step } else { step };
                let cut = (step > 0).then(|| if is_reversed { edge_ref } else { edge_ref - 1 });
                let t = cut.map_or(0.0, |cut| if is_reversed { 1.0 - cuts[cut] } else { cuts[cut] });
                let corner = PointName::Corner(boundary.ends[usize::from(is_reversed)]);
                rim.push(RimPoint {
                    at: [(t, 0.0), (1.0, t), (1.0 - t, 1.0), (0.0, 1.0 - t)][side].into(),
                    name: cut.filter(|_| !boundary.is_collapsed).map_or(corner, |cut| PointName::Cut(index, cut)),
                    side: (!boundary.is_collapsed).then_some((SideName::Boundary(index, edge_ref), is_reversed)),
                });
            }
        }
        rim
    }

    fn add_piece(&mut self, surface: &Trimmed, piece: usize) {
        let (&Trimmed { spline, subset, ref trimming, .. }, around) = (surface, surface.boundaries[piece]);
        let pole = around.iter().position(|&(boundary, _)| self.boundaries.all[boundary].is_collapsed);
        let rim = self.rim(around);
        if trimming.is_plain(piece) && rim.len() == 4 {
            if trimming.keeps(piece) {
                let names: Vec<_> = rim.iter().map(|point| (point.name, point.side)).collect();
                self.add_patch(PatchParam { spline, piece, pole, triangle: None }, Domain::Quad, subset, &names);
            }
            return;
        }
        for triangle in trimming.triangulate(piece, &rim.iter().map(|point| point.at).collect::<Vec<_>>()) {
            let names = [0, 1, 2].map(|side| {
                let (from, to) = (triangle.corners[side], triangle.corners[(side + 1) % 3]);
                let inside = Some((SideName::Inside([spline, piece, from.min(to), from.max(to)]), from > to));
                match rim.get(from) {
                    Some(point) => (point.name, if to == (from + 1) % rim.len() { point.side } else { inside }),
                    None => (PointName::Inside([spline, piece, from]), inside),
                }
            });
            self.add_patch(
                PatchParam { spline, piece, pole, triangle: Some(triangle) },
                Domain::Triangle,
                subset,
                &names,
            );
        }
    }

    fn add_curve(&mut self, spline: usize, curve: &Spline) {
        for (piece, bezier) in curve.pieces.iter().enumerate() {
            let names =
                [0.0, 1.0].map(|t| (PointName::OnCurve(spline, self.boundaries.corner(bezier.point(t, 0.0))), None));
            let patch = self.add_patch(
                PatchParam { spline, piece, pole: None, triangle: None },
                Domain::Line,
                curve.form().subset,
                &names,
            );
            patch.flags |= if bezier.width == 2 { Patch::STRAIGHT } else { 0 };
        }
    }

    fn add_patch(
        &mut self,
        param: PatchParam,
        domain: Domain,
        subset: u32,
        names: &[(PointName, NamedSide)],
    ) -> &mut Patch {
        let mut patch = Patch::alone(self.first_patch + self.patches.len(), domain, subset);
        for (k, &(point, side)) in names.iter().enumerate() {
            patch.corners[k] = *self.points.entry(point).or_insert(patch.corners[k]);
            patch.sides[k] = side.map_or(patch.corners[k], |(name, is_reversed)| {
                let turned = |edge_ref: EdgeRef| if is_reversed { edge_ref.reversed() } else { edge_ref };
                turned(*self.sides.entry(name).or_insert(turned(patch.sides[k])))
            });
        }
        self.params.push(param);
        self.patches.push_mut(patch)
    }
}
