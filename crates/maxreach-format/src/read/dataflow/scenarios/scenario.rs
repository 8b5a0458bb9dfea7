//! One scenario, as delays between named tokens.

use std::collections::BTreeSet;

use maxreach_core::Place;

use super::properties::Setting;
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
    names::Names,
    read::dataflow::{
        Channel, Dataflow, iteration, repetitions,
        xml::{Element, children, count, name_error, source},
    },
};

pub(super) struct Scenario {
    /// The named tokens that it starts with, and those that it ends with.
    pub(super) takes: BTreeSet<usize>,
    pub(super) leaves: BTreeSet<usize>,
    pub(super) arcs: Vec<Place>,
    /// The tokens that it leaves, and that wait for no named one.
    pub(super) timeless: Vec<usize>,
    /// A channel on which an initial token has no name.
    pub(super) nameless: Option<String>,
}

/// The tokens of all channels, each channel's from the oldest, at the start or at the end.
#[derive(Default)]
struct Tokens {
    events: Vec<Option<usize>>,
    named: BTreeSet<usize>,
}

impl Tokens {
    /// Adds a channel's tokens. The names in `list` go to the oldest.
    fn add(
        &mut self,
        channel: Element<'_>,
        count: usize,
        list: &str,
        names: &mut Names,
    ) -> Result<()> {
        let total = self.events.len().saturating_add(count);
        limits::check(total, limits::DENSE_EVENTS, "tokens")
            .map_err(|it| it.at(source(channel)))?;
        for name in list.split(',').map(str::trim).filter(|_| !list.trim().is_empty()) {
            if self.events.len() == total {
                let tokens = counted(count, "token", "tokens");
                let message = format!("there are more names than the channel's {tokens}");
                return Err(name_error(message, name, channel));
            }
            let event = names.find_declared(name).map_or_else(|| names.declare(name), Ok);
            let event = event.map_err(|error| error.at(source(channel)))?;
            if !self.named.insert(event) {
                return Err(name_error(
                    format!("two tokens are named {}", shown(name)),
                    name,
                    channel,
                ));
            }
            self.events.push(Some(event));
        }
        self.events.resize(total, None);
        Ok(())
    }
}

impl Scenario {
    /// Declares the names of its tokens, and adds its firings to `fired`.
    pub(super) fn of(setting: Setting<'_>, names: &mut Names, fired: &mut usize) -> Result<Self> {
        let Setting { graph, element, repetitions } = setting;
        let firings = firings(&graph, &repetitions)?;
        *fired = firings.iter().copied().fold(*fired, usize::saturating_add);
        limits::check(*fired, limits::FIRINGS, "firings in all scenarios together")?;
        let (mut before, mut after, mut nameless) = (Tokens::default(), Tokens::default(), None);
        for (channel, element) in graph.channels.iter().zip(children(element, "channel")) {
            let first_names = element.attribute("persistentTokenNames").unwrap_or_default();
            before.add(element, channel.tokens, first_names, names)?;
            if channel.tokens > 0 && before.events.last() == Some(&None) {
                nameless.get_or_insert_with(|| channel.name.clone());
            }
            let left =
                count(element, "finalTokens", "the number of tokens")?.unwrap_or(channel.tokens);
            require_balance(channel, &firings, left).map_err(|error| error.at(source(element)))?;
            let last_names = element.attribute("persistentFinalTokenNames");
            after.add(
                element,
                left,
                last_names.unwrap_or(if left > 0 { first_names } else { "" }),
                names,
            )?;
        }
        let matrix = iteration::matrix(&graph, &firings)?;
        let (mut arcs, mut timeless) = (Vec::new(), Vec::new());
        for (row, to) in (0..).zip(after.events).filter_map(|(row, to)| Some((row, to?))) {
            let known = arcs.len();
            let arc = |(column, delay): (usize, _)| {
                Some(Place::new(before.events[column]?, to, delay, 1))
            };
            arcs.extend(matrix.row(row).filter_map(arc));
            limits::check(arcs.len(), limits::ARCS, "arcs")?;
            timeless.extend((arcs.len() == known).then_some(to));
        }
        Ok(Self { takes: before.named, leaves: after.named, arcs, timeless, nameless })
    }
}

/// How often each actor fires: as it is given for all, or else in one iteration.
fn firings(graph: &Dataflow, given: &[Option<usize>]) -> Result<Vec<usize>> {
    match given.iter().position(Option::is_none) {
        None => Ok(given.iter().flatten().copied().collect()),
        Some(_) if given.iter().all(Option::is_none) => repetitions::firings(graph),
        Some(actor) => {
            let actor = shown(&graph.actors[actor].name);
            let message =
                format!("{actor} has no `repetitions`; give them for all actors or for none");
            Err(Error::new(ErrorKind::Model, message))
        }
    }
}

fn require_balance(channel: &Channel, firings: &[usize], left: usize) -> Result<()> {
    let made = i128::from(channel.produced.at(0)) * firings[channel.source] as i128;
    let taken = i128::from(channel.consumed.at(0)) * firings[channel.target] as i128;
    if channel.tokens as i128 + made - taken == left as i128 {
        return Ok(());
    }
    let (name, held) = (shown(&channel.name), counted(channel.tokens, "token", "tokens"));
    let message = format!(
        "the rates are inconsistent: {name} starts with {held}, gains {made} and loses {taken}, but \
         is to end with {left}"
    );
    Err(Error::new(ErrorKind::InconsistentRates, message))
}
