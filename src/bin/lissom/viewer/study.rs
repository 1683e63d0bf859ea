//! The spline that the panel plots, and the place on it that is being looked at.

use lissom::Spline;
use lissom::glam::{DVec3, DVec4};
use lissom::spline::{Curve, Direction, Knots, Surface};

use super::edit::SplineIndex;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Study {
    /// None for the first that there is.
    pub spline: Option<SplineIndex>,
    pub direction: Direction,
    /// The parameter, as a share of the domain.
    pub share: f64,
    pub shows_construction: bool,
}

impl Default for Study {
    fn default() -> Self {
        Self { spline: None, direction: Direction::U, share: 0.4, shows_construction: false }
    }
}

/// The studied spline as a NURBS, along one direction.
pub(super) struct Subject {
    pub spline: SplineIndex,
    pub is_surface: bool,
    pub direction: Direction,
    pub knots: Knots,
    pub t: f64,
    /// Those of the row or column of control points that holds the selected one.
    pub weights: Vec<f64>,
    /// The selected point's place in that.
    pub selected: Option<usize>,
    /// The stages of de Boor's algorithm at `t`, in the shape's frame. On a surface it runs on the curve that passes
    /// nearest to the selected point.
    pub construction: Vec<Vec<DVec3>>,
}

impl Subject {
    /// None for a polyline. `point` is the spline's first selected control point.
    pub fn new(study: Study, index: SplineIndex, spline: &Spline, point: Option<usize>) -> Option<Self> {
        if spline.smoothing().is_some() {
            return None;
        }
        let direction = if spline.is_surface() { study.direction } else { Direction::U };
        let (curve, weights, selected) = if spline.is_surface() {
            let net = Net { surface: spline.to_surface().ok()?, along: direction };
            let [_, middle] = net.place_of(net.surface.control_points().len() / 2);
            let (selected, line) = point.map(|point| net.place_of(point).into()).unzip();
            let weights = net.line(line.unwrap_or(0)).map(|point| point.w).collect();
            (net.curve_near(line.unwrap_or(middle))?, weights, selected)
        } else {
            let curve = spline.to_curve().ok()?;
            let weights = curve.control_points().iter().map(|point| point.w).collect();
            (curve, weights, point)
        };
        let [start, end] = curve.knots().domain();
        let t = start + study.share * (end - start);
        let in_space = |stage: Vec<DVec4>| stage.into_iter().filter_map(position).collect();
        Some(Self {
            spline: index,
            is_surface: spline.is_surface(),
            direction,
            knots: curve.knots().clone(),
            t,
            weights,
            selected,
            construction: curve.construction(t).into_iter().map(in_space).collect(),
        })
    }
}

fn position(homogeneous: DVec4) -> Option<DVec3> {
    (homogeneous.w != 0.0).then(|| homogeneous.truncate() / homogeneous.w)
}

/// A surface's control points, as lines that run in one direction.
struct Net {
    surface: Surface,
    along: Direction,
}

impl Net {
    fn across(&self) -> &Knots {
        self.surface.knots(if self.along == Direction::U { Direction::V } else { Direction::U })
    }

    /// A control point's place in its line, and which line that is.
    fn place_of(&self, point: usize) -> [usize; 2] {
        let width = self.surface.knots(Direction::U).point_count();
        let [column, row] = [point % width, point / width];
        let [place, line] = if self.along == Direction::U { [column, row] } else { [row, column] };
        [place, line.min(self.across().point_count() - 1)]
    }

    fn line(&self, line: usize) -> impl Iterator<Item = DVec4> {
        let width = self.surface.knots(Direction::U).point_count();
        let (first, step) = if self.along == Direction::U { (line * width, 1) } else { (line, width) };
        let count = self.surface.knots(self.along).point_count();
        self.surface.control_points()[first..].iter().copied().step_by(step).take(count)
    }

    /// The curve on the surface at a line's Greville abscissa, which is where that line pulls hardest.
    fn curve_near(&self, line: usize) -> Option<Curve> {
        let (knots, across) = (self.surface.knots(self.along), self.across());
        let greville = across.values()[line + 1..][..across.degree()].iter().sum::<f64>() / across.degree() as f64;
        let mut blend = vec![DVec4::ZERO; knots.point_count()];
        for (line, share) in across.basis(greville).into_iter().enumerate() {
            blend.iter_mut().zip(self.line(line)).for_each(|(sum, point)| *sum += share * point);
        }
        let (points, weights): (Vec<_>, Vec<_>) =
            blend.into_iter().map(|point| (position(point).unwrap_or_default(), point.w)).unzip();
        Curve::rational(knots.clone(), &points, &weights).ok()
    }
}
