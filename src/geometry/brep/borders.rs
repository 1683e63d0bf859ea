//! Finds which sides of Bézier pieces are one curve: between spans, along a closed surface's seam, and where two
//! surfaces share control points in either direction.
//!
//! This compares control geometry in f64, to well below what f32 can tell apart. No tessellated vertex is ever welded.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::geometry::Normalisation;
use crate::geometry::spline::Bezier;

/// As a share of the model's radius.
const TOLERANCE: f64 = 1e-7;

pub(crate) struct Border {
    /// The numbers of the corners at its ends.
    pub ends: [u32; 2],
    /// Points at even steps between the ends.
    probes: [DVec3; 5],
    pub is_collapsed: bool,
}

/// A piece's side as a border, and whether it runs against it.
pub(crate) type BorderUse = (usize, bool);

pub(crate) struct Borders {
    normalisation: Normalisation,
    corners: Vec<DVec3>,
    /// Corners by the cube that they lie in.
    cubes: FxHashMap<[i64; 3], Vec<u32>>,
    pub all: Vec<Border>,
    by_ends: FxHashMap<[u32; 2], Vec<usize>>,
}

impl Borders {
    pub fn new(normalisation: Normalisation) -> Self {
        Self {
            normalisation,
            corners: Vec::new(),
            cubes: FxHashMap::default(),
            all: Vec::new(),
            by_ends: FxHashMap::default(),
        }
    }

    fn unit(&self, point: DVec3) -> DVec3 {
        (point - self.normalisation.centre) / self.normalisation.radius
    }

    /// A number that every point at this place gets.
    pub fn corner(&mut self, point: DVec3) -> u32 {
        let point = self.unit(point);
        // Cubes are far larger than the tolerance, and off the round numbers, so one look is nearly always enough.
        let cube = |offset: f64| ((point + offset) / (256.0 * TOLERANCE) + 0.37).floor().to_array().map(|x| x as i64);
        let (low, high) = (cube(-TOLERANCE), cube(TOLERANCE));
        let near = (low[0]..=high[0])
            .flat_map(|x| (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| [x, y, z])));
        let mut candidates = near.filter_map(|cube| self.cubes.get(&cube)).flatten().copied();
        candidates.find(|&corner| self.corners[corner as usize].distance(point) <= TOLERANCE).unwrap_or_else(|| {
            self.cubes.entry(cube(0.0)).or_default().push(self.corners.len() as u32);
            self.corners.push(point);
            self.corners.len() as u32 - 1
        })
    }

    /// A surface piece's four sides.
    pub fn around(&mut self, piece: &Bezier) -> [BorderUse; 4] {
        std::array::from_fn(|side| self.find(&piece.side(side)))
    }

    fn find(&mut self, curve: &Bezier) -> BorderUse {
        let ends = [0.0, 1.0].map(|t| self.corner(curve.point(t, 0.0)));
        let probes: [DVec3; 5] = std::array::from_fn(|i| self.unit(curve.point((i + 1) as f64 / 6.0, 0.0)));
        let known = self.by_ends.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_default();
        let matches = |&(border, is_reversed): &BorderUse| {
            let (border, turned) = (&self.all[border], |i: usize, last: usize| if is_reversed { last - i } else { i });
            border.ends[turned(0, 1)] == ends[0]
                && (0..5).all(|i| border.probes[turned(i, 4)].distance(probes[i]) <= TOLERANCE)
        };
        known.iter().flat_map(|&border| [(border, false), (border, true)]).find(matches).unwrap_or_else(|| {
            let start = self.corners[ends[0] as usize];
            let is_collapsed =
                ends[0] == ends[1] && probes.iter().all(|probe| probe.distance(start) <= 2.0 * TOLERANCE);
            known.push(self.all.len());
            self.all.push(Border { ends, probes, is_collapsed });
            (self.all.len() - 1, false)
        })
    }
}
