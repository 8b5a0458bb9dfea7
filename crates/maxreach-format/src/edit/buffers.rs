//! The buffers whose capacities are to be chosen, and the model with a choice of them.

use std::collections::HashMap;

use maxreach_core::{EventGraph, design::Buffer};

use super::selection::kind_named;
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::{Delays, Derived, Form, Graph, NamedModel},
    names::{closest, identity, not_among},
};

/// Some channels of a dataflow graph or some arcs of an event graph, and all the rest of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Buffers {
    /// The other arcs, with delays at their longest.
    pub graph: EventGraph,
    /// Each with its weight.
    pub buffers: Vec<Buffer>,
    /// A channel's name, or an arc's ends as `from:to`.
    pub names: Vec<String>,
    /// For an event graph, the tokens that each arc has now.
    pub given: Option<Vec<u32>>,
    /// Among the arcs, or among the channels between two actors.
    positions: Vec<usize>,
}

fn refusal(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Model, message)
}

/// Those of the `kinds` and those that are `named`. In a dataflow graph, the default is all.
pub(crate) fn buffers(
    model: &NamedModel,
    (kinds, named): (&[String], &[String]),
    weights: &[(String, u64)],
) -> Result<Buffers> {
    model.refuse_scenarios("its buffers sized")?;
    if model.modes.is_some() {
        return Err(refusal("buffers are sized only in a model with no modes"));
    }
    let mut found = match model.delays.derivation.as_ref() {
        Some(_) if !kinds.is_empty() => {
            return Err(refusal(
                "the channels of a dataflow graph have no kinds; pick them by name",
            ));
        }
        Some(derivation) => {
            let (names, all): (Vec<_>, Vec<_>) = derivation.buffers()?.into_iter().unzip();
            let (names, none) = (numbered(names), || refusal("no channel joins two actors"));
            let positions =
                picked(&names, named, "channel between two actors", |_| named.is_empty())?;
            Buffers {
                graph: derivation.graph()?.upper().clone(),
                buffers: positions.iter().map(|&nth| all[nth].clone()).collect(),
                names: positions.iter().map(|&nth| names[nth].clone()).collect(),
                given: None,
                positions: Some(positions).filter(|it| !it.is_empty()).ok_or_else(none)?,
            }
        }
        None => of_arcs(model, kinds, named)?,
    };
    let mut is_weighed = vec![false; found.names.len()];
    for (name, weight) in weights {
        let nth = position(&found.names, name, "buffer to be sized")?;
        if *weight == 0 || std::mem::replace(&mut is_weighed[nth], true) {
            let message = format!("{} needs one weight, of at least 1", shown(name));
            return Err(Error::new(ErrorKind::Number, message));
        }
        found.buffers[nth] = found.buffers[nth].clone().with_weight(*weight);
    }
    Ok(found)
}

fn of_arcs(model: &NamedModel, kinds: &[String], named: &[String]) -> Result<Buffers> {
    let graph = model.delays.as_graph()?;
    if kinds.is_empty() && named.is_empty() {
        let known: Vec<_> = graph.kinds().names().iter().take(20).map(|it| shown(it)).collect();
        let error = refusal("name the arcs whose tokens are to be chosen, with the setting `kind`");
        return Err(error.with_hint(match known.is_empty() {
            true => "no arc has a kind yet; the setting `buffer` picks one as FROM:TO".to_owned(),
            false => format!("the file has {}", known.join(", ")),
        }));
    }
    let kinds = kinds.iter().map(|it| kind_named(model, &identity(it)));
    let (kinds, arcs) = (kinds.collect::<Result<Vec<_>>>()?, graph.upper().places());
    let ends = arcs.iter().map(|arc| format!("{}:{}", model.name(arc.from), model.name(arc.to)));
    let names = numbered(ends.collect());
    let is_of_kind = |arc| graph.kinds().of(arc).is_some_and(|kind| kinds.contains(&kind));
    let positions = picked(&names, named, "arc", is_of_kind)?;
    let others = (0..arcs.len()).filter(|arc| positions.binary_search(arc).is_err());
    Ok(Buffers {
        graph: EventGraph::new(graph.upper().events(), others.map(|arc| arcs[arc]))?,
        buffers: positions.iter().map(|&arc| Buffer::of_arc(arcs[arc])).collect(),
        names: positions.iter().map(|&arc| names[arc].clone()).collect(),
        given: Some(positions.iter().map(|&arc| arcs[arc].tokens).collect()),
        positions,
    })
}

/// The names, with `#2`, `#3`, … after those that repeat.
fn numbered(mut names: Vec<String>) -> Vec<String> {
    let mut counts = HashMap::new();
    for name in &mut names {
        while let count @ 2.. =
            *counts.entry(identity(name).into_owned()).and_modify(|it| *it += 1).or_insert(1)
        {
            *name += &format!("#{count}");
        }
    }
    names
}

/// The positions of those that are `named` or else wanted, in order.
fn picked(
    names: &[String],
    named: &[String],
    what: &str,
    is_wanted: impl Fn(usize) -> bool,
) -> Result<Vec<usize>> {
    let named = named.iter().map(|name| position(names, name, what)).collect::<Result<Vec<_>>>()?;
    Ok((0..names.len()).filter(|nth| is_wanted(*nth) || named.contains(nth)).collect())
}

fn position(names: &[String], name: &str, what: &str) -> Result<usize> {
    let (wanted, all) = (identity(name), || names.iter().map(String::as_str));
    all().position(|it| identity(it) == wanted).ok_or_else(|| match closest(name, all()) {
        Some(near) => not_among(what, name, [].into_iter())
            .with_hint(format!("did you mean {}?", shown(near))),
        None => not_among(what, name, all()),
    })
}

/// A dataflow graph is derived anew, so it keeps only its actors, times and channels.
pub(crate) fn capacities(
    model: NamedModel,
    of: &Buffers,
    capacities: &[u64],
) -> Result<NamedModel> {
    let chosen: Vec<_> = of.positions.iter().copied().zip(capacities.iter().copied()).collect();
    if let Some(derivation) = &model.delays.derivation {
        let Derived { events, delays, notes } = derivation.with_capacities(&chosen)?;
        return Ok(NamedModel {
            file: model.file,
            ..NamedModel::new(events, delays).with_notes(notes)
        });
    }
    let graph: Graph = model.delays.as_graph()?.with_tokens(&chosen)?;
    Ok(NamedModel { delays: Delays::of(Form::Graph(graph)), ..model })
}
