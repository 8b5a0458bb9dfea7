//! Collects the arcs of an event graph, whose events are known by their labels.

use maxreach_core::{Place, Rational, Scalar};

use super::{rows::Delay, tally::Tally};
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
    named::{Graph, Kinds, ModeNames, NamedModel, listed, no_modes},
    names::{Names, plain_number},
    number,
};

#[derive(Debug, Default)]
pub(super) struct Arcs<'a> {
    /// The labels in the order of their first use, and the text of that use.
    labels: Names,
    first_uses: Vec<&'a str>,
    places: Vec<Place>,
    longest: Vec<(usize, Rational)>,
    kinds: Kinds,
    /// The same for the modes that arcs name, and the mode of each arc up to the last that has one.
    mode_labels: ModeNames,
    first_mode_uses: Vec<&'a str>,
    modes: Vec<Option<u32>>,
    /// The user has called them modes, so the column can mean nothing else.
    pub(super) are_modes_stated: bool,
    /// The arcs whose delay is ε, and the labels of the first.
    absent: (usize, Option<(usize, usize)>),
}

pub(super) fn tokens(text: &str) -> Result<u32> {
    let tokens = number::count(text, "the number of tokens")?;
    limits::check(tokens, limits::TOKENS, "tokens on one arc").map_err(|error| error.at(text))?;
    Ok(tokens as u32)
}

impl<'a> Arcs<'a> {
    /// The number by which [`Self::push`] knows a label, which `text` stands for in errors.
    pub(super) fn event(&mut self, label: &str, text: &'a str) -> Result<usize> {
        if let Some(known) = self.labels.find_declared(label) {
            return Ok(known);
        }
        self.first_uses.push(text);
        self.labels.declare(label).map_err(|error| error.at(text))
    }

    /// [`Self::event`], for a mode.
    pub(super) fn mode(&mut self, label: &str, text: &'a str) -> Result<usize> {
        if let Some(known) = self.mode_labels.find(label) {
            return Ok(known);
        }
        self.first_mode_uses.push(text);
        self.mode_labels.declare(label).map_err(|error| error.at(text))
    }

    /// Adds an arc to one mode, or to all. A delay of ε is no arc, and a blank kind is none.
    pub(super) fn push(
        &mut self,
        (from, to): (usize, usize),
        delay: Delay,
        tokens: u32,
        kind: &str,
        mode: Option<usize>,
    ) -> Result<()> {
        limits::check(self.places.len() + 1, limits::ARCS, "arcs")?;
        if let Scalar::Finite(lower) = delay.lower {
            self.longest.extend(delay.upper.map(|upper| (self.places.len(), upper)));
            self.kinds.set(self.places.len(), kind);
            if let Some(mode) = mode {
                self.modes.resize(self.places.len(), None);
                self.modes.push(Some(mode as u32));
            }
            self.places.push(Place::new(from, to, lower, tokens));
        } else {
            self.absent = (self.absent.0 + 1, self.absent.1.or(Some((from, to))));
        }
        Ok(())
    }

    /// [`Self::into_model`] for a table, whose kinds people type row by row.
    pub(super) fn into_table_model(mut self, declared: Option<Names>) -> Result<NamedModel> {
        let merged = self.kinds.look_alikes().map(|pairs| {
            self.kinds = self.kinds.respelt();
            format!("kinds that look alike are one, in the first spelling: {pairs}")
        });
        // Merged cells leave such gaps when a sheet is saved as text.
        let mut kindless = Tally::default();
        for (arc, place) in self.places.iter().enumerate() {
            if !self.kinds.names().is_empty() && self.kinds.of(arc).is_none() {
                let end = |label| shown(&self.labels.get(label));
                kindless.add(|| format!("{} → {}", end(place.from), end(place.to)));
            }
        }
        let kindless = kindless.message(
            "arc has no kind, although others have",
            "arcs have no kind, although others have",
        );
        let (modes, on_modes) = match self.are_modes_stated {
            true => (Some(self.mode_labels.clone()), None),
            false => self.modes_of_table()?.unzip(),
        };
        let notes = [merged, kindless, on_modes].into_iter().flatten();
        Ok(self.into_model(declared, modes)?.with_notes(notes))
    }

