//! Small shapes whose surfaces are known in closed form.

use std::collections::HashMap;
use std::f64::consts::PI;

use lissom::glam::{DVec3, dvec2, dvec3};
use lissom::spline::{Curve, Surface};
use lissom::{Cage, Camera, Detail, Error, INFINITELY_SHARP, Mesh, Model, Result, Scene, Scheme, Shading, Style, View};

/// What is being checked.
pub(super) trait Engine {
    fn mesh(&self, scene: &Scene, detail: Detail) -> Result<Mesh>;
    /// Over a clear background.
    fn pixels(&self, scene: &Scene, view: &View, style: &Style) -> Result<Vec<[u8; 4]>>;
}

pub(super) struct Check {
    pub name: &'static str,
    /// How far the engine is from the closed form.
    pub error: fn(&dyn Engine) -> Result<f64>,
    pub allowed: f64,
}

/// Some tens of roundings in `f32`, for shapes of about unit size.
const EXACT: f64 = 1e-5;
const TOLERANCE: f64 = 1e-3;

pub(super) const CHECKS: &[Check] = &[
    Check { name: "Catmull-Clark cube: limit points", error: smooth_cube, allowed: EXACT },
    Check { name: "creased cube: volume", error: creased_cube, allowed: EXACT },
    Check { name: "Loop octahedron: limit points", error: loop_octahedron, allowed: EXACT },
    Check { name: "NURBS sphere: radius", error: sphere_radius, allowed: EXACT },
    Check { name: "NURBS sphere: normals", error: sphere_normals, allowed: 1e-3 },
    Check { name: "torus to a tolerance: distance", error: torus, allowed: TOLERANCE },
    Check { name: "trimmed square: area", error: trimmed_square, allowed: 2.0 * TOLERANCE },
    Check { name: "picture of a sphere: colours", error: picture, allowed: 2e-2 },
];

/// Unlike `f64::max`, this keeps a NaN, which then fails its check.
fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [DVec3; 3]> {
    let position = |vertex: u32| mesh.positions.get(vertex as usize).copied().unwrap_or(DVec3::NAN);
    mesh.triangles.iter().map(move |triangle| triangle.map(position))
}

/// A mesh in which every edge has an opposite one, with ends at exactly the same positions.
fn closed_mesh(engine: &dyn Engine, scene: &Scene, detail: Detail) -> Result<Mesh> {
    let (mesh, mut balance) = (engine.mesh(scene, detail)?, HashMap::new());
    for triangle in triangles(&mesh) {
        let [a, b, c] = triangle.map(|corner| (corner + 0.0).to_array().map(f64::to_bits));
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    match balance.values().filter(|count| **count != 0).count() {
        0 => Ok(mesh),
        open => Err(Error::new(format!("it has {open} open edges"))),
    }
}

/// How far the mesh's vertices miss these points, and their mirror images in the coordinate planes.
fn miss(mesh: &Mesh, points: &[DVec3]) -> f64 {
    let distance = |point: DVec3| mesh.positions.iter().map(|it| it.distance(point)).fold(f64::INFINITY, f64::min);
    worst(points.iter().flat_map(|&point| signs().map(move |sign| distance(sign * point))))
}

/// The corners of the cube from -1 to 1, with x changing fastest.
fn signs() -> impl Iterator<Item = DVec3> {
    (0..8).map(|corner| DVec3::from_array([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 })))
}

fn cube() -> Result<Cage> {
    Cage::new(signs(), [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]])
}

/// The limit masks (Halstead, Kass and DeRose 1993) at a corner, an edge's middle and a face's centre.
fn smooth_cube(engine: &dyn Engine) -> Result<f64> {
    let mesh = closed_mesh(engine, &cube()?.into(), Detail::Level(3))?;
    Ok(miss(&mesh, &[DVec3::splat(0.5), dvec3(1.0, 1.0, 0.0) * 395.0 / 648.0, DVec3::X * 68.0 / 81.0]))
}

fn creased_cube(engine: &dyn Engine) -> Result<f64> {
    let mut cage = cube()?;
    for [from, to] in cage.edges_bent_beyond(45.0) {
        cage.set_crease(from, to, INFINITELY_SHARP)?;
    }
    let mesh = closed_mesh(engine, &cage.into(), Detail::Level(3))?;
    let volume: f64 = triangles(&mesh).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
    Ok((volume / 8.0 - 1.0).abs())
}

