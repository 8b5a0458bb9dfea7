//! The precedence graph for Graphviz. Nodes are numbered, so a name is only ever a label.

use std::{collections::HashSet, io::Write};

use maxreach_core::{Place, Rational, spectral::Spectrum};
use maxreach_format::System;

use super::text;
use crate::{failure::Result, input::Input};

const CRITICAL: &str = r##", color="#c8371f", fontcolor="#c8371f", penwidth=2"##;

/// Writes the graph, with the critical graph of `spectrum` in red.
pub(crate) fn write(out: &mut dyn Write, input: &Input, spectrum: &Spectrum) -> Result<()> {
    let key = |arc: Place| (arc.from, arc.to, arc.delay, arc.tokens);
    let critical_arcs: HashSet<_> = spectrum.critical_arcs().map(key).collect();
    let critical_events: HashSet<_> = spectrum.critical_components().flatten().collect();
    let style = |critical| if critical { CRITICAL } else { "" };
    writeln!(out, "digraph model {{\n  rankdir=LR;\n  node [shape=box, style=rounded];")?;
    for (event, name) in input.names().iter().enumerate() {
        let (label, style) = (text::dot(name), style(critical_events.contains(&event)));
        writeln!(out, "  n{} [label=\"{label}\"{style}];", event + 1)?;
    }
    let mut edge = |arc: Place, shortest: Rational| {
        let Place { from, to, delay, tokens, .. } = arc;
        let mut label =
            if shortest == delay { delay.to_string() } else { format!("[{shortest}, {delay}]") };
        if tokens != 1 {
            label += &format!(" ({tokens} tokens)");
        }
        let style = style(critical_arcs.contains(&key(arc)));
        writeln!(out, "  n{} -> n{} [label=\"{label}\"{style}];", from + 1, to + 1)
    };
    match input.model().system() {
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
    Ok(writeln!(out, "}}")?)
}
