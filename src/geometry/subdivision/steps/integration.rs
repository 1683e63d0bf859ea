//! The area and volume of a cage's surface.
//!
//! Those of the control mesh come four times nearer to the limit's with each step. So two steps in a row give a far
//! better value than either, by Richardson extrapolation.

use glam::DVec3;

use crate::Result;
use crate::geometry::{
    Bounds, Cage, Face, FaceVarying, INFINITELY_SHARP, Quadrature, Scheme, Vertex, position_hash, scrambled,
};

/// The steps end when one changes the extrapolated values by less than this share. The next would change them by about
/// a tenth as much.
const SETTLED: f64 = 1e-3;

/// The control mesh after some steps, and how much of it stands for faces that are drawn.
struct Level {
    cage: Cage,
    drawn: Drawn,
}

enum Drawn {
    Faces(Vec<bool>),
    /// A step of Doo-Sabin makes faces that straddle the old edges, but each of its points lies in one old face.
    Points(Vec<bool>),
}

impl Cage {
    /// Of the limit surface, as nearly as `most_steps` can tell. A plain mesh needs none, and is exact.
    pub(crate) fn quadrature(&self, most_steps: u32) -> Quadrature {
        let origin = Bounds::around(self.outline()).centre();
        if self.scheme() == Scheme::None {
            return self.plain_quadrature(origin);
        }
        let unstepped = || Level { cage: self.clone(), drawn: Drawn::Faces(self.drawn_faces()) }.quadrature(origin);
        if most_steps == 0 {
            return unstepped();
        }
        // Only a vertex with more edges than the limit makes a step fail, and such a cage has no surface to draw.
        self.extrapolated(origin, most_steps).unwrap_or_else(|_| unstepped())
    }

    fn plain_quadrature(&self, origin: DVec3) -> Quadrature {
        let mut sum = Quadrature::default();
        for face in self.plain_faces() {
            let vertices = self.topology.polygons().get(face.index());
            self.for_each_triangle(face, |ranks| {
                let [a, b, c] = ranks.map(|rank| self.points()[vertices[rank] as usize]);
                sum.add(0.5, a - origin, (b - a).cross(c - a));
            });
        }
        sum
    }

    fn extrapolated(&self, origin: DVec3, most_steps: u32) -> Result<Quadrature> {
        let (mesh, drawn) = (FaceVarying::shape(self)?, self.drawn_faces());
        let drawn = mesh.topology.faces().map(|face| drawn[mesh.cage_face(self, face).index()]).collect();
        let mut level = Level { cage: self.as_subdivided()?, drawn: Drawn::Faces(drawn) };
        let (mut coarse, mut best) = (level.quadrature(origin), Quadrature::default());
        // Until a crease has faded, the steps do not show how it will be rounded.
        let least_steps = self.greatest_finite_sharpness().ceil() as u32 + 2;
        let is_closed = self.is_closed();
        for steps in 1..=most_steps {
            level = level.step(steps == 1)?;
            let (fine, earlier) = (level.quadrature(origin), std::mem::take(&mut best));
            best.add_all(4.0 / 3.0, &fine);
            best.add_all(-1.0 / 3.0, &coarse);
            let is_near = |now: f64, before: f64| (now - before).abs() <= SETTLED * now.abs();
            let has_volume_settled = !is_closed || is_near(best.volume(), earlier.volume());
            if steps >= least_steps && has_volume_settled && is_near(best.area(), earlier.area()) {
                break;
            }
            coarse = fine;
        }
        Ok(best)
    }

    fn greatest_finite_sharpness(&self) -> f32 {
        let all = self.creases().map(|(_, sharpness)| sharpness).chain(self.corners().map(|(_, sharpness)| sharpness));
        all.filter(|&sharpness| self.scheme().has_creases() && sharpness < INFINITELY_SHARP).fold(0.0, f32::max)
    }

    /// Whether each side of a face that is drawn has another that runs back along it. Where nothing is smoothed, the
    /// two need only have the same positions. No edges are found for this: a hash of each side is added to a sum, and
    /// that of its opposite is taken away.
    pub(crate) fn is_closed(&self) -> bool {
        let is_linear = matches!(self.scheme(), Scheme::None | Scheme::Bilinear);
        let name = |vertex: Vertex| if is_linear { position_hash(self.point(vertex)) } else { u64::from(vertex.0) };
        let hash = |from: u64, to: u64| scrambled(scrambled(from) ^ to);
        let mut sum = 0u64;
        for (vertices, _) in self.faces().zip(self.drawn_faces()).filter(|&(_, is_drawn)| is_drawn) {
            let mut from = name(Vertex(vertices[vertices.len() - 1]));
            for to in vertices.iter().map(|&vertex| name(Vertex(vertex))) {
                sum = sum.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from));
                from = to;
            }
        }
        sum == 0
    }
}

impl Level {
    fn step(&self, is_first: bool) -> Result<Self> {
        let (cage, topology) = (self.cage.step(is_first)?, &self.cage.topology);
        let corners = topology.faces().flat_map(|face| topology.halfedges(face));
        let mut by_corner: Vec<bool> = match &self.drawn {
            Drawn::Faces(faces) => corners.map(|corner| faces[topology.face(corner).index()]).collect(),
            Drawn::Points(points) => corners.map(|corner| points[topology.vertex(corner).index()]).collect(),
        };
        let drawn = match cage.scheme() {
            Scheme::DooSabin => {
                // The rest lie beyond a boundary.
                by_corner.resize(cage.points().len(), false);
                Drawn::Points(by_corner)
            }
            Scheme::Loop | Scheme::Butterfly => Drawn::Faces(by_corner.chunks(3).flat_map(|it| [it[0]; 4]).collect()),
            Scheme::CatmullClark | Scheme::Bilinear | Scheme::None => Drawn::Faces(by_corner),
        };
        Ok(Self { cage, drawn })
    }

    fn drawn_share(&self, face: Face, vertices: &[u32]) -> f64 {
        match &self.drawn {
            Drawn::Faces(faces) => f64::from(u8::from(faces[face.index()])),
            Drawn::Points(points) => {
                vertices.iter().filter(|&&vertex| points[vertex as usize]).count() as f64 / vertices.len() as f64
            }
        }
    }

    /// Each face is one element, at its centroid.
    fn quadrature(&self, origin: DVec3) -> Quadrature {
        let mut sum = Quadrature::default();
        let point = |vertex: &u32| self.cage.points()[*vertex as usize] - origin;
        for (face, vertices) in self.cage.topology.faces().zip(self.cage.faces()) {
            let share = self.drawn_share(face, vertices);
            if share > 0.0 {
                let centroid = vertices.iter().map(point).sum::<DVec3>() / vertices.len() as f64;
                let spoke = |vertex: &u32| point(vertex) - point(&vertices[0]);
                let twice_area = vertices[1..].array_windows().map(|[a, b]| spoke(a).cross(spoke(b))).sum::<DVec3>();
                sum.add(share / 2.0, centroid, twice_area);
            }
        }
        sum
    }
}
