//! UVs under each rule, and colours that belong to corners.

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles, vec2};

use super::cages::{self, under};
use super::{SUBDIVIDING, gpu, mesh_at, parse};
use crate::geometry::{CageBuilder, CornerData, MeshChunk, MeshVertex, UvRule};
use crate::tessellate::{Attribute, Stream};
use crate::{BorderMode, Cage, Detail, Model, Scene, Scheme};

/// The six, each of which pins all that the one before does.
const RULES: [UvRule; 6] =
    [UvRule::None, UvRule::CornersOnly, UvRule::CornersPlus1, UvRule::CornersPlus2, UvRule::Boundaries, UvRule::All];

/// The vertex at (2, 2) of a sheet of 4 by 4.
const MIDDLE: u32 = 12;

/// Bent, so that every smooth rule moves it.
fn bent_uv(point: DVec3) -> Vec2 {
    (point * point).as_vec3().xy() / 16.0
}

/// A sheet whose UVs are moved aside by as many tens as `island` says of a face's middle and a corner's point.
fn mapped(scheme: Scheme, rule: UvRule, island: impl Fn(Vec2, Vec2) -> u8) -> Cage {
    let mut cage = under(scheme, cages::sheet(4, |_, _| 0.0));
    cage.set_border_mode(BorderMode::EdgeAndCorner);
    let mut uvs = Vec::new();
    for face in cage.faces() {
        let middle = cage.points()[face[0] as usize].as_vec3().xy() + 0.5;
        for point in face.iter().map(|&vertex| cage.points()[vertex as usize]) {
            uvs.push(bent_uv(point) + Vec2::X * 10.0 * f32::from(island(middle, point.as_vec3().xy())));
        }
    }
    cage.set_uvs(uvs).unwrap();
    cage.data_mut().uv_rule = rule;
    cage
}

/// How far the limit of the first island's UV at a point of the sheet lies from the cage's.
fn shift(cage: &Cage, x: f64, y: f64) -> Vec2 {
    let (mesh, point) = (mesh_at(cage.clone(), 1), DVec3::new(x, y, 0.0));
    let here = mesh.positions.iter().zip(&mesh.uvs).filter(|(_, uv)| uv.x < 2.0);
    here.min_by(|a, b| a.0.distance(point).total_cmp(&b.0.distance(point))).unwrap().1 - bent_uv(point)
}

#[test]
fn each_uv_rule_pins_what_the_one_before_leaves_smooth() {
    type Island = fn(Vec2, Vec2) -> u8;
    let cases: [(&str, Island, usize); 6] = [
        ("a corner", |face, _| u8::from(face != vec2(1.5, 1.5)), 1),
        ("a junction", |face, _| if face.y < 2.0 { 0 } else { 1 + u8::from(face.x > 2.0) }, 2),
        ("the other side of a corner", |face, _| u8::from(face == vec2(1.5, 1.5)), 3),
        ("the end of a seam", |face, point| u8::from(face.y > 2.0 && point.x > 2.0), 3),
        ("a seam", |face, _| u8::from(face.y > 2.0), 4),
        ("no seam", |_, _| 0, 5),
    ];
    for (case, island, first_to_pin) in cases {
        for (index, rule) in RULES.into_iter().enumerate() {
            let moved = shift(&mapped(Scheme::CatmullClark, rule, island), 2.0, 2.0).length();
            assert!(if index < first_to_pin { moved > 0.01 } else { moved < 1e-6 }, "{case}, {rule:?}: {moved}");
        }
    }
}

#[test]
fn a_smooth_seam_is_a_cubic_b_spline_until_a_crease_reaches_it_from_the_other_side() {
    // The limit of x² at a knot is x² + 1/3, and one step as a corner halves the excess.
    let smooth = 1.0 / 3.0 / 16.0;
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        for (rule, sharpness, expected) in [
            (UvRule::CornersPlus1, 0.0, smooth),
            (UvRule::CornersPlus1, 1.0, smooth / 2.0),
            (UvRule::CornersPlus2, 10.0, 0.0),
            (UvRule::CornersOnly, 10.0, smooth),
        ] {
            let mut cage = mapped(scheme, rule, |face, _| u8::from(face.y > 2.0));
            cage.set_crease(MIDDLE, MIDDLE + 5, sharpness).unwrap();
            let found = shift(&cage, 2.0, 2.0);
            assert!(found.distance(vec2(expected, 0.0)) < 1e-6, "{scheme:?}, {rule:?}, {sharpness}: {found}");
            // A side with a crease of its own does not follow the other.
            cage.set_crease(MIDDLE, MIDDLE - 5, 1.0).unwrap();
            assert!((shift(&cage, 2.0, 2.0).x - smooth / 2.0).abs() < 1e-6, "{scheme:?}, {rule:?}, {sharpness}");
        }
    }
}

#[test]
fn uvs_of_vertices_follow_the_points_under_each_border_mode() {
    for (&scheme, mode) in SUBDIVIDING.iter().zip([BorderMode::EdgeOnly, BorderMode::EdgeAndCorner].iter().cycle()) {
        let mut cage = under(scheme, cages::random(1, true));
        cage.set_border_mode(*mode);
        let uvs = cage.faces().flatten().map(|&vertex| cage.points()[vertex as usize].as_vec3().xy());
        cage.set_uvs(uvs.collect::<Vec<_>>()).unwrap();
        cage.data_mut().uv_rule = UvRule::Vertex;
        let mesh = mesh_at(cage, 2);
        assert!(
            mesh.positions.iter().zip(&mesh.uvs).all(|(at, uv)| at.as_vec3().xy().distance(*uv) < 1e-5),
            "{scheme:?}"
        );
    }
}

