//! Writes a model file.

use maxreach_core::{Matrix, Rational, Scalar};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use crate::{
    Connection, System, invisible, limits,
    named::{Call, NamedModel, StatedOrder},
};

/// A larger timetable has a line for each event, so that an editor can open it.
const NAMES_ON_A_LINE: usize = 20;

impl NamedModel {
    /// `sets` are the texts of the initial set and the target.
    pub(crate) fn to_toml(&self, sets: [Option<&str>; 2]) -> String {
        let calls = self.calls();
        let mut out = format!("version = {}\n", if calls.is_empty() { self.version() } else { 3 });
        out.extend(self.unit.map(|unit| format!("unit = {}\n", string(unit.symbol()))));
        out.extend(self.date.map(|date| format!("date = \"{date}\"\n")));
        let dense = match self.system() {
            System::Matrix { lower, upper } if self.events() <= limits::DENSE_EVENTS => {
                Some((lower, upper))
            }
            _ => None,
        };
        if self.events.names.are_declared() || dense.is_none() {
            let names: Vec<_> = (0..self.events()).map(|event| string(&self.name(event))).collect();
            out += &match self.timetable {
                Some(_) if names.len() > NAMES_ON_A_LINE => {
                    format!("events = [\n  {},\n]\n", names.join(",\n  "))
                }
                _ => format!("events = [{}]\n", names.join(", ")),
            };
        }
        self.write_modes(&mut out);
        match dense {
            Some((lower, upper)) => write_matrix(&mut out, lower, upper),
            None => self.write_arcs(&mut out),
        }
        for (key, text) in ["initial", "target"].into_iter().zip(sets) {
            out.extend(text.map(|text| format!("{key} = {}\n", string(text))));
        }
        out.extend(self.question.horizon.map(|horizon| format!("horizon = {horizon}\n")));
        self.write_disturbances(&mut out);
        if !calls.is_empty() {
            out += &format!("calls = [\n{calls}]\n");
        }
        self.write_timetable(&mut out);
        self.write_automaton(&mut out);
        self.write_requirements(&mut out);
        out
    }

    /// The first that can hold it, so that an older release reads it or says why it cannot.
    fn version(&self) -> u8 {
        let lists_none = self.connections.is_empty() && self.question.requirements.is_empty();
        let has_remarks = |it: &Connection| {
            it.passengers().is_some() || it.just_missed_by() != self.implied_near_miss(it)
        };
        match lists_none && self.timetable.is_none() && self.delays.kinds().is_none() {
            _ if self.question.is_over_time() || self.modes.is_some() => 3,
            _ if self.incidents.is_some() || !self.random.is_empty() => 3,
            _ if self.unit.is_some() || self.connections.iter().any(has_remarks) => 3,
            true => 1,
            false => 2,
        }
    }

    /// A line for each event whose name does not tell all about its call.
    fn calls(&self) -> String {
        let line = |event| {
            let (name, call) = (self.name(event), self.events.calls().get(event)?);
            let told = Call::in_name(&name);
            let fields = [
                ("train", call.train, told.map(|it| it.train)),
                ("route", call.route, Some(call.train)),
                ("block", call.block, Some("")),
                ("station", call.station, told.map(|it| it.station)),
                ("stop", call.stop, Some(call.station)),
            ];
            let untold = fields.into_iter().filter(|&(_, value, told)| Some(value) != told);
            let fields: String =
                untold.map(|it| format!(", {} = {}", it.0, string(it.1))).collect();
            (!fields.is_empty()).then(|| format!("  {{ event = {}{fields} }},\n", string(&name)))
        };
        (0..self.events()).filter_map(line).collect()
    }

    fn write_disturbances(&self, out: &mut String) {
        if let Some(limit) = self.incidents {
            let value =
                if limit.is_per_step() { string(&limit.to_string()) } else { limit.to_string() };
            *out += &format!("at_most = {value}\n");
        }
        if !self.random.is_empty() {
            let extras: Vec<_> = self.random.iter().map(|it| string(it)).collect();
            *out += &format!("random = [{}]\n", extras.join(", "));
        }
    }

    fn write_modes(&self, out: &mut String) {
        let Some(modes) = &self.modes else { return };
        let names: Vec<_> = modes.names.all().iter().map(|name| string(name)).collect();
        *out += &format!("modes = [{}]\n", names.join(", "));
        if let StatedOrder::Pattern(text) = &modes.stated {
            *out += &format!("order = {}\n", string(text));
        }
        if let Some(rewards) = &modes.rewards {
            let each = rewards.iter().map(|&reward| number(reward)).enumerate();
            *out += &format!("rewards = {}\n", self.by_mode(each));
        }
    }

    fn by_mode(&self, values: impl Iterator<Item = (usize, String)>) -> String {
        let field = |(mode, value)| format!("{} = {value}", self.mode(mode));
        format!("{{ {} }}", values.map(field).collect::<Vec<_>>().join(", "))
    }

    fn mode(&self, mode: usize) -> String {
        string(&self.mode_names()[mode])
    }

    fn write_automaton(&self, out: &mut String) {
        let stated = self.modes.as_ref().map(|modes| &modes.stated);
        let Some(StatedOrder::Automaton(start, transitions)) = stated else { return };
        *out += &format!("\n[automaton]\nstart = {start}\ntransitions = [\n");
        for &(from, mode, to) in transitions.iter() {
            *out += &format!("  {{ from = {from}, mode = {}, to = {to} }},\n", self.mode(mode));
        }
        out.push_str("]\n");
    }

