//! Where a scene is seen from.

mod camera;
mod depth;
mod projection;

pub use camera::Camera;
pub use projection::View;
