//! Cuts each kind of geometry into patches, and computes their points.

pub(super) mod cage;
pub(super) mod evaluator;
pub(super) mod gpu_scene;
pub(super) mod spline;