    /// Plain keys come first, since a table takes all that follow it.
    fn write_timetable(&self, out: &mut String) {
        let repeating = self.timetable.as_deref().filter(|_| self.date.is_none());
        out.extend(repeating.map(|it| format!("period = {}\n", number(it.period()))));
        if !self.connections.is_empty() {
            out.push_str("connections = [\n");
            out.extend(self.connections.iter().map(|connection| self.connection(connection)));
            out.push_str("]\n");
        }
        let Some(timetable) = self.timetable.as_deref() else { return };
        let line = |event, value| format!("{} = {value}\n", string(&self.name(event)));
        out.push_str("\n[timetable]\n");
        let time = |entry: Rational| match self.date.and(self.unit) {
            // The reader has taken this very period off.
            Some(unit) => {
                string(&unit.on_clock(entry.checked_add(timetable.period()).unwrap_or(entry)))
            }
            None => number(entry),
        };
        out.extend(timetable.windows().map(|(at, low, high)| line(at, interval(low, high, time))));
        if timetable.one_offs().len() > 0 {
            out.push_str("\n[late]\n");
            out.extend(timetable.one_offs().map(|(event, late)| line(event, number(late))));
        }
    }

    fn connection(&self, connection: &Connection) -> String {
        let Connection { from, to, delay, tokens, slack, name, .. } = connection;
        let mut fields = self.arc_fields(*from, *to, number(*delay), *tokens);
        let implied =
            self.timetable.as_deref().map(|it| Connection::slack_of(connection.arc(), it));
        if implied != Some(Ok(*slack)) {
            fields += &format!(", slack = {}", number(*slack));
        }
        fields.extend(name.as_ref().map(|name| format!(", name = {}", string(name))));
        fields.extend(connection.passengers().map(|it| format!(", passengers = {}", number(it))));
        let lacking = connection.just_missed_by();
        let untold = lacking.filter(|_| lacking != self.implied_near_miss(connection));
        fields.extend(untold.map(|it| format!(", just_missed_by = {}", number(it))));
        format!("  {{ {fields} }},\n")
    }

    fn write_requirements(&self, out: &mut String) {
        for it in &self.question.requirements {
            let fields = [
                ("name", it.name.as_deref().map(string)),
                (it.when.key(), Some(string(&it.set.text))),
                ("initial", it.initial.as_ref().map(|set| string(&set.text))),
                ("from", it.from.map(|step| step.to_string())),
                ("horizon", it.horizon.map(|step| step.to_string())),
            ];
            out.push_str("\n[[require]]\n");
            out.extend(
                fields.into_iter().filter_map(|(key, it)| Some(format!("{key} = {}\n", it?))),
            );
        }
    }

    fn arc_fields(&self, from: usize, to: usize, delay: String, tokens: u32) -> String {
        let (from, to) = (string(&self.name(from)), string(&self.name(to)));
        format!("from = {from}, to = {to}, delay = {delay}, tokens = {tokens}")
    }

    fn write_arcs(&self, out: &mut String) {
        out.push_str("arcs = [\n");
        let mut write = |(from, to, tokens, kind): (_, _, _, Option<&str>), delay| {
            let mut fields = self.arc_fields(from, to, delay, tokens);
            fields.extend(kind.map(|kind| format!(", kind = {}", string(kind))));
            *out += &format!("  {{ {fields} }},\n");
        };
        match self.system() {
            System::Graph { lower, upper } => {
                let (lower, upper) = (lower.places(), upper.places());
                let mode = |arc| self.delays.graph()?.mode_of(arc);
                let own = |arc: usize| delay(lower[arc].delay, upper[arc].delay);
                let rest = |arc: usize| {
                    let kind = self.delays.kinds().and_then(|kinds| kinds.of(arc));
                    (lower[arc].from, lower[arc].to, lower[arc].tokens, kind)
                };
                // Neighbours that differ only in mode and delay share a line.
                let joins = |&a: &usize, &b: &usize| {
                    mode(a).is_some() && mode(a) < mode(b) && rest(a) == rest(b)
                };
                for line in Vec::from_iter(0..lower.len()).chunk_by(joins) {
                    let each = line.iter().filter_map(|&arc| Some((mode(arc)?, own(arc))));
                    let delay = mode(line[0]).map_or_else(|| own(line[0]), |_| self.by_mode(each));
                    write(rest(line[0]), delay);
                }
            }
            System::Matrix { lower, upper } => {
                for to in 0..lower.rows() {
                    for ((from, shortest), (_, longest)) in lower.row(to).zip(upper.row(to)) {
                        write((from, to, 1, None), delay(shortest, longest));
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
    interval(lower, upper, number)
}

fn interval(lower: Rational, upper: Rational, text: impl Fn(Rational) -> String) -> String {
    if lower == upper { text(lower) } else { format!("[{}, {}]", text(lower), text(upper)) }
}

/// What another TOML reader would round or refuse goes in quotes.
fn number(value: Rational) -> String {
    let text = value.to_string();
    if text.contains('/') || text.len() > 16 { format!("\"{text}\"") } else { text }
}

fn string(text: &str) -> String {
    let builder = TomlStringBuilder::new(text);
    // The library escapes those of ASCII.
    let needs_escape =
        |it: char| !it.is_ascii() && (invisible::is_lost_in_reading(it) || invisible::steers(it));
    if text.contains(needs_escape) {
        let escaped = |character| match needs_escape(character) {
            true => format!("\\u{:04X}", u32::from(character)),
            false => character.to_string(),
        };
        return builder.as_basic().to_toml_value().chars().map(escaped).collect();
    }
    let plain = builder.as_basic_pretty().or_else(|| builder.as_literal());
    plain.unwrap_or_else(|| builder.as_basic()).to_toml_value()
}
