//! Counts what a scene shows.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::Scene;
use crate::geometry::spline::Continuity;
use crate::geometry::{Cage, EdgeKind, Splines, VertexKind};

/// What a [`Scene`] shows. Each count includes every instance, so it is that of the flattened scene.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Census {
    /// Cages, plain meshes among them.
    pub cages: u64,
    /// The vertices that faces use.
    pub vertices: u64,
    /// The cages' edges.
    pub edges: u64,
    /// Faces with three sides.
    pub triangles: u64,
    /// Faces with four sides.
    pub quads: u64,
    /// Faces with more.
    pub ngons: u64,
    /// Edges that are creases, whatever their sharpness.
    pub creases: u64,
    /// Vertices that have a sharpness.
    pub corners: u64,
    /// Faces that are tagged as holes.
    pub holes: u64,
    /// Edges that have one face.
    pub boundary_edges: u64,
    /// Manifold vertices with another number of edges than they would have in the scheme's regular grid.
    pub extraordinary_vertices: u64,
    /// Edges that have more than two faces, or two that wind against each other.
    pub non_manifold_edges: u64,
    /// Vertices whose faces do not make one fan.
    pub non_manifold_vertices: u64,
    /// Spline surfaces.
    pub surfaces: u64,
    /// Those of them that are trimmed.
    pub trimmed_surfaces: u64,
    /// Those that are faces of CAD bodies, by what they lie on: `plane`, `cylinder`, `cone`, `sphere`, `torus`,
    /// `revolution`, `extrusion` or `spline`.
    pub faces_by_surface: BTreeMap<&'static str, u64>,
    /// Spline curves and polylines.
    pub curves: u64,
    /// The splines' control points.
    pub control_points: u64,
    /// The Bézier curves and patches that the splines come to.
    pub bezier_pieces: u64,
    /// The splines' degrees, in either direction.
    pub degrees: BTreeSet<usize>,
    /// For each pair of surfaces that meet, the least continuity between them. Splines are numbered from 0, through the
    /// shapes in order, and a shape is listed once however many instances it has.
    pub joins: BTreeMap<[usize; 2], Continuity>,
    /// The names of the materials.
    pub materials: Vec<String>,
}

impl Scene {
    /// Counts what the scene shows. This looks at each shape once, and needs no GPU.
    pub fn census(&self) -> Census {
        let materials = self.looks.materials.iter().map(|material| material.name.clone()).collect();
        let mut census = Census { materials, ..Census::default() };
        let mut first_spline = 0;
        for (shape, instances) in self.shapes().iter().zip(self.instance_counts()).filter(|&(_, count)| count > 0) {
            if let Some(cage) = shape.cage() {
                census.add_cage(cage, instances as u64);
            }
            if let Some(splines) = shape.splines() {
                census.add_splines(splines, instances as u64);
                census.add_joins(splines, first_spline);
                first_spline += splines.all().len();
            }
        }
        census
    }
}

impl Census {
    fn add_cage(&mut self, cage: &Cage, instances: u64) {
        let topology = &cage.topology;
        self.cages += instances;
        self.creases += instances * cage.creases().count() as u64;
        self.corners += instances * cage.corners().count() as u64;
        self.holes += instances * cage.holes().count() as u64;
        for face in cage.faces() {
            match face.len() {
                3 => self.triangles += instances,
                4 => self.quads += instances,
                _ => self.ngons += instances,
            }
        }
        for edge in topology.edges() {
            self.edges += instances;
            match topology.edge_kind(edge) {
                EdgeKind::Interior => {}
                EdgeKind::Boundary => self.boundary_edges += instances,
                EdgeKind::NonManifold => self.non_manifold_edges += instances,
            }
        }
        for vertex in topology.vertices() {
            self.vertices += instances;
            if cage.is_extraordinary(vertex) {
                self.extraordinary_vertices += instances;
            }
            if matches!(topology.vertex_kind(vertex), VertexKind::NonManifoldCrease | VertexKind::NonManifoldCorner) {
                self.non_manifold_vertices += instances;
            }
        }
    }

    fn add_splines(&mut self, splines: &Splines, instances: u64) {
        for spline in splines.all() {
            let form = spline.form();
            if form.is_surface() {
                self.surfaces += instances;
            } else {
                self.curves += instances;
            }
            if let Some(kind) = form.kind {
                *self.faces_by_surface.entry(kind.name()).or_default() += instances;
            }
            if !form.regions.is_empty() {
                self.trimmed_surfaces += instances;
            }
            self.control_points += instances * form.points.len() as u64;
            self.bezier_pieces += instances * spline.pieces.len() as u64;
            self.degrees.extend(form.axes.iter().map(|axis| axis.basis.degree()));
        }
    }

    fn add_joins(&mut self, splines: &Splines, first_spline: usize) {
        for join in splines.joins() {
            let least = self.joins.entry(join.surfaces.map(|index| first_spline + index)).or_insert(join.continuity);
            *least = join.continuity.shared_with(*least);
        }
    }
}
