//! What can be told of bodies once they are built: their joins, their size, and whether they are closed.

use glam::{DMat4, DVec3};

use super::Draft;
use crate::Scene;
use crate::spline::Continuity;

/// A band on each surface, between circles round z.
fn bands(surfaces: [fn(&Draft) -> String; 2], heights: [f64; 3], radii: [f64; 3]) -> Scene {
    let draft = Draft::default();
    let circles = [0, 1, 2].map(|index| {
        let (z, radius) = (heights[index], radii[index]);
        let vertex = draft.add(format!("VERTEX_POINT('',{})", draft.point([radius, 0.0, z])));
        let circle = draft.add(format!("CIRCLE('',{},{radius:?})", draft.at([0.0, 0.0, z])));
        draft.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
    });
    let faces = [0, 1].map(|index| {
        let [below, above] = [(&circles[index], ".T."), (&circles[index + 1], ".F.")].map(|(edge, sense)| {
            let path =
                draft.add(format!("EDGE_LOOP('',({}))", draft.add(format!("ORIENTED_EDGE('',*,*,{edge},{sense})"))));
            draft.add(format!("FACE_BOUND('',{path},.T.)"))
        });
        draft.add(format!("ADVANCED_FACE('',({below},{above}),{},.T.)", draft.add(surfaces[index](&draft))))
    });
    draft.product("bands", &[&draft.sheet(&faces.each_ref())]);
    draft.scene()
}

fn cylinder(draft: &Draft) -> String {
    format!("CYLINDRICAL_SURFACE('',{},1.)", draft.at([0.0; 3]))
}

fn sphere(draft: &Draft) -> String {
    format!("SPHERICAL_SURFACE('',{},1.)", draft.at([0.0; 3]))
}

/// How a cylinder below z = 0 joins a surface above, which has this radius at z = 0.6.
fn grade(above: fn(&Draft) -> String, radius: f64) -> Vec<([usize; 2], Continuity)> {
    bands([cylinder, above], [-1.0, 0.0, 0.6], [1.0, 1.0, radius]).census().joins.into_iter().collect()
}

#[test]
fn a_chamfer_is_c0_a_fillet_g1_and_a_split_cylinder_g2_and_a_seam_is_no_join() {
    let cone = |draft: &Draft| format!("CONICAL_SURFACE('',{},1.,0.02)", draft.at([0.0; 3]));
    assert_eq!(grade(cone, 1.0 + 0.6 * 0.02f64.tan()), [([0, 1], Continuity::C0)]);
    assert_eq!(grade(sphere, 0.8), [([0, 1], Continuity::G1)]);
    assert_eq!(grade(cylinder, 1.0), [([0, 1], Continuity::G2)]);
}

#[test]
fn a_gap_between_faces_does_not_lower_their_grade() {
    let wider = |draft: &Draft| format!("CYLINDRICAL_SURFACE('',{},1.003)", draft.at([0.002, 0.0, 0.0]));
    assert_eq!(grade(wider, 1.003), [([0, 1], Continuity::G2)]);
    let raised = |draft: &Draft| format!("SPHERICAL_SURFACE('',{},1.)", draft.at([0.0, 0.0, 0.004]));
    assert_eq!(grade(raised, 0.803), [([0, 1], Continuity::G1)]);
}

#[test]
fn the_size_is_that_of_the_trimmed_faces_however_they_are_turned() {
    let mut scene = bands([cylinder, sphere], [-1.0, 0.0, 0.6], [1.0, 1.0, 0.8]);
    assert!(scene.size().abs_diff_eq(DVec3::new(2.0, 2.0, 1.6), 1e-6), "{}", scene.size());
    let (sin, cos) = 1f64.sin_cos();
    scene.set_transform(0, (DMat4::from_rotation_x(1.0) * DMat4::from_rotation_z(0.3)).to_cols_array_2d()).unwrap();
    let turned = DVec3::new(2.0, (sin + cos) + (0.6 * sin + 0.8 * cos), 1.0 + sin + cos);
    assert!(scene.size().abs_diff_eq(turned, 1e-5), "{} is not {turned}", scene.size());
}

#[test]
fn a_solid_is_closed_and_a_sheet_is_not() {
    let draft = Draft::default();
    let solid = draft.add(format!("MANIFOLD_SOLID_BREP('',{})", draft.tetrahedron(0.0, 1.0)));
    draft.product("both", &[&solid, &draft.tile()]);
    let scene = draft.scene();
    let closed: Vec<bool> = scene.shapes().iter().map(|shape| shape.splines().unwrap().is_closed()).collect();
    assert_eq!(closed, [true, false]);
    assert_eq!(scene.census().faces_by_surface, [("plane", 5)].into());
}
