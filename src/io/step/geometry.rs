//! The curves and surfaces that edges and faces lie on.

use rustc_hash::FxHashMap;

use super::splines::{self, Spacing};
use super::syntax::{Id, Record, Value};
use super::units::{MAX_CHAIN, Units};
use crate::error::Result;
use crate::geometry::MAX_COORDINATE;
use crate::geometry::brep::body::{BodyCurve, BodySurface};

/// A curve or surface, and whether the file's own runs, or faces, the same way.
#[derive(Clone)]
pub(super) struct Sensed<T> {
    pub shape: T,
    pub agrees: bool,
}

/// Decodes each curve and surface once.
pub(super) struct Geometry {
    units: Units,
    curves: FxHashMap<Id, Result<BodyCurve>>,
    surfaces: FxHashMap<Id, Result<Sensed<BodySurface>>>,
}

impl Geometry {
    pub fn new(units: Units) -> Self {
        Self { units, curves: FxHashMap::default(), surfaces: FxHashMap::default() }
    }

    /// Vertices bound an edge, so a curve that only trims or annotates another stands for that one.
    pub fn curve(&mut self, value: Value) -> Result<Sensed<BodyCurve>> {
        let (mut record, mut agrees) = (value.record()?, true);
        for _ in 0..MAX_CHAIN {
            if let Some(known) = self.curves.get(&record.id()) {
                return Ok(Sensed { shape: known.clone()?, agrees });
            }
            let is_on_surface =
                |kind| matches!(kind, "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE");
            if record.kinds().any(is_on_surface) {
                let [inner] = record.own("SURFACE_CURVE", 1);
                record = inner.record()?;
            } else if record.is("TRIMMED_CURVE") {
                let [inner, _, _, sense] = record.own("TRIMMED_CURVE", 1);
                agrees ^= !sense.flag();
                record = inner.record()?;
            } else {
                let shape = self.curves.entry(record.id()).or_insert_with(|| basic_curve(record, self.units));
                return Ok(Sensed { shape: shape.clone()?, agrees });
            }
        }
        Err(record.error("the curve is defined by itself"))
    }

    /// Edges bound a face, so a surface that only trims another stands for that one.
    pub fn surface(&mut self, mut record: Record) -> Result<Sensed<BodySurface>> {
        let (outermost, mut agrees, mut distance) = (record, true, 0.0);
        for _ in 0..MAX_CHAIN {
            let attribute = |index: usize| record.attributes::<8>()[index];
            match record.kind() {
                "RECTANGULAR_TRIMMED_SURFACE" => agrees ^= attribute(6).flag() != attribute(7).flag(),
                "CURVE_BOUNDED_SURFACE" => {}
                "OFFSET_SURFACE" => distance += sign(agrees) * self.units.length(attribute(2))?,
                _ => {
                    let basis = self.remembered_surface(record)?;
                    let shape = offset(basis.shape, sign(agrees == basis.agrees) * distance)
                        .ok_or_else(|| outermost.error("this offset of a surface is not read"))?;
                    return Ok(Sensed { shape, agrees: agrees == basis.agrees });
                }
            }
            record = attribute(1).record()?;
        }
        Err(record.error("the surface is defined by itself"))
    }

    fn remembered_surface(&mut self, record: Record) -> Result<Sensed<BodySurface>> {
        if let Some(known) = self.surfaces.get(&record.id()) {
            return known.clone();
        }
        let surface = self.basic_surface(record);
        self.surfaces.insert(record.id(), surface.clone());
        surface
    }

