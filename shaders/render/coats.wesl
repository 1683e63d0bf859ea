// Draws translucent surfaces without sorting them, in a pass that has one depth attachment and no other.
//
// A surface is drawn several times, and each coat lays down part of its opacity:
//
// 1. SOLID is where a map makes it opaque. It is drawn with the opaque surfaces.
// 2. UNDER is blended for every layer, back faces before front ones, which is the right order for a convex shape.
// 3. DEPTH finds the nearest layer, which is also what is picked.
// 4. TOP is blended for that layer only, and makes up the rest.
//
// So the nearest layer has exactly its opacity. A wrong order matters more the denser the layers are, and the denser a
// layer is, the more of it is left to the top coat. The price is that a dense layer looks thinner through another.

const SOLID: u32 = 0;
const UNDER: u32 = 1;
const DEPTH: u32 = 2;
const TOP: u32 = 3;

override COAT: u32;
override IS_TRANSLUCENT: bool;

// Less than this hides nothing, not even from the pointer.
const CLEAR = 0.02;
// Painted and compressed maps often fall a few values short of 1.
const OPAQUE = 0.98;

fn is_in_coat(opacity: f32) -> bool {
    if COAT == SOLID {
        return opacity >= OPAQUE;
    }
    return opacity > select(0.0, CLEAR, COAT == DEPTH);
}

fn coat_alpha(opacity: f32) -> f32 {
    let under = opacity * (1.0 - 0.5 * opacity);
    if COAT == SOLID {
        return 1.0;
    } else if COAT == UNDER {
        return under;
    }
    return (opacity - under) / (1.0 - under);
}
