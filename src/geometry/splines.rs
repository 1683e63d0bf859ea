//! Spline surfaces and curves that lie in one frame.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DAffine3, DVec3};

use super::brep::{Join, Sewing, Shell, Tolerances};
use super::free_form::{Basis, FreeForm, Loop, Region, Smoothing, Spline, TrimCurve};
use super::spline::{Curve, Surface};
use super::{Revision, largest_scale};
use crate::Result;
use crate::error::bail;

/// Gaps are measured at only a few places along each edge, so a saved tolerance is this many times the widest.
const GAP_MARGIN: f64 = 2.0;

/// Spline surfaces and curves in one frame. Surfaces that meet are sewn together. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Splines {
    list: Arc<Vec<Arc<Spline>>>,
    /// The first of each run that was added as one. Trims name edges only within theirs.
    bodies: Arc<Vec<usize>>,
    /// The sewing tolerance, if one was chosen.
    gap: Option<f64>,
    revision: Revision,
    shell: Arc<LazyShell>,
}

/// The shell of one revision, which is sewn when first asked for.
#[derive(Default)]
struct LazyShell {
    sewing: OnceLock<Arc<Sewing>>,
    /// Until then, that of the last revision to have one, whose work it reuses.
    earlier: Mutex<Option<Arc<Sewing>>>,
}

impl LazyShell {
    fn next(&self) -> Self {
        let earlier = self.earlier.lock().unwrap_or_else(PoisonError::into_inner);
        Self { sewing: OnceLock::new(), earlier: Mutex::new(self.sewing.get().or(earlier.as_ref()).cloned()) }
    }

    fn get(&self, splines: &Splines) -> &Shell {
        let sew = || {
            let earlier = self.earlier.lock().unwrap_or_else(PoisonError::into_inner).take();
            Arc::new(Sewing::new(&splines.list, &splines.bodies, splines.tolerances(), earlier.as_deref()))
        };
        &self.sewing.get_or_init(sew).shell
    }
}

impl fmt::Debug for LazyShell {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("LazyShell").finish_non_exhaustive()
    }
}

impl PartialEq for Splines {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list
    }
}

impl Splines {
    /// Adds a curve.
    ///
    /// # Errors
    /// If a control point lies at infinity, as knot insertion between weights of both signs can leave one.
    pub fn add_curve(&mut self, curve: &Curve) -> Result<()> {
        self.extend([Spline::new(FreeForm::of_curve(curve)?)?]);
        Ok(())
    }

    /// Adds a surface, trimmed to the inside of the loop `outer` unless that is empty, and with `holes` cut from it.
    ///
    /// A loop is curves end to end, in either winding, whose x and y are the surface's u and v.
    ///
    /// # Errors
    /// As for [`add_curve`](Self::add_curve).
    pub fn add_surface(&mut self, surface: &Surface, outer: &[Curve], holes: &[&[Curve]]) -> Result<()> {
        let to_loop = |curves: &[Curve]| -> Result<Loop> {
            curves.iter().map(|curve| Ok(TrimCurve::whole(Spline::new(FreeForm::of_curve(curve)?)?))).collect()
        };
        let region = Region {
            outer: Some(to_loop(outer)?).filter(|outer| !outer.is_empty()),
            holes: holes.iter().filter(|hole| !hole.is_empty()).map(|hole| to_loop(hole)).collect::<Result<_>>()?,
        };
        let regions = if region == Region::default() { Vec::new() } else { vec![region] };
        self.extend([Spline::new(FreeForm { regions, ..FreeForm::of_surface(surface)? })?]);
        Ok(())
    }

    /// How many curves and surfaces there are.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The curve or surface at an index.
    pub fn get(&self, index: usize) -> Option<&Spline> {
        self.list.get(index).map(|spline| &**spline)
    }

