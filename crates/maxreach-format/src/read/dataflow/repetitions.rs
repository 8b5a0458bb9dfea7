//! Solves the balance equations: in an iteration, a channel gains as many tokens as it loses.

use maxreach_core::Rational;

use super::{Dataflow, PerPhase};
use crate::{Error, ErrorKind, Result, error::shown, limits, number};

/// How often each actor fires in one iteration. Each connected part takes its own least solution.
pub(super) fn firings(graph: &Dataflow) -> Result<Vec<usize>> {
    let mut links = vec![Vec::new(); graph.actors.len()];
    for channel in &graph.channels {
        let produced = in_cycle(&channel.produced, graph.actors[channel.source].phases);
        let consumed = in_cycle(&channel.consumed, graph.actors[channel.target].phases);
        match (produced, consumed) {
            (0, 0) => {}
            (0, _) | (_, 0) => return Err(inconsistent(&channel.name)),
            _ => {
                let (faster, slower) =
                    (Rational::new(produced, consumed)?, Rational::new(consumed, produced)?);
                links[channel.source].push((channel.target, faster, &channel.name));
                links[channel.target].push((channel.source, slower, &channel.name));
            }
        }
    }

    let mut shares = vec![None; graph.actors.len()];
    let (mut firings, mut total) = (vec![0; graph.actors.len()], 0_usize);
    for root in 0..graph.actors.len() {
        if shares[root].is_some() {
            continue;
        }
        shares[root] = Some(Rational::from(1));
        let (mut part, mut visited) = (vec![(root, Rational::from(1))], 0);
        while let Some(&(actor, share)) = part.get(visited) {
            visited += 1;
            for &(other, ratio, channel) in &links[actor] {
                match (shares[other], share.checked_mul(ratio)) {
                    (Some(known), needed) if needed == Ok(known) => {}
                    (Some(_), _) => return Err(inconsistent(channel)),
                    (None, needed) => {
                        let needed = needed.map_err(|_| too_many())?;
                        shares[other] = Some(needed);
                        part.push((other, needed));
                    }
                }
            }
        }
        let unit = number::common_denominator(part.iter().map(|member| member.1))
            .map_err(|_| too_many())?;
        for (actor, share) in part {
            let cycles =
                number::numerator_over(share, unit).ok().and_then(|n| usize::try_from(n).ok());
            firings[actor] =
                cycles.ok_or_else(too_many)?.saturating_mul(graph.actors[actor].phases);
            total = total.saturating_add(firings[actor]);
        }
    }
    if total > limits::FIRINGS { Err(too_many()) } else { Ok(firings) }
}

/// The tokens of one pass through all phases.
fn in_cycle(rates: &PerPhase<u64>, phases: usize) -> i128 {
    rates.0.iter().map(|&rate| i128::from(rate)).sum::<i128>() * (phases / rates.0.len()) as i128
}

fn too_many() -> Error {
    limits::passed(limits::FIRINGS, "firings in one iteration")
}

fn inconsistent(channel: &str) -> Error {
    let message = format!(
        "the rates are inconsistent: however often the actors fire, tokens pile up or run out on \
         {} or on a channel in a cycle with it",
        shown(channel)
    );
    Error::new(ErrorKind::InconsistentRates, message)
}
