//! A cover in one view, binned on screen as far as searches have needed.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DVec2, DVec3};

use super::clusters::Cluster;
use super::cover::Cover;
use crate::geometry::Face;
use crate::view::View;

const BINS: usize = 48;

pub(crate) struct Visibility {
    pub view: View,
    cover: Rc<Cover>,
    /// For each cage.
    faces: Vec<Vec<Cluster>>,
    binned: RefCell<Binned>,
}

struct Binned {
    /// The cover's clusters that have yet to be binned, and the bins that none of them reaches.
    waiting: Vec<Cluster>,
    is_complete: Vec<bool>,
    triangles: Vec<[DVec3; 3]>,
    bins: Vec<Vec<u32>>,
}

impl Visibility {
    pub fn new(cover: &Rc<Cover>, view: View) -> Self {
        let binned = Binned {
            waiting: cover.triangle_clusters.on_screen(&view),
            is_complete: vec![false; BINS * BINS],
            triangles: Vec::new(),
            bins: vec![Vec::new(); BINS * BINS],
        };
        let faces = cover.face_clusters.iter().map(|clusters| clusters.on_screen(&view)).collect();
        Self { view, cover: Rc::clone(cover), faces, binned: binned.into() }
    }

    /// Every face that comes within `reach` of a pixel, with its cage, and some that do not.
    pub(super) fn faces_near(&self, pixel: DVec2, reach: f64) -> impl Iterator<Item = (usize, Face)> {
        self.faces.iter().enumerate().flat_map(move |(cage, clusters)| {
            let near = clusters.iter().filter(move |it| pixel.distance(pixel.clamp(it.low, it.high)) <= reach);
            near.flat_map(|cluster| cluster.items.clone()).map(move |face| (cage, Face(face as u32)))
        })
    }

    /// Whether a point can be seen, if it shows through up to about `depth_under` of surface.
    pub(super) fn shows(&self, point: DVec3, depth_under: f64) -> bool {
        let Some(own) = self.view.project(point) else { return false };
        let ([column, row], binned) = (self.bin(own.truncate()), &mut *self.binned.borrow_mut());
        if !std::mem::replace(&mut binned.is_complete[row * BINS + column], true) {
            self.complete([column, row], binned);
        }
        let triangles = binned.bins[row * BINS + column].iter().map(|&index| binned.triangles[index as usize]);
        let nearest = triangles.filter_map(|triangle| depth_at(own.truncate(), triangle)).fold(own.z, f64::min);
        nearest == own.z
            || self.view.unproject(own.with_z(nearest)).distance(point) <= self.cover.slack + 1.5 * depth_under
    }

    fn complete(&self, bin: [usize; 2], Binned { waiting, triangles, bins, .. }: &mut Binned) {
        let project = self.view.projector();
        let reaches = |cluster: &mut Cluster| {
            let (low, high) = (self.bin(cluster.low), self.bin(cluster.high));
            (0..2).all(|axis| (low[axis]..=high[axis]).contains(&bin[axis]))
        };
        for triangle in waiting.extract_if(.., reaches).flat_map(|cluster| cluster.items) {
            let [Some(a), Some(b), Some(c)] = self.cover.corners(triangle).map(&project) else { continue };
            let (low, high) = (self.bin(a.min(b).min(c).truncate()), self.bin(a.max(b).max(c).truncate()));
            for row in low[1]..=high[1] {
                bins[row * BINS..][low[0]..=high[0]].iter_mut().for_each(|bin| bin.push(triangles.len() as u32));
            }
            triangles.push([a, b, c]);
        }
    }

    fn bin(&self, pixel: DVec2) -> [usize; 2] {
        [0, 1].map(|axis| ((pixel[axis] / f64::from(self.view.size[axis]) * BINS as f64) as usize).min(BINS - 1))
    }
}

/// The depth of a triangle on screen at a pixel, if it covers that pixel.
pub(super) fn depth_at(pixel: DVec2, corners: [DVec3; 3]) -> Option<f64> {
    let [a, b, c] = corners.map(|corner| corner.truncate() - pixel);
    let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    let weights = areas / areas.element_sum();
    weights.cmpge(DVec3::ZERO).all().then(|| weights.dot(DVec3::from(corners.map(|corner| corner.z))))
}
