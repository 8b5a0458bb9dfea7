//! Which initial tokens are events.
//!
//! Each token is one, unless there are very many. Then neighbours that are made together and taken
//! together in every iteration are one event, which changes no firing's time.

use super::{Channel, Dataflow, PerPhase, Role};
use crate::{Result, limits, names::Names};

#[derive(Debug)]
pub(super) struct Tokens {
    /// For each channel, how many tokens lie before each of its events.
    pub(super) firsts: Vec<Vec<usize>>,
    pub(super) events: usize,
    pub(super) count: usize,
}

/// For each firing, the tokens that it and all before it move.
pub(super) fn totals(rates: &PerPhase<u64>, firings: usize) -> impl Iterator<Item = u128> + '_ {
    (0..firings).scan(0, |total, firing| {
        *total += u128::from(rates.at(firing));
        Some(*total)
    })
}

impl Tokens {
    pub(super) fn of(graph: &Dataflow, firings: &[usize]) -> Result<Self> {
        let count = graph.channels.iter().map(|it| it.tokens).fold(0, usize::saturating_add);
        // An edit may add a channel that keeps ends in order, and the other events must stay.
        let added = graph.channels.iter().filter(|it| it.role == Role::Ends).count();
        let (mut firsts, mut events) = (Vec::new(), 0);
        for channel in &graph.channels {
            let own: Vec<_> = match count - added <= limits::SINGLE_TOKENS {
                true => (0..channel.tokens).collect(),
                false => batches(channel, firings).take(limits::EVENTS + 1).collect(),
            };
            events += own.len();
            limits::check(events, limits::EVENTS, "initial tokens that move apart")?;
            firsts.push(own);
        }
        Ok(Self { firsts, events, count })
    }

    pub(super) fn names(&self, graph: &Dataflow) -> Result<Names> {
        let channels = graph.channels.iter().zip(&self.firsts);
        Names::of_members(
            channels
                .map(|(channel, firsts)| (&*channel.name, channel.tokens, firsts.iter().copied())),
        )
    }

    pub(super) fn note(&self) -> Option<String> {
        let Self { events, count, .. } = *self;
        if count == 0 {
            let note = "no channel holds an initial token, so none gives the model an event; ask \
                        about `start(ACTOR)` and `end(ACTOR)`";
            return Some(note.to_owned());
        }
        (events < count).then(|| {
            format!(
                "the {count} initial tokens are {events} events: tokens that always move together \
                 are one, with the name of the oldest"
            )
        })
    }
}

/// The positions among a channel's initial tokens at which, in some iteration, a firing starts to
/// take tokens or the tokens of one firing begin.
fn batches(channel: &Channel, firings: &[usize]) -> impl Iterator<Item = usize> {
    let held = channel.tokens as u128;
    let taken = || totals(&channel.consumed, if held > 0 { firings[channel.target] } else { 0 });
    let (lap, mut cuts) = (taken().last().unwrap_or(0), vec![0]);
    if lap > 0 {
        let made = totals(&channel.produced, firings[channel.source]).map(|total| total + held);
        cuts.extend(taken().chain(made).map(|total| total % lap).filter(|&cut| cut < held));
        cuts.sort_unstable();
        cuts.dedup();
    }
    let (count, lap) = (cuts.len(), if lap > 0 { lap } else { held });
    let all = (0..).map(move |nth| (nth / count) as u128 * lap + cuts[nth % count]);
    all.take_while(move |&cut| cut < held).map(|cut| cut as usize)
}
