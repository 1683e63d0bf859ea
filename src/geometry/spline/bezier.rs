//! One rational Bézier piece over the unit square.

use glam::{DVec3, DVec4};

use super::Direction;
use crate::Result;
use crate::error::bail;
use crate::limits::MAX_DEGREE;

/// Homogeneous points, with u running fastest. A curve has one row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bezier {
    pub width: usize,
    pub points: Vec<DVec4>,
}

/// Pascal's triangle, as far as a spline's degree goes.
const BINOMIALS: [[f64; MAX_DEGREE + 1]; MAX_DEGREE + 1] = {
    let mut rows = [[1.0; MAX_DEGREE + 1]; MAX_DEGREE + 1];
    let mut n = 2;
    while n <= MAX_DEGREE {
        let mut k = 1;
        while k < n {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    rows
};

pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

fn mix(a: DVec4, b: DVec4, t: f64) -> DVec4 {
    a * (1.0 - t) + b * t
}

/// A sum of points times Bernstein polynomials, by Horner's rule. It needs no memory, and is exact at both ends.
fn horner(degree: usize, t: f64, point: impl Fn(usize) -> DVec4) -> DVec4 {
    let (mut sum, mut power) = (point(0), 1.0);
    for (index, binomial) in (1..).zip(&BINOMIALS[degree][1..=degree]) {
        power *= t;
        sum = sum * (1.0 - t) + binomial * power * point(index);
    }
    sum
}

/// Each Bernstein polynomial of a degree at `t`, with its slope. Both follow from two of the degree below.
fn bernstein(degree: usize, t: f64) -> impl Iterator<Item = (f64, f64)> {
    let (mut before, mut power) = (0.0, 1.0);
    (0..=degree).map(move |index| {
        let falling = (index + 1..degree).fold(1.0, |product, _| product * (1.0 - t));
        let lower = if index < degree { BINOMIALS[degree - 1][index] * power * falling } else { 0.0 };
        power *= t;
        let earlier = std::mem::replace(&mut before, lower);
        (if degree == 0 { 1.0 } else { (1.0 - t) * lower + t * earlier }, degree as f64 * (earlier - lower))
    })
}

/// Leaves in `row` the control points from `t` to 1, the first of which is the point at `t`.
fn keep_after(row: &mut [DVec4], t: f64) {
    for last in (1..row.len()).rev() {
        (0..last).for_each(|i| row[i] = mix(row[i], row[i + 1], t));
    }
}

fn keep_before(row: &mut [DVec4], t: f64) {
    for first in 1..row.len() {
        (first..row.len()).rev().for_each(|i| row[i] = mix(row[i - 1], row[i], t));
    }
}

fn raised(mut row: Vec<DVec4>, degree: usize) -> Vec<DVec4> {
    for n in row.len()..=degree {
        row.push(row[n - 1]);
        (1..n).rev().for_each(|i| row[i] = mix(row[i], row[i - 1], i as f64 / n as f64));
    }
    row
}

impl Bezier {
    pub fn curve(points: Vec<DVec4>) -> Self {
        Self { width: points.len(), points }
    }

    pub fn degrees(&self) -> [usize; 2] {
        [self.width - 1, self.points.len() / self.width - 1]
    }

    /// Replaces each row, or each column.
    fn map(&self, direction: Direction, change: impl Fn(Vec<DVec4>) -> Vec<DVec4>) -> Self {
        if direction == Direction::V {
            return self.transposed().map(Direction::U, change).transposed();
        }
        let points: Vec<DVec4> = self.points.chunks(self.width).flat_map(|row| change(row.to_vec())).collect();
        Self { width: points.len() / (self.degrees()[1] + 1), points }
    }

    fn transposed(&self) -> Self {
        let points = (0..self.width).flat_map(|column| self.points[column..].iter().step_by(self.width).copied());
        Self { width: self.degrees()[1] + 1, points: points.collect() }
    }

    pub fn point(&self, u: f64, v: f64) -> DVec3 {
        let [along, across] = self.degrees();
        let point = horner(across, v, |row| horner(along, u, |index| self.points[row * self.width + index]));
        point.truncate() / point.w
    }

    /// The point, and its derivatives along u and along v.
    pub fn with_slopes(&self, u: f64, v: f64) -> [DVec3; 3] {
        let [along, across] = self.degrees();
        let [mut point, mut du, mut dv] = [DVec4::ZERO; 3];
        for ((weight, slope), row) in bernstein(across, v).zip(self.points.chunks(self.width)) {
            let (mut on_row, mut along_row) = (DVec4::ZERO, DVec4::ZERO);
            for ((weight, slope), point) in bernstein(along, u).zip(row) {
                on_row += weight * point;
                along_row += slope * point;
            }
            point += weight * on_row;
            du += weight * along_row;
            dv += slope * on_row;
        }
        let here = point.truncate() / point.w;
        [here, (du.truncate() - du.w * here) / point.w, (dv.truncate() - dv.w * here) / point.w]
    }

    /// A vector along a curve at `t`, as long as its derivative times a positive number.
    pub fn heading(&self, t: f64) -> DVec3 {
        let [a, b] = [0, 1].map(|first| horner(self.width - 2, t, |index| self.points[first + index]));
        b.truncate() * a.w - a.truncate() * b.w
    }

    /// The part between two parameters, which ascend.
    pub fn part(&self, direction: Direction, [from, to]: [f64; 2]) -> Self {
        if [from, to] == [0.0, 1.0] {
            return self.clone();
        }
        self.map(direction, |mut row| {
            keep_before(&mut row, to);
            keep_after(&mut row, if to > 0.0 { from / to } else { 0.0 });
            row
        })
    }

    pub fn reversed(mut self) -> Self {
        self.points.reverse();
        self
    }

    /// A surface's side as a curve. Sides run counter-clockwise from v = 0.
    pub fn side(&self, side: usize) -> Self {
        let net = if side % 2 == 1 { &self.transposed() } else { self };
        let start = if side == 1 || side == 2 { net.points.len() - net.width } else { 0 };
        let curve = Self::curve(net.points[start..][..net.width].to_vec());
        if side < 2 { curve } else { curve.reversed() }
    }

    /// The same surface with at least `degree` each way.
    pub fn raised_to(&self, degree: usize) -> Self {
        let raise = |row| raised(row, degree);
        self.map(Direction::U, raise).map(Direction::V, raise)
    }

    pub fn curve_raised_to(self, degree: usize) -> Self {
        Self::curve(raised(self.points, degree))
    }

    /// Returns the denominator's sign, after proving that it keeps it. Weights of both signs are allowed: halving
    /// brings them as close to the denominator as need be.
    pub fn sign_of_denominator(&self) -> Result<f64> {
        let sign = self.points[0].w.signum();
        let least = 1e-12 * self.points.iter().map(|point| point.w.abs()).fold(0.0, f64::max);
        let is_clear = |point: &DVec4| sign * point.w > least;
        let mut doubtful = vec![(self.clone(), 0)];
        for _ in 0..2000 {
            let Some((part, depth)) = doubtful.pop() else { return Ok(sign) };
            if !(is_clear(&part.points[0]) && is_clear(&part.points[part.points.len() - 1])) {
                break;
            }
            if !part.points.iter().all(is_clear) {
                let direction = if depth % 2 == 0 || part.degrees()[1] == 0 { Direction::U } else { Direction::V };
                doubtful.extend([[0.0, 0.5], [0.5, 1.0]].map(|half| (part.part(direction, half), depth + 1)));
            }
        }
        bail!("the weights make the denominator reach zero")
    }
}