    /// The curves and surfaces, in the order that they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Spline> {
        self.list.iter().map(|spline| &**spline)
    }

    /// The widest gap between two surfaces' boundaries that is sewn shut, in the splines' own units. Unless it has been
    /// set, it is 1/5,000 of their radius, with that rounded up to a power of two.
    ///
    /// None if there is nothing to sew: there are no surfaces, or their file says which edges they share, as STEP does.
    pub fn sewing_tolerance(&self) -> Option<f64> {
        self.iter().any(|it| it.form().is_surface() && it.form().kind.is_none()).then(|| self.tolerances().gap)
    }

    /// Chooses the [sewing tolerance](Self::sewing_tolerance). With 0, only boundaries that are one curve are sewn.
    ///
    /// # Errors
    /// If it is negative or not finite.
    pub fn set_sewing_tolerance(&mut self, tolerance: f64) -> Result<()> {
        if !(0.0..f64::INFINITY).contains(&tolerance) {
            bail!("a sewing tolerance is a finite distance, 0 or more, and this is {tolerance}");
        }
        self.gap = Some(tolerance);
        self.mark_changed();
        Ok(())
    }

    /// The sewing tolerance with which a saved copy, which names no edges, is joined as these are.
    pub(crate) fn tolerance_of_copy(&self) -> f64 {
        let names_edges = self.iter().any(|spline| spline.form().kind.is_some());
        let needed = if names_edges { GAP_MARGIN * self.shell().widest_gap() } else { 0.0 };
        self.tolerances().gap.max(needed)
    }

    /// The same, if a saved copy must state it because it is not the default.
    pub(crate) fn tolerance_to_save(&self) -> Option<f64> {
        Some(self.tolerance_of_copy()).filter(|&tolerance| tolerance != Tolerances::new(&self.list, None).gap)
    }

    fn tolerances(&self) -> Tolerances {
        Tolerances::new(&self.list, self.gap)
    }

    /// Adds another's splines as one run. The wider of any chosen sewing tolerances holds.
    pub(crate) fn append(&mut self, other: &Self) {
        self.gap = self.gap.into_iter().chain(other.gap).reduce(f64::max);
        self.extend(other.list.iter().cloned());
    }

    /// Those that `is_kept` accepts, each still in its run.
    pub(crate) fn filtered(&self, is_kept: impl Fn(&Spline) -> bool) -> Self {
        let mut kept = Self { gap: self.gap, ..Self::default() };
        let ends = self.bodies.iter().skip(1).copied().chain([self.list.len()]);
        for (&start, end) in self.bodies.iter().zip(ends) {
            kept.extend(self.list[start..end].iter().filter(|spline| is_kept(spline)).cloned());
        }
        kept
    }

    /// The faces of one body, trimmed and joined at once.
    pub(crate) fn of_body(faces: Vec<Arc<Spline>>) -> Self {
        let mut splines = Self::default();
        splines.extend(faces);
        splines.shell();
        splines
    }

    pub(crate) fn all(&self) -> &[Arc<Spline>] {
        &self.list
    }

    pub(crate) fn revision(&self) -> Revision {
        self.revision
    }

    pub(crate) fn set(&mut self, index: usize, spline: Arc<Spline>) {
        Arc::make_mut(&mut self.list)[index] = spline;
        self.mark_changed();
    }

    pub(crate) fn extend(&mut self, splines: impl IntoIterator<Item = Arc<Spline>>) {
        Arc::make_mut(&mut self.bodies).push(self.list.len());
        Arc::make_mut(&mut self.list).extend(splines);
        self.mark_changed();
    }

    fn mark_changed(&mut self) {
        self.revision = Revision::new();
        self.shell = Arc::new(self.shell.next());
    }

    /// The splines trimmed and sewn. It is made once, and clones share it.
    pub(crate) fn shell(&self) -> &Shell {
        self.shell.get(self)
    }

    /// The same splines in another frame. Under a mirror the surfaces are turned over, so that outside stays outside.
    pub(crate) fn transformed(&self, transform: DAffine3) -> Result<Self> {
        let list = self.list.iter().map(|spline| Spline::new(spline.form().transformed(transform)?));
        let list = list.collect::<Result<Vec<_>>>()?.into();
        Ok(Self {
            list,
            bodies: self.bodies.clone(),
            gap: self.gap.map(|gap| gap * largest_scale(transform)),
            ..Self::default()
        })
    }

    /// Control points and samples that outline them.
    pub(crate) fn outline(&self) -> impl Iterator<Item = DVec3> {
        self.list.iter().flat_map(|spline| spline.hull.iter().copied())
    }

    pub(crate) fn joins(&self) -> Vec<Join> {
        self.shell().joins()
    }

    /// Whether the surfaces enclose a volume: there are some, and no stretch of a boundary lacks a neighbour.
    pub fn is_closed(&self) -> bool {
        self.shell().is_closed()
    }

    /// Whether any surface is a face of a CAD body, whose control points are not the designer's own.
    pub fn has_cad_faces(&self) -> bool {
        self.list.iter().any(|spline| spline.form().kind.is_some())
    }

    /// How many are surfaces.
    pub fn surface_count(&self) -> usize {
        self.list.iter().filter(|spline| spline.form().is_surface()).count()
    }

    /// How many are curves.
    pub fn curve_count(&self) -> usize {
        self.list.len() - self.surface_count()
    }

    /// How the first polyline is smoothed, if there is one.
    pub fn smoothing(&self) -> Option<Smoothing> {
        self.iter().find_map(Spline::smoothing)
    }

    /// Chooses how every polyline is smoothed.
    ///
    /// # Errors
    /// If a curve would not be finite.
    pub fn smooth_polylines(&mut self, smoothing: Smoothing) -> Result<()> {
        for index in 0..self.list.len() {
            if let Basis::Polyline { points, is_closed, .. } = self.list[index].form().axes[0].basis {
                let mut form = self.list[index].form().clone();
                form.axes[0].basis = Basis::Polyline { points, is_closed, smoothing };
                self.set(index, Spline::new(form)?);
            }
        }
        Ok(())
    }
}
