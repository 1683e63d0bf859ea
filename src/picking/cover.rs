//! What hides things: a rough copy of the surface, binned on screen.

use glam::{DVec2, DVec3};

use crate::geometry::trimming::Trimming;
use crate::{Model, View};

/// Triangles near the surface, for any view.
pub(crate) struct Cover {
    points: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    /// How far behind them something may be and still count as seen.
    slack: f64,
}

impl Cover {
    pub fn new(model: &Model) -> Self {
        let mut cover = Self { points: Vec::new(), triangles: Vec::new(), slack: 4e-3 * model.bounds().diagonal() };
        let corners: usize = model.cages.iter().map(|cage| cage.topology.corner_count()).sum();
        for cage in &model.cages {
            // A coarse cage is far from its surface, and would hide edges that are in plain sight.
            let drawn = cage.drawn_faces();
            let steps = [1000, 4000].iter().filter(|&&most| corners <= most && !drawn.contains(&false)).count();
            let stepped = (steps > 0).then(|| cage.stepped(steps as u8).ok()).flatten();
            let (near, first) = (stepped.as_ref().unwrap_or(cage), cover.points.len() as u32);
            cover.points.extend(near.points());
            for (_, face) in near.faces().enumerate().filter(|(index, _)| stepped.is_some() || drawn[*index]) {
                cover
                    .triangles
                    .extend(face[1..].windows(2).map(|pair| [face[0], pair[0], pair[1]].map(|vertex| first + vertex)));
            }
        }
        let pieces: usize = model.splines.iter().map(|spline| spline.pieces.len()).sum();
        let n: u32 = if pieces > 2000 { 1 } else { 6 };
        for spline in model.splines.iter().filter(|spline| spline.form().is_surface()) {
            let trimming = Trimming::new(spline);
            for (index, piece) in spline.pieces.iter().enumerate() {
                let (first, at) = (cover.points.len() as u32, |i: u32| {
                    DVec2::new((i % (n + 1)).into(), (i / (n + 1)).into()) / f64::from(n)
                });
                cover.points.extend((0..(n + 1) * (n + 1)).map(|i| piece.point(at(i).x, at(i).y)));
                for i in (0..n * (n + 1))
                    .filter(|i| i % (n + 1) < n && trimming.roughly_keeps(index, at(*i) + 0.5 / f64::from(n)))
                {
                    cover.triangles.extend(
                        [[0, 1, n + 2], [0, n + 2, n + 1]].map(|triangle| triangle.map(|offset| first + i + offset)),
                    );
                }
            }
        }
        cover
    }
}

const BINS: usize = 48;

/// A cover in one view.
pub(crate) struct Visibility {
    pub view: View,
    slack: f64,
    triangles: Vec<[DVec3; 3]>,
    bins: Vec<Vec<u32>>,
}

impl Visibility {
    pub fn new(cover: &Cover, view: View) -> Self {
        let on_screen: Vec<Option<DVec3>> = cover.points.iter().copied().map(view.projector()).collect();
        let corners =
            |&[a, b, c]: &[u32; 3]| Some([on_screen[a as usize]?, on_screen[b as usize]?, on_screen[c as usize]?]);
        let mut this = Self {
            view,
            slack: cover.slack,
            triangles: cover.triangles.iter().filter_map(corners).collect(),
            bins: vec![Vec::new(); BINS * BINS],
        };
        for (index, [a, b, c]) in (0..).zip(&this.triangles) {
            let (low, high) = (bin(&view, a.min(*b).min(*c).truncate()), bin(&view, a.max(*b).max(*c).truncate()));
            (low[1]..=high[1])
                .for_each(|row| this.bins[row * BINS..][low[0]..=high[0]].iter_mut().for_each(|bin| bin.push(index)));
        }
        this
    }

    /// Whether a point can be seen, if it shows through up to about `depth_under` of surface.
    pub fn shows(&self, point: DVec3, depth_under: f64) -> bool {
        let Some(own) = self.view.project(point) else { return false };
        let [column, row] = bin(&self.view, own.truncate());
        let depths = self.bins[row * BINS + column]
            .iter()
            .filter_map(|&index| depth_at(own.truncate(), self.triangles[index as usize]));
        let nearest = depths.fold(own.z, f64::min);
        nearest == own.z || self.view.unproject(own.with_z(nearest)).distance(point) <= self.slack + 1.5 * depth_under
    }
}

fn bin(view: &View, pixel: DVec2) -> [usize; 2] {
    [0, 1].map(|axis| ((pixel[axis] / f64::from(view.size[axis]) * BINS as f64) as usize).min(BINS - 1))
}

/// The depth of a triangle on screen at a pixel, if it covers that pixel.
pub(super) fn depth_at(pixel: DVec2, corners: [DVec3; 3]) -> Option<f64> {
    let [a, b, c] = corners.map(|corner| corner.truncate() - pixel);
    let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    let weights = areas / areas.element_sum();
    weights.cmpge(DVec3::ZERO).all().then(|| weights.dot(DVec3::from(corners.map(|corner| corner.z))))
}
