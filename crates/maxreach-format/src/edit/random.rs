//! Exponential extras on delays, which only random runs have.

use std::{fmt, str::FromStr};

use maxreach_core::random::RandomDelay;

use super::{Longer, longer};
use crate::{Error, ErrorKind, Result, error::shown, named::NamedModel};

/// An exponential extra on each delay, or each of a kind. It is read from `exp:2`, `exp:5%` or
/// `drive=exp:5%`, which give its mean as [`Longer`] gives an amount.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Random(Longer);

impl FromStr for Random {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (kind, law) = text.split_at(text.rfind('=').map_or(0, |at| at + 1));
        let Some(mean) = law.trim().strip_prefix("exp:").filter(|it| !it.is_empty()) else {
            let message = format!(
                "{} is no distribution: write `exp:` and a mean, as in exp:2 or drive=exp:5%",
                shown(law.trim())
            );
            return Err(Error::new(ErrorKind::Syntax, message));
        };
        format!("{kind}{mean}").parse().map(Self)
    }
}

impl fmt::Display for Random {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Longer { kind, amount, is_percentage } = &self.0;
        kind.iter().try_for_each(|kind| write!(formatter, "{kind}="))?;
        write!(formatter, "exp:{amount}{}", if *is_percentage { "%" } else { "" })
    }
}

/// Each arc as random runs draw it, and a model that has an arc of its own for each random time.
///
/// A mean falls on the arcs that would be longer by that amount, and is what twice the amount adds
/// on top. So it means the same for kinds, actors and several amounts.
pub(crate) fn random_delays(model: NamedModel) -> Result<(NamedModel, Vec<RandomDelay>)> {
    let extras = model.random.iter().map(|text| text.parse()).collect::<Result<Vec<Random>>>()?;
    let longer_by = |times: i32| {
        let amounts = extras.iter().map(|Random(it)| {
            Ok(Longer { amount: it.amount.checked_mul(times.into())?, ..it.clone() })
        });
        longer(model.clone(), &amounts.collect::<Result<Vec<_>>>()?)
    };
    let (once, twice) = (longer_by(1)?, longer_by(2)?);
    if !once.delays.are_uncertain() {
        return Ok((once, Vec::new()));
    }
    let (graph, further) = (once.delays.as_graph()?, twice.delays.as_graph()?);
    let mut delays = Vec::new();
    for (nth, &arc) in graph.lower().places().iter().enumerate() {
        let [with_mean, with_two] = [&graph, &further].map(|it| it.upper().places()[nth].delay);
        let mean = with_two.checked_sub(with_mean)?;
        let delay = RandomDelay::new(arc, with_mean.checked_sub(mean)?).with_extra(mean);
        delays.push(graph.mode_of(nth).into_iter().fold(delay, RandomDelay::in_mode));
    }
    Ok((once.clone(), delays))
}
