//! The Rust side of `shaders/`, which `build/` generates, with a module for each folder and file there.
//!
//! The shaders are WESL: WGSL with imports. They give no `@group` or `@binding`, since the build numbers the bindings
//! of each stage. They declare each buffer once, since the build makes it read-only in the stages that only read it.
//!
//! | in a shader file | in its module here |
//! | --- | --- |
//! | a struct that a buffer holds | a `Pod` struct with the same layout, less any final array of no fixed length |
//! | a `const` whose type is written out | a `const` |
//! | its buffers, textures, samplers and overrides | the fields of `Resources`, in lower case |
//! | a `@compute` function | a function of the same name, for [`Commands::dispatch`](crate::gpu::Commands::dispatch) |
//! | a `@vertex` and a `@fragment` function | `pass`, for [`Gpu::prepare_pass`](crate::Gpu::prepare_pass) |
//! | `import self::variant;` | `Variant`, with a value for each entry in the folder that has the file's name |
//!
//! The function of a stage or a pass takes the `Variant`, if it uses one, and then the `Resources` of each file that it
//! uses one of, in the order of their paths. It binds only the buffers that it uses.
//!
//! The generated Rust and the linked WGSL can be read in the build's `OUT_DIR`.

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

const _: () = {
    use crate::limits::{MAX_LEVEL, MAX_VALENCE};
    use tessellate::{evaluate::cage, patches};

    assert!(patches::grid::MAX_LEVEL == MAX_LEVEL as u32);
    assert!(patches::jobs::MAX_CHUNK_PATCHES as usize >= crate::gpu::Tuning::BATCH_PATCHES);
    assert!(1 << cage::tables::LINK_BITS >= MAX_VALENCE);
    assert!(cage::creases::INFINITE == crate::geometry::INFINITELY_SHARP);
};
