//! The point of a limit surface that is nearest to a target.
//!
//! The few faces that may hold it are cut out of the cage, with the rings that shape them, and subdivided. Of their
//! children again only a few are kept. So each step costs the same, and a dozen bring the mesh so close to the limit
//! that a quadric through its points has the surface's curvature.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use crate::geometry::quadric::fit_quadric;
use crate::geometry::{BorderMode, Cage, Face, FaceVarying, Foot, Halfedge, INFINITELY_SHARP, Scheme, Vertex};

/// Enough for any finite sharpness to decay. The error in curvature halves with each, and rounding grows fourfold.
const STEPS: i32 = 12;
/// How many separate places are followed at once, such as the two sides of a thin wall.
const MOST_LEADS: usize = 4;

/// A part of a cage, some steps on.
struct Excerpt {
    mesh: Cage,
    /// The faces that may hold the foot. Their limit is the whole cage's, and the others only shape them.
    core: Vec<Face>,
}

impl Cage {
    /// The foot on the limit surface of some faces once they are transformed, and those on any walls that face the
    /// other way and are up to `margin` farther. The search gives up once it is sure to find nothing within `reach`.
    pub(crate) fn limit_feet(&self, faces: &[Face], transform: DAffine3, reach: f64, margin: f64) -> Vec<Foot> {
        let follow = || {
            let mut excerpt = Excerpt::first(self, faces, transform)?;
            let mut leads = excerpt.leads(0, reach, margin);
            let span = leads.first()?.1.span;
            for steps in 1..=STEPS {
                excerpt = excerpt.narrowed(&leads)?.stepped(steps == 1)?;
                leads = excerpt.leads(steps, reach, margin);
            }
            Some(leads.iter().filter_map(|(face, foot)| excerpt.fitted(*face, foot.point, span)).collect())
        };
        follow().unwrap_or_default()
    }

    /// The foot on a face's own polygon, once it is transformed.
    pub(crate) fn polygon_foot(&self, face: Face, transform: DAffine3) -> Option<Foot> {
        let vertices = self.topology.polygons().get(face.index());
        Foot::on_polygon(vertices.len(), |corner| transform.transform_point3(self.point(Vertex(vertices[corner]))))
    }

    /// Some faces and all that share a vertex with one, ascending.
    fn with_ring(&self, faces: &[Face]) -> Vec<Face> {
        let mut all: Vec<Face> =
            self.vertices_of(faces).into_iter().flat_map(|vertex| self.topology.faces_around(vertex)).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    fn vertices_of(&self, faces: &[Face]) -> Vec<Vertex> {
        let corners = faces.iter().flat_map(|&face| self.topology.halfedges(face));
        let mut vertices: Vec<Vertex> = corners.map(|corner| self.topology.vertex(corner)).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }
}

impl Excerpt {
    /// `core` and the faces that shape it, with their sharpness.
    fn of(cage: &Cage, core: &[Face], transform: DAffine3) -> Option<Self> {
        let mut faces = cage.with_ring(core);
        if matches!(cage.scheme(), Scheme::DooSabin | Scheme::Butterfly) {
            faces = cage.with_ring(&faces);
        }
        let vertices = cage.vertices_of(&faces);
        let numbers: FxHashMap<u32, u32> = vertices.iter().map(|vertex| vertex.0).zip(0..).collect();
        let renumbered = |face: &Face| -> Vec<u32> {
            cage.topology.polygons().get(face.index()).iter().map(|vertex| numbers[vertex]).collect()
        };
        let points = vertices.iter().map(|&vertex| transform.transform_point3(cage.point(vertex)));
        let mut mesh = Cage::new(points, faces.iter().map(renumbered)).ok()?;
        let sides = faces.iter().flat_map(|&face| cage.topology.halfedges(face));
        for (own, side) in (0..).map(Halfedge).zip(sides) {
            if let Some(sharpness) = cage.crease(cage.topology.edge(side)).filter(|&sharpness| sharpness > 0.0) {
                mesh.set_edge(mesh.topology.edge(own), Some(sharpness));
            }
        }
        for (own, &vertex) in (0..).zip(&vertices).filter(|&(_, &vertex)| cage.corner(vertex) > 0.0) {
            mesh.set_corner(own, cage.corner(vertex)).ok()?;
        }
        mesh.set_scheme(cage.scheme());
        mesh.set_border_mode(cage.border_mode());
        mesh.smooth_triangles = cage.smooth_triangles;
        let core = core.iter().filter_map(|face| Some(Face(faces.binary_search(face).ok()? as u32))).collect();
        Some(Self { mesh, core })
    }

