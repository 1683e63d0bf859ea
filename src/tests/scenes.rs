//! Scenes against the same geometry flattened, and what their size may and may not cost.

use std::fmt::Write;

use glam::{DMat4, DVec3};

use super::{SUBDIVIDING, cages, cracks, gpu, mesh_at, parse, set_distance, shipped, volume};
use crate::{Camera, Detail, Gpu, Mesh, Model, Scene, Scheme, Shape, Tessellation};

/// Shows `shape` under each of `transforms`.
pub(crate) fn place(scene: &mut Scene, shape: impl Into<Shape>, transforms: impl IntoIterator<Item = DMat4>) {
    let shape = scene.add_shape(shape);
    for transform in transforms {
        let node = scene.add_node("", None, Some(shape)).unwrap();
        scene.set_transform(node, transform.to_cols_array_2d()).unwrap();
    }
}

/// A turn, a stretch and a mirror, each in a place of its own.
pub(crate) fn awkward_transforms() -> [DMat4; 3] {
    let at = |x| DMat4::from_translation(DVec3::new(x, 0.0, 0.0));
    [
        at(-9.0) * DMat4::from_rotation_y(0.7),
        DMat4::from_rotation_z(0.3) * DMat4::from_scale(DVec3::new(0.5, 2.0, 1.0)),
        at(9.0) * DMat4::from_scale(DVec3::new(-1.0, 1.0, 1.0)),
    ]
}

fn in_a_grid(index: usize) -> DMat4 {
    DMat4::from_translation(3.0 * DVec3::new((index % 25) as f64, (index / 25) as f64, 0.0))
}

/// Every kind of shape in turn, each shown once.
fn many_shapes(count: usize) -> Scene {
    let (cube, splines) = (cages::cube(), parse(PATCH_AND_LINE).unwrap().splines);
    let kinds = [Scheme::CatmullClark, Scheme::Loop, Scheme::DooSabin, Scheme::None];
    let mut scene = Scene::default();
    for index in 0..count {
        let shape: Shape = match kinds.get(index % 5) {
            Some(&scheme) => cages::under(scheme, cube.clone()).into(),
            None => splines.clone().into(),
        };
        place(&mut scene, shape, [in_a_grid(index)]);
    }
    scene
}

const PATCH_AND_LINE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\nl 1 4\ncstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 3 4\nparm u 0 1\nparm v 0 1\nend\n";

/// A strip of quads, each with a material of its own.
fn many_materials(count: usize) -> Scene {
    let mut text = String::from("v 0 0 0\nv 0 1 0\n");
    for face in 1..=count {
        writeln!(text, "v {face} 0 0\nv {face} 1 {}\nusemtl m{face}\nf -4 -2 -1 -3", face % 2).unwrap();
    }
    Scene::from(&parse(text).unwrap())
}

fn many_instances(count: usize) -> Scene {
    let mut scene = Scene::default();
    place(&mut scene, cages::cube(), (0..count).map(in_a_grid));
    scene
}

fn tessellated(gpu: &Gpu, scene: &Scene, detail: Detail) -> Tessellation {
    let mut tessellation = Tessellation::empty(gpu);
    tessellation.set_scene(scene, detail).unwrap();
    tessellation
}

#[test]
fn five_hundred_meshes_materials_or_instances_take_as_many_passes_and_draws_as_five() {
    let view = Camera::framing(&many_shapes(500).flattened().unwrap(), [64, 64]).view([64, 64]);
    for make in [many_shapes, many_materials, many_instances] {
        // A view that is waited for takes a round for each halving of its strips, and the coarse one halves none.
        for detail in [Detail::Level(2), Detail::Pixels(1e3, view)] {
            let [few, many] = [5, 500].map(|count| {
                let (gpu, scene) = (gpu().counting(), make(count));
                let draws = tessellated(&gpu, &scene, detail).draws().count();
                Mesh::of_scene(&gpu, &scene, detail).unwrap();
                let mut encoder = gpu.device().create_command_encoder(&Default::default());
                Tessellation::empty(&gpu).encode(&mut encoder, &scene, Detail::Pixels(0.5, view)).unwrap();
                (gpu.work(), draws)
            });
            assert!(few.0.passes > 0 && few.1 > 0);
            assert_eq!(few, many, "{detail:?}");
        }
    }
}

