//! Textbook subdivision in f64: slow and obvious. It has no limit masks, and finds a limit by refining until nothing
//! moves.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::{BorderMode, Cage, Scheme};

type Edge = (usize, usize);

fn edge(a: usize, b: usize) -> Edge {
    (a.min(b), a.max(b))
}

fn sides(face: &[usize]) -> impl Iterator<Item = Edge> {
    (0..face.len()).map(|k| edge(face[k], face[(k + 1) % face.len()]))
}

fn decayed(sharpness: f64) -> f64 {
    if sharpness >= 10.0 { 10.0 } else { (sharpness - 1.0).max(0.0) }
}

/// A point of the limit surface, and the normal of each face around it where the surface has one.
pub(super) struct Sample {
    pub position: DVec3,
    pub normals: Vec<DVec3>,
}

#[derive(Clone)]
pub(super) struct Reference {
    points: Vec<DVec3>,
    /// Each face, and whether it is drawn.
    faces: Vec<(Vec<usize>, bool)>,
    creases: BTreeMap<Edge, f64>,
    corners: BTreeMap<usize, f64>,
    smooth_triangles: bool,
    is_loop: bool,
}

impl Reference {
    pub fn samples(cage: &Cage, level: u8) -> Vec<Sample> {
        let refined = (0..level).fold(Self::new(cage), |mesh, _| mesh.refined());
        let is_drawn = |vertex: &usize| refined.faces.iter().any(|(face, is_drawn)| *is_drawn && face.contains(vertex));
        (0..refined.points.len())
            .filter(is_drawn)
            .map(|vertex| refined.limit(vertex, vertex < cage.points().len()))
            .collect()
    }

    fn new(cage: &Cage) -> Self {
        let faces = (0..).zip(cage.faces()).map(|(index, face)| {
            (face.iter().map(|&vertex| vertex as usize).collect(), !cage.holes().any(|hole| hole == index))
        });
        let mut mesh = Self {
            points: cage.points().to_vec(),
            faces: faces.collect(),
            creases: cage.creases().map(|([a, b], s)| (edge(a as usize, b as usize), s.into())).collect(),
            corners: cage.corners().map(|(vertex, s)| (vertex as usize, s.into())).collect(),
            smooth_triangles: cage.smooth_triangles,
            is_loop: cage.scheme() == Scheme::Loop,
        };
        let borders: Vec<Edge> =
            mesh.edges().into_iter().filter(|(_, faces)| faces.len() == 1).map(|(edge, _)| edge).collect();
        for vertex in 0..mesh.points.len() {
            let is_bow_tie = borders.iter().filter(|&&(a, b)| a == vertex || b == vertex).count() > 2;
            let is_lone = mesh.faces.iter().filter(|(face, _)| face.contains(&vertex)).count() == 1;
            if is_bow_tie || (is_lone && cage.border_mode() == BorderMode::EdgeAndCorner) {
                mesh.corners.insert(vertex, 10.0);
            }
        }
        mesh.creases.extend(borders.into_iter().map(|border| (border, 10.0)));
        mesh
    }

    /// Each edge, with its faces.
    fn edges(&self) -> BTreeMap<Edge, Vec<usize>> {
        let mut edges: BTreeMap<Edge, Vec<usize>> = BTreeMap::new();
        for (index, (face, _)) in self.faces.iter().enumerate() {
            sides(face).for_each(|side| edges.entry(side).or_default().push(index));
        }
        edges
    }

    fn sharpness(&self, edge: Edge) -> f64 {
        self.creases.get(&edge).copied().unwrap_or(0.0)
    }

    fn face_point(&self, face: usize) -> DVec3 {
        self.faces[face].0.iter().map(|&vertex| self.points[vertex]).sum::<DVec3>() / self.faces[face].0.len() as f64
    }

    fn edge_point(&self, (a, b): Edge, faces: &[usize]) -> DVec3 {
        let middle = self.points[a].midpoint(self.points[b]);
        let &[f, g] = faces else { return middle };
        let weight = |face: usize| if self.smooth_triangles && self.faces[face].0.len() == 3 { 0.47 } else { 0.25 };
        let smooth = middle.lerp(self.face_point(f).midpoint(self.face_point(g)), weight(f) + weight(g));
        let opposite = |face: usize| 3.0 * self.face_point(face) - 2.0 * middle;
        let smooth = if self.is_loop { 0.75 * middle + (opposite(f) + opposite(g)) / 8.0 } else { smooth };
        smooth.lerp(middle, self.sharpness((a, b)).min(1.0))
    }