    /// The same for the cage itself, as its scheme starts from it. The core takes in a ring, since a small face's
    /// limit may lie over a large neighbour.
    fn first(cage: &Cage, faces: &[Face], transform: DAffine3) -> Option<Self> {
        let mut core = cage.with_ring(faces);
        core.retain(|&face| !cage.is_hole(face));
        let whole = Self::of(cage, &core, transform)?;
        let (shape, mut mesh) = (FaceVarying::shape(&whole.mesh).ok()?, whole.mesh.as_subdivided().ok()?);
        match cage.scheme() {
            Scheme::Bilinear => mesh.topology.edges().for_each(|edge| mesh.set_edge(edge, Some(INFINITELY_SHARP))),
            // These two have no corners but the border mode's, and Butterfly always has those.
            Scheme::DooSabin => mesh.set_border_mode(cage.border_mode()),
            Scheme::Butterfly => mesh.set_border_mode(BorderMode::EdgeAndCorner),
            _ => {}
        }
        let is_in_core = |&face: &Face| whole.core.binary_search(&shape.cage_face(&whole.mesh, face)).is_ok();
        Some(Self { core: mesh.topology.faces().filter(is_in_core).collect(), mesh })
    }

    /// The nearest face of the core with the foot on its polygon, and any apart from it that may yet prove nearer.
    fn leads(&self, steps: i32, reach: f64, margin: f64) -> Vec<(Face, Foot)> {
        let measured = |&face: &Face| Some((face, self.mesh.polygon_foot(face, DAffine3::IDENTITY)?));
        let mut feet: Vec<(Face, Foot)> = self.core.iter().filter_map(measured).collect();
        feet.sort_by(|a, b| a.1.distance().total_cmp(&b.1.distance()));
        // A mesh is off its limit by less than its faces' size, and that share halves with each step.
        let size = feet.iter().map(|(_, foot)| foot.span).fold(0.0, f64::max);
        let error = size * 0.5f64.powi(steps + 1);
        let Some(&(_, nearest)) = feet.first().filter(|(_, foot)| foot.distance() <= reach + size) else {
            return Vec::new();
        };
        let (mut leads, mut covered) = (Vec::new(), Vec::new());
        for (face, foot) in feet {
            let allowed = if foot.normal.dot(nearest.normal) < 0.0 { error + margin } else { error };
            if leads.len() < MOST_LEADS && foot.distance() <= nearest.distance() + allowed && !covered.contains(&face) {
                covered.extend(self.mesh.with_ring(&[face]));
                leads.push((face, foot));
            }
        }
        leads
    }

    /// None if there are no leads.
    fn narrowed(&self, leads: &[(Face, Foot)]) -> Option<Self> {
        let mut core = self.mesh.with_ring(&leads.iter().map(|&(face, _)| face).collect::<Vec<_>>());
        core.retain(|face| self.core.binary_search(face).is_ok());
        if core.is_empty() { None } else { Self::of(&self.mesh, &core, DAffine3::IDENTITY) }
    }

    fn stepped(&self, is_first: bool) -> Option<Self> {
        let (coarse, mut mesh) = (&self.mesh.topology, self.mesh.step(is_first).ok()?);
        mesh.set_border_mode(self.mesh.border_mode());
        let is_in_core = |face: Face| self.core.binary_search(&face).is_ok();
        let is_core_corner =
            |corner: u32| (corner as usize) < coarse.halfedge_count() && is_in_core(coarse.face(Halfedge(corner)));
        let is_child = |face: &Face| match mesh.scheme() {
            Scheme::Loop | Scheme::Butterfly => is_in_core(Face(face.0 / 4)),
            Scheme::DooSabin => mesh.topology.polygons().get(face.index()).iter().any(|&point| is_core_corner(point)),
            _ => is_core_corner(face.0),
        };
        let core = mesh.topology.faces().filter(is_child).collect();
        Some(Self { mesh, core })
    }

    /// The quadric over a point of a face, through as much of the ring round it as no crease parts from it.
    fn fitted(&self, face: Face, point: DVec3, span: f64) -> Option<Foot> {
        let (mesh, topology) = (&self.mesh, &self.mesh.topology);
        let (ring, mut smooth, mut visited) = (mesh.with_ring(&[face]), vec![face], 0);
        while let Some(&from) = smooth.get(visited) {
            let is_sharp = |side| mesh.edge_sharpness(topology.edge(side)) >= INFINITELY_SHARP;
            let honours_creases = mesh.scheme().has_creases() || mesh.scheme() == Scheme::Bilinear;
            for side in topology.halfedges(from).filter(|&side| !(honours_creases && is_sharp(side))) {
                let beside = topology.twin(side).map(|twin| topology.face(twin));
                smooth.extend(beside.filter(|it| ring.contains(it) && !smooth.contains(it)));
            }
            visited += 1;
        }
        let points: Vec<DVec3> = mesh.vertices_of(&smooth).into_iter().map(|vertex| mesh.point(vertex)).collect();
        let corners = topology.polygons().get(face.index());
        let axes = [1, corners.len() - 1].map(|it| mesh.point(Vertex(corners[it])) - mesh.point(Vertex(corners[0])));
        Foot::new(&fit_quadric(point, axes, &points)?, span)
    }
}
