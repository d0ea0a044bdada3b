//! Fourier–Motzkin elimination over the integers, which is exact on difference constraints.

use num_integer::Integer;
use smallvec::SmallVec;

use crate::knowledge::Contradiction;
use crate::numbers::Interval;

/// Beyond so many rows, new ones are left out, which only loses contradictions.
const MOST_ROWS: usize = 300;

/// Coefficients by rising column. None is 0.
pub(super) type Terms = SmallVec<[(usize, i128); 3]>;

/// The sum of the terms is at most the bound.
struct Row {
    terms: Terms,
    bound: i128,
}

#[derive(Default)]
pub(super) struct System {
    rows: Vec<Row>,
    /// What rows of one term say about each column.
    ranges: Vec<Interval>,
}

impl Row {
    fn coefficient(&self, column: usize) -> i128 {
        self.terms.iter().find(|(found, _)| *found == column).map_or(0, |(_, by)| *by)
    }

    /// The sum of multiples of two rows in which the column cancels. `None` on overflow.
    fn cancel(&self, other: &Row, column: usize) -> Option<Row> {
        let (mine, theirs) =
            (other.coefficient(column).checked_abs()?, self.coefficient(column).checked_abs()?);
        let mut terms = Terms::new();
        for (row, factor) in [(self, mine), (other, theirs)] {
            for &(at, by) in &row.terms {
                let by = by.checked_mul(factor)?;
                match terms.binary_search_by_key(&at, |(found, _)| *found) {
                    Ok(index) => terms[index].1 = terms[index].1.checked_add(by)?,
                    Err(index) => terms.insert(index, (at, by)),
                }
            }
        }
        terms.retain(|(_, by)| *by != 0);
        let bound = self.bound.checked_mul(mine)?.checked_add(other.bound.checked_mul(theirs)?)?;
        Some(Row { terms, bound })
    }
}

/// Keeps clear of the ends of `i128`, where negation overflows and intervals are unbounded.
fn is_moderate(value: i128) -> bool {
    value.unsigned_abs() < 1 << 126
}

impl System {
    pub fn add_column(&mut self, range: Interval) -> usize {
        self.ranges.push(range);
        self.ranges.len() - 1
    }

    pub fn require(&mut self, terms: &Terms, range: Interval) -> Result<(), Contradiction> {
        if let Some(bound) = range.greatest() {
            self.add(Row { terms: terms.clone(), bound })?;
        }
        if let Some(least) = range.least() {
            let terms = terms.iter().map(|&(column, by)| (column, by.saturating_neg())).collect();
            self.add(Row { terms, bound: -least })?;
        }
        Ok(())
    }

    fn add(&mut self, mut row: Row) -> Result<(), Contradiction> {
        if !is_moderate(row.bound) || !row.terms.iter().all(|(_, by)| is_moderate(*by)) {
            return Ok(());
        }
        if !row.terms.iter().any(|(_, by)| by.abs() == 1) {
            let divisor = row.terms.iter().fold(0, |divisor, (_, by)| by.gcd(&divisor)).max(1);
            row.terms.iter_mut().for_each(|(_, by)| *by /= divisor);
            row.bound = row.bound.div_euclid(divisor);
        }
        match row.terms[..] {
            [] if row.bound < 0 => return Err(Contradiction),
            [] => {}
            [(column, by)] => self.ranges[column] = self.ranges[column].meet(limit(by, row.bound)),
            _ => match self.rows.iter().position(|known| known.terms == row.terms) {
                Some(known) => self.rows[known].bound = self.rows[known].bound.min(row.bound),
                None if self.rows.len() < MOST_ROWS => self.rows.push(row),
                None => {}
            },
        }
        Ok(())
    }

    /// Values for the columns, near the preferred ones. They may break rows that were left out.
    pub fn solve(mut self, preferred: &[i128]) -> Result<Option<Vec<i128>>, Contradiction> {
        let mut remaining: Vec<usize> = (0..self.ranges.len()).collect();
        let mut eliminated = Vec::with_capacity(remaining.len());
        while !remaining.is_empty() {
            let column = remaining.remove(self.cheapest(&remaining));
            eliminated.push((column, self.eliminate(column)?));
        }
        let mut values = preferred.to_vec();
        let assigned = eliminated.iter().rev().try_for_each(|(column, rows)| {
            let mut range = self.ranges[*column];
            for row in rows {
                let mut others = row.terms.iter().filter(|(at, _)| at != column);
                let rest = others.try_fold(row.bound, |rest, &(at, by)| {
                    rest.checked_sub(by.checked_mul(values[at])?)
                });
                range = range
                    .meet(limit(row.coefficient(*column), rest.filter(|rest| is_moderate(*rest))?));
            }
            (!range.is_empty())
                .then(|| values[*column] = values[*column].clamp(range.low, range.high))
        });
        Ok(assigned.map(|()| values))
    }

    /// The position of the column whose elimination makes fewest rows.
    fn cheapest(&self, columns: &[usize]) -> usize {
        let mut signs: SmallVec<[[usize; 2]; 16]> = smallvec::smallvec![[0, 0]; self.ranges.len()];
        for (column, by) in self.rows.iter().flat_map(|row| &row.terms) {
            signs[*column][usize::from(*by > 0)] += 1;
        }
        (0..columns.len())
            .min_by_key(|index| signs[columns[*index]].iter().product::<usize>())
            .unwrap_or(0)
    }

    /// Replaces the rows that mention a column by their consequences, and gives them back.
    fn eliminate(&mut self, column: usize) -> Result<Vec<Row>, Contradiction> {
        let range = self.ranges[column];
        if range.is_empty() {
            return Err(Contradiction);
        }
        let rows: Vec<Row> = self.rows.extract_if(.., |row| row.coefficient(column) != 0).collect();
        for row in &rows {
            let rising = row.coefficient(column) > 0;
            let limit = if rising {
                range.least().map(|least| (-1, -least))
            } else {
                range.greatest().map(|most| (1, most))
            };
            let limit =
                limit.map(|(by, bound)| Row { terms: smallvec::smallvec![(column, by)], bound });
            let opposed = rows.iter().filter(|other| rising && other.coefficient(column) < 0);
            for consequence in opposed.chain(&limit).filter_map(|other| row.cancel(other, column)) {
                self.add(consequence)?;
            }
        }
        Ok(rows)
    }
}

/// The `x` for which `by * x <= bound`.
fn limit(by: i128, bound: i128) -> Interval {
    let quotient = if by.abs() == 1 { bound } else { bound.div_euclid(by.abs()) };
    if by > 0 { Interval::new(i128::MIN, quotient) } else { Interval::new(-quotient, i128::MAX) }
}
