//! How the spline models in `models/` are made. Set `LISSOM_WRITE_MODELS` to write them again.

use std::f64::consts::TAU;
use std::path::Path;

use glam::{DVec3, dvec3};

use super::splines::{disc, model_of};
use super::{mesh_at, set_distance, shipped};
use crate::spline::{Curve, Knots, Surface};
use crate::{Model, Result};

/// One surface of revolution, with a pole at each end and a kink round its foot.
fn goblet() -> Result<Model> {
    let profile = [
        (0.0, 0.1),
        (0.4, 0.1),
        (0.7, 0.0),
        (0.8, 0.0),
        (0.8, 0.12),
        (0.1, 0.1),
        (0.07, 0.6),
        (0.3, 0.85),
        (0.0, 1.05),
        (0.2, 1.3),
        (1.1, 1.6),
        (0.85, 2.7),
        (0.72, 2.85),
        (0.7, 2.6),
        (0.9, 1.75),
        (0.3, 1.5),
        (0.0, 1.5),
    ];
    let knots = [0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 12, 12, 12].map(f64::from);
    let profile = Curve::new(Knots::new(3, knots)?, &profile.map(|(x, y)| dvec3(x, y, 0.0)))?;
    Ok(model_of(&Surface::revolution(&profile, DVec3::ZERO, DVec3::Y, TAU)?, &[], &[]))
}

/// A bicubic sheet trimmed to a painter's palette.
fn palette() -> Result<Model> {
    let height = |x: f64, y: f64| 0.35 * (1.3 * x).cos() + 0.12 * (y - 2.0).powi(2);
    let grid = (0..25).map(|i| (f64::from(i % 5), f64::from(i / 5))).map(|(x, y)| dvec3(1.3 * x, y, height(x, y)));
    let sheet = Surface::new(Knots::clamped(3, 5)?, Knots::clamped(3, 5)?, &grid.collect::<Vec<_>>())?;
    let outline = [
        (0.0, 0.6),
        (0.5, 0.0),
        (1.3, 0.05),
        (1.1, 0.7),
        (1.6, 0.45),
        (2.05, 0.8),
        (1.85, 1.8),
        (0.9, 2.05),
        (0.05, 1.6),
    ];
    let outline = Curve::closed(3, &outline.map(|(u, v)| dvec3(u, v, 0.0)))?;
    let wells = [(0.62, 0.45), (0.36, 0.95), (0.55, 1.45), (1.05, 1.62)].map(|(u, v)| disc(u, v, 0.13));
    let thumb = [Curve::arc(dvec3(1.55, 1.15, 0.0), dvec3(0.17, 0.14, 0.0), dvec3(-0.1, 0.17, 0.0), TAU)?];
    Ok(model_of(&sheet, &[outline], &wells.iter().chain([&thumb]).map(|hole| &hole[..]).collect::<Vec<_>>()))
}

/// The same six points as a Bézier curve, a B-spline, a Catmull-Rom and a natural spline, over a circle and a conic.
fn curves() -> Result<Model> {
    let points = |x: f64, y: f64| {
        [(0.0, 0.0), (0.3, 1.5), (1.2, 1.7), (1.5, 0.2), (2.5, 0.1), (2.9, 1.4)]
            .map(|at| dvec3(x + at.0, y + at.1, 0.0))
    };
    let mut model = Model::default();
    for curve in [
        Curve::bezier(&points(0.0, 2.5))?,
        Curve::new(Knots::clamped(3, 6)?, &points(3.7, 2.5))?,
        Curve::cardinal(&points(0.0, 0.0), 0.0, false)?,
        Curve::natural(&points(3.7, 0.0), false)?,
        Curve::circle(dvec3(8.4, 3.3, 0.0), DVec3::Z, 0.9)?,
        Curve::conic(dvec3(7.5, 0.0, 0.0), dvec3(8.4, 1.8, 0.0), dvec3(9.3, 0.0, 0.0), 2.5)?,
    ] {
        model.add_curve(&curve)?;
    }
    Ok(model)
}

#[test]
fn the_shipped_spline_models_are_what_the_library_makes() {
    for (name, model) in [("goblet.obj", goblet()), ("palette.obj", palette()), ("curves.obj", curves())] {
        let model = model.unwrap();
        if std::env::var_os("LISSOM_WRITE_MODELS").is_some() {
            model.save(Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(name)).unwrap();
        }
        assert!(set_distance(&mesh_at(shipped(name), 1).positions, &mesh_at(model, 1).positions) < 1e-5, "{name}");
    }
}
