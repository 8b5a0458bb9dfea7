//! The delays that `longer` would lengthen, as arcs that grow with an amount which is yet to be found.

use maxreach_core::{Place, Rational, design::Stretch};

use super::{Longer, longer, selection::Selection};
use crate::{
    Error, ErrorKind, Result,
    named::{Form, Graph, NamedModel},
    names::identity,
};

/// Which delays grow together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// Those of one kind, or the firings of one actor.
    #[default]
    Kinds,
    /// Each arc by itself.
    Each,
    /// All that are asked about.
    Together,
}

/// Delays that grow together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// Their kind or their actor, if they have one.
    pub kind: Option<String>,
    /// If it is one arc: that at its longest, and its mode unless it is in all.
    pub arc: Option<(Place, Option<usize>)>,
    /// The same in the core's terms.
    pub stretch: Stretch,
}

/// The groups among the `kinds`, which are all by default, with the model whose arcs they are.
pub(crate) fn stretches(
    model: &NamedModel,
    kinds: &[String],
    (grouping, is_percentage): (Grouping, bool),
) -> Result<Vec<(NamedModel, Vec<Group>)>> {
    model.refuse_scenarios("longer times")?;
    if model.events.tasks.is_empty() {
        return Ok(vec![(model.clone(), of_arcs(model, kinds, (grouping, is_percentage))?)]);
    }
    let tasks = &model.events.tasks;
    let named = kinds.iter().map(|name| tasks.require("slack", name).map(|task| task.name.clone()));
    let mut actors = unique(named.collect::<Result<_>>()?);
    if actors.is_empty() {
        actors.extend(tasks.iter().map(|task| task.name.clone()));
    }
    match grouping {
        Grouping::Kinds => {
            actors.chunks(1).map(|one| of_actors(model, one, is_percentage)).collect()
        }
        Grouping::Together => Ok(vec![of_actors(model, &actors, is_percentage)?]),
        Grouping::Each => {
            let message =
                "a dataflow graph has a time for each actor, and no arcs to take one by one";
            Err(Error::new(ErrorKind::Model, message))
        }
    }
}

fn unique<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        kept.extend(Some(item).filter(|item| !kept.contains(item)));
        kept
    })
}

fn of_arcs(
    model: &NamedModel,
    kinds: &[String],
    (grouping, is_percentage): (Grouping, bool),
) -> Result<Vec<Group>> {
    let graph = model.delays.as_graph()?;
    let named = kinds.iter().map(|kind| Selection::of(model, Some(&identity(kind))));
    let mut named = unique(named.collect::<Result<_>>()?);
    if named.is_empty() && grouping == Grouping::Kinds {
        let all = graph.kinds().names().iter().map(|kind| Selection::of(model, Some(kind)));
        named = all.collect::<Result<_>>()?;
    }
    let (arcs, kind_of) = (graph.upper().places(), |arc| graph.kinds().of(arc));
    let group = |kind, arc| Group { kind, arc, stretch: Stretch::default() };
    let picking = |arc: usize| {
        let all = named.iter().enumerate();
        all.filter(move |it| it.1.has([arcs[arc].from, arcs[arc].to], kind_of(arc))).map(|it| it.0)
    };
    let is_asked = |&arc: &usize| named.is_empty() || picking(arc).next().is_some();
    let (mut groups, mut groups_of) = (Vec::new(), vec![Vec::new(); arcs.len()]);
    match grouping {
        Grouping::Each => {}
        Grouping::Kinds if !named.is_empty() => {
            groups.extend(named.iter().map(|it| group(it.label(), None)))
        }
        _ => {
            let only = named.first().filter(|_| named.len() == 1);
            groups.push(group(only.and_then(Selection::label), None));
        }
    }
    for arc in (0..arcs.len()).filter(is_asked) {
        groups_of[arc] = match grouping {
            // Patterns may overlap.
            Grouping::Kinds if !named.is_empty() => picking(arc).collect(),
            Grouping::Kinds | Grouping::Together => vec![0],
            Grouping::Each => {
                let kind = kind_of(arc).map(String::from);
                groups.push(group(kind, Some((arcs[arc], graph.mode_of(arc)))));
                vec![groups.len() - 1]
            }
        };
    }
    // Each mode numbers its arcs anew, and a run names them by those numbers.
    for mode in 0..model.mode_names().len().max(1) {
        for (position, &arc) in graph.positions(mode).zip(graph.in_mode(mode)?.upper().places()) {
            let one = Longer { kind: None, amount: 1.into(), is_percentage };
            for &nth in &groups_of[position as usize] {
                let stretch = &mut groups[nth].stretch;
                *stretch = std::mem::take(stretch).with_arc_in(mode, arc, one.extra_on(arc.delay)?);
            }
        }
    }
    Ok(groups)
}

/// A time that varies has arcs and events of its own. So the model is that for some amount, with the
/// delays put back.
fn of_actors(
    model: &NamedModel,
    actors: &[String],
    is_percentage: bool,
) -> Result<(NamedModel, Vec<Group>)> {
    let longer_by = |amount: i32| {
        let own = |actor: &String| Longer {
            kind: Some(actor.clone()),
            amount: amount.into(),
            is_percentage,
        };
        longer(model.clone(), &actors.iter().map(own).collect::<Vec<_>>())
    };
    let (mut once, twice, mut stretch) = (longer_by(1)?, longer_by(2)?, Stretch::default());
    if let Some((graph, further)) = once.delays.graph().zip(twice.delays.graph()) {
        let mut longest = Vec::new();
        for (nth, (&(mut arc), far)) in
            graph.upper().places().iter().zip(further.upper().places()).enumerate()
        {
            let gain = far.delay.checked_sub(arc.delay)?;
            arc.delay = arc.delay.checked_sub(gain)?;
            longest.extend(
                (arc.delay > graph.lower().places()[nth].delay).then_some((nth, arc.delay)),
            );
            if gain > Rational::ZERO {
                stretch = stretch.with_arc(arc, gain);
            }
        }
        let graph = Graph::new(graph.lower().events(), graph.lower().places().to_vec(), &longest)?;
        once.delays = once.delays.in_form(Form::Graph(graph));
    }
    let kind = actors.first().filter(|_| actors.len() == 1).cloned();
    Ok((once, vec![Group { kind, arc: None, stretch }]))
}
