//! A point in a zone.

use super::{Dbm, LowerBound, TightDbm};
use crate::{Control, Error, Rational, Result, algebra::times};

impl TightDbm {
    /// Round values near 0 for the variables after the constant, if a unit is `1 / denominator`.
    ///
    /// An open zone may hold no point of its own grid, so the grid is refined by tens. Once it is
    /// as many times finer as there are variables, every cycle has room for its strict bounds.
    pub(crate) fn sample(&self, denominator: i128, control: &Control) -> Result<Vec<Rational>> {
        let mut refinement = 1;
        loop {
            if let Some(zone) = self.on_grid(refinement)?.canonical(control)? {
                return zone.grid_point(times(denominator, refinement)?);
            }
            refinement = times(refinement, 10)?;
        }
    }

    /// The points on a finer grid, by weak bounds in its units.
    fn on_grid(&self, refinement: i128) -> Result<Dbm> {
        let mut dbm = Dbm::unbounded(self.variables);
        for left in 0..self.variables {
            for (right, bound) in self.row(left).iter().enumerate() {
                if let Some(value) = bound.value() {
                    let least = times(value, refinement)?.checked_add(bound.is_strict().into());
                    dbm[(left, right)] = LowerBound::new(least.ok_or(Error::OutOfRange)?, false)?;
                }
            }
        }
        Ok(dbm)
    }

    /// In a canonical form, values that suit each other always extend to the next variable.
    fn grid_point(&self, denominator: i128) -> Result<Vec<Rational>> {
        let mut point = vec![LowerBound::ZERO];
        for variable in 1..self.variables {
            let (mut above, mut below) = (LowerBound::NONE, LowerBound::NONE);
            for (earlier, value) in point.iter().enumerate() {
                above.tighten(self[(variable, earlier)].plus(*value)?);
                below.tighten(self[(earlier, variable)].plus(value.reversed()?)?);
            }
            let least = above.value().unwrap_or(i128::MIN);
            let most = below.value().map_or(i128::MAX, |value| -value);
            point.push(LowerBound::new(least.max(0).min(most), false)?);
        }
        let values = point[1..].iter().filter_map(|value| value.value());
        values.map(|value| Rational::new(value, denominator)).collect()
    }
}
