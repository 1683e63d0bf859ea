//! Splines as files state them, in any basis, with their trims; and the Bézier pieces that they come to.

mod basis;
mod outline;
mod polyline;
mod read_back;
mod reshape;
mod steps;
mod transform;
mod trim;

use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4, Vec3};

pub(crate) use basis::{Basis, Segments};
pub use polyline::Smoothing;
pub use read_back::Trim;
pub(crate) use trim::{Loop, OnEdge, Region, TrimCurve, crosses_ray, encloses};

use super::spline::{Bezier, Curve, Direction, Knots, Surface};
use crate::Result;
use crate::error::bail;

/// One control point of a [`Spline`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ControlPoint {
    /// Where it is, not multiplied by its weight.
    pub position: DVec3,
    /// 1 unless the spline is rational.
    pub weight: f64,
    /// Its texture coordinates.
    pub uv: Option<DVec2>,
    /// Its colour, in sRGB.
    pub colour: Option<Vec3>,
    /// Its index among an OBJ file's vertices, which that file's cage numbers alike.
    pub vertex: Option<u32>,
}

impl ControlPoint {
    pub(crate) fn at(position: DVec3) -> Self {
        Self { position, weight: 1.0, uv: None, colour: None, vertex: None }
    }

    pub(crate) fn from_homogeneous(point: DVec4) -> Result<Self> {
        if point.w == 0.0 && point != DVec4::ZERO {
            bail!("a control point would lie at infinity");
        }
        Ok(Self { weight: point.w, ..Self::at(if point.w == 0.0 { DVec3::ZERO } else { point.truncate() / point.w }) })
    }

    pub(crate) fn homogeneous(&self) -> DVec4 {
        self.position.extend(1.0) * self.weight
    }
}

/// One parameter of a curve or surface.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub basis: Basis,
    /// The part to draw. It is held within the domain, and an empty one means all of that.
    pub range: [f64; 2],
}

impl From<Knots> for Axis {
    fn from(knots: Knots) -> Self {
        Self { range: knots.domain(), basis: Basis::BSpline(knots) }
    }
}

/// What a file says of one curve or surface. It may not make sense; a [`Spline`] does.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FreeForm {
    /// One for a curve, and two for a surface.
    pub axes: Vec<Axis>,
    /// With u running fastest. Weights are 1 unless it is rational.
    pub points: Vec<ControlPoint>,
    /// Without this nothing is divided, which matters for the bases that do not sum to 1.
    pub is_rational: bool,
    /// What trimming keeps. With none, everything.
    pub regions: Vec<Region>,
    pub subset: u32,
    /// For a face of a CAD body.
    pub kind: Option<SurfaceKind>,
}

/// What a CAD file says that a face lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SurfaceKind {
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    Revolution,
    Extrusion,
    Spline,
}

impl SurfaceKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Sphere => "sphere",
            Self::Torus => "torus",
            Self::Revolution => "revolution",
            Self::Extrusion => "extrusion",
            Self::Spline => "spline",
        }
    }
}

impl FreeForm {
    /// `points` are homogeneous.
    pub fn nurbs(knots: &[&Knots], points: &[DVec4]) -> Result<Self> {
        Ok(Self {
            axes: knots.iter().map(|&knots| knots.clone().into()).collect(),
            points: points.iter().copied().map(ControlPoint::from_homogeneous).collect::<Result<_>>()?,
            is_rational: points.iter().any(|point| point.w != 1.0),
            regions: Vec::new(),
            subset: u32::MAX,
            kind: None,
        })
    }

    pub fn of_curve(curve: &Curve) -> Result<Self> {
        Self::nurbs(&[curve.knots()], curve.control_points())
    }

    pub fn of_surface(surface: &Surface) -> Result<Self> {
        Self::nurbs(&[Direction::U, Direction::V].map(|direction| surface.knots(direction)), surface.control_points())
    }

    pub fn is_surface(&self) -> bool {
        self.axes.len() == 2
    }

    /// The points in a row.
    pub fn width(&self) -> usize {
        self.axes[0].basis.point_count()
    }

    /// The edges of the control net or polygon.
    pub fn net_edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let (width, count) = (self.width(), self.points.len());
        let along = (1..count).filter(move |index| index % width != 0).map(|index| [index - 1, index]);
        let closing = matches!(self.axes[0].basis, Basis::Polyline { is_closed: true, .. }).then_some([count - 1, 0]);
        along.chain((width..count).map(move |index| [index - width, index])).chain(closing)
    }

    /// Roughly how far the surface lies in front of a control point, and zero if it lies behind.
    pub fn cover_over(&self, index: usize) -> DVec3 {
        let (width, point) = (self.width(), self.points[index].position);
        let offset =
            |other: Option<usize>| other.and_then(|other| self.points.get(other)).map(|other| other.position - point);
        let in_row = |other: &usize| other / width == index / width;
        let pairs = [
            [index.checked_sub(1), Some(index + 1)].map(|other| other.filter(in_row)),
            [index.checked_sub(width), Some(index + width)],
        ];
        let pairs = pairs.map(|pair| pair.map(offset));
        let [along, across] = pairs.map(|[before, after]| after.unwrap_or_default() - before.unwrap_or_default());
        let pull: DVec3 = pairs.into_iter().filter_map(|[before, after]| Some(before? + after?)).sum();
        let normal = along.cross(across).normalize_or_zero();
        normal * pull.dot(normal).max(0.0) / 4.0
    }
}

