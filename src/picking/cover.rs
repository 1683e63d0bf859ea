//! What hides things: a rough copy of the surface.

use glam::{DVec2, DVec3};

use super::clusters::Clusters;
use crate::Cage;
use crate::geometry::brep::trimming::Trimming;
use crate::scene::Model;

/// Triangles near the surface, for any view.
pub(crate) struct Cover {
    soup: Soup,
    pub(super) triangle_clusters: Clusters,
    /// For each cage, its own faces.
    pub(super) face_clusters: Vec<Clusters>,
    /// How far behind the triangles something may be and still count as seen.
    pub(super) slack: f64,
}

impl Cover {
    pub fn new(model: &Model) -> Self {
        let soup = Soup::near(model);
        let of_faces = |cage: &Cage| {
            let polygons = cage.topology.polygons();
            Clusters::new(polygons.len(), |face| {
                polygons.get(face).iter().map(|&vertex| cage.points()[vertex as usize])
            })
        };
        Self {
            triangle_clusters: Clusters::new(soup.triangles.len(), |triangle| soup.corners(triangle).into_iter()),
            face_clusters: model.cages.iter().map(of_faces).collect(),
            slack: 4e-3 * model.bounds().diagonal(),
            soup,
        }
    }

    pub(super) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.soup.corners(triangle)
    }
}

#[derive(Default)]
struct Soup {
    points: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
}

impl Soup {
    fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|point| self.points[point as usize])
    }

    fn near(model: &Model) -> Self {
        let mut soup = Self::default();
        let corners: usize = model.cages.iter().map(|cage| cage.topology.halfedge_count()).sum();
        for cage in &model.cages {
            // A coarse cage is far from its surface, and would hide edges that are in plain sight.
            let drawn = cage.drawn_faces();
            let steps = [1000, 4000].iter().filter(|&&most| corners <= most && !drawn.contains(&false)).count();
            let stepped = (steps > 0).then(|| cage.stepped(steps as u8).ok()).flatten();
            let (near, first) = (stepped.as_ref().unwrap_or(cage), soup.points.len() as u32);
            soup.points.extend(near.points());
            for (_, face) in near.faces().enumerate().filter(|(index, _)| stepped.is_some() || drawn[*index]) {
                soup.triangles
                    .extend(face[1..].windows(2).map(|pair| [face[0], pair[0], pair[1]].map(|vertex| first + vertex)));
            }
        }
        let pieces: usize = model.splines.all().iter().map(|spline| spline.pieces.len()).sum();
        let n: u32 = if pieces > 2000 { 1 } else { 6 };
        for spline in model.splines.all().iter().filter(|spline| spline.form().is_surface()) {
            let trimming = Trimming::new(spline);
            for (index, piece) in spline.pieces.iter().enumerate() {
                let (first, at) = (soup.points.len() as u32, |i: u32| {
                    DVec2::new((i % (n + 1)).into(), (i / (n + 1)).into()) / f64::from(n)
                });
                soup.points.extend((0..(n + 1) * (n + 1)).map(|i| piece.point(at(i).x, at(i).y)));
                for i in (0..n * (n + 1))
                    .filter(|i| i % (n + 1) < n && trimming.roughly_keeps(index, at(*i) + 0.5 / f64::from(n)))
                {
                    soup.triangles.extend(
                        [[0, 1, n + 2], [0, n + 2, n + 1]].map(|triangle| triangle.map(|offset| first + i + offset)),
                    );
                }
            }
        }
        soup
    }
}
