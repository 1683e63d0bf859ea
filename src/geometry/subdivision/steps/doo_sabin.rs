//! One step of Doo-Sabin subdivision: a point for each corner, and a face for each face, edge and vertex.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::Result;
use crate::geometry::{Cage, Halfedge, INFINITELY_SHARP, Polygons};

/// With `reflects_boundaries`, the mesh gains a row beyond each boundary, which keeps the surface from drawing back from it.
pub(super) fn step(cage: &Cage, reflects_boundaries: bool) -> Result<Cage> {
    let topology = &cage.topology;
    let (mut points, mut faces) = (Vec::new(), Polygons::default());
    for face in topology.faces() {
        // The weights (3 + 2 cos) / 4k, as a centroid and one wave, so that a k-gon takes time k.
        let old: Vec<DVec3> = topology.halfedges(face).map(|halfedge| cage.point(topology.vertex(halfedge))).collect();
        let k = old.len() as f64;
        let phase = |i: usize| DVec2::from_angle(TAU * i as f64 / k);
        let centroid = old.iter().sum::<DVec3>() / k;
        let [cosine, sine] = [0, 1].map(|axis| {
            old.iter().enumerate().map(|(i, point)| (point - centroid) * phase(i)[axis]).sum::<DVec3>() * 2.0 / k
        });
        points.extend(
            old.iter()
                .enumerate()
                .map(|(i, point)| centroid + (point - centroid + cosine * phase(i).x + sine * phase(i).y) / 4.0),
        );
        faces.push(topology.halfedges(face).map(|halfedge| halfedge.0));
    }

    // For each corner's side, the points beyond its start and its end.
    let mut beyond = vec![[None; 2]; topology.halfedge_count()];
    for vertex in topology.vertices() {
        for (fan, is_open) in topology.fans(vertex) {
            let mut cycle: Vec<u32> = fan.iter().map(|halfedge| halfedge.0).collect();
            if is_open && reflects_boundaries {
                let (own, first_new) = (cage.point(vertex), points.len());
                for (halfedge, reflections, far_ends) in topology.reflections(&fan) {
                    let mirror = 0.75 * own + far_ends.iter().map(|&end| cage.point(end)).sum::<DVec3>() / 8.0;
                    cycle.push(points.len() as u32);
                    points.push(points[halfedge.index()].lerp(mirror, 2.0 * f64::from(reflections)));
                }
                if cage.corner(vertex) >= INFINITELY_SHARP {
                    let excess = cycle.iter().map(|&point| points[point as usize] - own).sum::<DVec3>()
                        / (points.len() - first_new) as f64;
                    points[first_new..].iter_mut().for_each(|point| *point -= excess);
                }
                beyond[fan[0].index()][0] = cycle.last().copied();
                beyond[topology.previous(fan[fan.len() - 1]).index()][1] = Some(first_new as u32);
            }
            if cycle.len() > 2 && (reflects_boundaries || !is_open) {
                faces.push(cycle);
            }
        }
    }
    for (halfedge, beyond) in (0..).map(Halfedge).zip(beyond) {
        let twin = topology.twin(halfedge).filter(|&twin| twin > halfedge);
        if let [Some(start), Some(end)] = twin.map_or(beyond, |twin| [Some(topology.next(twin).0), Some(twin.0)]) {
            faces.push([topology.next(halfedge).0, halfedge.0, start, end]);
        }
    }
    Cage::new(points, faces.iter())
}
