use glam::{DAffine3, DMat4, DVec3};

use super::{Animation, Deformation, Samples, Scene};
use crate::Cage;
use crate::tests::cages;

fn volume(cage: &Cage) -> f64 {
    let point = |vertex: u32| cage.points()[vertex as usize];
    let fan = |face: &[u32]| -> f64 {
        face[1..].windows(2).map(|pair| point(face[0]).dot(point(pair[0]).cross(point(pair[1]))) / 6.0).sum()
    };
    cage.faces().map(fan).sum()
}

fn placed(scene: &mut Scene, parent: Option<usize>, shape: Option<usize>, transform: DMat4) -> usize {
    let node = scene.add_node("node", parent, shape).unwrap();
    scene.set_transform(node, transform.to_cols_array_2d()).unwrap();
    node
}

#[test]
fn an_instance_takes_its_own_transform_and_then_its_ancestors() {
    let mut scene = Scene::default();
    let shape = scene.add_shape(cages::cube());
    let root = placed(&mut scene, None, None, DMat4::from_scale(DVec3::splat(2.0)));
    let leaf = placed(&mut scene, Some(root), Some(shape), DMat4::from_translation(DVec3::X));
    let origin = |scene: &Scene| scene.instances()[0].world_from_shape.translation;
    assert_eq!((scene.instances().len(), scene.instances()[0].node, origin(&scene)), (1, leaf, 2.0 * DVec3::X));

    let before = scene.clone();
    scene.set_transform(root, DMat4::IDENTITY.to_cols_array_2d()).unwrap();
    assert_eq!([origin(&before), origin(&scene)], [2.0 * DVec3::X, DVec3::X]);
}

#[test]
fn a_flattened_mirror_keeps_its_outside_and_its_creases() {
    let mut cube = cages::cube();
    cube.set_crease(0, 4, 2.0).unwrap();
    cube.set_hole(3, true).unwrap();
    let mut scene = Scene::default();
    let shape = scene.add_shape(cube.clone());
    placed(&mut scene, None, Some(shape), DMat4::from_scale(DVec3::new(-3.0, 1.0, 1.0)));
    let mirrored = &scene.flattened().unwrap().cages[0];
    assert!((volume(mirrored) - 3.0 * volume(&cube)).abs() < 1e-12);
    assert_eq!(
        mirrored.creases().map(|(ends, sharpness)| (ends[0] + ends[1], sharpness)).collect::<Vec<_>>(),
        [(4, 2.0)]
    );
    assert_eq!(mirrored.holes().collect::<Vec<_>>(), [3]);
}

#[test]
fn a_node_that_names_nothing_or_is_not_finite_is_refused() {
    let mut scene = Scene::from(cages::cube());
    assert!(scene.add_node("", Some(1), None).unwrap_err().to_string().contains("no node at index 1"));
    assert!(scene.add_node("", None, Some(1)).unwrap_err().to_string().contains("no shape at index 1"));
    assert!(scene.set_transform(0, [[f64::NAN; 4]; 4]).is_err());
    assert_eq!(scene, Scene::from(cages::cube()));
}

#[test]
fn time_moves_points_and_nodes_between_samples_and_holds_them_past_the_ends() {
    let mut scene = Scene::from(cages::cube());
    let rest = cages::cube().points().to_vec();
    let topology = scene.shapes()[0].cage().unwrap().revisions().topology;
    let growing = Samples(vec![(1.0, rest.clone()), (2.0, rest.iter().map(|point| 3.0 * point).collect())]);
    let animation = Animation {
        range: [1.0, 3.0],
        codes_per_second: 24.0,
        transforms: vec![(0, Samples(vec![(1.0, DAffine3::IDENTITY), (3.0, DAffine3::from_translation(DVec3::Y))]))],
        deformations: vec![(0, Deformation::of_points(growing).into())],
        visibilities: Vec::new(),
    };
    scene.animate(animation).unwrap();
    for (time, height, scale) in [(0.0, 0.0, 1.0), (1.5, 0.25, 2.0), (9.0, 1.0, 3.0)] {
        scene.set_time(time).unwrap();
        let cage = scene.shapes()[0].cage().unwrap();
        assert_eq!((scene.instances()[0].world_from_shape.translation.y, cage.points()[0]), (height, scale * rest[0]));
        assert_eq!(cage.revisions().topology, topology);
    }
}

#[test]
fn a_hidden_branch_stays_hidden_through_time_and_is_not_saved() {
    let mut scene = Scene::default();
    let shape = scene.add_shape(cages::cube());
    let [branch, _, rising] = [("branch", None), ("leaf", Some(0)), ("rising", None)]
        .map(|(name, parent)| scene.add_node(name, parent, Some(shape)).unwrap());
    let rise = Samples(vec![(0.0, DAffine3::IDENTITY), (2.0, DAffine3::from_translation(DVec3::Y))]);
    let animation = Animation {
        range: [0.0, 2.0],
        codes_per_second: 24.0,
        transforms: vec![(rising, rise)],
        deformations: Vec::new(),
        visibilities: vec![(branch, Samples(vec![(0.0, false), (1.0, true)]))],
    };
    scene.animate(animation).unwrap();
    scene.set_hidden(branch, true).unwrap();
    scene.set_time(2.0).unwrap();
    assert_eq!(scene.instances().iter().map(|instance| instance.node).collect::<Vec<_>>(), [rising]);
    assert!(scene.set_hidden(3, true).is_err());

    let folder = tempfile::tempdir().unwrap();
    scene.save(folder.path().join("out.usda")).unwrap();
    let (mut saved, _) = Scene::open(folder.path().join("out.usda")).unwrap();
    saved.set_time(1.0).unwrap();
    let [only] = saved.instances() else { panic!("{:?}", saved.nodes()) };
    assert_eq!((saved.nodes()[only.node].name(), only.world_from_shape.translation.y), ("rising", 0.5));

    scene.set_hidden(branch, false).unwrap();
    assert_eq!(scene.instances().len(), 3);
}