/// A curve or surface of a [`Splines`](crate::Splines), in the basis that its file gave it, with its trims.
#[derive(Debug, PartialEq)]
pub struct Spline {
    form: FreeForm,
    /// For each axis, the parameters at which its pieces start, and the last one ends.
    pub(crate) breaks: Vec<Vec<f64>>,
    /// With u running fastest, and positive denominators.
    pub(crate) pieces: Vec<Bezier>,
    /// Points that outline it, for framing.
    pub(crate) hull: Vec<DVec3>,
}

/// It holds no NaN. This lets two `Arc`s of one spline compare equal at once.
impl Eq for Spline {}

/// The most Bézier points in one spline: a gibibyte's worth.
const MAX_BEZIER_POINTS: usize = 1 << 25;

impl Spline {
    pub(crate) fn new(form: FreeForm) -> Result<Arc<Self>> {
        let counts: Vec<usize> = form.axes.iter().map(|axis| axis.basis.point_count()).collect();
        if counts.iter().fold(1, |product: usize, &count| product.saturating_mul(count)) != form.points.len() {
            let wanted = counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ");
            bail!("the knots and degree call for {wanted} control points, and there are {}", form.points.len());
        }
        let size = form.axes.iter().map(|axis| (axis.basis.breaks().len() - 1) * (axis.basis.degree() + 1));
        if size.fold(1, usize::saturating_mul) > MAX_BEZIER_POINTS {
            bail!(Limit: "as Bézier pieces this would have more points than the limit of {MAX_BEZIER_POINTS}");
        }
        let mut pieces =
            form.pieces_of(&form.points.iter().map(ControlPoint::homogeneous).collect::<Vec<_>>(), form.is_rational)?;
        for piece in &mut pieces {
            let sign = piece.sign_of_denominator()?;
            piece.points.iter_mut().for_each(|point| *point *= sign);
        }
        let mut spline = Self { breaks: form.axes.iter().map(Axis::breaks).collect(), form, pieces, hull: Vec::new() };
        spline.hull = spline.outline();
        let points = spline.form.points.iter().map(|point| point.position);
        if !spline.hull.iter().copied().chain(points).all(crate::geometry::is_usable) {
            bail!("the shape is not finite");
        }
        Ok(Arc::new(spline))
    }

    /// One arc with positive weights, to be a trim. That needs no outline, and no change of basis.
    pub(crate) fn of_arc(arc: Bezier) -> Result<Arc<Self>> {
        if !arc.points.iter().all(|point| point.is_finite() && point.w > 0.0) {
            bail!("a trim is not finite");
        }
        let form = FreeForm::nurbs(&[&Knots::clamped(arc.width - 1, arc.width)?], &arc.points)?;
        Ok(Arc::new(Self { breaks: vec![form.axes[0].range.into()], form, pieces: vec![arc], hull: Vec::new() }))
    }

    pub(crate) fn form(&self) -> &FreeForm {
        &self.form
    }

    /// UVs are never rational. A surface that lacks them has its own parameters, from 0 to 1.
    pub(crate) fn uv_pieces(&self) -> Result<Vec<Bezier>> {
        let lift = |uv: DVec2| DVec4::new(uv.x, uv.y, 0.0, 1.0);
        if let Some(uvs) = self.form.points.iter().map(|point| point.uv.map(lift)).collect::<Option<Vec<_>>>() {
            return self.form.pieces_of(&uvs, false);
        }
        let of_piece = |piece| {
            let [u, v] = [0, 1].map(|axis| {
                let (first, last) = (self.breaks[axis][0], self.breaks[axis][self.breaks[axis].len() - 1]);
                self.range_of(piece, axis).map(|t| (t - first) / (last - first))
            });
            Bezier { width: 2, points: v.iter().flat_map(|&v| u.map(|u| lift(DVec2::new(u, v)))).collect() }
        };
        Ok((0..self.pieces.len()).map(of_piece).collect())
    }

    pub(crate) fn colour_pieces(&self) -> Result<Vec<Bezier>> {
        let colours = self.form.points.iter().map(|point| point.colour.unwrap_or(Vec3::ONE).as_dvec3().extend(1.0));
        self.form.pieces_of(&colours.collect::<Vec<_>>(), false)
    }

    /// The parameters that a piece covers along one axis.
    pub(crate) fn range_of(&self, piece: usize, axis: usize) -> [f64; 2] {
        let across = self.breaks[0].len() - 1;
        let span = [piece % across, piece / across][axis];
        [self.breaks[axis][span], self.breaks[axis][span + 1]]
    }
}
