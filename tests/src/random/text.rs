//! A case as a model file, and as the readers make it out.

use maxreach_core::{Problem, Rational};
use maxreach_format::{Model, ReadOptions, Result};

use super::{
    case::{Arc, Ask, Atom, Case, Operator, Pattern, Quantity, Requirement, Time, Union},
    order::{Order, Sequence},
};

const MODES: [&str; 3] = ["A", "B", "C"];

impl Case {
    /// The model file. The rest of the question is in [`Self::command`].
    pub fn to_toml(&self) -> String {
        let names: Vec<_> = (0..self.events).map(|event| format!("\"{}\"", name(event))).collect();
        let mut lines = vec!["version = 3".into(), format!("events = [{}]", names.join(", "))];
        lines.extend(self.has_modes().then(|| format!("modes = {:?}", &MODES[..self.modes])));
        if let Order::Repeating(sequence) = &self.order {
            lines.push(format!("order = \"{}\"", sequence.text()));
        }
        match self.is_matrix {
            true => lines.extend((!self.has_modes()).then(|| self.matrix("matrix", 0))),
            false => lines.push(self.arc_list("arcs", &self.arcs)),
        }
        lines.extend(self.limit.map(|limit| match limit.is_per_step() {
            true => format!("at_most = \"{limit}\""),
            false => format!("at_most = {limit}"),
        }));
        lines.push(format!("initial = \"{}\"", self.set(&self.initial)));
        lines.extend(self.horizon.map(|horizon| format!("horizon = {horizon}")));
        match &self.ask {
            Ask::Reach(target) => lines.push(format!("target = \"{}\"", self.pattern(target))),
            Ask::Verify { connections, .. } if !connections.is_empty() => {
                lines.push(self.arc_list("connections", connections));
            }
            Ask::Verify { .. } | Ask::Bound(_) => {}
        }
        self.write_timetable(&mut lines);
        self.write_tables_of_modes(&mut lines);
        if let Ask::Verify { requirements, .. } = &self.ask {
            requirements.iter().for_each(|it| self.write_requirement(it, &mut lines));
        }
        lines.join("\n") + "\n"
    }

    /// The arguments with which `maxreach` asks the same of the model in `file`.
    pub fn command(&self, file: &str) -> Vec<String> {
        let mut words = match &self.ask {
            Ask::Reach(_) => vec!["reach".into(), file.into()],
            Ask::Bound(quantity) => vec!["bound".into(), file.into(), quantity.text()],
            Ask::Verify { .. } => vec!["verify".into(), file.into()],
        };
        words.extend(["--from".into(), self.from.to_string()]);
        words
    }

    /// The settings of the explicit engine and the SMT solver, in words.
    pub fn method(&self) -> String {
        let (direction, unroll) = (self.algorithm.direction(), self.algorithm.unroll());
        format!("direction {direction:?}, unroll {unroll:?}, encoding {:?}", self.encoding)
    }

    /// The model that its file holds.
    pub fn model(&self) -> Result<Model> {
        Model::from_bytes(self.to_toml().as_bytes(), "case.toml", &ReadOptions::default())
    }

    /// Its question, if that is about a target.
    pub fn problem(&self) -> Result<Problem> {
        self.model()?.problem(self.from)
    }

    pub(crate) fn value(&self, units: i64) -> Rational {
        self.unit.checked_mul(units.into()).expect("no unit is near the end of 128 bits")
    }

    fn number(&self, units: i64) -> String {
        let text = self.value(units).to_string();
        if text.contains('/') || text.len() > 15 { format!("\"{text}\"") } else { text }
    }

    fn interval(&self, low: i64, width: i64) -> String {
        match width {
            0 => self.number(low),
            _ => format!("[{}, {}]", self.number(low), self.number(low + width)),
        }
    }

    fn matrix(&self, key: &str, mode: usize) -> String {
        let mut rows = vec![vec!["-inf".to_owned(); self.events]; self.events];
        for arc in self.stated_in(mode) {
            rows[arc.to][arc.from] = self.interval(arc.delay, arc.width);
        }
        let rows = rows.iter().map(|row| format!("  [{}],\n", row.join(", ")));
        format!("{key} = [\n{}]", rows.collect::<String>())
    }

    fn arc_list(&self, key: &str, arcs: &[Arc]) -> String {
        let share_a_table = |one: &Arc, next: &Arc| {
            (one.from, one.to, one.tokens) == (next.from, next.to, next.tokens)
                && one.mode.is_some()
                && one.mode < next.mode
        };
        let line = |alike: &[Arc]| {
            let Arc { from, to, tokens, mode, .. } = alike[0];
            let delays = alike.iter().map(|arc| {
                let key = arc.mode.map_or(String::new(), |mode| format!("{} = ", MODES[mode]));
                key + &self.interval(arc.delay, arc.width)
            });
            let (from, to, delays) = (name(from), name(to), joined(delays, ", ", ""));
            let delay = if mode.is_some() { format!("{{ {delays} }}") } else { delays };
            format!(
                "  {{ from = \"{from}\", to = \"{to}\", delay = {delay}, tokens = {tokens} }},\n"
            )
        };
        format!("{key} = [\n{}]", arcs.chunk_by(share_a_table).map(line).collect::<String>())
    }

