//! A greatest value from any solver of reachability, for a question with a horizon.

use super::{Escape, Extreme};
use crate::{
    Control, Difference, Error, Obstacle, Problem, Rational, Runs, Verdict, Witness,
    engines::{a_priori::APrioriBound, bracket::Bracket},
    set::Row,
    steps::Stop,
};

pub(super) fn greatest<E: From<Error>>(
    runs: &Runs,
    row: &[Difference],
    solve: &mut impl FnMut(&Problem) -> Result<Verdict, E>,
) -> Result<Extreme, E> {
    let horizon = runs.horizon().ok_or(Error::NeedsHorizon)?;
    if row.is_empty() || runs.initial().is_empty()? {
        return Ok(Extreme::NoValue);
    }
    let denominator = runs.denominator_with(row.iter().map(Difference::offset))?;
    let mut seen = None;
    let mut ask = |level, strict| -> Result<Option<Witness>, Stop<E>> {
        let target = Difference::any_reaching(row, Rational::new(level, denominator)?, strict)?;
        match solve(&runs.reaching(target)?).map_err(Stop::Failed)? {
            Verdict::Reachable(witness) => {
                seen = seen.max(Some(largest(row, &witness)?.0));
                Ok(Some(witness))
            }
            Verdict::Unreachable(_) | Verdict::UnreachableWithin { .. } => Ok(None),
            Verdict::Unknown { obstacle, .. } => Err(Stop::GaveUp(obstacle)),
        }
    };
    let mut search = || {
        let ceiling = APrioriBound::of(runs, denominator)?.within(horizon.into(), Row::of(row))?;
        if let Some(witness) = ask(ceiling, true)? {
            let (_, difference) = largest(row, &witness)?;
            let start =
                |term| witness.critical_path(term, &Control::default()).map(|path| path.start);
            let (ahead, behind) = (start(difference.left())?, start(difference.right())?);
            return Ok(Extreme::Unbounded(Escape::FreeStart { ahead, behind }));
        }
        let mut bracket = Bracket { exceeded: None, ceiling: Some(ceiling) };
        let top = bracket.close(0, |level| ask(level, true).map(|witness| witness.is_some()))?;
        let (value, witness) = (Rational::new(top, denominator)?, ask(top, false)?);
        Ok(Extreme::Finite { value, step: witness.as_ref().map(Witness::step), witness })
    };
    let obstacle = match search() {
        Ok(extreme) => return Ok(extreme),
        Err(Stop::GaveUp(obstacle)) => obstacle,
        Err(Stop::Core(Error::OutOfRange)) => Obstacle::OutOfRange,
        Err(Stop::Core(error)) => return Err(error.into()),
        Err(Stop::Failed(error)) => return Err(error),
    };
    Ok(Extreme::Unknown { obstacle, checked_through: 0, seen })
}

/// The difference that is largest at the end of a run, and its value.
fn largest(row: &[Difference], witness: &Witness) -> crate::Result<(Rational, Difference)> {
    let valued = |&it: &Difference| Ok((it.value(witness.end(), witness.before_end())?, it));
    let values = row.iter().map(valued).collect::<crate::Result<Vec<_>>>()?;
    values.into_iter().max_by_key(|&(value, _)| value).ok_or(Error::Internal("a row is empty"))
}
