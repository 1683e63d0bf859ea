//! Fits a quadratic height field to points, by least squares.

use glam::{DMat3, DVec3};

use super::spline::Derivatives;

/// A term that the others explain to within this share of itself is left out, as happens with too few points.
const LEAST_NEW: f64 = 1e-6;
const TERMS: usize = 6;

/// The fit over `origin`. Its parameters run along `axes`, which should be about as long as the points are apart.
/// None if those are parallel.
pub(super) fn fit_quadric(origin: DVec3, [u, v]: [DVec3; 2], points: &[DVec3]) -> Option<Derivatives> {
    let up = u.cross(v).try_normalize()?;
    let local_from_offset = DMat3::from_cols(u, v, up).inverse();
    let local: Vec<DVec3> = points.iter().map(|&point| local_from_offset * (point - origin)).collect();
    let terms = |at: &DVec3| [1.0, at.x, at.y, at.x * at.x / 2.0, at.x * at.y, at.y * at.y / 2.0];
    let columns = std::array::from_fn(|term| local.iter().map(|at| terms(at)[term]).collect());
    let heights: Vec<f64> = local.iter().map(|at| at.z).collect();
    let [height, du, dv, duu, duv, dvv] = least_squares(columns, &heights).map(|weight| weight * up);
    Some(Derivatives { point: origin + height, du: u + du, dv: v + dv, duu, duv, dvv })
}

/// The weights of the columns whose sum is nearest to `values`, by modified Gram-Schmidt.
fn least_squares(columns: [Vec<f64>; TERMS], values: &[f64]) -> [f64; TERMS] {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // Orthogonal vectors, each with the weights of the columns that make it.
    let mut basis: Vec<(Vec<f64>, [f64; TERMS])> = Vec::new();
    for (term, mut column) in columns.into_iter().enumerate() {
        let (whole, mut weights) = (dot(&column, &column), [0.0; TERMS]);
        weights[term] = 1.0;
        for (earlier, its_weights) in &basis {
            let share = dot(&column, earlier) / dot(earlier, earlier);
            add(&mut column, -share, earlier);
            add(&mut weights, -share, its_weights);
        }
        if dot(&column, &column) > LEAST_NEW * LEAST_NEW * whole {
            basis.push((column, weights));
        }
    }
    let (mut left, mut solution) = (values.to_vec(), [0.0; TERMS]);
    for (vector, weights) in &basis {
        let share = dot(&left, vector) / dot(vector, vector);
        add(&mut left, -share, vector);
        add(&mut solution, share, weights);
    }
    solution
}

fn add(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}