/// At valence 4 Loop's weight is 31/256, and a vertex whose neighbours sum to zero ends at 24/55 of itself.
fn loop_octahedron(engine: &dyn Engine) -> Result<f64> {
    let points = [DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y, DVec3::Z, -DVec3::Z];
    let mut cage = Cage::new(points, (0..4).flat_map(|i| [[i, (i + 1) % 4, 4], [(i + 1) % 4, i, 5]]))?;
    cage.set_scheme(Scheme::Loop);
    let mesh = closed_mesh(engine, &cage.into(), Detail::Level(3))?;
    Ok(miss(&mesh, &DVec3::AXES.map(|axis| axis * 24.0 / 55.0)))
}

fn scene_of(surface: &Surface, holes: &[&[Curve]]) -> Result<Scene> {
    let mut model = Model::default();
    model.add_surface(surface, &[], holes)?;
    Ok(Scene::from(&model))
}

fn sphere() -> Result<Scene> {
    scene_of(&Surface::sphere(DVec3::ZERO, 1.0)?, &[])
}

fn sphere_radius(engine: &dyn Engine) -> Result<f64> {
    let mesh = closed_mesh(engine, &sphere()?, Detail::Level(4))?;
    Ok(worst(mesh.positions.iter().map(|position| position.length() - 1.0)))
}

fn sphere_normals(engine: &dyn Engine) -> Result<f64> {
    let mesh = closed_mesh(engine, &sphere()?, Detail::Level(4))?;
    Ok(worst(mesh.positions.iter().zip(&mesh.normals).map(|(position, normal)| position.distance(normal.as_dvec3()))))
}

fn torus(engine: &dyn Engine) -> Result<f64> {
    let (major, minor) = (1.0, 0.4);
    let scene = scene_of(&Surface::torus(DVec3::ZERO, DVec3::Z, major, minor)?, &[])?;
    let mesh = closed_mesh(engine, &scene, Detail::Tolerance(TOLERANCE))?;
    let samples = triangles(&mesh).flat_map(|[a, b, c]| [a, a.midpoint(b), (a + b + c) / 3.0]);
    Ok(worst(samples.map(|point| dvec2(point.truncate().length() - major, point.z).length() - minor)))
}

/// The hole's rim is less than 2 long, and each point of it may be off by the tolerance.
fn trimmed_square(engine: &dyn Engine) -> Result<f64> {
    let (corner, radius) = (dvec3(1.0, 1.0, 0.0), 0.3);
    let square = Surface::bezier([1, 1], &[DVec3::ZERO, DVec3::X, DVec3::Y, corner])?;
    let scene = scene_of(&square, &[&[Curve::circle(corner / 2.0, DVec3::Z, radius)?]])?;
    let mesh = engine.mesh(&scene, Detail::Tolerance(TOLERANCE))?;
    let area: f64 = triangles(&mesh).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
    Ok((area - (1.0 - PI * radius * radius)).abs())
}

/// With no perspective, the normal at each pixel follows from its place. The rim, which is smoothed, is passed over.
fn picture(engine: &dyn Engine) -> Result<f64> {
    const SIDE: u32 = 128;
    let scene = sphere()?;
    let mut camera = Camera::framing_scene(&scene, [SIDE; 2]);
    (camera.target, camera.orthographic) = (DVec3::ZERO, true);
    let mut style = Style::default();
    style.shading = Shading::Normals;
    let pixels = engine.pixels(&scene, &camera.view([SIDE; 2]), &style)?;
    let errors = (0..).zip(pixels).map(|(index, [red, green, blue, alpha])| {
        let from_centre = dvec2((index % SIDE).into(), (index / SIDE).into()) + 0.5 - f64::from(SIDE) / 2.0;
        let place = from_centre * dvec2(1.0, -1.0) * camera.pixel_size([SIDE; 2]);
        let colour = DVec3::from_array([red, green, blue].map(f64::from)) / 255.0;
        match place.length() {
            ..0.95 => (0.5 + 0.5 * place.extend((1.0 - place.length_squared()).sqrt()) - colour).abs().max_element(),
            1.05.. => f64::from(alpha) / 255.0,
            _ => 0.0,
        }
    });
    Ok(worst(errors))
}