    fn vertex_point(&self, vertex: usize, edges: &BTreeMap<Edge, Vec<usize>>) -> DVec3 {
        let (point, corner) = (self.points[vertex], self.corners.get(&vertex).copied().unwrap_or(0.0));
        let spokes: Vec<_> = edges.iter().filter(|((a, b), _)| *a == vertex || *b == vertex).collect();
        let far = |(a, b): Edge| self.points[a + b - vertex];
        let n = spokes.len() as f64;
        let far_ends: DVec3 = spokes.iter().map(|(edge, _)| far(**edge)).sum();
        let face_points =
            spokes.iter().flat_map(|(_, faces)| faces.iter()).map(|&face| self.face_point(face)).sum::<DVec3>() / 2.0;
        let smooth = (n - 2.0) / n * point + (far_ends + face_points) / (n * n);
        let beta = (5.0 / 8.0 - (3.0 / 8.0 + (std::f64::consts::TAU / n).cos() / 4.0).powi(2)) / n;
        let smooth = if self.is_loop { (1.0 - n * beta) * point + beta * far_ends } else { smooth };

        let rule = |above: f64| {
            let sharp: Vec<_> =
                spokes.iter().filter(|(edge, _)| self.sharpness(**edge) > above).map(|(edge, _)| far(**edge)).collect();
            match sharp.len() {
                _ if corner > above || spokes.is_empty() => point,
                0 | 1 => smooth,
                2 => 0.75 * point + (sharp[0] + sharp[1]) / 8.0,
                _ => point,
            }
        };
        let all = spokes.iter().map(|(edge, _)| self.sharpness(**edge)).chain([corner]);
        let fading: Vec<f64> = all.filter(|&s| s > 0.0 && s <= 1.0).collect();
        rule(1.0).lerp(rule(0.0), fading.iter().sum::<f64>() / fading.len().max(1) as f64)
    }

    fn refined(&self) -> Self {
        let edges = self.edges();
        let mut next = Self { faces: Vec::new(), creases: BTreeMap::new(), ..self.clone() };
        next.points = (0..self.points.len()).map(|vertex| self.vertex_point(vertex, &edges)).collect();
        next.corners.values_mut().for_each(|sharpness| *sharpness = decayed(*sharpness));
        let mut middles = BTreeMap::new();
        for (&(a, b), faces) in &edges {
            middles.insert((a, b), next.points.len());
            next.creases.extend([a, b].map(|end| (edge(end, next.points.len()), decayed(self.sharpness((a, b))))));
            next.points.push(self.edge_point((a, b), faces));
        }
        for (index, (face, is_drawn)) in self.faces.iter().enumerate() {
            let (middle, n): (Vec<usize>, _) = (sides(face).map(|side| middles[&side]).collect(), face.len());
            if self.is_loop {
                next.faces.extend((0..3).map(|k| (vec![face[k], middle[k], middle[(k + 2) % 3]], *is_drawn)));
                next.faces.push((middle, *is_drawn));
                continue;
            }
            next.faces.extend(
                (0..n).map(|k| (vec![face[k], middle[k], next.points.len(), middle[(k + n - 1) % n]], *is_drawn)),
            );
            next.points.push(self.face_point(index));
        }
        next
    }

    /// The faces around a vertex, which becomes vertex 0 at the origin.
    fn around(&self, centre: usize) -> Self {
        let mut old = vec![centre];
        let mut renumber = |vertex: &usize| {
            old.iter().position(|known| known == vertex).unwrap_or_else(|| {
                old.push(*vertex);
                old.len() - 1
            })
        };
        let faces = self.faces.iter().filter(|(face, _)| face.contains(&centre));
        let faces = faces.map(|(face, is_drawn)| (face.iter().map(&mut renumber).collect(), *is_drawn)).collect();
        Self {
            points: old.iter().map(|&vertex| self.points[vertex] - self.points[centre]).collect(),
            faces,
            creases: (1..old.len()).map(|new| ((0, new), self.sharpness(edge(centre, old[new])))).collect(),
            corners: self.corners.get(&centre).map(|&sharpness| (0, sharpness)).into_iter().collect(),
            ..*self
        }
    }

    fn limit(&self, vertex: usize, is_cage_vertex: bool) -> Sample {
        let (mut position, mut ring) = (self.points[vertex], self.around(vertex));
        for _ in 0..36 {
            let refined = ring.refined();
            position += refined.points[0];
            ring = refined.around(0);
        }
        // At a cage vertex with anything infinitely sharp, the faces need not tend to one plane.
        let is_sharp = ring.creases.values().chain(ring.corners.values()).any(|&sharpness| sharpness >= 10.0);
        let faces = ring.faces.iter().filter(|(_, is_drawn)| *is_drawn && !(is_cage_vertex && is_sharp));
        let normals = faces.map(|(face, _)| {
            let spoke = |step: usize| {
                ring.points[face[(face.iter().position(|&vertex| vertex == 0).unwrap() + step) % face.len()]]
                    .normalize()
            };
            spoke(1).cross(spoke(face.len() - 1)).normalize()
        });
        Sample { position, normals: normals.collect() }
    }
}
