//! The largest inputs that lissom accepts. Each is checked before memory is taken for it.

/// The finest tessellation level: 1024 segments to a cage edge or knot span.
pub const MAX_LEVEL: u8 = 10;

/// The highest degree of a spline.
pub const MAX_DEGREE: usize = 20;

/// The most sides to a face, and the most edges to a vertex.
pub const MAX_VALENCE: usize = 16_384;

/// The most nodes in a scene, once every instance has its own.
pub const MAX_NODES: usize = 1 << 21;

/// The most triangles in one export.
pub const MAX_EXPORT_TRIANGLES: u64 = 1 << 31;

/// The most pixels along a picture's side.
pub const MAX_PICTURE_SIDE: u32 = 16_384;

/// A page has one thread, which may not block, and no disk.
pub(crate) const IS_IN_BROWSER: bool = cfg!(target_family = "wasm");
