//! Changes of basis that keep the shape. Each gives new knots, and each new point as a blend of the old.

use super::{Blend, Knots, check_degree};
use crate::Result;
use crate::error::bail;

pub(crate) struct Refinement {
    pub knots: Knots,
    pub blends: Vec<Blend>,
}

impl Refinement {
    /// The Oslo algorithm: each new point is the blossom at its own knots. One degree up, it is the mean of the
    /// blossoms that each leave one of those out.
    fn between(old: &Knots, knots: Knots) -> Self {
        let blend = |point: usize| {
            let (span, arguments) = (old.span(knots.values()[point]), &knots.values()[point + 1..][..knots.degree()]);
            if knots.degree() == old.degree() {
                return old.blossom(span, arguments.iter().copied());
            }
            let mut mean = Blend { first: span - old.degree(), weights: vec![0.0; old.degree() + 1] };
            for left_out in 0..arguments.len() {
                let blossom = old.blossom(span, [&arguments[..left_out], &arguments[left_out + 1..]].concat());
                mean.weights
                    .iter_mut()
                    .zip(blossom.weights)
                    .for_each(|(sum, weight)| *sum += weight / arguments.len() as f64);
            }
            mean
        };
        Self { blends: (0..knots.point_count()).map(blend).collect(), knots }
    }

    pub fn inserting(old: &Knots, t: f64) -> Result<Self> {
        check_inside(old, t)?;
        if old.multiplicity(t) >= old.degree() {
            bail!("there are already as many knots at {t} as the degree allows");
        }
        let mut values = old.values().to_vec();
        values.insert(old.span(t) + 1, t);
        Ok(Self::between(old, Knots::new(old.degree(), values)?))
    }

    /// Each of `added` must lie inside a span.
    pub fn inserting_all(old: &Knots, added: &[f64]) -> Result<Self> {
        let mut values = [old.values(), added].concat();
        values.sort_by(f64::total_cmp);
        Ok(Self::between(old, Knots::new(old.degree(), values)?))
    }

    /// Every knot gains a copy, so that the shape keeps its continuity there. The result is clamped.
    pub fn elevating(old: &Knots) -> Result<Self> {
        let degree = check_degree(old.degree() as i64 + 1)?;
        let clamped = old.clamped_to(old.domain());
        let values =
            clamped.values().chunk_by(|a, b| a == b).flat_map(|equal| equal.iter().chain(&equal[..1]).copied());
        Ok(Self::between(old, Knots::new(degree, values.collect::<Vec<_>>())?))
    }

    /// `range` must lie in the domain, and not be empty.
    pub fn restricting(old: &Knots, range: [f64; 2]) -> Self {
        Self::between(old, old.clamped_to(range))
    }

    pub fn splitting(old: &Knots, t: f64) -> Result<[Self; 2]> {
        check_inside(old, t)?;
        Ok([[old.domain()[0], t], [t, old.domain()[1]]].map(|range| Self::restricting(old, range)))
    }

    /// One for each span, to the Bézier form of that span.
    pub fn to_beziers(old: &Knots) -> impl Iterator<Item = Self> {
        old.spans().map(|span| {
            let [start, end] = [span, span + 1].map(|knot| old.values()[knot]);
            let values = [start, end].map(|knot| vec![knot; old.degree() + 1]).concat();
            Self::between(old, Knots::new(old.degree(), values).expect("a span is not empty"))
        })
    }
}

fn check_inside(knots: &Knots, t: f64) -> Result<()> {
    let [start, end] = knots.domain();
    if !(start < t && t < end) {
        bail!("{t} is not inside the range from {start} to {end}");
    }
    Ok(())
}