    fn basic_surface(&mut self, record: Record) -> Result<Sensed<BodySurface>> {
        let units = self.units;
        if let Some(spacing) = Spacing::of(record, "SURFACE") {
            return Ok(Sensed { shape: BodySurface::Spline(splines::surface(record, spacing, units)?), agrees: true });
        }
        let [_, first, second, third] = record.attributes();
        let radius = |value| radius(record, value, units);
        let mut agrees = true;
        let shape = match record.kind() {
            "PLANE" => BodySurface::Plane { frame: units.frame(first)? },
            "CYLINDRICAL_SURFACE" => {
                BodySurface::Cone { frame: units.frame(first)?, radius: radius(second)?, slope: 0.0 }
            }
            "CONICAL_SURFACE" => {
                let (mut frame, mut radius) = (units.frame(first)?, units.length(second)?);
                let slope = (third.real()? * units.radians).tan();
                if !slope.is_finite() || (slope == 0.0 && radius <= 0.0) {
                    return Err(record.error("the cone has no area"));
                }
                // The same cone, measured from its apex.
                if radius < 0.0 {
                    frame.translation -= frame.z_axis * (radius / slope).clamp(-MAX_COORDINATE, MAX_COORDINATE);
                    radius = 0.0;
                }
                BodySurface::Cone { frame, radius, slope }
            }
            "SPHERICAL_SURFACE" => {
                BodySurface::Torus { frame: units.frame(first)?, major: 0.0, minor: radius(second)? }
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let major = units.length(second)?;
                agrees = major >= 0.0;
                BodySurface::Torus { frame: units.frame(first)?, major: major.abs(), minor: radius(third)? }
            }
            "SURFACE_OF_REVOLUTION" => {
                let (profile, (origin, axis)) = (self.curve(first)?, units.axis(second)?);
                agrees = profile.agrees;
                BodySurface::Revolution { profile: profile.shape, origin, axis }
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let profile = self.curve(first)?;
                agrees = profile.agrees;
                BodySurface::Extrusion { profile: profile.shape, direction: units.vector(second)? }
            }
            _ => return Err(record.unknown("a surface")),
        };
        Ok(Sensed { shape, agrees })
    }
}

fn sign(is_positive: bool) -> f64 {
    if is_positive { 1.0 } else { -1.0 }
}

fn radius(record: Record, value: Value, units: Units) -> Result<f64> {
    let radius = units.length(value)?;
    if radius > 0.0 { Ok(radius) } else { Err(record.error(format!("the radius {radius} is not positive"))) }
}

fn basic_curve(record: Record, units: Units) -> Result<BodyCurve> {
    if let Some(spacing) = Spacing::of(record, "CURVE") {
        return Ok(BodyCurve::Spline(splines::curve(record, spacing, units)?));
    }
    let [_, first, second, third] = record.attributes();
    let radius = |value| radius(record, value, units);
    Ok(match record.kind() {
        "LINE" => BodyCurve::Line { origin: units.point(first)?, direction: units.vector(second)? },
        "CIRCLE" => BodyCurve::Ellipse { frame: units.frame(first)?, radii: [radius(second)?; 2] },
        "ELLIPSE" => BodyCurve::Ellipse { frame: units.frame(first)?, radii: [radius(second)?, radius(third)?] },
        "HYPERBOLA" => BodyCurve::Hyperbola { frame: units.frame(first)?, radii: [radius(second)?, radius(third)?] },
        "PARABOLA" => {
            let (mut frame, focal_length) = (units.frame(first)?, units.length(second)?);
            if focal_length == 0.0 {
                return Err(record.error("the parabola has no focal length"));
            }
            // A negative one is the same parabola, turned by half a turn.
            frame.x_axis *= focal_length.signum();
            frame.y_axis *= focal_length.signum();
            BodyCurve::Parabola { frame, focal_length: focal_length.abs() }
        }
        "POLYLINE" => BodyCurve::Spline(splines::polyline(record, units)?),
        _ => return Err(record.unknown("a curve")),
    })
}

/// The surface `distance` along the normal. None unless that is a surface of the same kind.
fn offset(mut surface: BodySurface, distance: f64) -> Option<BodySurface> {
    match &mut surface {
        _ if distance == 0.0 => {}
        BodySurface::Plane { frame } => frame.translation += frame.z_axis * distance,
        BodySurface::Cone { frame, radius, slope } => {
            *radius += distance * slope.hypot(1.0);
            if *radius <= 0.0 {
                frame.translation -= frame.z_axis * Some(*radius / *slope).filter(|z| z.abs() <= MAX_COORDINATE)?;
                *radius = 0.0;
            }
        }
        BodySurface::Torus { minor, .. } if *minor + distance > 0.0 => *minor += distance,
        _ => return None,
    }
    Some(surface)
}
