//! The `spline` module, against closed forms.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};

use lissom::Result;
use lissom::glam::{DVec3, DVec4, dvec3};
use lissom::spline::{Continuity, Curve, Derivatives, Direction, Knots, Side, Surface};

const O: DVec3 = DVec3::ZERO;
const X: DVec3 = DVec3::X;
const Y: DVec3 = DVec3::Y;
const Z: DVec3 = DVec3::Z;

#[track_caller]
fn assert_near(found: DVec3, expected: impl Into<DVec3>) {
    let expected = expected.into();
    assert!(found.distance(expected) < 1e-12, "{found} is not {expected}");
}

/// (t, t², 0).
fn parabola() -> Curve {
    Curve::bezier(&[O, 0.5 * X, X + Y]).unwrap()
}

/// (u, v, uv).
fn saddle() -> Surface {
    Surface::bezier([1, 1], &[O, X, Y, X + Y + Z]).unwrap()
}

#[test]
fn knots_give_the_b_spline_basis() -> Result<()> {
    let _: fn(usize, Vec<f64>) -> Result<Knots> = Knots::new;
    let _: [fn(usize, usize) -> Result<Knots>; 2] = [Knots::uniform, Knots::clamped];
    let _: [fn(&Knots) -> usize; 2] = [Knots::degree, Knots::point_count];
    let _: fn(&Knots) -> &[f64] = Knots::values;
    let _: fn(&Knots) -> [f64; 2] = Knots::domain;
    let _: fn(&Knots, f64) -> usize = Knots::multiplicity;
    let _: fn(&Knots, f64) -> Vec<f64> = Knots::basis;
    let uniform = Knots::uniform(2, 3)?;
    assert_eq!(uniform.values(), [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0]);
    assert_eq!(uniform.basis(0.5), [0.125, 0.75, 0.125]);
    assert_eq!(Knots::new(2, uniform.values())?, uniform);

    let clamped = Knots::clamped(2, 4)?;
    assert_eq!(clamped, Knots::new(2, [0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?);
    assert_eq!((clamped.degree(), clamped.point_count(), clamped.domain()), (2, 4, [0.0, 2.0]));
    assert_eq!([0.0, 0.5, 1.0].map(|t| clamped.multiplicity(t)), [3, 0, 1]);
    assert!(Knots::new(1, [0.0, 2.0, 1.0, 3.0]).is_err());
    Ok(())
}

#[test]
fn a_curve_gives_its_points_derivatives_and_blossoms() -> Result<()> {
    let _: fn(Knots, &[DVec3]) -> Result<Curve> = Curve::new;
    let _: fn(&[DVec3]) -> Result<Curve> = Curve::bezier;
    let _: fn(&Curve) -> &Knots = Curve::knots;
    let _: fn(&Curve) -> &[DVec4] = Curve::control_points;
    let _: fn(&Curve, f64) -> DVec3 = Curve::point;
    let _: fn(&Curve, f64, usize) -> Vec<DVec3> = Curve::derivatives;
    let _: fn(&Curve, f64) -> Vec<Vec<DVec4>> = Curve::construction;
    let _: fn(&Curve, f64, &[f64]) -> Result<DVec4> = Curve::blossom;
    let _: fn(Knots, &[DVec3], &[f64]) -> Result<Curve> = Curve::rational;
    let curve = parabola();
    assert_eq!(curve, Curve::new(curve.knots().clone(), &[O, 0.5 * X, X + Y])?);
    assert_eq!(curve.derivatives(0.5, 3), [dvec3(0.5, 0.25, 0.0), X + Y, 2.0 * Y, O]);
    assert_near(curve.point(7.0), X + Y);
    assert_eq!(curve.blossom(0.0, &[0.25, 0.75])?, DVec4::new(0.5, 0.1875, 0.0, 1.0));
    let stages = curve.construction(0.5);
    assert_eq!((stages.len(), &*stages[0]), (3, curve.control_points()));
    assert_eq!(stages[2], [DVec4::new(0.5, 0.25, 0.0, 1.0)]);

    let quarter = Curve::rational(Knots::clamped(2, 3)?, &[X, X + Y, Y], &[1.0, 1.0, 2.0])?;
    assert_eq!(quarter.control_points()[2], DVec4::new(0.0, 2.0, 0.0, 2.0));
    assert_near(quarter.point(0.5), [0.6, 0.8, 0.0]);
    Ok(())
}

#[test]
fn refinement_keeps_a_curve() -> Result<()> {
    let _: fn(&Curve, f64) -> Result<Curve> = Curve::insert_knot;
    let _: fn(&Curve) -> Result<Curve> = Curve::elevate_degree;
    let _: fn(&Curve, f64) -> Result<[Curve; 2]> = Curve::split;
    let _: fn(&Curve) -> Vec<Curve> = Curve::bezier_pieces;
    let (inserted, elevated) = (parabola().insert_knot(0.5)?, parabola().elevate_degree()?);
    let [before, after] = parabola().split(0.5)?;
    let pieces = inserted.bezier_pieces();
    assert_eq!((inserted.knots().point_count(), elevated.knots().degree(), pieces.len()), (4, 3, 2));
    assert_eq!([&before, &after].map(|part| part.knots().domain()), [[0.0, 0.5], [0.5, 1.0]]);
    for curve in [&inserted, &elevated, &after, &pieces[1]] {
        assert_near(curve.point(0.7), [0.7, 0.49, 0.0]);
    }
    Ok(())
}

#[test]
fn curves_made_from_points_have_their_textbook_forms() -> Result<()> {
    let _: fn(usize, &[DVec3]) -> Result<Curve> = Curve::closed;
    let _: fn(&[DVec3], &[DVec3]) -> Result<Curve> = Curve::hermite;
    let _: fn(&[DVec3], f64, bool) -> Result<Curve> = Curve::cardinal;
    let _: fn(&[DVec3], bool) -> Result<Curve> = Curve::natural;
    let diamond = [X, Y, -X, -Y];
    let closed = Curve::closed(3, &diamond)?;
    assert_near(closed.point(0.0), Y * 2.0 / 3.0);
    assert_near(closed.point(4.0), Y * 2.0 / 3.0);
    assert_near(Curve::hermite(&[O, X + Y], &[X, X + 2.0 * Y])?.point(0.7), [0.7, 0.49, 0.0]);
    assert_near(Curve::cardinal(&diamond, 0.0, true)?.point(0.5), [0.625, 0.625, 0.0]);
    assert_near(Curve::cardinal(&diamond, 1.0, false)?.point(0.5), [0.5, 0.5, 0.0]);
    let natural = Curve::natural(&diamond, false)?;
    assert_near(natural.point(2.0), -X);
    assert_near(natural.derivatives(0.0, 2)[2], O);
    Ok(())
}

#[test]
fn conics_are_exact() -> Result<()> {
    let _: [fn(DVec3, DVec3, DVec3, f64) -> Result<Curve>; 2] = [Curve::conic, Curve::arc];
    let _: fn(DVec3, DVec3, f64) -> Result<Curve> = Curve::circle;
    assert_near(Curve::conic(X, X + Y, Y, FRAC_1_SQRT_2)?.point(0.5), (X + Y).normalize());
    assert_near(Curve::arc(Z, 2.0 * X, Y, FRAC_PI_2)?.point(0.5), Z + (2.0 * X + Y) * FRAC_1_SQRT_2);
    let circle = Curve::circle(X, Z, 2.0)?;
    assert_eq!((circle.control_points().len(), circle.knots().domain()), (9, [0.0, 4.0]));
    assert_near(circle.point(1.0), X + 2.0 * Y);
    Ok(())
}

#[test]
fn a_surface_gives_its_points_derivatives_and_blossoms() -> Result<()> {
    let _: fn(Knots, Knots, &[DVec3]) -> Result<Surface> = Surface::new;
    let _: fn(Knots, Knots, &[DVec3], &[f64]) -> Result<Surface> = Surface::rational;
    let _: fn([usize; 2], &[DVec3]) -> Result<Surface> = Surface::bezier;
    let _: fn(&Surface, Direction) -> &Knots = Surface::knots;
    let _: fn(&Surface) -> &[DVec4] = Surface::control_points;
    let _: [fn(&Surface, f64, f64) -> DVec3; 2] = [Surface::point, Surface::normal];
    let _: fn(&Surface, f64, f64) -> Derivatives = Surface::derivatives;
    let _: fn(&Surface, f64, f64, &[f64], &[f64]) -> Result<DVec4> = Surface::blossom;
    let surface = saddle();
    let Derivatives { point, du, dv, duu, duv, dvv, .. } = surface.derivatives(0.5, 0.25);
    assert_eq!([point, du, dv, duu, duv, dvv], [dvec3(0.5, 0.25, 0.125), X + 0.25 * Z, Y + 0.5 * Z, O, Z, O]);
    assert_near(surface.normal(0.5, 0.25), dvec3(-0.25, -0.5, 1.0).normalize());
    assert_eq!(surface.blossom(0.0, 0.0, &[0.5], &[0.25])?, point.extend(1.0));

    let (knots, net) = (surface.knots(Direction::U), [O, X, Y, X + Y + Z]);
    assert_eq!(Surface::new(knots.clone(), knots.clone(), &net)?, surface);
    let weighted = Surface::rational(knots.clone(), knots.clone(), &net, &[1.0, 3.0, 1.0, 3.0])?;
    assert_eq!(weighted.control_points()[1], DVec4::new(3.0, 0.0, 0.0, 3.0));
    assert_near(weighted.point(0.5, 0.0), 0.75 * X);
    Ok(())
}

#[test]
fn refinement_keeps_a_surface() -> Result<()> {
    let _: fn(&Surface, Direction, f64) -> Result<Surface> = Surface::insert_knot;
    let _: fn(&Surface, Direction) -> Result<Surface> = Surface::elevate_degree;
    let _: fn(&Surface, Direction, f64) -> Result<[Surface; 2]> = Surface::split;
    let _: fn(&Surface) -> Vec<Surface> = Surface::bezier_pieces;
    for direction in [Direction::U, Direction::V] {
        // A match with no wildcard would not compile if there were another direction.
        let other = match direction {
            Direction::U => Direction::V,
            Direction::V => Direction::U,
        };
        let (inserted, elevated) = (saddle().insert_knot(direction, 0.5)?, saddle().elevate_degree(direction)?);
        let [_, after] = saddle().split(direction, 0.5)?;
        assert_eq!([direction, other].map(|along| inserted.knots(along).point_count()), [3, 2]);
        assert_eq!([direction, other].map(|along| elevated.knots(along).degree()), [2, 1]);
        assert_eq!(after.knots(direction).domain(), [0.5, 1.0]);
        for surface in [&inserted, &elevated, &after, &inserted.bezier_pieces()[1]] {
            assert_near(surface.point(0.6, 0.7), [0.6, 0.7, 0.42]);
        }
    }
    Ok(())
}

#[test]
fn surfaces_of_revolution_are_exact() -> Result<()> {
    let _: fn(&Curve, DVec3, DVec3, f64) -> Result<Surface> = Surface::revolution;
    let _: fn(DVec3, f64) -> Result<Surface> = Surface::sphere;
    let _: [fn(DVec3, DVec3, f64) -> Result<Surface>; 2] = [Surface::cylinder, Surface::cone];
    let _: fn(DVec3, DVec3, f64, f64) -> Result<Surface> = Surface::torus;
    assert_near(Surface::revolution(&parabola(), O, Y, TAU)?.point(1.0, 0.5), [0.0, 0.25, -0.5]);
    let sphere = Surface::sphere(X, 2.0)?;
    assert_near(sphere.point(0.3, 1.4), X + 2.0 * sphere.normal(0.3, 1.4));
    assert_near(Surface::cylinder(O, 4.0 * Z, 2.0)?.point(1.0, 0.25), [0.0, 2.0, 1.0]);
    assert_near(Surface::cone(O, 4.0 * Z, 2.0)?.point(1.0, 0.25), [0.0, 1.5, 1.0]);
    assert_near(Surface::torus(O, Z, 3.0, 1.0)?.point(1.0, 1.0), [0.0, 3.0, 1.0]);
    Ok(())
}

#[test]
fn joins_are_graded_from_c0_to_c2() -> Result<()> {
    use Continuity::{C0, C1, C2, G1};
    let _: fn(&Curve, &Curve) -> Option<Continuity> = Curve::continuity;
    let _: fn(&Surface, Side, &Surface, Side) -> Option<Continuity> = Surface::continuity;
    assert!([C0, G1, C1, C2].is_sorted());
    let line = Curve::bezier(&[-X, O])?;
    for (next, grade) in [
        (Curve::bezier(&[Y, X])?, None),
        (Curve::bezier(&[O, Y])?, Some(C0)),
        (Curve::bezier(&[O, 2.0 * X])?, Some(G1)),
        (parabola(), Some(C1)),
        (Curve::bezier(&[O, X])?, Some(C2)),
    ] {
        assert_eq!(line.continuity(&next), grade);
    }

    for side in [Side::VStart, Side::UEnd, Side::VEnd, Side::UStart] {
        // A match with no wildcard would not compile if there were another side.
        let (direction, part, opposite) = match side {
            Side::VStart => (Direction::V, 1, Side::VEnd),
            Side::UEnd => (Direction::U, 0, Side::UStart),
            Side::VEnd => (Direction::V, 0, Side::VStart),
            Side::UStart => (Direction::U, 1, Side::UEnd),
        };
        let parts = saddle().split(direction, 0.5)?;
        assert_eq!(parts[part].continuity(side, &parts[1 - part], opposite), Some(C2));
        assert_eq!(parts[part].continuity(side, &parts[1 - part], side), None);
    }
    Ok(())
}
