//! The models that lissom is built with.

use std::io;
use std::path::Path;

use lissom::{Result, Scene, Warning};

/// The one that is shown when no file is given.
pub(crate) const BUILT_IN_NAME: &str = "spinner.obj";

macro_rules! files {
    ($($name:literal: $about:literal,)*) => {
        /// Each with what it shows. Those with no words serve the others.
        pub(crate) const EXAMPLES: &[(&str, &str, &[u8])] =
            &[$(($name, $about, include_bytes!(concat!("../../../../models/", $name))),)*];
    };
}

files! {
    "spinner.obj": "A creased cage",
    "cube.obj": "A cube to crease",
    "sharpness.obj": "Degrees of sharpness",
    "pulley.step": "A CAD assembly",
    "fish.usda": "An animation",
    "goblet.obj": "A NURBS goblet",
    "palette.obj": "A trimmed surface",
    "curves.obj": "Spline curves",
    "globe.obj": "A textured cage",
    "fish.png": "",
    "globe.mtl": "",
    "globe.png": "",
}

fn bytes_of(path: &Path) -> io::Result<Vec<u8>> {
    let found = EXAMPLES.iter().find(|(name, ..)| path.file_name().is_some_and(|wanted| wanted == *name));
    found.map(|(.., bytes)| bytes.to_vec()).ok_or(io::ErrorKind::NotFound.into())
}

pub(super) fn read(name: &str) -> Result<(Scene, Vec<Warning>)> {
    Scene::from_bytes(&bytes_of(name.as_ref())?, name, bytes_of)
}