#[test]
fn instances_take_no_memory_of_their_own_and_all_count() {
    let [one, many] = [1, 500].map(|count| tessellated(gpu(), &many_instances(count), Detail::Level(3)));
    assert_eq!(one.gpu_bytes(), many.gpu_bytes());
    assert_eq!([one, many].map(|it| it.triangle_count().unwrap()), [768, 500 * 768]);
}

#[test]
fn moving_a_node_evaluates_nothing() {
    let (gpu, mut scene) = (gpu().counting(), many_shapes(5));
    let mut tessellation = tessellated(&gpu, &scene, Detail::Level(2));
    let (before, transforms) = (gpu.work(), tessellation.transforms().collect::<Vec<_>>());
    scene.set_transform(0, DMat4::from_translation(DVec3::Z).to_cols_array_2d()).unwrap();
    tessellation.set_scene(&scene, Detail::Level(2)).unwrap();
    assert_eq!(tessellation.transforms().next().unwrap()[3][2], transforms[0][3][2] + 1.0);
    // The one pass writes the draws' arguments.
    assert!(gpu.work().passes <= before.passes + 1);
}

fn assert_same_surface(ours: &Mesh, theirs: &Mesh, case: &str) {
    assert_eq!(ours.triangles.len(), theirs.triangles.len(), "{case}");
    assert!(set_distance(&ours.positions, &theirs.positions) < 1e-4, "{case}");
    assert!((volume(ours) / volume(theirs) - 1.0).abs() < 2e-2, "{case}");
    for (position, normal) in ours.positions.iter().zip(&ours.normals) {
        let mut there = theirs.positions.iter().zip(&theirs.normals).filter(|it| it.0.distance(*position) < 1e-4);
        assert!(there.any(|it| it.1.distance(*normal) < 5e-3), "{case}: the normal at {position}");
    }
}

#[test]
fn instances_give_the_surface_of_their_flattened_copies() {
    let mut creased = cages::cube();
    creased.set_crease(0, 1, 1.5).unwrap();
    let schemes = [Scheme::CatmullClark, Scheme::Bilinear, Scheme::DooSabin, Scheme::None];
    let cages = schemes.map(|scheme| Shape::from(cages::under(scheme, creased.clone())));
    for (index, shape) in cages.into_iter().chain([shipped("goblet.obj").splines.into()]).enumerate() {
        // A shape with one instance takes on its stretch, and one with several does not.
        let (mut shared, mut apart) = (Scene::default(), Scene::default());
        place(&mut shared, shape.clone(), awkward_transforms());
        awkward_transforms().into_iter().for_each(|transform| place(&mut apart, shape.clone(), [transform]));
        let flattened = mesh_at(shared.flattened().unwrap(), 1);
        for scene in [shared, apart] {
            let mesh = Mesh::of_scene(gpu(), &scene, Detail::Level(1)).unwrap();
            assert_same_surface(&mesh, &flattened, &format!("shape {index}"));
            assert_eq!(cracks(&mesh), 0);
        }
    }
}

#[test]
fn cages_that_are_evaluated_together_give_what_each_gives_alone() {
    for &scheme in SUBDIVIDING {
        let cages = [1, 2, 3].map(|seed| cages::under(scheme, cages::random(seed, seed == 2)));
        let together = mesh_at(Model { cages: cages.to_vec(), ..Model::default() }, 1);
        let alone: Vec<DVec3> = cages.into_iter().flat_map(|cage| mesh_at(cage, 1).positions).collect();
        assert!(together.positions.len() == alone.len() && set_distance(&together.positions, &alone) == 0.0);
    }
}

