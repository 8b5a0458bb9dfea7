//! The keys `modes`, `matrices`, `order`, `automaton` and `rewards` of a model file.

use std::{borrow::Cow, collections::HashMap};

use maxreach_core::Rational;

use super::{
    tokens::{Cursor, Kind, Syntax},
    values::{self, Keys, Label},
};
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    named::{Graph, ModeNames, Modes, NamedModel, no_modes, require_side},
    names::{Names, identity},
    number::Entries,
    read::{rows::Rows, source::Sets, tally::Tally},
};

/// Each part has its text in the file.
#[derive(Default)]
pub(super) struct ModeFields<'a> {
    pub(super) names: Option<ModeNames>,
    pub(super) order: Option<Label<'a>>,
    /// The tables that the file has, even if they are empty.
    pub(super) tables: Vec<(&'static str, &'a str)>,
    matrices: Vec<(Label<'a>, Rows)>,
    rewards: Vec<(Label<'a>, Rational)>,
    automaton_keys: Keys,
    start: Option<Label<'a>>,
    /// `from`, `mode` and `to`.
    transitions: Vec<[Label<'a>; 3]>,
}

impl<'a> ModeFields<'a> {
    pub(super) fn table(&self, name: &str) -> Option<&'a str> {
        self.tables.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    pub(super) fn read_names(&mut self, cursor: &mut Cursor<'a, impl Syntax<'a>>) -> Result<()> {
        let names = self.names.insert(ModeNames::default());
        let start = values::each_name(cursor, |name| names.declare(name))?;
        if names.all().is_empty() {
            return Err(Error::new(ErrorKind::Shape, "the list of modes is empty").at(start));
        }
        Ok(())
    }

    /// Reads `key = value` in the table `matrices`, `rewards` or `automaton`.
    pub(super) fn read_line<S: Syntax<'a>>(
        &mut self,
        table: &str,
        cursor: &mut Cursor<'a, S>,
        entries: &mut Entries,
    ) -> Result<()> {
        match table {
            "matrices" => {
                self.matrices.push((values::mode_key(cursor)?, values::matrix(cursor, entries)?.0));
            }
            "rewards" => {
                let (mode, text) = (values::mode_key(cursor)?, cursor.token.text);
                let reward = values::number(cursor, entries)?;
                if reward < Rational::ZERO {
                    return Err(
                        Error::new(ErrorKind::Number, "a reward cannot be negative").at(text)
                    );
                }
                self.rewards.push((mode, reward));
            }
            _ if self.automaton_keys.read(cursor, &["start", "transitions"])? == "start" => {
                self.start = Some(values::label(cursor, "a state's name in quotes")?);
            }
            _ => drop(cursor.sequence(Kind::OpenList, "a list of transitions", |cursor| {
                transition(cursor).map(|it| self.transitions.push(it))
            })?),
        }
        Ok(())
    }

    /// The model of `matrices`, whose keys are the modes unless those are listed.
    pub(super) fn of_matrices(&mut self, events: Option<Names>) -> Result<NamedModel> {
        let mut names = self.names.take().unwrap_or_default();
        if names.all().is_empty() {
            for ((name, text), _) in &self.matrices {
                names.declare(name).map_err(|error| error.at(text))?;
            }
        }
        let (mut side, mut all) = (None, Vec::new());
        for (name, given) in names.all().iter().zip(by_mode(&names, self.matrices.drain(..))?) {
            let Some((rows, text)) = given else {
                let message = format!("the mode {} has no matrix", shown(name));
                return Err(Error::new(ErrorKind::Shape, message));
            };
            let in_mode = |it: Error| it.prefixed(format!("in the mode {}", shown(name))).at(text);
            let (lower, upper) = rows.finish().map_err(in_mode)?;
            let own = require_side(&lower, events.as_ref()).map_err(in_mode)?;
            let (first, expected) = *side.get_or_insert((name, own));
            if own != expected {
                let (own, first) = (counted(own, "row", "rows"), shown(first));
                let message = format!("the matrix has {own}, but that of {first} has {expected}");
                return Err(in_mode(Error::new(ErrorKind::Shape, message)));
            }
            all.push(Graph::of_matrix(&lower, upper.as_ref())?);
        }
        let Some((_, side)) = side else {
            return Err(Error::new(ErrorKind::Shape, "`matrices` holds no matrix"));
        };
        let events = events.unwrap_or_else(|| Names::numbered(side));
        NamedModel::of_graph_in(Graph::of_modes(side, &all)?, events, Some(names))
    }

    /// Gives a model's modes their order and their rewards.
    pub(super) fn apply(self, mut model: NamedModel, sets: &mut Sets) -> Result<NamedModel> {
        let order = self.order.as_ref().map(|it| ("order", it.1));
        let Some((key, text)) = order.or(self.tables.first().copied()) else { return Ok(model) };
        let missing = || no_modes(&format!("`{key}`")).at(text);
        let mut modes = model.modes.as_deref().cloned().ok_or_else(missing)?;
        match (&self.order, self.table("automaton")) {
            (Some(_), Some(text)) => {
                let message = "give `order` or `automaton`, not both";
                return Err(Error::new(ErrorKind::Model, message).at(text));
            }
            (Some((order, text)), None) => modes = modes.with_pattern(sets.hold(order, text))?,
            (None, Some(text)) => {
                let warning;
                (modes, warning) = self.automaton(modes).map_err(|error| error.at_least(text))?;
                model = model.with_warnings(warning);
            }
            (None, None) => {}
        }
        if !self.rewards.is_empty() {
            let each = by_mode(&modes.names, self.rewards)?.into_iter();
            modes = modes.with_rewards(each.map(|it| it.map_or(1.into(), |it| it.0)).collect());
        }
        Ok(model.with_modes(modes))
    }

    /// With a warning on states that are probably slips of the pen.
    fn automaton(&self, modes: Modes) -> Result<(Modes, Option<String>)> {
        let no_start = || Error::new(ErrorKind::Syntax, "the automaton has no `start`");
        let (start, _) = self.start.as_ref().ok_or_else(no_start)?;
        // Each state's name, and whether it is left and entered.
        let mut states: Vec<(&str, [bool; 2])> = vec![(start, [false, true])];
        let mut numbers = HashMap::from([(identity(start), 0)]);
        let mut transitions = Vec::new();
        for [from, mode, to] in &self.transitions {
            let [from, to] = [(from, 0), (to, 1)].map(|((name, _), end)| {
                let state = *numbers.entry(identity(name)).or_insert(states.len());
                states.extend((state == states.len()).then_some((&**name, [false; 2])));
                states[state].1[end] = true;
                state
            });
            transitions.push((from, modes.names.require(&mode.0).map_err(|e| e.at(mode.1))?, to));
        }
        if !states[0].1[0] {
            let message = format!("no transition leaves the start, {}", shown(start));
            return Err(Error::new(ErrorKind::Model, message));
        }
        let mut idle = Tally::default();
        states.iter().filter(|it| it.1 != [true; 2]).for_each(|it| idle.add(|| shown(it.0)));
        let warning = idle.message(
            "state is never entered or never left, so no run passes through it",
            "states are never entered or never left, so no run passes through them",
        );
        Ok((modes.with_automaton(0, transitions)?, warning))
    }
}

/// For each mode, the value that a table gives it and the text of its key.
fn by_mode<'a, T>(
    names: &ModeNames,
    lines: impl IntoIterator<Item = (Label<'a>, T)>,
) -> Result<Vec<Option<(T, &'a str)>>> {
    let mut each: Vec<_> = names.all().iter().map(|_| None).collect();
    for ((name, text), value) in lines {
        let mode = names.require(&name).map_err(|error| super::misplaced(error, text).at(text))?;
        if each[mode].replace((value, text)).is_some() {
            return Err(values::given_twice(&name, text));
        }
    }
    Ok(each)
}

fn transition<'a>(cursor: &mut Cursor<'a, impl Syntax<'a>>) -> Result<[Label<'a>; 3]> {
    const KEYS: [&str; 3] = ["from", "mode", "to"];
    let (mut keys, mut labels) = (Keys::default(), KEYS.map(|_| (Cow::from(""), "")));
    let expected = "a transition, such as { from = \"s\", mode = \"A\", to = \"t\" }";
    let start = cursor.sequence(Kind::OpenTable, expected, |cursor| {
        let key = keys.read(cursor, &KEYS)?;
        let at = KEYS.iter().take_while(|&&it| it != key).count();
        values::label(cursor, "a name in quotes").map(|label| labels[at] = label)
    })?;
    match KEYS.iter().find(|key| !keys.contains(key, &KEYS)) {
        Some(key) => Err(Error::syntax(format!("this transition has no `{key}`"), start)),
        None => Ok(labels),
    }
}