fn vertices_of(cages: Vec<Cage>, detail: Detail) -> Vec<MeshVertex> {
    let (scene, mut vertices) = (Scene::from(&Model { cages, ..Model::default() }), Vec::new());
    let stream = pollster::block_on(Stream::new(gpu(), &scene, detail)).unwrap();
    let mut take = |chunk: &MeshChunk| {
        vertices.extend(&chunk.vertices);
        Ok(())
    };
    pollster::block_on(stream.for_each_chunk(&[Attribute::Uv, Attribute::Colour], &mut take)).unwrap();
    vertices
}

#[test]
fn linear_uvs_and_colours_of_corners_are_linear_in_quads_and_triangles_at_any_detail() {
    for &scheme in SUBDIVIDING {
        // Away from the border, a regular sheet's parameters are its x and y, whatever its heights.
        let mut cage = under(scheme, cages::sheet(6, |x, y| f64::from(x * y % 3)));
        let zigzag = |at: Vec2| (at.rem_euclid(Vec2::splat(2.0)) - 1.0).abs();
        let uvs = cage.faces().flatten().map(|&vertex| zigzag(cage.points()[vertex as usize].as_vec3().xy()));
        cage.set_uvs(uvs.collect::<Vec<_>>()).unwrap();
        let data = cage.data_mut();
        data.uv_rule = UvRule::All;
        (data.colours, data.corner_colours) =
            (data.uvs.iter().map(|uv| uv.extend(0.5)).collect(), data.corner_uvs.clone());
        for detail in [Detail::Level(2), Detail::Tolerance(0.05)] {
            let mut inner = vertices_of(vec![under(scheme, cages::cube()), cage.clone()], detail);
            inner.retain(|vertex| (vertex.position.truncate() - 3.0).abs().max_element() < 1.0);
            assert!(inner.len() > 8);
            for MeshVertex { position, uv, colour, .. } in inner {
                let expected = zigzag(position.as_vec3().xy());
                assert!(uv.distance(expected) < 1e-4, "{scheme:?}, {detail:?}: {uv} at {position}");
                assert!(colour.distance(expected.extend(0.5)) < 1e-4, "{scheme:?}, {detail:?}: {colour} at {position}");
            }
        }
    }
}

/// A red and a blue quad that touch, and share no vertex.
const TWO_COLOURS: &str = "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 1 1 0 1 0 0\nv 0 1 0 1 0 0\n\
    v 1 0 0 0 0 1\nv 2 0 0 0 0 1\nv 2 1 0 0 0 1\nv 1 1 0 0 0 1\nvt 0 0\nvt 1 1\nvn 0 0.6 0.8\nvn 0 0 1\n\
    f 1/1/1 2/1/1 3/1/1 4/1/1\nf 5/2/2 6/2/2 7/2/2 8/2/2\n";

#[test]
fn welding_keeps_each_corners_colour_uv_and_normal() {
    let welded = parse(TWO_COLOURS).unwrap().cages[0].welded().unwrap();
    assert_eq!((welded.edges().count(), welded.point_colours()[1]), (7, Vec3::new(0.5, 0.0, 0.5)));
    for &scheme in Scheme::ALL {
        let vertices = vertices_of(vec![under(scheme, welded.clone())], Detail::Level(2));
        let has = |vertex: &MeshVertex, colour: Vec3, uv: f32, normal: Vec3| {
            vertex.colour.distance(colour) + vertex.uv.distance(Vec2::splat(uv)) < 1e-5
                && (scheme != Scheme::None || vertex.normal.distance(normal) < 1e-6)
        };
        let red = vertices.iter().filter(|it| has(it, Vec3::X, 0.0, Vec3::new(0.0, 0.6, 0.8))).count();
        let blue = vertices.iter().filter(|it| has(it, Vec3::Z, 1.0, Vec3::Z)).count();
        assert!(red == blue && red + blue == vertices.len(), "{scheme:?}");
    }
}

#[test]
fn colours_on_which_all_corners_agree_belong_to_the_points() {
    let colours_of = |second_face: [u32; 3]| {
        let mut builder = CageBuilder::default();
        for (vertices, colours) in [([0, 1, 2], [1, 0, 0]), ([2, 1, 3], second_face)] {
            let corner = |k: usize| CornerData { vertex: vertices[k], colour: Some(colours[k]), ..Default::default() };
            builder.add_face(&[0, 1, 2].map(corner), 0).unwrap();
        }
        let points = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE];
        builder.finish(points, Vec::new(), vec![Vec3::X, Vec3::Y]).unwrap().data.colours.clone()
    };
    assert_eq!(colours_of([0, 0, 1]), [Vec3::Y, Vec3::X, Vec3::X, Vec3::Y]);
    assert_eq!(colours_of([0, 1, 1]), [Vec3::X, Vec3::Y]);
}

#[test]
fn a_chosen_scheme_outlasts_a_weld_that_leaves_only_triangles() {
    let quad = Cage::new([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Y], [[0, 1, 2, 3]]).unwrap();
    assert_eq!(quad.welded().unwrap().scheme(), Scheme::Loop);
    assert_eq!(under(Scheme::CatmullClark, quad).welded().unwrap().scheme(), Scheme::CatmullClark);
}
