//! The precedence graph for Graphviz. Nodes are numbered, so a name is only ever a label.

use std::{collections::HashSet, fmt};

use maxreach_core::{Control, Place, Rational, spectral::Spectrum};
use maxreach_format::System;

use crate::{Model, Question, Result, text};

const CRITICAL: &str = r##", color="#c8371f", fontcolor="#c8371f", penwidth=2"##;

/// A model's graph. It prints as DOT, with the critical graph in red.
///
/// ```
/// let graph = maxreach::Model::from_rows([[7]])?.graph(&maxreach::Question::new())?;
/// assert!(graph.to_string().contains(r#"n1 -> n1 [label="7""#));
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) model: Model,
    /// Uncertain delays are at their longest.
    pub(super) spectrum: Spectrum,
}

impl Model {
    /// The graph with its bottleneck, which takes less work than [`Self::analyze`].
    pub fn graph(&self, question: &Question) -> Result<Graph> {
        let control = question.start("analysing");
        Graph::of(self.bare(), &control).map_err(|error| error.or_stopped_by(&control))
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
        Ok(Self { spectrum: model.spectrum(true, control)?, model })
    }

    /// The largest cycle mean, as in [`Analysis`](super::Analysis).
    pub fn eigenvalue(&self) -> Option<crate::Rational> {
        self.spectrum.eigenvalue()
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { model, spectrum } = self;
        let key = |arc: Place| (arc.from, arc.to, arc.delay, arc.tokens);
        let critical_arcs: HashSet<_> = spectrum.critical_arcs().map(key).collect();
        let critical_events: HashSet<_> = spectrum.critical_components().flatten().collect();
        let style = |critical| if critical { CRITICAL } else { "" };
        writeln!(out, "digraph model {{\n  rankdir=LR;\n  node [shape=box, style=rounded];")?;
        for event in 0..spectrum.events() {
            let name = &model.parsed().node_name(event);
            let (label, style) = (text::dot(name), style(critical_events.contains(&event)));
            writeln!(out, "  n{} [label=\"{label}\"{style}];", event + 1)?;
        }
        let mut edge = |arc: Place, shortest: Rational| {
            let Place { from, to, delay, tokens, .. } = arc;
            let mut label = if shortest == delay {
                delay.to_string()
            } else {
                format!("[{shortest}, {delay}]")
            };
            if tokens != 1 {
                label += &format!(" ({tokens} tokens)");
            }
            let style = style(critical_arcs.contains(&key(arc)));
            writeln!(out, "  n{} -> n{} [label=\"{label}\"{style}];", from + 1, to + 1)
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
        writeln!(out, "}}")
    }
}
