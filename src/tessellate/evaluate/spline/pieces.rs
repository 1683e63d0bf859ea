//! Bézier pieces in `f32`, as `shaders/tessellate/evaluate/spline/piece.wesl` reads them.

use bytemuck::Zeroable;
use glam::{DVec2, DVec3, Vec4};

use super::patch_table::PatchParam;
use crate::geometry::brep::{Figure, Warp};
use crate::geometry::spline::{Bezier, Direction};
use crate::shaders::tessellate::evaluate::spline::bicubic_pieces::SIDE_DEGREE;
use crate::shaders::tessellate::evaluate::spline::piece::Piece;
use crate::tessellate::patches::jobs::List;

#[derive(Default)]
pub(crate) struct Pieces {
    pub records: Vec<Piece>,
    pub points: Vec<Vec4>,
    /// Where those points go in their buffer.
    pub first_point: u32,
}

impl Pieces {
    /// At least as many points as a patch adds.
    pub fn points_for(param: &PatchParam, net: &Bezier) -> usize {
        net.degrees().iter().map(|degree| degree.max(&3) + 1).product::<usize>()
            + param.figure.base().map_or(0, |base| base.width).max(SIDE_DEGREE as usize + 1)
            + param.warps.as_ref().map_or(0, |warps| warps.len())
    }

    /// Adds the patches of one piece, whose net is in unit space.
    pub fn add(&mut self, params: &[PatchParam], net: &Bezier, is_line: bool) {
        let is_bicubic = !is_line && net.degrees().iter().all(|&degree| degree <= 3);
        let raised = net.raised_to(if is_bicubic { 3 } else { 2 });
        // Each rectangle with no warps has a net of its own, and the rest share one.
        let mut shared = None;
        for PatchParam { pole, figure, warps, .. } in params {
            let mut record = match figure {
                Figure::Rectangle([low, high]) if warps.is_none() => {
                    let part = raised.part(Direction::U, [low.x, high.x]).part(Direction::V, [low.y, high.y]);
                    let reaches = [low.y == 0.0, high.x == 1.0, high.y == 1.0, low.x == 0.0];
                    let list = if is_bicubic { List::PatchBlocks } else { List::CostlyBlocks };
                    Piece { list: list as u32, ..self.add_net(&part, pole.filter(|&side| reaches[side])) }
                }
                _ => {
                    let whole = *shared.get_or_insert_with(|| self.add_net(&raised, *pole));
                    self.add_loft(figure, whole, is_bicubic)
                }
            };
            if let Some(warps) = warps {
                let [bottom, right, third, fourth] = **warps;
                let back = |warp: Warp| warp.part([1.0, 0.0]);
                let is_triangle = figure.side_count() == 3;
                let [top, left] = if is_triangle { [bottom, back(third)] } else { [back(third), back(fourth)] };
                record.first_warp = self.end_of_points();
                self.points.extend([bottom, top, left, right].map(|warp| warp.0.as_vec4()));
            }
            self.records.push(Piece { degenerate: if is_line { 0 } else { record.degenerate }, ..record });
        }
    }

    fn add_loft(&mut self, figure: &Figure, whole: Piece, is_bicubic: bool) -> Piece {
        let base = figure.side(0);
        let is_fast = is_bicubic && base.width <= SIDE_DEGREE as usize + 1;
        let base = base.curve_raised_to(if is_fast { SIDE_DEGREE as usize } else { 2 });
        let first_side_point = self.end_of_points();
        self.points.extend(base.points.iter().map(|point| (point / base.points[0].w).as_vec4()));
        Piece {
            far_start: figure.at(DVec2::Y).as_vec2(),
            far_end: figure.at(DVec2::ONE).as_vec2(),
            side_degree: base.width as u32 - 1,
            first_side_point,
            list: if is_fast { List::LoftBlocks } else { List::CostlyBlocks } as u32,
            ..whole
        }
    }

    /// A bit for each list of jobs that any of them is on.
    pub fn lists(&self) -> u32 {
        self.records.iter().fold(0, |bits, record| bits | 1 << record.list)
    }

    pub fn end_of_points(&self) -> u32 {
        self.first_point + self.points.len() as u32
    }

    fn add_net(&mut self, net: &Bezier, pole: Option<usize>) -> Piece {
        let corner = net.side(pole.unwrap_or(0)).points[0];
        let origin = corner.truncate() / corner.w;
        let heaviest = net.points.iter().map(|point| point.w.abs()).fold(0.0, f64::max);
        let first_point = self.end_of_points();
        self.points.extend(net.points.iter().map(|point| {
            let offset = point.truncate() - origin * point.w;
            let is_at_pole = pole.is_some() && offset.length() <= 3e-7 * point.w.abs();
            (if is_at_pole { DVec3::ZERO } else { offset }.extend(point.w) / heaviest).as_vec4()
        }));
        Piece {
            origin: origin.as_vec3(),
            degenerate: degenerate_places(net),
            degrees: net.degrees().map(|degree| degree as u32),
            first_point,
            ..Piece::zeroed()
        }
    }
}

/// A bit for each side, and then for each corner, where the two derivatives vanish or line up.
fn degenerate_places(net: &Bezier) -> u32 {
    let size = [(1.0, 0.0), (0.0, 1.0), (0.5, 0.5)]
        .map(|(u, v)| net.point(u, v).distance(net.point(0.0, 0.0)))
        .into_iter()
        .fold(0.0, f64::max);
    let is_degenerate = |net: &Bezier, corner: usize| {
        let first_leg = |side: Bezier| side.heading(0.0) / side.points[0].w.powi(2);
        let (out, back) = (first_leg(net.side(corner)), first_leg(net.side((corner + 3) % 4).reversed()));
        out.cross(back).length() <= 1e-4 * out.length() * back.length()
            || out.length().min(back.length()) <= 1e-5 * size
    };
    let corners = [0, 1, 2, 3].map(|corner| is_degenerate(net, corner));
    let sides = [0, 1, 2, 3].map(|side| {
        let second_half =
            || net.part([Direction::U, Direction::V][side % 2], if side < 2 { [0.5, 1.0] } else { [0.0, 0.5] });
        corners[side] && corners[(side + 1) % 4] && is_degenerate(&second_half(), side)
    });
    sides.into_iter().chain(corners).rev().fold(0, |bits, bit| bits << 1 | u32::from(bit))
}
