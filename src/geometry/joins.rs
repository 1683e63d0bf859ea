//! How smoothly a model's surfaces meet each other, and themselves along a seam.

use rustc_hash::FxHashMap;

use super::spline::{Bezier, Continuity, Side, Surface};
use super::{Borders, Frame, Model};

/// One stretch of border between two pieces.
pub(crate) struct Join {
    /// Indices among the model's splines, the lower first.
    pub surfaces: [usize; 2],
    pub curve: Bezier,
    pub continuity: Continuity,
}

impl Model {
    pub(crate) fn joins(&self) -> Vec<Join> {
        let mut borders = Borders::new(Frame::around(self.bounds()));
        let mut first_use = FxHashMap::default();
        let mut joins = Vec::new();
        for (index, spline) in self.splines.iter().enumerate().filter(|(_, spline)| spline.form().is_surface()) {
            let columns = spline.breaks[0].len() - 1;
            for (piece, net) in spline.pieces.iter().enumerate() {
                let (column, rows_left) = (piece % columns, (spline.pieces.len() - 1 - piece) / columns);
                let is_outer = [piece < columns, column == columns - 1, rows_left == 0, column == 0];
                let Ok(surface) = Surface::from_piece(net, [0, 1].map(|axis| spline.range_of(piece, axis))) else {
                    continue;
                };
                for (side, (border, _)) in
                    borders.around(net).into_iter().enumerate().filter(|&(side, _)| is_outer[side])
                {
                    if borders.all[border].is_collapsed {
                        continue;
                    }
                    match first_use.get(&border) {
                        None => _ = first_use.insert(border, (index, surface.clone(), side)),
                        Some((first, other, other_side)) => joins.push(Join {
                            surfaces: [*first, index],
                            curve: net.side(side),
                            continuity: surface
                                .continuity(Side::ALL[side], other, Side::ALL[*other_side])
                                .unwrap_or(Continuity::C0),
                        }),
                    }
                }
            }
        }
        joins
    }
}
