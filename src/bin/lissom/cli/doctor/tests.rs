use lissom::{Detail, Gpu, Mesh, Result, Scene, Style, View};

use super::checks::{CHECKS, Engine};
use super::examine;

/// A device whose results are spoilt.
struct Faulty<'a> {
    gpu: &'a Gpu,
    mesh: fn(&mut Mesh),
    pixels: fn(&mut Vec<[u8; 4]>),
}

impl Engine for Faulty<'_> {
    fn mesh(&self, scene: &Scene, detail: Detail) -> Result<Mesh> {
        let mut mesh = self.gpu.mesh(scene, detail)?;
        (self.mesh)(&mut mesh);
        Ok(mesh)
    }

    fn pixels(&self, scene: &Scene, view: &View, style: &Style) -> Result<Vec<[u8; 4]>> {
        let mut pixels = self.gpu.pixels(scene, view, style)?;
        (self.pixels)(&mut pixels);
        Ok(pixels)
    }
}

#[test]
fn each_kind_of_wrong_result_fails_the_checks_that_it_touches() {
    let gpu = &Gpu::headless().unwrap();
    let failures = |mesh, pixels| {
        let mut report = Vec::new();
        let outcome = examine(&Faulty { gpu, mesh, pixels }, &mut report);
        let count = String::from_utf8(report).unwrap().matches("WRONG").count();
        assert_eq!(outcome.is_ok(), count == 0);
        count
    };
    assert_eq!(failures(|_| (), |_| ()), 0);
    assert_eq!(failures(|mesh| mesh.positions.iter_mut().for_each(|it| *it *= 1.005), |it| it.reverse()), CHECKS.len());
    assert_eq!(failures(|mesh| *mesh = Mesh::default(), Vec::clear), CHECKS.len());
    assert_eq!(failures(|mesh| mesh.normals[7].x = f32::NAN, |_| ()), 1);
    assert!(failures(|mesh| _ = mesh.triangles.pop(), |_| ()) >= 6);
}