    /// The modes in a column `mode`, and a note: the column could as well say `bus` or `tram`.
    fn modes_of_table(&self) -> Result<Option<(ModeNames, String)>> {
        const FOR_ALL: &[&str] = &[
            "all", "any", "both", "*", "-", "–", "na", "n/a", "#n/a", "<na>", "nan", "null", "none",
        ];
        let names = &self.mode_labels;
        for (name, text) in names.all().iter().zip(&self.first_mode_uses) {
            let words = || name.split([' ', '/', '+', '&']).filter(|word| !word.is_empty());
            let is_list = name.contains([',', ';', '|'])
                || (words().count() > 1 && words().all(|word| names.find(word).is_some()));
            if is_list || FOR_ALL.contains(&&*name.to_lowercase()) {
                let message = format!(
                    "{} could be one mode or stand for several; give the arc a row for each of its \
                     modes, or leave the cell empty for all",
                    shown(name)
                );
                return Err(Error::new(ErrorKind::Ambiguous, message).at(text));
            }
        }
        let note = format!(
            "by the column `mode`, each step takes one of {} and waits for no arc of another; \
             rename the column if it means something else",
            listed(names.all().iter())
        );
        Ok((!names.all().is_empty()).then(|| (names.clone(), note)))
    }

    /// The graph over the `declared` events, or else over those that the arcs mention.
    pub(super) fn into_model(
        mut self,
        declared: Option<Names>,
        modes: Option<ModeNames>,
    ) -> Result<NamedModel> {
        let mode = |(label, text): (&String, &&str)| {
            let modes = modes.as_ref().ok_or_else(|| no_modes("a table of delays"));
            modes.and_then(|modes| modes.require(label)).map_err(|error| error.at(text))
        };
        let labels = self.mode_labels.all().iter().zip(&self.first_mode_uses);
        let numbers = labels.map(mode).collect::<Result<Vec<_>>>()?;
        self.modes.iter_mut().flatten().for_each(|it| *it = numbers[*it as usize] as u32);
        // A table's missing value is `null` in JSON too.
        let note = self.absent.1.map(|ends| {
            let [from, to] = <[_; 2]>::from(ends).map(|label| shown(&self.labels.get(label)));
            let arcs = counted(self.absent.0, "arc is", "arcs are");
            format!("{arcs} left out for a delay that is ε or null, such as {from} → {to}")
        });
        let (names, renumbered) = match (declared, self.numbers()) {
            (Some(names), _) => {
                let events = self.resolve(&names)?;
                (names, Some(events))
            }
            (None, Some(numbers)) => {
                let mut sorted = numbers.clone();
                sorted.sort_unstable();
                let rank = |number: &usize| sorted.partition_point(|other| other < number);
                (Names::with_numbers(&sorted)?, Some(numbers.iter().map(rank).collect()))
            }
            (None, None) => (self.labels, None),
        };
        if names.len() == 0 {
            return Err(Error::new(ErrorKind::Shape, "there are no arcs"));
        }
        if let Some(events) = renumbered {
            for place in &mut self.places {
                (place.from, place.to) = (events[place.from], events[place.to]);
            }
        }
        let alike = self.kinds.look_alikes();
        let warning = alike.map(|pairs| {
            format!("these are different kinds of arcs, although they look alike: {pairs}")
        });
        let graph = Graph::new(names.len(), self.places, &self.longest)?.with_kinds(self.kinds);
        let model = NamedModel::of_graph_in(graph.with_modes(self.modes), names, modes)?;
        Ok(model.with_notes(note).with_warnings(warning))
    }

    /// The labels as numbers, if all are like `7` or all are like `x7`.
    fn numbers(&self) -> Option<Vec<usize>> {
        ["", "x"].into_iter().find_map(|prefix| {
            let number = |label| plain_number(self.labels.get(label).strip_prefix(prefix)?);
            (0..self.labels.len()).map(number).collect()
        })
    }

    fn resolve(&self, names: &Names) -> Result<Vec<usize>> {
        let resolve = |(label, text)| {
            let label = self.labels.get(label);
            let by_position =
                plain_number(&label).and_then(|n| n.checked_sub(1)).filter(|&n| n < names.len());
            let known = names.find(&label).or(by_position);
            known.map_or_else(|| names.require(&label).map_err(|error| error.at(text)), Ok)
        };
        self.first_uses.iter().copied().enumerate().map(resolve).collect()
    }
}
