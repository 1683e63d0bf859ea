use std::f64::consts::PI;

use glam::{DMat3, DVec3, dvec3};

use super::{Draft, METRE, Units};
use crate::geometry::brep::body::{BodyCurve, BodyEdge, BodyFace, BodySurface};

fn face_in(draft: &Draft, surface: String, units: Units) -> BodyFace {
    let face = draft.add(format!("ADVANCED_FACE('',(),{},.T.)", draft.add(surface)));
    let (mut body, failures) = draft.read_body(&face, units);
    assert_eq!(failures, [""; 0]);
    body.faces.remove(0)
}

fn face(draft: &Draft, surface: String) -> BodyFace {
    face_in(draft, surface, Units::default())
}

/// A face with one closed edge.
fn face_round(draft: &Draft, curve: String) -> String {
    let vertex = draft.add(format!("VERTEX_POINT('',{})", draft.point([0.0; 3])));
    let edge = draft.add(format!("EDGE_CURVE('',{vertex},{vertex},{},.T.)", draft.add(curve)));
    let path = draft.add(format!("EDGE_LOOP('',({}))", draft.add(format!("ORIENTED_EDGE('',*,*,{edge},.T.)"))));
    let bound = draft.add(format!("FACE_BOUND('',{path},.T.)"));
    draft.add(format!("ADVANCED_FACE('',({bound}),{},.T.)", draft.add(format!("PLANE('',{})", draft.at([0.0; 3])))))
}

fn edge(draft: &Draft, curve: String) -> BodyEdge {
    draft.body(&face_round(draft, curve)).edges.remove(0)
}

#[test]
fn a_placement_is_made_square_and_has_defaults() {
    let draft = Draft::default();
    let axes = |z: Option<[f64; 3]>, x: Option<[f64; 3]>| {
        let [z, x] = [z, x].map(|axis| axis.map_or("$".into(), |axis| draft.direction(axis)));
        let placement = draft.add(format!("AXIS2_PLACEMENT_3D('',{},{z},{x})", draft.point([0.0; 3])));
        let BodySurface::Plane { frame } = face(&draft, format!("PLANE('',{placement})")).surface else { panic!() };
        frame.matrix3
    };
    assert_eq!(axes(None, None), DMat3::IDENTITY);
    assert!(axes(Some([0.0, 0.0, 3.0]), Some([2.0, 0.0, 5.0])).abs_diff_eq(DMat3::IDENTITY, 1e-15));
    assert_eq!(axes(Some([0.0, 0.0, 1.0]), Some([0.0, 0.0, 1.0])), DMat3::IDENTITY);
    assert_eq!(axes(Some([1.0, 0.0, 0.0]), None), DMat3::from_cols(DVec3::Y, DVec3::Z, DVec3::X));
}

