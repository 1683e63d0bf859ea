//! The volume that a closed shell encloses.

use glam::{DVec2, DVec3};

use super::Shell;

/// The points taken along each side of a cell.
const SHARES: [f64; 4] = [0.0, 0.25, 0.5, 0.75];

impl Shell {
    /// Good to a few percent, and negative if the faces point inwards. Each cell stands for a fan of triangles about its
    /// middle, and each of those for a tetrahedron with one fixed point.
    pub fn rough_volume(&self) -> f64 {
        let origin = self.vertices.first().copied().unwrap_or_default();
        let mut volume = 0.0;
        for face in &self.faces {
            for cell in &face.cells.list {
                let piece = &face.trimmed.surface.pieces[cell.piece];
                let offset = |at: DVec2| piece.point(at.x, at.y) - origin;
                let sides = (0..cell.side_count()).map(|side| cell.p_curve(side));
                let places: Vec<DVec2> = sides.flat_map(|side| SHARES.map(|share| side.at(share))).collect();
                let middle = offset(places.iter().sum::<DVec2>() / places.len() as f64);
                let rim: Vec<DVec3> = places.into_iter().map(offset).collect();
                for (start, end) in rim.iter().zip(rim.iter().cycle().skip(1)) {
                    volume += middle.dot(start.cross(*end)) / 6.0;
                }
            }
        }
        volume
    }
}
