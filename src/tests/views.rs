//! Triangles chosen for a view.

use glam::DVec3;

use super::{cracks, gpu, shipped};
use crate::{Camera, Canvas, Detail, Mesh, Model, Style, Tessellation};

const SIZE: [u32; 2] = [640, 480];

fn seen(model: &Model, change: impl Fn(&mut Camera)) -> Detail {
    let mut camera = Camera::framing(model, SIZE);
    change(&mut camera);
    Detail::Pixels(0.5, camera.view(SIZE))
}

fn triangles(model: &Model, detail: Detail) -> u64 {
    Tessellation::new(gpu(), model, detail).unwrap().triangle_count().unwrap()
}

#[test]
fn a_view_looks_as_a_high_level_does_even_with_a_corner_filling_it() {
    let size = [320, 240];
    for (name, zoom) in [("cube.obj", 1.0), ("cube.obj", 12.0), ("star.obj", 2.0)] {
        let model = shipped(name);
        let mut camera = Camera::framing(&model, size);
        camera.zoom(zoom, DVec3::splat(0.5));
        let view = camera.view(size);
        let [ours, fine] = [Detail::Pixels(0.5, view), Detail::Level(7)].map(|detail| {
            let mut tessellation = Tessellation::new(gpu(), &model, detail).unwrap();
            Canvas::new(gpu()).picture(&mut tessellation, &view, &Style::default(), [0; 4]).unwrap().0
        });
        let pairs = || ours.pixels().zip(fine.pixels());
        assert!(pairs().all(|(a, b)| a[3].abs_diff(b[3]) < 255), "{name} at {zoom}: the outline is off by a pixel");
        let differing = pairs().filter(|(a, b)| a[3] == 255 && b[3] == 255 && a[0].abs_diff(b[0]) > 8).count();
        assert!(differing < 200, "{name} at {zoom}: {differing} pixels are shaded otherwise");
    }
}

#[test]
fn nearer_faces_get_more_triangles_and_an_export_gets_the_same() {
    let model = shipped("spinner.obj");
    let [near, far] = [1.0, 8.0].map(|factor| {
        let detail = seen(&model, |camera| camera.distance *= factor);
        let exported = Mesh::tessellate(gpu(), &model, detail).unwrap();
        assert_eq!((cracks(&exported), exported.triangles.len() as u64), (0, triangles(&model, detail)));
        exported.triangles.len()
    });
    assert!(near > 4 * far);
}

#[test]
fn faces_out_of_sight_are_not_drawn_and_are_exported_with_the_fewest_triangles() {
    let model = shipped("cube.obj");
    let away = seen(&model, |camera| camera.target.y += 50.0);
    let exported = Mesh::tessellate(gpu(), &model, away).unwrap();
    assert_eq!((triangles(&model, away), exported.triangles.len(), cracks(&exported)), (0, 12, 0));

    let mut tessellation = Tessellation::new(gpu(), &model, away).unwrap();
    tessellation.set_detail(seen(&model, |_| ())).unwrap();
    assert_eq!(tessellation.triangle_count().unwrap(), triangles(&model, seen(&model, |_| ())));
}

#[test]
fn a_close_look_costs_no_more_than_the_whole() {
    let model = shipped("vase.obj");
    let whole = triangles(&model, seen(&model, |_| ()));
    for magnification in [16.0, 256.0, 4096.0] {
        let close = triangles(&model, seen(&model, |camera| camera.magnification = magnification));
        assert!(close > 0 && close < 2 * whole, "{close} triangles at {magnification}, and {whole} at 1");
    }
}