#[test]
fn a_small_part_far_from_the_rest_keeps_its_detail() {
    let far = DMat4::from_translation(DVec3::splat(1e6)) * DMat4::from_scale(DVec3::splat(1e-3));
    let mut scene = Scene::default();
    [DMat4::IDENTITY, far].into_iter().for_each(|transform| place(&mut scene, cages::cube(), [transform]));
    let mesh = Mesh::of_scene(gpu(), &scene, Detail::Level(2)).unwrap();
    let (near, small) = mesh.positions.split_at(mesh.positions.len() / 2);
    let brought_back: Vec<DVec3> = small.iter().map(|&point| far.inverse().transform_point3(point)).collect();
    assert!(set_distance(near, &brought_back) < 1e-5);
}

#[test]
fn a_tolerance_holds_in_the_largest_instance() {
    let count = |scales: &[f64], tolerance| {
        let mut scene = Scene::default();
        place(&mut scene, cages::cube(), scales.iter().map(|&scale| DMat4::from_scale(DVec3::splat(scale))));
        Mesh::of_scene(gpu(), &scene, Detail::Tolerance(tolerance)).unwrap().triangles.len()
    };
    assert_eq!(count(&[1.0, 16.0], 0.016), 2 * count(&[1.0], 0.001));
    assert!(count(&[1.0], 0.016) < count(&[1.0], 0.001));
}

#[test]
fn a_plain_mesh_keeps_its_polygons_and_its_normals() {
    let text = "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nvn 0 0.6 0.8\nf 3//1 4//1 5//1 6//1 1//1 2//1";
    let model = Model::from(cages::under(Scheme::None, parse(text).unwrap().cages.remove(0)));
    let mesh = mesh_at(model.clone(), 5);
    let corners = mesh.triangles.iter().map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize]));
    let areas: Vec<f64> = corners.map(|[a, b, c]| (b - a).cross(c - a).z / 2.0).collect();
    assert!(areas.len() == 4 && areas.iter().all(|&area| area > 0.0) && areas.iter().sum::<f64>() == 3.0);
    assert!(mesh.normals.iter().all(|normal| normal.distance([0.0, 0.6, 0.8].into()) < 1e-6));

    let gpu = gpu().counting();
    assert_eq!(Tessellation::new(&gpu, &model, Detail::Level(5)).unwrap().triangle_count().unwrap(), 4);
    assert_eq!(gpu.work().dispatches, 0);
}

#[test]
fn a_views_memory_grows_with_need_whatever_the_budget() {
    let hardware = gpu().tuned(crate::gpu::Tuning { view_triangles: 26_000_000, ..gpu().tuning });
    let model = Model::from(cages::random(1, false));
    let in_view = |size| Detail::Pixels(0.1, Camera::framing(&model, size).view(size));
    let mut tessellation = Tessellation::new(&hardware, &model, in_view([64, 64])).unwrap();
    let at_first = tessellation.gpu_bytes();
    assert!(at_first < 8 << 20, "{at_first}");

    tessellation.set_detail(in_view([3000, 3000])).unwrap();
    let statistics = pollster::block_on(tessellation.statistics()).unwrap();
    assert!(statistics.is_complete && !statistics.is_coarsened && tessellation.gpu_bytes() > at_first);
    assert!(tessellation.gpu_bytes() < at_first + 100 * statistics.triangles);
}

#[test]
fn encoding_submits_nothing_and_a_view_completes_within_a_few_frames() {
    let model = Model::from(cages::random(1, false));
    let (scene, size) = (Scene::from(&model), [3000, 3000]);
    let detail = Detail::Pixels(0.1, Camera::framing(&model, size).view(size));
    let mut tessellation = Tessellation::empty(gpu());
    let mut complete = Vec::new();
    for frame in 0..4 {
        let mut encoder = gpu().device().create_command_encoder(&Default::default());
        tessellation.encode(&mut encoder, &scene, detail).unwrap();
        assert!(frame > 0 || tessellation.triangle_count().unwrap() == 0);
        gpu().queue().submit([encoder.finish()]);
        complete.push(pollster::block_on(tessellation.statistics()).unwrap().is_complete);
    }
    assert!(!complete[0] && complete[3], "{complete:?}");
    let waited_for = Tessellation::new(gpu(), &model, detail).unwrap();
    assert_eq!(tessellation.triangle_count().unwrap(), waited_for.triangle_count().unwrap());
}
