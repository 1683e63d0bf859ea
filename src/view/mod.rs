//! Where a scene is seen from.

mod camera;
mod projection;

pub use camera::Camera;
pub use projection::View;
