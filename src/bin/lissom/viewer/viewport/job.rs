//! What the viewport is asked to draw, and what comes of it.

use std::collections::BTreeSet;

use lissom::{Detail, Picture, Style, View, wgpu};

use crate::viewer::document::Version;

/// All that a picture is made from. Cloning and comparing take no longer for a large scene than for a small one.
#[derive(Clone, PartialEq)]
pub(in crate::viewer) struct Job {
    pub version: Version,
    pub detail: Detail,
    pub view: View,
    pub style: Style,
    pub tinted: BTreeSet<usize>,
    pub background: [u8; 4],
}

/// A finished picture.
pub(in crate::viewer) struct Frame {
    pub job: Job,
    /// On the display's device, to be read as `Rgba8Unorm`, which leaves its sRGB values as they are.
    pub texture: wgpu::Texture,
    pub legend: Option<Picture>,
    pub counts: Counts,
    /// The level that was drawn, if the one asked for would not fit the budget.
    pub lowered_level: Option<u8>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::viewer) struct Counts {
    pub triangles: u64,
    pub levels: [u8; 2],
    /// The one level that comes nearest to those, from below.
    pub typical_level: u8,
    pub is_coarsened: bool,
    /// How long the last change to the triangles took.
    pub milliseconds: f64,
}

impl Counts {
    /// As in "level 3" or "levels 2–5".
    pub fn levels_text(&self) -> String {
        match self.levels {
            [lowest, highest] if lowest == highest => format!("level {lowest}"),
            [lowest, highest] => format!("levels {lowest}–{highest}"),
        }
    }
}
