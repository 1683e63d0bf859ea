//! Cuts a cage's patches into batches.

use std::ops::Range;

use super::outline::Site;
use super::rings::ring_bytes;
use crate::geometry::Topology;
use crate::gpu::Tuning;
use crate::tessellation::patch::Shape;

/// Cuts between faces, wherever `can_follow` says so for a site's index, and wherever the rings would outgrow a
/// binding. Rings are by far the largest of a batch's tables.
pub(super) fn cut(
    topology: &Topology,
    sites: &[Site],
    tuning: &Tuning,
    can_follow: impl Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    let mut batches: Vec<Range<usize>> = Vec::new();
    let mut counted_in = vec![0; topology.vertex_count()];
    let (mut first, mut bytes) = (0, 0);
    for face_sites in sites.chunk_by(|a, b| topology.face(a.corner) == topology.face(b.corner)) {
        let vertices = || topology.corners(topology.face(face_sites[0].corner)).map(|corner| topology.vertex(corner));
        let n = if face_sites[0].shape == Shape::Subquad { face_sites.len() } else { 0 };
        let cost = |batch: usize| {
            let new = vertices().filter(|vertex| counted_in[vertex.index()] != batch);
            new.map(|vertex| ring_bytes(1, topology.ring(vertex).len())).sum::<u64>() + ring_bytes(3 * n, 9 * n)
        };
        let added = cost(batches.len());
        // Half of the binding is kept for the UV mesh, which has more rings wherever it has seams.
        let fits = batches.last().is_some_and(|batch| batch.len() + face_sites.len() <= tuning.batch_patches)
            && bytes + added <= tuning.max_binding / 2;
        if fits && can_follow(first) {
            bytes += added;
        } else {
            batches.push(first..first);
            bytes = cost(batches.len());
        }
        first += face_sites.len();
        let count = batches.len();
        batches[count - 1].end = first;
        vertices().for_each(|vertex| counted_in[vertex.index()] = count);
    }
    batches
}
