//! The automaton. Each state has a scenario, and a transition runs that of its destination.

use std::collections::HashMap;

use super::scenario::Scenario;
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::ModeNames,
    names::Names,
    read::{
        dataflow::xml::{Element, attribute, children, name_error, source},
        watch,
    },
};

pub(super) struct Automaton {
    pub(super) start: usize,
    /// Each `(from, mode, to)` that can be reached.
    pub(super) transitions: Vec<(usize, usize, usize)>,
    pub(super) notes: Vec<String>,
}

struct State<'a> {
    name: &'a str,
    element: Element<'a>,
    mode: usize,
}

fn only_fsm(application: Element<'_>) -> Result<Element<'_>> {
    let mut all = children(application, "fsm");
    let (message, blamed) = match (all.next(), all.next(), children(application, "regex").next()) {
        (Some(fsm), None, _) => return Ok(fsm),
        (_, Some(second), _) => ("this is a second `<fsm>`; keep only one in the file", second),
        (.., Some(regex)) => {
            ("a `<regex>` of scenarios is not read; give an `<fsm>` in its place", regex)
        }
        _ => ("there is no `<fsm>` to say in which order the scenarios come", application),
    };
    Err(Error::new(ErrorKind::Model, message).at(source(blamed)))
}

pub(super) fn read(
    application: Element<'_>,
    modes: &ModeNames,
    scenarios: &[Scenario],
    tokens: &Names,
) -> Result<Automaton> {
    let (fsm, mut states, mut numbers) = (only_fsm(application)?, Vec::new(), HashMap::new());
    for element in children(fsm, "state") {
        let (name, scenario) = (attribute(element, "name")?, attribute(element, "scenario")?);
        if numbers.insert(name, states.len()).is_some() {
            return Err(name_error(format!("two states are named {}", shown(name)), name, element));
        }
        let mode =
            modes.require(scenario).map_err(|error| error.at(scenario).at(source(element)))?;
        states.push(State { name, element, mode });
    }
    let state = |element, key| {
        let name = attribute(element, key)?;
        let unknown = || name_error(format!("unknown state {}", shown(name)), name, element);
        numbers.get(name).copied().ok_or_else(unknown)
    };
    // Equal sets of tokens get one number, so that a transition takes constant time.
    let mut sets = HashMap::new();
    let mut number = |set| {
        let next = sets.len();
        *sets.entry(set).or_insert(next)
    };
    let ends: Vec<_> = scenarios.iter().map(|it| (number(&it.takes), number(&it.leaves))).collect();

    let start = state(fsm, "initialstate")?;
    let (mut open, mut is_reached) = (vec![start], vec![false; states.len()]);
    let (mut transitions, mut dead_end) = (Vec::new(), None);
    is_reached[start] = true;
    while let Some(from) = open.pop() {
        let known = transitions.len();
        for transition in children(states[from].element, "transition") {
            watch::proceed(1)?;
            let to = state(transition, "destination")?;
            if ends[states[from].mode].1 != ends[states[to].mode].0 {
                let message = mismatch([&states[from], &states[to]], modes, scenarios, tokens);
                return Err(Error::new(ErrorKind::Model, message).at(source(transition)));
            }
            transitions.push((from, states[to].mode, to));
            open.extend((!std::mem::replace(&mut is_reached[to], true)).then_some(to));
        }
        dead_end = dead_end.or((transitions.len() == known).then_some(from));
    }
    let name = |state: usize| shown(states[state].name);
    let notes = [
        is_reached.iter().position(|it| !it).map(|it| {
            format!(
                "states that the initial one does not lead to are left out, such as {}",
                name(it)
            )
        }),
        dead_end.map(|it| {
            format!(
                "only runs that can go on for ever count, so none that comes to the state {}",
                name(it)
            )
        }),
    ];
    Ok(Automaton { start, transitions, notes: notes.into_iter().flatten().collect() })
}

/// Names a token that only one side of a transition has.
fn mismatch(
    states: [&State<'_>; 2],
    modes: &ModeNames,
    all: &[Scenario],
    tokens: &Names,
) -> String {
    let (left, taken) = (&all[states[0].mode].leaves, &all[states[1].mode].takes);
    let token = left.symmetric_difference(taken).next().copied().unwrap_or_default();
    let [from, to] = states.map(|it| {
        format!("the scenario {} of the state {}", shown(&modes.all()[it.mode]), shown(it.name))
    });
    let name = shown(&tokens.get(token));
    match left.contains(&token) {
        true => format!("{from} leaves the token {name}, but {to} does not take it"),
        false => format!("{to} takes the token {name}, but {from} does not leave it"),
    }
}
