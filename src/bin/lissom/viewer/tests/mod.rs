//! The viewer's logic, with no window.

mod borders;
mod editing;
mod gestures;
mod measuring;
mod navigation;
mod parts;
mod playing;
mod remembering;
mod rig;
mod saving;
mod sharpness;
mod showing;
mod writing;

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use lissom::glam::DVec3;
use lissom::{Cage, Element, Scene};

use super::action::Action;
use super::document::Document;
use super::session::Session;
use crate::settings::ViewCommand;

fn session(scene: impl Into<Scene>) -> Session {
    let mut session = Session::new(&ViewCommand::default());
    session.open(Document::new(scene.into(), None), &[]);
    session
}

fn select(session: &mut Session, element: Element, adds: bool) {
    session.act(Action::Select { picks: vec![session.pick_of(element).unwrap()], adds });
}

fn sharpnesses(session: &Session) -> Vec<f32> {
    session.document.scene().cages().flat_map(Cage::creases).map(|(_, sharpness)| sharpness).collect()
}

fn shipped_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(name)
}

fn shipped(name: &str) -> Scene {
    Scene::open(shipped_path(name)).unwrap().0
}

fn cube() -> Cage {
    shipped("cube.obj").cages().next().unwrap().clone()
}

/// `n` by `n` flat quads.
fn sheet(n: u32) -> Cage {
    let at = |x, y| y * (n + 1) + x;
    let points = (0..=n).flat_map(|y| (0..=n).map(move |x| DVec3::new(x.into(), y.into(), 0.0)));
    let faces = (0..n).flat_map(|y| (0..n).map(move |x| [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)]));
    Cage::new(points, faces).unwrap()
}

/// A pyramid on an n-gon.
fn pyramid(n: u32) -> Cage {
    let base = (0..n).map(|i| TAU * f64::from(i) / f64::from(n)).map(|angle| DVec3::new(angle.cos(), angle.sin(), 0.0));
    let faces = (0..n).map(|i| vec![i, (i + 1) % n, n]).chain([(0..n).rev().collect()]);
    Cage::new(base.chain([DVec3::Z]), faces).unwrap()
}

/// One cube in two places: where it is, and twice as large and turned about z, at x = 6.
fn two_cubes() -> Scene {
    let mut scene = Scene::default();
    let shape = scene.add_shape(cube());
    scene.add_node("small", None, Some(shape)).unwrap();
    let large = scene.add_node("large", None, Some(shape)).unwrap();
    let columns = [[0.0, 2.0, 0.0, 0.0], [-2.0, 0.0, 0.0, 0.0], [0.0, 0.0, 2.0, 0.0], [6.0, 0.0, 0.0, 1.0]];
    scene.set_transform(large, columns).unwrap();
    scene
}
