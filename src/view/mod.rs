//! Where a scene is seen from.

mod camera;
mod depth;
mod projection;
mod projector;

pub use camera::Camera;
pub use projection::View;
pub(crate) use projector::Projector;