#[test]
fn an_inch_and_a_degree_are_followed_down_to_si() {
    for (factor, base) in [(25.4, super::MILLIMETRE), (0.0254, METRE)] {
        let draft = Draft::default();
        let derived = |kind: &str, factor: f64, base: &str| {
            let measure = draft.add(format!("{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({factor}),{})", draft.add(base)));
            draft.add(format!("(CONVERSION_BASED_UNIT('',{measure}) {kind}_UNIT() NAMED_UNIT(*))"))
        };
        let degree = derived("PLANE_ANGLE", PI / 180.0, "(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        draft.shape_in(&[&degree, &derived("LENGTH", factor, base)], &[]);
        let file = super::File::index(draft.text().into()).unwrap();
        let units = Units::of_context(file.records().find(|it| it.is("REPRESENTATION_CONTEXT")).unwrap()).unwrap();

        let cone = face_in(&draft, format!("CONICAL_SURFACE('',{},2.,45.)", draft.at([1.0, 0.0, 0.0])), units);
        let BodySurface::Cone { frame, radius, slope } = cone.surface else { panic!() };
        assert!(dvec3(frame.translation.x, radius, slope).abs_diff_eq(dvec3(25.4, 50.8, 1.0), 1e-12));
    }
}

#[test]
fn a_negative_major_radius_turns_the_normal() {
    let draft = Draft::default();
    let torus = face(&draft, format!("TOROIDAL_SURFACE('',{},-5.,1.)", draft.at([0.0; 3])));
    assert!(matches!(torus.surface, BodySurface::Torus { major: 5.0, minor: 1.0, .. }) && !torus.follows_normal);
}

#[test]
fn trimmed_and_offset_surfaces_come_down_to_their_basis() {
    let draft = Draft::default();
    let cylinder = draft.add(format!("CYLINDRICAL_SURFACE('',{},5.)", draft.at([0.0; 3])));
    let outer = face(&draft, format!("OFFSET_SURFACE('',{cylinder},2.,.F.)"));
    assert!(matches!(outer.surface, BodySurface::Cone { radius: 7.0, slope: 0.0, .. }) && outer.follows_normal);
    let inverted = draft.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{cylinder},1.,0.,0.,1.,.F.,.T.)"));
    let inner = face(&draft, format!("OFFSET_SURFACE('',{inverted},2.,.F.)"));
    assert!(matches!(inner.surface, BodySurface::Cone { radius: 3.0, .. }) && !inner.follows_normal);

    let plane = draft.add(format!("PLANE('',{})", draft.at([0.0; 3])));
    let bounded = draft.add(format!("CURVE_BOUNDED_SURFACE('',{plane},(),.T.)"));
    let raised = face(&draft, format!("OFFSET_SURFACE('',{bounded},2.,.F.)")).surface;
    assert!(matches!(raised, BodySurface::Plane { frame } if frame.translation == 2.0 * DVec3::Z));
}

#[test]
fn a_reversed_profile_turns_a_swept_surface_over() {
    let draft = Draft::default();
    let vector = draft.add(format!("VECTOR('',{},3.)", draft.direction([0.0, 0.0, 2.0])));
    let line = draft.add(format!("LINE('',{},{vector})", draft.point([1.0, 0.0, 0.0])));
    let backwards = draft.add(format!("TRIMMED_CURVE('',{line},(),(),.F.,.PARAMETER.)"));
    let axis = draft.add(format!("AXIS1_PLACEMENT('',{},$)", draft.point([0.0; 3])));
    let turned = face(&draft, format!("SURFACE_OF_REVOLUTION('',{backwards},{axis})"));
    assert!(matches!(turned.surface, BodySurface::Revolution { axis: DVec3::Z, .. }) && !turned.follows_normal);
    let drawn = face(&draft, format!("SURFACE_OF_LINEAR_EXTRUSION('',{line},{vector})"));
    assert!(matches!(drawn.surface, BodySurface::Extrusion { direction, .. } if direction == 3.0 * DVec3::Z));
    assert!(drawn.follows_normal);
}

#[test]
fn conics_are_read_through_what_wraps_them() {
    let draft = Draft::default();
    let frame = draft.at([0.0; 3]);
    let ellipse = draft.add(format!("ELLIPSE('',{frame},2.,3.)"));
    let backwards = draft.add(format!("TRIMMED_CURVE('',{ellipse},(),(),.F.,.PARAMETER.)"));
    let seam = edge(&draft, format!("SEAM_CURVE('',{backwards},(),.CURVE_3D.)"));
    assert!(
        matches!(seam.curve, BodyCurve::Ellipse { radii: [2.0, 3.0], .. }) && seam.is_closed && !seam.follows_curve
    );
    let hyperbola = edge(&draft, format!("HYPERBOLA('',{frame},2.,3.)")).curve;
    assert!(matches!(hyperbola, BodyCurve::Hyperbola { radii: [2.0, 3.0], .. }));
    let parabola = edge(&draft, format!("PARABOLA('',{frame},-2.)")).curve;
    assert!(matches!(parabola, BodyCurve::Parabola { frame, focal_length: 2.0 } if frame.x_axis == -DVec3::X));
}

