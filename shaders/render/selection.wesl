// Tints the instances that are selected.

import super::view::linear_from_srgb;

// For each instance that is drawn, 1 or 0.
var<storage> selected: array<u32>;
override HAS_SELECTION: bool;

// In sRGB. It is far from the cage's blue and the creases' yellow and red.
const SELECTION_RED: u32 = 60;
const SELECTION_GREEN: u32 = 245;
const SELECTION_BLUE: u32 = 205;
const STRENGTH = 0.9;

fn is_selected(instance: u32) -> bool {
    return HAS_SELECTION && selected[instance] != 0u;
}

// The tint is as bright as the colour, so the shape still shows, and a little more, so it shows on black.
fn tinted(colour: vec3f) -> vec3f {
    let tint = linear_from_srgb(vec3f(vec3(SELECTION_RED, SELECTION_GREEN, SELECTION_BLUE)) / 255.0);
    return mix(colour, tint * (0.06 + max(colour.r, max(colour.g, colour.b))), STRENGTH);
}
