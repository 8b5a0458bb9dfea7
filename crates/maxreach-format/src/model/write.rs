//! Writes a model file.

use maxreach_core::{Matrix, Rational, Scalar};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::{Model, System};
use crate::limits;

impl Model {
    /// The model as a version 1 model file, which reads back equal.
    ///
    /// A matrix past [`limits::DENSE_EVENTS`] is written as arcs, and reads back as their graph.
    pub fn to_toml(&self) -> String {
        let mut out = String::from("version = 1\n");
        let dense = match self.system() {
            System::Matrix { lower, upper } if self.events() <= limits::DENSE_EVENTS => {
                Some((lower, upper))
            }
            _ => None,
        };
        if self.names.are_declared() || dense.is_none() {
            let names: Vec<_> = (0..self.events()).map(|event| string(&self.name(event))).collect();
            out += &format!("events = [{}]\n", names.join(", "));
        }
        match dense {
            Some((lower, upper)) => write_matrix(&mut out, lower, upper),
            None => self.write_arcs(&mut out),
        }
        for (key, text) in [("initial", self.initial_text()), ("target", self.target_text())] {
            out.extend(text.map(|text| format!("{key} = {}\n", string(text))));
        }
        out.extend(self.horizon.map(|horizon| format!("horizon = {horizon}\n")));
        out
    }

    fn write_arcs(&self, out: &mut String) {
        out.push_str("arcs = [\n");
        let mut write = |from, to, lower, upper, tokens: u32| {
            let (from, to) = (string(&self.name(from)), string(&self.name(to)));
            let delay = delay(lower, upper);
            *out +=
                &format!("  {{ from = {from}, to = {to}, delay = {delay}, tokens = {tokens} }},\n");
        };
        match self.system() {
            System::Graph { lower, upper } => {
                for (arc, longest) in lower.places().iter().zip(upper.places()) {
                    write(arc.from, arc.to, arc.delay, longest.delay, arc.tokens);
                }
            }
            System::Matrix { lower, upper } => {
                for to in 0..lower.rows() {
                    for ((from, shortest), (_, longest)) in lower.row(to).zip(upper.row(to)) {
                        write(from, to, shortest, longest, 1);
                    }
                }
            }
        }
        out.push_str("]\n");
    }
}

fn write_matrix(out: &mut String, lower: &Matrix, upper: &Matrix) {
    out.push_str("matrix = [\n");
    for row in 0..lower.rows() {
        for column in 0..lower.columns() {
            out.push_str(if column == 0 { "  [" } else { ", " });
            match (lower.get(row, column), upper.get(row, column)) {
                (Scalar::Finite(lower), Scalar::Finite(upper)) => {
                    out.push_str(&delay(lower, upper))
                }
                _ => out.push_str("-inf"),
            }
        }
        out.push_str("],\n");
    }
    out.push_str("]\n");
}

fn delay(lower: Rational, upper: Rational) -> String {
    if lower == upper { number(lower) } else { format!("[{}, {}]", number(lower), number(upper)) }
}

/// What another TOML reader would round or refuse goes in quotes.
fn number(value: Rational) -> String {
    let text = value.to_string();
    if text.contains('/') || text.len() > 16 { format!("\"{text}\"") } else { text }
}

fn string(text: &str) -> String {
    let builder = TomlStringBuilder::new(text);
    let plain = builder.as_basic_pretty().or_else(|| builder.as_literal());
    plain.unwrap_or_else(|| builder.as_basic()).to_toml_value()
}