#[test]
fn each_kind_of_spline_curve_has_its_knots() {
    let draft = Draft::default();
    let points = draft.points(&[0.0, 1.0, 2.0, 3.0, 4.0].map(|x| [x, x * x, 0.0]));
    let common = format!("'',2,{points},.UNSPECIFIED.,.F.,.F.");
    let cases: [(String, &[f64]); 5] = [
        (
            format!("B_SPLINE_CURVE_WITH_KNOTS({common},(3,2,3),(0.,.5,4.),$)"),
            &[0.0, 0.0, 0.0, 0.5, 0.5, 4.0, 4.0, 4.0],
        ),
        (format!("UNIFORM_CURVE({common})"), &[-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0]),
        (format!("QUASI_UNIFORM_CURVE({common})"), &[0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 3.0, 3.0]),
        (format!("BEZIER_CURVE({common})"), &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]),
        (format!("POLYLINE('',{points})"), &[0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 4.0]),
    ];
    for (record, values) in cases {
        let BodyCurve::Spline(spline) = edge(&draft, record).curve else { panic!() };
        let crate::geometry::free_form::Basis::BSpline(knots) = &spline.form().axes[0].basis else { panic!() };
        assert_eq!(knots.values(), values);
    }
}

#[test]
fn a_net_and_its_weights_list_v_fastest() {
    let draft = Draft::default();
    let [first, second] = [0.0, 1.0].map(|u| draft.points(&[0.0, 1.0, 2.0].map(|v| [u, v, 0.0])));
    let record = format!(
        "(BOUNDED_SURFACE() B_SPLINE_SURFACE(1,2,({first},{second}),$,.F.,.F.,.F.) \
         B_SPLINE_SURFACE_WITH_KNOTS((2,2),(3,3),(0.,1.),(0.,7.),$) RATIONAL_B_SPLINE_SURFACE(((1.,2.,3.),(4.,5.,6.))))"
    );
    let BodySurface::Spline(spline) = face(&draft, record).surface else { panic!() };
    let points: Vec<_> = spline.form().points.iter().map(|it| [it.position.x, it.position.y, it.weight]).collect();
    assert_eq!(points[..4], [[0.0, 0.0, 1.0], [1.0, 0.0, 4.0], [0.0, 1.0, 2.0], [1.0, 1.0, 5.0]]);
    assert_eq!(spline.breaks, [[0.0, 1.0], [0.0, 7.0]]);
}

#[test]
fn a_broken_curve_is_named_with_its_cause() {
    let draft = Draft::default();
    let points = draft.points(&[[0.0; 3], [1.0; 3]]);
    let cases = [
        (format!("B_SPLINE_CURVE_WITH_KNOTS('',1,{points},$,$,$,(2,999999999999),(0.,1.),$)"), "and there are more"),
        (format!("UNIFORM_CURVE('',21,{points})"), "degree 21 is past the limit of 20"),
        (format!("CIRCLE('',{},-1.)", draft.at([0.0; 3])), "the radius -1 is not positive"),
        ("CLOTHOID('')".into(), "`CLOTHOID` is not a curve that lissom reads"),
    ];
    for (record, cause) in cases {
        let (_, failures) = draft.read_body(&face_round(&draft, record), Units::default());
        assert!(failures[0].ends_with(cause), "{failures:?}");
    }
    let endless = draft.add(format!("TRIMMED_CURVE('',{},(),(),.T.,$)", draft.next()));
    let face = face_round(&draft, format!("SURFACE_CURVE('',{endless},(),$)"));
    assert!(
        draft.read_body(&face, Units::default()).1[0].ends_with(&format!("{endless}: the curve is defined by itself"))
    );
}
