use glam::{DQuat, DVec3};

use crate::tests::{gpu, shipped};
use crate::{Camera, Canvas, Detail, Scene, Style, Tessellation};

const SIZE: [u32; 2] = [320, 240];
const FRAMES: u32 = 30;

/// Takes a point in the unit sphere to where it is when a share of the motion is done.
type Motion = fn(DVec3, f64) -> DVec3;

fn posed(rest: &Scene, motion: Motion, share: f64) -> Scene {
    let (mut scene, centre, radius) = (rest.clone(), rest.bounds().centre(), rest.bounds().diagonal() / 2.0);
    for cage in scene.cages_mut() {
        let points = cage.points().to_vec();
        cage.set_points(points.into_iter().map(|point| motion((point - centre) / radius, share))).unwrap();
    }
    scene
}

#[test]
fn a_view_that_has_followed_a_motion_looks_about_as_good_as_a_new_one() {
    let motions: [(&str, Motion); 4] = [
        ("twisting", |point, share| DQuat::from_rotation_y(2.0 * share * point.y) * point),
        ("growing", |point, share| point * (0.1 + 0.9 * share)),
        ("unfolding", |point, share| point * DVec3::new(1.0, 0.02 + 0.98 * share, 0.02 + 0.98 * share)),
        ("rippling", |point, share| point + DVec3::Y * 0.1 * share * (9.0 * point.x).sin()),
    ];
    let rest = Scene::from(&shipped("spinner.obj"));
    for (name, motion) in motions {
        let last = posed(&rest, motion, 1.0);
        let view = Camera::framing_scene(&last, SIZE).view(SIZE);
        let [mut followed, mut new, mut fine] = [(); 3].map(|()| Tessellation::empty(gpu()));
        for frame in 0..=FRAMES {
            let scene = posed(&rest, motion, f64::from(frame) / f64::from(FRAMES));
            followed.set_scene(&scene, Detail::Pixels(0.5, view)).unwrap();
        }
        new.set_scene(&last, Detail::Pixels(0.5, view)).unwrap();
        fine.set_scene(&last, Detail::Level(5)).unwrap();
        let picture = |mut it| Canvas::new(gpu()).picture(&mut it, &view, &Style::default(), [0; 4]).unwrap().0;
        let [followed, new, fine] = [followed, new, fine].map(picture);
        let [followed, new] = [followed, new].map(|picture| {
            let pairs = || picture.pixels().zip(fine.pixels());
            assert!(pairs().all(|(a, b)| a[3].abs_diff(b[3]) < 255), "{name}: the outline is off by a pixel");
            pairs().filter(|(a, b)| a[3] != b[3] || a[0].abs_diff(b[0]) > 8).count()
        });
        // A patch sleeps until it is a tenth larger, as under a zoom, and errors grow with the square of that.
        assert!(followed as f64 <= 1.21 * new as f64, "{name}: {followed} pixels are off, and {new} in a new view");
    }
}
