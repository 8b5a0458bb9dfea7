//! The precedence graph for Graphviz. Nodes are numbered, so a name is only ever a label.

use std::{
    collections::{BTreeMap, HashSet},
    fmt,
};

use maxreach_core::{
    Control, Dynamics, EventGraph, Place, Rational,
    spectral::{Spectrum, WorstOrder},
};
use maxreach_format::System;

use crate::{Model, Question, Result, text};

const CRITICAL: &str = r##", color="#c8371f", fontcolor="#c8371f", penwidth=2"##;

/// A model's graph. It prints as DOT, with the critical graph in red or, with modes, the
/// bottleneck of the worst order.
///
/// ```
/// let graph = maxreach::Model::from_rows([[7]])?.graph(&maxreach::Question::new())?;
/// assert!(graph.to_string().contains(r#"n1 -> n1 [label="7""#));
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) model: Model,
    /// Uncertain delays are at their longest. With modes, it is that of no events.
    pub(super) spectrum: Spectrum,
    /// With modes, unless no order has a cycle.
    pub(super) worst: Option<WorstOrder>,
}

impl Model {
    /// The graph with its bottleneck, which takes less work than [`Self::analyze`].
    pub fn graph(&self, question: &Question) -> Result<Graph> {
        let control = question.start("analysing");
        // With modes, a timetable decides which events keep their times.
        let model = if self.modes().is_empty() { self.bare() } else { self.clone() };
        Graph::of(model, &control).map_err(|error| error.or_stopped_by(&control))
    }

    /// With uncertain delays at their `longest`, or else at their shortest.
    pub(super) fn spectrum(&self, longest: bool, control: &Control) -> Result<Spectrum> {
        Ok(match self.parsed().delays() {
            System::Matrix { lower, upper } => {
                Spectrum::of_matrix(if longest { upper } else { lower }, control)?
            }
            System::Graph { lower, upper } => {
                Spectrum::of_graph(if longest { upper } else { lower }, control)?
            }
        })
    }
}

impl Graph {
    pub(super) fn of(model: Model, control: &Control) -> Result<Self> {
        if model.modes().is_empty() {
            return Ok(Self { spectrum: model.spectrum(true, control)?, worst: None, model });
        }
        let worst = WorstOrder::of(&model.parsed().dynamics()?, model.parsed().rewards(), control)?;
        Ok(Self { spectrum: Spectrum::of_graph(&EventGraph::new(0, [])?, control)?, worst, model })
    }

    /// The largest cycle mean, as in [`Analysis`](super::Analysis).
    pub fn eigenvalue(&self) -> Option<crate::Rational> {
        self.worst.as_ref().map_or(self.spectrum.eigenvalue(), WorstOrder::cycle_time)
    }

    fn write_nodes(
        &self,
        out: &mut fmt::Formatter<'_>,
        events: usize,
        critical: HashSet<&usize>,
    ) -> fmt::Result {
        (0..events).try_for_each(|event| {
            let label = text::dot(&self.model.parsed().node_name(event));
            writeln!(
                out,
                "  n{} [label=\"{label}\"{}];",
                event + 1,
                style(critical.contains(&event))
            )
        })
    }

    fn write_plain(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { model, spectrum, .. } = self;
        let key = |arc: Place| (arc.from, arc.to, arc.delay, arc.tokens);
        let critical: HashSet<_> = spectrum.critical_arcs().map(key).collect();
        self.write_nodes(
            out,
            spectrum.events(),
            spectrum.critical_components().flatten().collect(),
        )?;
        let mut edge = |arc: Place, shortest: Rational| {
            let (ends, label) = ((arc.from, arc.to, arc.tokens), interval(shortest, arc.delay));
            write_edge(out, ends, &label, critical.contains(&key(arc)))
        };
        match model.parsed().delays() {
            System::Matrix { lower, upper } => {
                for to in 0..upper.rows() {
                    for ((from, longest), (_, shortest)) in upper.row(to).zip(lower.row(to)) {
                        edge(Place::new(from, to, longest, 1), shortest)?;
                    }
                }
            }
            System::Graph { lower, upper } => {
                for (&longest, shortest) in upper.places().iter().zip(lower.places()) {
                    edge(longest, shortest.delay)?;
                }
            }
        }
        Ok(())
    }

    /// One edge stands for an arc in all modes that have it. An event that keeps its time has a loop.
    fn write_modes(&self, out: &mut fmt::Formatter<'_>, system: &Dynamics) -> fmt::Result {
        let (events, names) = (system.own_events(), self.model.modes());
        let cycle = self.worst.iter().flat_map(|it| it.bottleneck()).map(|(_, arc)| arc);
        let critical: HashSet<_> = cycle.clone().map(|it| (it.from, it.to, it.tokens)).collect();
        if let Some(worst) = &self.worst {
            let order = text::dot(&self.model.order_text(worst.modes()));
            writeln!(out, "  label=\"Red: the bottleneck of the worst order, {order}\";")?;
        }
        self.write_nodes(out, events, cycle.map(|arc| &arc.to).collect())?;
        for to in 0..events {
            let mut edges = BTreeMap::<_, Vec<_>>::new();
            for (name, mode) in names.iter().zip(system.modes()) {
                for arc in mode.arcs_into(to).filter(|arc| arc.from < events) {
                    let delay = interval(arc.lower, arc.upper);
                    edges.entry((arc.from, to, arc.tokens)).or_default().push((name, delay));
                }
            }
            for (ends, delays) in edges {
                let each =
                    delays.iter().map(|(name, delay)| format!("{}: {delay}", text::dot(name)));
                let label = match delays.iter().filter(|it| it.1 == delays[0].1).count() {
                    alike if alike == names.len() => delays[0].1.clone(),
                    _ => Vec::from_iter(each).join(", "),
                };
                write_edge(out, ends, &label, critical.contains(&ends))?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "digraph model {{\n  rankdir=LR;\n  node [shape=box, style=rounded];")?;
        match self.model.modes() {
            [] => self.write_plain(out)?,
            _ => self.write_modes(out, &self.model.parsed().dynamics().map_err(|_| fmt::Error)?)?,
        }
        writeln!(out, "}}")
    }
}

fn style(is_critical: bool) -> &'static str {
    if is_critical { CRITICAL } else { "" }
}

fn interval(shortest: Rational, longest: Rational) -> String {
    if shortest == longest { longest.to_string() } else { format!("[{shortest}, {longest}]") }
}

fn write_edge(
    out: &mut fmt::Formatter<'_>,
    (from, to, tokens): (usize, usize, u32),
    delay: &str,
    is_critical: bool,
) -> fmt::Result {
    let tokens = if tokens == 1 { String::new() } else { format!(" ({tokens} tokens)") };
    let style = style(is_critical);
    writeln!(out, "  n{} -> n{} [label=\"{delay}{tokens}\"{style}];", from + 1, to + 1)
}
