//! What a cage's scheme and border mode make of its tags.

use super::{BorderMode, Cage, Edge, EdgeKind, INFINITELY_SHARP, Scheme, Vertex, VertexKind};

impl Cage {
    /// A line for each thing that the scheme cannot take as it is.
    pub fn scheme_notes(&self) -> Vec<String> {
        let (scheme, mut notes) = (self.scheme(), Vec::new());
        let others = self.faces().filter(|face| face.len() > 3).count();
        if scheme.needs_triangles() && others > 0 {
            notes.push(format!("{} needs triangles, so {others} larger faces are cut into them first", scheme.name()));
        }
        if !scheme.has_creases()
            && scheme != Scheme::None
            && (self.creases().any(|(_, sharpness)| sharpness > 0.0) || self.corners().next().is_some())
        {
            notes.push(format!("{} cannot honour creases or corners, so they have no effect", scheme.name()));
        }
        notes.extend(self.winding_note());
        notes
    }

    /// The sharpness that subdivision uses: boundary and non-manifold edges are infinitely sharp.
    pub(crate) fn edge_sharpness(&self, edge: Edge) -> f32 {
        match self.topology.edge_kind(edge) {
            EdgeKind::Interior => self.crease(edge).unwrap_or(0.0),
            EdgeKind::Boundary | EdgeKind::NonManifold => INFINITELY_SHARP,
        }
    }

    /// The sharpness that subdivision uses, after the border mode and the non-manifold rule have pinned vertices.
    pub(crate) fn vertex_sharpness(&self, vertex: Vertex) -> f32 {
        let pinned = match self.topology.vertex_kind(vertex) {
            VertexKind::NonManifoldCorner => true,
            VertexKind::Boundary => {
                self.border_mode() == BorderMode::EdgeAndCorner && self.topology.ring(vertex).len() == 2
            }
            _ => false,
        };
        if pinned {
            INFINITELY_SHARP
        } else if self.scheme().has_creases() {
            self.corner(vertex)
        } else {
            0.0
        }
    }

    /// Whether a manifold vertex has another number of edges than it would in the scheme's regular grid.
    pub(crate) fn is_extraordinary(&self, vertex: Vertex) -> bool {
        let regular = if self.scheme().needs_triangles() { 6 } else { 4 };
        let edges = self.topology.ring(vertex).len();
        match self.topology.vertex_kind(vertex) {
            VertexKind::Interior => edges != regular,
            VertexKind::Boundary => edges != regular / 2 + 1 && edges != 2,
            _ => false,
        }
    }

    /// For each face, whether it is neither a hole nor dropped by the border mode.
    pub(crate) fn drawn_faces(&self) -> Vec<bool> {
        let mut drawn: Vec<bool> = self.topology.faces().map(|face| !self.is_hole(face)).collect();
        // A plain or bilinear face needs no neighbours.
        if self.border_mode() == BorderMode::None && !matches!(self.scheme(), Scheme::None | Scheme::Bilinear) {
            let topology = &self.topology;
            let is_soft_boundary = |&edge: &Edge| {
                topology.edge_kind(edge) == EdgeKind::Boundary && self.crease(edge) != Some(INFINITELY_SHARP)
            };
            for vertex in topology.edges().filter(is_soft_boundary).flat_map(|edge| topology.ends(edge)) {
                topology.faces_around(vertex).for_each(|face| drawn[face.index()] = false);
            }
        }
        drawn
    }
}
