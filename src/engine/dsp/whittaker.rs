//! Whittaker's smoother: the curve that is closest to some weighted values, with a penalty on its differences.
//!
//! With precisions as weights and stiffnesses, it gives the likeliest course of a random walk. It follows the
//! values closely where they are sure, and bridges those that are not.

/// A penalty on these differences makes the curve level.
pub const SLOPE: [f64; 2] = [-1.0, 1.0];
/// A penalty on these makes it straight.
pub const BEND: [f64; 3] = [1.0, -2.0, 1.0];

/// A measurement at one place of the curve.
#[derive(Clone, Copy)]
pub struct Weighted {
    /// It is above zero.
    pub weight: f64,
    /// The value times the weight.
    pub product: f64,
}

/// The curve through `points`. `stiffness` weighs the square of the `difference` that starts at each place.
pub fn smoothest<const N: usize>(
    points: &[Weighted],
    difference: [f64; N],
    stiffness: impl Fn(usize) -> f64,
) -> Vec<f64> {
    let count = points.len();
    // The normal equations are symmetric and banded, so each row is kept from its diagonal on.
    let mut rows = vec![[0.0; N]; count];
    for (row, point) in rows.iter_mut().zip(points) {
        row[0] = point.weight;
    }
    for start in 0..(count + 1).saturating_sub(N) {
        let stiffness = stiffness(start);
        for first in 0..N {
            for second in first..N {
                rows[start + first][second - first] += stiffness * difference[first] * difference[second];
            }
        }
    }
    // Gaussian elimination needs no pivoting here, because the matrix is positive definite.
    let mut curve: Vec<f64> = points.iter().map(|point| point.product).collect();
    for place in 0..count {
        let row = rows[place];
        for below in 1..N.min(count - place) {
            let factor = row[below] / row[0];
            for column in below..N {
                rows[place + below][column - below] -= factor * row[column];
            }
            curve[place + below] -= factor * curve[place];
        }
    }
    for (place, row) in rows.iter().enumerate().rev() {
        let known: f64 = row[1..].iter().zip(&curve[place + 1..]).map(|(entry, value)| entry * value).sum();
        curve[place] = (curve[place] - known) / row[0];
    }
    curve
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unsure_values_are_bridged_by_a_line_and_passed_by_a_level() {
        let point = |place: u8| {
            let (weight, value) =
                if place == 2 || place == 6 { (1e6, f64::from(place)) } else { (1e-9, 99.0) };
            Weighted { weight, product: weight * value }
        };
        let points: Vec<Weighted> = (0..9).map(point).collect();
        let [straight, level] = [smoothest(&points, BEND, |_| 1.0), smoothest(&points, SLOPE, |_| 1.0)];
        for (place, (straight, level)) in (0..).map(f64::from).zip(straight.into_iter().zip(level)) {
            assert!((straight - place).abs() < 1e-3 && (level - place.clamp(2.0, 6.0)).abs() < 1e-3);
        }
    }
}
