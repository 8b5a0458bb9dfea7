//! A case as a model file and flags.

use std::fmt::{self, Display};

use maxreach_core::Rational;
use maxreach_format::{Hold, Model, ReadOptions, Result};

use crate::{
    named::{Amount, Arc, Case, Interval, Name, Named, Time},
    sets::{Sum, Term, Tree},
};

pub(crate) fn exact(time: Time) -> Rational {
    Rational::new(time.into(), 4).unwrap()
}

fn interval([lower, upper]: Interval) -> String {
    let [low, high] = [lower, upper].map(exact);
    if lower == upper { low.to_string() } else { format!("[{low}, {high}]") }
}

fn quoted(name: Name) -> String {
    if name.contains(' ') || name == "not" { format!("\"{name}\"") } else { name.into() }
}

fn joined(items: impl IntoIterator<Item = String>, between: &str) -> String {
    items.into_iter().collect::<Vec<_>>().join(between)
}

impl Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let earlier = |name: String, back| match back {
            0 => name,
            1 => format!("prev({name})"),
            _ => format!("prev({name}, {back})"),
        };
        out.write_str(&match *self {
            Self::Time(event, back) => earlier(quoted(event), back),
            Self::All { back, .. } => earlier("all".into(), back),
            Self::Late(event) => format!("late({})", quoted(event)),
            Self::LateAll => "late(all)".into(),
            Self::LateAny => "late(any)".into(),
            Self::History => "history".into(),
        })
    }
}

impl Display for Sum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = joined(self.terms().map(|term| term.to_string()), " - ");
        let terms = if self.is_absolute { format!("abs({terms})") } else { terms };
        match self.offset {
            offset if terms.is_empty() => write!(out, "{}", exact(offset)),
            0 => write!(out, "{terms}"),
            offset @ 1.. => write!(out, "{terms} + {}", exact(offset)),
            offset => write!(out, "{terms} - {}", exact(-offset)),
        }
    }
}

/// With only the parentheses that the order of binding asks for.
impl Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let within = |tree: &Self| match (self, tree) {
            (Self::Not(_), Self::And(_) | Self::Or(_)) | (Self::And(_), Self::Or(_)) => {
                format!("({tree})")
            }
            _ => tree.to_string(),
        };
        out.write_str(&match self {
            Self::Constant(truth) => truth.to_string(),
            Self::Mode(mode, true) => format!("mode = {}", quoted(mode)),
            Self::Mode(mode, false) => format!("mode != {}", quoted(mode)),
            Self::Chain(sums, signs) => {
                let links = signs.iter().zip(&sums[1..]).map(|(sign, sum)| format!("{sign} {sum}"));
                format!("{} {}", sums[0], joined(links, " "))
            }
            Self::Through(events, sign) => {
                let [first, last] = [events[0], events[events.len() - 1]].map(quoted);
                format!("{first} {sign} ... {sign} {last}")
            }
            Self::Not(tree) => format!("not {}", within(tree)),
            Self::And(trees) => joined(trees.iter().map(within), " and "),
            Self::Or(trees) => joined(trees.iter().map(within), " or "),
            Self::Ago(tree, 1) => format!("prev({tree})"),
            Self::Ago(tree, steps) => format!("prev({tree}, {steps})"),
            Self::Count(tree, window, [before, after]) => {
                let before = before.map(|(sign, number)| format!("{} {sign}", exact(number)));
                let after = after.map(|(sign, number)| format!("{sign} {}", exact(number)));
                // A comma is `and` too, but not the one before the window.
                let set = tree.to_string().replace(" and ", [" and ", ", "][*window as usize % 2]);
                joined(
                    [before, Some(format!("count({set}, {window})")), after].into_iter().flatten(),
                    " ",
                )
            }
        })
    }
}

fn line(key: &str, value: Option<impl Display>) -> String {
    value.map_or_else(String::new, |value| format!("{key} = {value}\n"))
}

fn set_line(key: &str, set: Option<&Tree>) -> String {
    line(key, set.map(|set| format!("'{set}'")))
}

fn keys(Arc { from, to, delay, tokens, kind, mode }: Arc) -> String {
    let tokens = if tokens == 1 { String::new() } else { format!(", tokens = {tokens}") };
    let kind = kind.map_or_else(String::new, |kind| format!(", kind = '{kind}'"));
    let delay = mode.into_iter().fold(interval(delay), |it, mode| format!("{{ '{mode}' = {it} }}"));
    format!("from = '{from}', to = '{to}', delay = {delay}{tokens}{kind}")
}

