//! The linear equations that hold of some vectors of integers, by Gaussian elimination (Karr).

/// An equation with a larger coefficient is more likely chance than a law, and is hard to check.
const LARGEST_COEFFICIENT: i128 = 1 << 12;

/// A basis of the vectors that are orthogonal to all that it was shown.
#[derive(Clone, Default)]
pub(super) struct Equations(Vec<Vec<i128>>);

impl Equations {
    /// Those of the zero vector.
    pub(super) fn new(dimensions: usize) -> Equations {
        let unit = |at: usize| (0..dimensions).map(|other| i128::from(other == at)).collect();
        Equations((0..dimensions).map(unit).collect())
    }

    pub(super) fn plausible(&self) -> impl Iterator<Item = &[i128]> {
        let rows = self.0.iter().map(Vec::as_slice);
        rows.filter(|row| row.iter().all(|it| it.abs() <= LARGEST_COEFFICIENT))
    }

    /// Keeps those that hold of one more vector, and answers whether any was lost.
    pub(super) fn weaken(&mut self, vector: &[i128]) -> bool {
        let count = self.0.len();
        self.0 = self.orthogonal_to(vector).unwrap_or_default();
        self.0.len() < count
    }

    /// `None` if the numbers grow too large.
    fn orthogonal_to(&self, vector: &[i128]) -> Option<Vec<Vec<i128>>> {
        let product = |row: &[i128]| {
            row.iter()
                .zip(vector)
                .try_fold(0i128, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
        };
        let products: Vec<i128> = self.0.iter().map(|row| product(row)).collect::<Option<_>>()?;
        let broken = (0..self.0.len()).filter(|at| products[*at] != 0);
        let Some(pivot) = broken.min_by_key(|at| products[*at].unsigned_abs()) else {
            return Some(self.0.clone());
        };
        let cancelled = |at: usize| {
            let entry = |(own, other): (&i128, &i128)| {
                own.checked_mul(products[pivot])?.checked_sub(other.checked_mul(products[at])?)
            };
            reduced(self.0[at].iter().zip(&self.0[pivot]).map(entry).collect::<Option<_>>()?)
        };
        (0..self.0.len()).filter(|at| *at != pivot).map(cancelled).collect()
    }
}

fn reduced(row: Vec<i128>) -> Option<Vec<i128>> {
    let magnitudes = row.iter().map(|it| it.unsigned_abs());
    let divisor = i128::try_from(magnitudes.fold(0, num_integer::gcd)).ok()?.max(1);
    row.iter().map(|it| Some(it / divisor).filter(|it| *it != i128::MIN)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_ways_to_count_leave_their_sum() {
        let mut equations = Equations::new(3);
        assert!(equations.weaken(&[1, 0, 1]) && equations.weaken(&[0, 2, 2]));
        assert!(!equations.weaken(&[3, 4, 7]));
        let rows: Vec<&[i128]> = equations.plausible().collect();
        assert!(rows == [[1, 1, -1]] || rows == [[-1, -1, 1]], "{rows:?}");
        assert!(equations.weaken(&[0, 0, 1]) && equations.plausible().next().is_none());
    }
}
