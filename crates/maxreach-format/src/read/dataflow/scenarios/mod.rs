//! FSM-SADF: dataflow graphs that take turns, as an automaton allows.
//!
//! A scenario is a mode, and the tokens that have names are the events. A scenario's arcs are the
//! matrix of its firings, from the named tokens that it takes to those that it leaves.

mod fsm;
mod properties;
mod scenario;
mod vocabulary;

use maxreach_core::{Place, Rational};

use self::{properties::Properties, scenario::Scenario};
use super::xml::{Element, Reader, attribute, source};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    named::{Graph, ModeNames, Modes, NamedModel},
    names::Names,
};

/// The source that feeds a token which waits for no named one.
const NOTHING: &str = "nothing";

pub(super) fn read(graphs: Element<'_>) -> Result<NamedModel> {
    let application = graphs.parent_element().unwrap_or(graphs);
    let mut notes = vocabulary::check(application)?;
    let mut properties = Properties::of(application, graphs)?;
    let (mut reader, mut names, mut modes) =
        (Reader::default(), Names::default(), ModeNames::default());
    let (mut scenarios, mut rewards, mut arcs, mut firings) = (Vec::new(), Vec::new(), 0, 0);
    for element in properties.scenarios() {
        let name = attribute(element, "name")?;
        modes.declare(name).map_err(|error| error.at(name).at(source(element)))?;
        let blame = |error: Error| {
            error.prefixed(format!("in the scenario {}", shown(name))).at_least(source(element))
        };
        rewards.push(reward(element, &mut reader).map_err(blame)?);
        let setting = properties.setting(element, &mut reader).map_err(blame)?;
        let scenario = Scenario::of(setting, &mut names, &mut firings).map_err(blame)?;
        arcs += scenario.arcs.len();
        limits::check(arcs, limits::ARCS, "arcs")?;
        scenarios.push(scenario);
    }
    if names.len() == 0 {
        let message = "no scenario has a token with a name in `persistentTokenNames`, so none \
                       hands a time on to the next";
        return Err(Error::new(ErrorKind::Model, message));
    }
    let automaton = fsm::read(application, &modes, &scenarios, &names)?;
    notes.extend(automaton.notes.into_iter().chain(properties.notes()));
    notes.extend(scenarios.iter().find_map(|it| it.nameless.as_ref()).map(|channel| {
        format!("initial tokens with no name, as on {}, hold no firing back", shown(channel))
    }));
    notes.extend(feed_from_nothing(&mut scenarios, &mut names, &modes)?);

    let each = scenarios.into_iter().map(|it| Graph::new(names.len(), it.arcs, &[]));
    let graph = Graph::of_modes(names.len(), &each.collect::<Result<Vec<_>>>()?)?;
    let model = NamedModel::of_graph_in(graph, names, Some(modes.clone()))?;
    let mut modes = Modes::new(modes)?
        .with_automaton(automaton.start, automaton.transitions)?
        .with_rewards(rewards);
    modes.are_scenarios = true;
    let model = model.with_modes(modes).with_notes(notes).with_warnings(properties.warnings());
    Ok(model.with_remarks_on(&reader.entries))
}

fn reward(scenario: Element<'_>, reader: &mut Reader<'_>) -> Result<Rational> {
    let Some(text) = scenario.attribute("reward").map(str::trim) else { return Ok(1.into()) };
    match reader.entries.number(text)? {
        reward if reward < Rational::ZERO => {
            Err(Error::new(ErrorKind::Number, "a reward is negative").at(text))
        }
        reward => Ok(reward),
    }
}

/// An event with no arc in a mode keeps its time, but a token that is made from no named one has
/// none. So it gets an arc from a source.
fn feed_from_nothing(
    scenarios: &mut [Scenario],
    names: &mut Names,
    modes: &ModeNames,
) -> Result<Option<String>> {
    let mut firsts = scenarios.iter().zip(modes.all());
    let first = firsts.find_map(|(it, mode)| Some((*it.timeless.first()?, mode)));
    let Some((token, mode)) = first else { return Ok(None) };
    let mut name = NOTHING.to_owned();
    while names.find_declared(&name).is_some() {
        name.push('_');
    }
    let source = names.declare(&name)?;
    for Scenario { arcs, timeless, .. } in scenarios {
        arcs.extend(timeless.iter().map(|&token| Place::new(source, token, 0, 0)));
    }
    let [token, mode, name] = [&*names.get(token), mode, &name].map(shown);
    Ok(Some(format!(
        "the scenario {mode} makes {token} from no named token, so it has no time there; the added \
         source {name} feeds it"
    )))
}
