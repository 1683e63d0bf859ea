//! How sharp each vertex of a UV mesh is, under each of OpenSubdiv's face-varying rules.
//!
//! UVs are subdivided as a mesh of their own, in which seams are boundaries. So the rules differ only in which of the
//! vertices on those boundaries they pin. Where OpenSubdiv's `Far` and `Bfr` differ, which is when creases reach both
//! sides of a seam, this follows `Bfr`.

use super::{Cage, EdgeKind, FaceVarying, INFINITELY_SHARP, UvRule, Vertex, VertexKind};

impl FaceVarying {
    /// The sharpness that subdivision uses, in the mesh from [`uvs`](Self::uvs).
    pub fn uv_sharpness(&self, cage: &Cage, vertex: Vertex) -> f32 {
        let own = self.vertex_sharpness(cage, vertex);
        if self.topology.vertex_kind(vertex) == VertexKind::Interior {
            return own;
        }
        let in_cage = cage.topology.vertex_kind(self.cage_vertex(cage, vertex));
        let mut siblings = self.siblings(cage, vertex);
        let (other, is_junction) = (siblings.next(), siblings.next().is_some());

        let is_on_non_manifold_seam = other.is_some() && in_cage == VertexKind::NonManifoldCrease;
        let is_corner = |vertex| self.topology.ring(vertex).len() == 2;
        let is_end_of_seam = other.is_none() && in_cage == VertexKind::Interior;
        let is_pinned = match cage.data.uv_rule {
            UvRule::None | UvRule::Vertex => false,
            UvRule::CornersOnly => is_corner(vertex),
            UvRule::CornersPlus1 => is_corner(vertex) || is_junction,
            UvRule::CornersPlus2 => is_corner(vertex) || is_junction || is_end_of_seam || other.is_some_and(is_corner),
            UvRule::Boundaries | UvRule::All => true,
        };
        if is_pinned || is_on_non_manifold_seam {
            return INFINITELY_SHARP;
        }

        // So that the two sides of a seam stay alike, one that has no crease of its own is as sharp as the other.
        let follows_other_side = matches!(cage.data.uv_rule, UvRule::CornersPlus1 | UvRule::CornersPlus2);
        match other.filter(|_| follows_other_side) {
            Some(other) if self.topology.vertex_kind(other) == VertexKind::NonManifoldCorner => INFINITELY_SHARP,
            Some(other) if self.sharpest_crease(cage, vertex) == 0.0 => own.max(self.sharpest_crease(cage, other)),
            _ => own,
        }
    }

    /// The sharpest of the edges that lie between a boundary vertex's faces.
    fn sharpest_crease(&self, cage: &Cage, vertex: Vertex) -> f32 {
        if !cage.scheme().has_creases() {
            return 0.0;
        }
        let edges = self.topology.ring(vertex).iter().map(|ring_edge| ring_edge.edge);
        let between = edges.filter(|&edge| self.topology.edge_kind(edge) == EdgeKind::Interior);
        between.map(|edge| self.edge_sharpness(cage, edge)).fold(0.0, f32::max)
    }
}
