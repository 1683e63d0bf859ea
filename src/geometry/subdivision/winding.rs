//! Finds faces that are wound against their neighbours. No scheme can cross the edge between two such faces, so the
//! surface has a sharp seam there that nothing else would explain.

use super::{Cage, EdgeKind, Face, Halfedge, Scheme, Topology};
use crate::geometry::Polygons;

impl Cage {
    /// Names a face that is to blame, by its number in the file from 1. Of two that disagree, that is the one that
    /// fewer others follow.
    pub(super) fn winding_note(&self) -> Option<String> {
        if matches!(self.scheme(), Scheme::None | Scheme::Bilinear) {
            return None;
        }
        let pairs = disagreeing_pairs(&self.topology);
        if pairs.is_empty() {
            return None;
        }
        let sizes = piece_sizes(&self.topology);
        let face = pairs.into_iter().flatten().min_by_key(|face| (sizes[face.index()], face.index()))?;
        let [x, y, z] = self.point(self.topology.vertex(self.topology.halfedges(face).next()?)).as_vec3().to_array();
        Some(format!(
            "face {}, with a corner at ({x}, {y}, {z}), has its winding reversed against its neighbours, so the \
             surface is sharp between them; recalculate the normals in the program that made it",
            self.data.numbers[face.index()] + 1
        ))
    }
}

/// The faces at each edge that has just two, both of which run along it the same way.
fn disagreeing_pairs(topology: &Topology) -> Vec<[Face; 2]> {
    if topology.edges().all(|edge| topology.edge_kind(edge) != EdgeKind::NonManifold) {
        return Vec::new();
    }
    let edges = (0..topology.halfedge_count() as u32).map(|index| topology.edge(Halfedge(index)).0);
    let mut pairs = Vec::new();
    for halfedges in Polygons::group_by(topology.edge_count(), edges).iter() {
        if let &[a, b] = halfedges
            && topology.vertex(Halfedge(a)) == topology.vertex(Halfedge(b))
            && topology.face(Halfedge(a)) != topology.face(Halfedge(b))
        {
            pairs.push([a, b].map(|halfedge| topology.face(Halfedge(halfedge))));
        }
    }
    pairs
}

/// For each face, how many can be reached from it across edges whose faces agree.
fn piece_sizes(topology: &Topology) -> Vec<usize> {
    let mut sizes = vec![0; topology.face_count()];
    for first in topology.faces() {
        if sizes[first.index()] > 0 {
            continue;
        }
        sizes[first.index()] = 1;
        let (mut piece, mut visited) = (vec![first], 0);
        while let Some(&face) = piece.get(visited) {
            visited += 1;
            for twin in topology.halfedges(face).filter_map(|halfedge| topology.twin(halfedge)) {
                let neighbour = topology.face(twin);
                if std::mem::replace(&mut sizes[neighbour.index()], 1) == 0 {
                    piece.push(neighbour);
                }
            }
        }
        piece.iter().for_each(|face| sizes[face.index()] = piece.len());
    }
    sizes
}