    fn write_timetable(&self, lines: &mut Vec<String>) {
        if self.entries.is_empty() {
            return;
        }
        lines.push(format!("period = {}\n[timetable]", self.number(self.period)));
        for entry in &self.entries {
            lines.push(format!(
                "{} = {}",
                name(entry.event),
                self.interval(entry.time, entry.width)
            ));
        }
        for (nth, entry) in self.entries.iter().filter(|entry| entry.late != 0).enumerate() {
            lines.extend((nth == 0).then(|| "[late]".into()));
            lines.push(format!("{} = {}", name(entry.event), self.number(entry.late)));
        }
    }

    fn write_tables_of_modes(&self, lines: &mut Vec<String>) {
        if self.is_matrix && self.has_modes() {
            lines.push("[matrices]".into());
            lines.extend((0..self.modes).map(|mode| self.matrix(MODES[mode], mode)));
        }
        if let Order::Automaton(transitions) = &self.order {
            lines.push("[automaton]\nstart = \"s0\"\ntransitions = [".into());
            lines.extend(transitions.iter().map(|&[from, mode, to]| {
                format!("  {{ from = \"s{from}\", mode = {:?}, to = \"s{to}\" }},", MODES[mode])
            }));
            lines.push("]".into());
        }
    }

    fn write_requirement(&self, requirement: &Requirement, lines: &mut Vec<String>) {
        let Requirement { key, set, initial, from, horizon } = requirement;
        lines.push(format!("[[require]]\n{key} = \"{}\"", self.pattern(set)));
        lines.extend(initial.as_ref().map(|set| format!("initial = \"{}\"", self.set(set))));
        lines.extend(from.map(|step| format!("from = {step}")));
        lines.extend(horizon.map(|step| format!("horizon = {step}")));
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let (operator, parts) = match pattern {
            Pattern::In(set) => return self.set(set),
            Pattern::Of(operator, parts) => (operator, parts),
        };
        let parts: Vec<_> = parts.iter().map(|part| self.pattern(part)).collect();
        match operator {
            Operator::Not => format!("not ({})", parts[0]),
            Operator::And => format!("({})", parts.join(") and (")),
            Operator::Or => parts.join(" or "),
            Operator::Ago(steps) => format!("prev({}, {steps})", parts[0]),
            Operator::Count { window, relation, bound } => {
                format!("count({}, {window}) {relation} {bound}", parts[0])
            }
        }
    }

    fn set(&self, set: &Union) -> String {
        let atom = |&Atom { quantity, relation, bound }: &Atom| match quantity {
            Quantity::Mode => format!("{} {relation} {}", quantity.text(), MODES[bound as usize]),
            _ => format!("{} {relation} {}", quantity.text(), self.value(bound)),
        };
        let all = |atoms: &Vec<Atom>| joined(atoms.iter().map(atom), " and ", "true");
        joined(set.iter().map(all), " or ", "false")
    }
}

impl Quantity {
    pub(crate) fn text(self) -> String {
        match self {
            Self::Time(time) => time.text(),
            Self::Gap(left, right) => format!("{} - {}", left.text(), right.text()),
            Self::Late(event) => format!("late({})", name(event)),
            Self::AnyLate => "late(any)".into(),
            Self::Mode => "mode".into(),
        }
    }
}

impl Sequence {
    fn text(&self) -> String {
        let parts = self.parts().iter().map(|part| match part {
            Self::Mode(_) => part.text(),
            _ => format!("({})", part.text()),
        });
        let parts = joined(parts, if matches!(self, Self::AnyOf(_)) { " | " } else { " " }, "");
        match *self {
            Self::Mode(mode) => MODES[mode].into(),
            Self::Chain(_) | Self::AnyOf(_) => parts,
            Self::Times(_, 0, None) => parts + "*",
            Self::Times(_, _, None) => parts + "+",
            Self::Times(_, 0, Some(1)) => parts + "?",
            Self::Times(_, least, Some(most)) => format!("{parts}{{{least},{most}}}"),
        }
    }
}

impl Time {
    fn text(self) -> String {
        match self.back {
            0 => name(self.event),
            back => format!("prev({}, {back})", name(self.event)),
        }
    }
}

fn name(event: usize) -> String {
    format!("x{}", event + 1)
}

fn joined(parts: impl Iterator<Item = String>, word: &str, if_none: &str) -> String {
    parts.reduce(|all, part| all + word + &part).unwrap_or_else(|| if_none.into())
}