impl Display for Named {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "events = {:?}", self.events)?;
        out.write_str(&line("modes", self.modes.first().map(|_| format!("{:?}", self.modes))))?;
        let matrix = |mode| {
            let entry = |from, to| {
                let arc = self.arcs.iter().find(|it| (it.from, it.to, it.mode) == (from, to, mode));
                arc.map_or("-inf".into(), |arc| interval(arc.delay))
            };
            let row = |to| joined(self.events.iter().map(|&from| entry(from, to)), ", ");
            let rows = self.events.iter().map(|&to| format!("[{}]", row(to)));
            format!("[{}]", joined(rows, ", "))
        };
        if self.is_matrix && self.modes.is_empty() {
            writeln!(out, "matrix = {}", matrix(None))?;
        } else if self.is_matrix {
            let each = self.modes.iter().rev().map(|&it| format!("'{it}' = {}", matrix(Some(it))));
            writeln!(out, "matrices = {{ {} }}", joined(each, ", "))?;
        } else {
            let arcs = self.arcs.iter().map(|&arc| format!("  {{ {} }},\n", keys(arc)));
            writeln!(out, "arcs = [\n{}]", joined(arcs, ""))?;
        }
        let connections = self.connections.iter().map(|it| match it.slack {
            Some(slack) => format!("{{ {}, slack = {} }}", keys(it.arc), exact(slack)),
            None => format!("{{ {} }}", keys(it.arc)),
        });
        let entries = self.entries.iter().map(|(it, &at)| format!("'{it}' = {}", interval(at)));
        let late = self.one_offs.iter().map(|&(it, late)| format!("'{it}' = {}", exact(late)));
        for (key, [open, close], items) in [
            ("connections", ['[', ']'], joined(connections, ", ")),
            ("timetable", ['{', '}'], joined(entries, ", ")),
            ("late", ['{', '}'], joined(late, ", ")),
        ] {
            out.write_str(&line(
                key,
                (!items.is_empty()).then(|| format!("{open}{items}{close}")),
            ))?;
        }
        out.write_str(&line("period", self.period.map(exact)))
    }
}

impl Case {
    pub(crate) fn file(&self) -> String {
        let mut file = self.written.to_string() + &line("horizon", self.horizon);
        if self.are_sets_written {
            file += &set_line("initial", self.initial.as_ref());
            file += &set_line("target", Some(&self.target));
            for it in &self.requirements {
                file += "[[require]]\n";
                file += &set_line(if it.is_always { "always" } else { "never" }, Some(&it.set));
                file += &set_line("initial", it.initial.as_ref());
                file += &(line("from", it.from) + &line("horizon", it.horizon));
            }
        }
        file
    }

    pub(crate) fn read(&self) -> Result<Model> {
        let mut model =
            Model::from_bytes(self.file().as_bytes(), "m.toml", &ReadOptions::default())?;
        if let Some(most) = self.edits.hold {
            let hold = if most == Time::MAX { Hold::All } else { Hold::UpTo(exact(most)) };
            model = model.with_hold(hold)?;
        }
        let longer = self.edits.longer.iter().map(|&(kind, amount)| {
            let kind = kind.map_or_else(String::new, |kind| format!("{kind}="));
            match amount {
                Amount::Plus(extra) => format!("{kind}{}", exact(extra)).parse(),
                Amount::Percent(share) => format!("{kind}{share}%").parse(),
            }
        });
        model = model.with_longer(&longer.collect::<Result<Vec<_>>>()?)?;
        if let Some(period) = self.edits.period {
            model = model.with_period(exact(period))?;
        }
        for &(event, late) in &self.edits.late {
            model = model.with_late(event, exact(late))?;
        }
        if self.are_sets_written {
            return Ok(model);
        }
        if let Some(initial) = &self.initial {
            model = model.with_initial(&initial.to_string())?;
        }
        model.with_target(&self.target.to_string())
    }
}

impl Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}with, in quarters, {:?}", self.file(), self.edits)?;
        writeln!(out, "in the modes {:?}", self.written.taken)?;
        if !self.are_sets_written {
            out.write_str(&set_line("initial", self.initial.as_ref()))?;
            out.write_str(&set_line("target", Some(&self.target)))?;
            for it in &self.requirements {
                out.write_str(&set_line(
                    if it.is_always { "always" } else { "never" },
                    Some(&it.set),
                ))?;
            }
        }
        write!(out, "expressions: {}", joined(self.expressions.iter().map(Sum::to_string), "; "))
    }
}
