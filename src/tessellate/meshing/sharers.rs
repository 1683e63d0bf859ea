//! Links the patches that share a side into a ring, which is how a patch finds its neighbours' lines.

use crate::tessellate::patches::patch::{Domain, EdgeRef, Patch};

/// For each side of each patch's square: the next sharer and its side, with this patch's own ends on the owner's side.
/// A side that is not shared is its own ring.
pub(crate) fn rings(patches: &[Patch]) -> Vec<[EdgeRef; 4]> {
    let alone = |index| std::array::from_fn(|side| EdgeRef::whole(index, side));
    let mut rings: Vec<[EdgeRef; 4]> = (0..patches.len()).map(alone).collect();
    for (index, patch) in patches.iter().enumerate() {
        for (side, &edge_ref) in patch.sides[..patch.domain().sides()].iter().enumerate() {
            let owner = edge_ref.patch();
            if edge_ref.is_point() || (owner, edge_ref.side()) == (index, side) {
                continue;
            }
            // It joins the ring just after the owner.
            let (own, owners) = (square_side(patch, side), square_side(&patches[owner], edge_ref.side()));
            let after_owner = rings[owner][owners];
            rings[index][own] = after_owner.with_ends_of(edge_ref);
            rings[owner][owners] = EdgeRef::whole(index, own).with_ends_of(after_owner);
        }
    }
    rings
}

fn square_side(patch: &Patch, side: usize) -> usize {
    side + usize::from(patch.domain() == Domain::Triangle && side == 2)
}
