//! Cuts a cage's patches into batches.

use std::ops::Range;

use super::patch_table::PatchParam;
use super::rings::ring_bytes;
use crate::geometry::Topology;
use crate::gpu::Tuning;
use crate::tessellate::patches::patch::Domain;

/// Cuts between faces, wherever the rings would outgrow a binding. They are by far the largest of a batch's tables.
pub(crate) fn cut(topology: &Topology, params: &[PatchParam], tuning: &Tuning) -> Vec<Range<usize>> {
    let mut batches: Vec<Range<usize>> = Vec::new();
    let mut counted_in = vec![0; topology.vertex_count()];
    let (mut first, mut bytes) = (0, 0);
    for face_params in params.chunk_by(|a, b| topology.face(a.halfedge) == topology.face(b.halfedge)) {
        let vertices =
            || topology.halfedges(topology.face(face_params[0].halfedge)).map(|halfedge| topology.vertex(halfedge));
        let n = if face_params[0].domain == Domain::Subquad { face_params.len() } else { 0 };
        let cost = |batch: usize| {
            let new = vertices().filter(|vertex| counted_in[vertex.index()] != batch);
            new.map(|vertex| ring_bytes(1, topology.ring(vertex).len())).sum::<u64>() + ring_bytes(3 * n, 9 * n)
        };
        let added = cost(batches.len());
        // Half of the binding is kept for the UV mesh, which has more rings wherever it has seams.
        let fits = batches.last().is_some_and(|batch| batch.len() + face_params.len() <= tuning.batch_patches)
            && bytes + added <= tuning.max_binding / 2;
        if fits {
            bytes += added;
        } else {
            batches.push(first..first);
            bytes = cost(batches.len());
        }
        first += face_params.len();
        let count = batches.len();
        batches[count - 1].end = first;
        vertices().for_each(|vertex| counted_in[vertex.index()] = count);
    }
    batches
}
