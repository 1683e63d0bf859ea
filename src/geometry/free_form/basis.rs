//! The bases that files use, each as a way from control points to Bézier pieces.

use glam::DVec4;

use super::{Axis, FreeForm, Smoothing};
use crate::Result;
use crate::error::bail;
use crate::geometry::spline::{Bezier, Blend, Direction, Knots, Refinement, binomial, blend_net};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Basis {
    BSpline(Knots),
    /// One matrix for every segment. The parameter passes each of `breaks` in turn, which ascend.
    Segmented {
        segments: Segments,
        degree: usize,
        breaks: Vec<f64>,
    },
    /// A curve along a line of points.
    Polyline {
        points: usize,
        is_closed: bool,
        smoothing: Smoothing,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Segments {
    Bezier,
    /// Catmull-Rom, always cubic.
    Cardinal,
    /// The points are coefficients of ascending powers.
    Taylor,
    /// A row for each point, of coefficients of ascending powers. Each segment starts `step` points on.
    Matrix {
        step: usize,
        matrix: Vec<f64>,
    },
}

impl Segments {
    fn step(&self, degree: usize) -> usize {
        match self {
            Self::Bezier => degree,
            Self::Cardinal => 1,
            Self::Taylor => degree + 1,
            Self::Matrix { step, .. } => *step,
        }
    }

    /// How much of a segment's control point `i` goes into its Bézier point `k`.
    fn share(&self, degree: usize, k: usize, i: usize) -> f64 {
        let of_power = |power: usize| if power <= k { binomial(k, power) / binomial(degree, power) } else { 0.0 };
        match self {
            Self::Bezier => f64::from(i == k),
            Self::Cardinal => {
                [[0.0, 6.0, 0.0, 0.0], [-1.0, 6.0, 1.0, 0.0], [0.0, 1.0, 6.0, -1.0], [0.0, 0.0, 6.0, 0.0]][k][i] / 6.0
            }
            Self::Taylor => of_power(i),
            Self::Matrix { matrix, .. } => {
                (0..=degree).map(|power| matrix[i * (degree + 1) + power] * of_power(power)).sum()
            }
        }
    }
}

impl Basis {
    pub fn segmented(segments: Segments, degree: usize, breaks: Vec<f64>) -> Result<Self> {
        if let Some(pair) = breaks.windows(2).find(|pair| pair[1] <= pair[0]) {
            bail!("the parameters must increase, and go from {} to {}", pair[0], pair[1]);
        }
        match &segments {
            _ if breaks.len() < 2 => bail!("a segment needs two parameters, and there are {}", breaks.len()),
            Segments::Matrix { matrix, .. } if matrix.len() != (degree + 1).pow(2) => {
                bail!("degree {degree} needs a basis matrix of {} numbers, not {}", (degree + 1).pow(2), matrix.len())
            }
            _ => Ok(Self::Segmented {
                degree: if segments == Segments::Cardinal { 3 } else { degree },
                segments,
                breaks,
            }),
        }
    }

    pub fn degree(&self) -> usize {
        match self {
            Self::BSpline(knots) => knots.degree(),
            Self::Segmented { degree, .. } => *degree,
            Self::Polyline { smoothing, .. } => smoothing.degree(),
        }
    }

    pub fn point_count(&self) -> usize {
        match self {
            Self::BSpline(knots) => knots.point_count(),
            Self::Segmented { segments, degree, breaks } => {
                segments.step(*degree).saturating_mul(breaks.len() - 2).saturating_add(degree + 1)
            }
            Self::Polyline { points, .. } => *points,
        }
    }

    /// Whether the control points are places near the shape, and not coefficients or tangents.
    pub fn has_points_in_space(&self) -> bool {
        !matches!(self, Self::Segmented { segments: Segments::Taylor | Segments::Matrix { .. }, .. })
    }

    /// Whether a weight pulls the shape towards its point.
    pub fn takes_weights(&self) -> bool {
        matches!(self, Self::BSpline(_) | Self::Segmented { segments: Segments::Bezier, .. })
    }

    /// The parameters at which spans start, and the last one ends.
    pub fn breaks(&self) -> Vec<f64> {
        match self {
            Self::BSpline(knots) => knots.spans().map(|span| knots.values()[span]).chain([knots.domain()[1]]).collect(),
            Self::Segmented { breaks, .. } => breaks.clone(),
            Self::Polyline { points, is_closed, smoothing } => {
                (0..=smoothing.spans(*points, *is_closed)).map(|t| t as f64).collect()
            }
        }
    }

    /// For each span, its Bézier points as blends of the control points. A polyline has none, since the natural
    /// spline's reach every point.
    pub(super) fn blends(&self) -> Box<dyn Iterator<Item = Vec<Blend>> + '_> {
        match self {
            Self::BSpline(knots) => Box::new(Refinement::to_beziers(knots).map(|span| span.blends)),
            Self::Segmented { segments, degree, breaks } => {
                let rows: Vec<Vec<f64>> =
                    (0..=*degree).map(|k| (0..=*degree).map(|i| segments.share(*degree, k, i)).collect()).collect();
                let firsts = (0..breaks.len() - 1).map(|segment| segment * segments.step(*degree));
                Box::new(
                    firsts.map(move |first| {
                        rows.iter().map(|weights| Blend { first, weights: weights.clone() }).collect()
                    }),
                )
            }
            Self::Polyline { .. } => Box::new(std::iter::empty()),
        }
    }
}

impl Axis {
    /// The breaks inside the range, between its ends. An end that misses a break only by rounding is taken to be it.
    pub fn breaks(&self) -> Vec<f64> {
        let all = self.basis.breaks();
        let (first, last) = (all[0], all[all.len() - 1]);
        let [a, b] = self.range.map(|end| {
            let end = end.clamp(first, last);
            let span = all.partition_point(|&knot| knot <= end).min(all.len() - 1);
            let slack = 1e-6 * (all[span] - all[span - 1]);
            all[span - 1..=span].iter().copied().find(|knot| (knot - end).abs() <= slack).unwrap_or(end)
        });
        let [start, end] = if a == b { [first, last] } else { [a.min(b), a.max(b)] };
        [start].into_iter().chain(all.into_iter().filter(|&knot| start < knot && knot < end)).chain([end]).collect()
    }

    /// For each span in the range, its blends and the share of it that is in the range.
    fn spans(&self) -> impl Iterator<Item = (Vec<Blend>, [f64; 2])> {
        let (all, kept) = (self.basis.breaks(), self.breaks());
        self.basis.blends().enumerate().filter_map(move |(span, blends)| {
            let share = [kept[0], kept[kept.len() - 1]]
                .map(|end| ((end - all[span]) / (all[span + 1] - all[span])).clamp(0.0, 1.0));
            (share[0] < share[1]).then_some((blends, share))
        })
    }
}

impl FreeForm {
    /// The Bézier pieces of any values at the control points.
    pub fn pieces_of(&self, values: &[DVec4], is_rational: bool) -> Result<Vec<Bezier>> {
        if let Basis::Polyline { is_closed, smoothing, .. } = self.axes[0].basis {
            let curve = smoothing.curve(&values.iter().map(|value| value.truncate()).collect::<Vec<_>>(), is_closed)?;
            return Ok(curve
                .bezier_pieces()
                .iter()
                .map(|piece| Bezier::curve(piece.control_points().to_vec()))
                .collect());
        }
        let width = self.width();
        let strips: Vec<Bezier> = match self.axes.get(1) {
            Some(axis) => (axis.spans())
                .map(|(blends, share)| {
                    Bezier { width, points: blend_net(values, width, Direction::V, &blends) }.part(Direction::V, share)
                })
                .collect(),
            None => vec![Bezier::curve(values.to_vec())],
        };
        let mut rows = vec![Vec::new(); strips.len()];
        for (blends, share) in self.axes[0].spans() {
            for (strip, row) in strips.iter().zip(&mut rows) {
                let points = blend_net(&strip.points, width, Direction::U, &blends);
                let mut piece = Bezier { width: blends.len(), points }.part(Direction::U, share);
                if !is_rational {
                    piece.points.iter_mut().for_each(|point| point.w = 1.0);
                }
                row.push(piece);
            }
        }
        Ok(rows.into_iter().flatten().collect())
    }
}
