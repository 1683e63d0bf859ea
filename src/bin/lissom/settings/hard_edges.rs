//! Notices a mesh that was modelled as polygons with hard edges, and not as a cage.

use std::collections::HashSet;
use std::path::Path;

use lissom::{Cage, Scene};

use super::with_commas;

/// In degrees. Whether an edge that bends less is hard makes no difference to the eye.
const LEAST_BEND: f64 = 1.0;

/// What to tell the user, if smoothing will round off edges that were made hard on purpose. Only an OBJ file leaves it
/// open whether it is to be smoothed, and one with a crease is surely a cage.
pub(super) fn hint(scene: &Scene, path: &Path) -> Option<String> {
    let is_obj = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("obj"));
    let is_smoothed = |cage: &Cage| cage.scheme().has_creases() && cage.creases().next().is_none();
    if !is_obj || !scene.cages().all(is_smoothed) {
        return None;
    }
    let count: usize = scene.cages().map(chosen_hard_edges).sum();
    (count > 0).then(|| {
        format!(
            "the file marks hard edges ({}), which smoothing rounds off; --hard-edges keeps them sharp, and --scheme \
             none shows the plain polygons",
            with_commas(count as u64)
        )
    })
}

/// Where every edge that bends is hard, the mesh is just shaded flat, as modellers' cages are by default.
fn chosen_hard_edges(cage: &Cage) -> usize {
    let hard: HashSet<[u32; 2]> = cage.hard_edges().into_iter().collect();
    if hard.is_empty() {
        return 0;
    }
    let bent = cage.edges_bent_beyond(LEAST_BEND);
    let shown = bent.iter().filter(|edge| hard.contains(*edge)).count();
    if 0 < shown && shown < bent.len() { hard.len() } else { 0 }
}
