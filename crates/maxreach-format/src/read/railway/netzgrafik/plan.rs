//! The nodes, train runs and sections of a file, with their ids resolved.

use maxreach_core::Rational;

use super::value::{ById, Value};
use crate::{ErrorKind, Result, error::shown};

pub(super) struct Run<'v> {
    /// As on the drawing: `IC2`.
    pub(super) name: String,
    pub(super) category: &'v Value<'v>,
    pub(super) frequency: Rational,
    /// How long after the start of a period the frequency's first hour begins.
    pub(super) offset: Rational,
    pub(super) is_one_way: bool,
    /// Whether it runs only at some hours or on some days.
    pub(super) is_part_time: bool,
}

pub(super) struct Section<'v> {
    pub(super) value: &'v Value<'v>,
    pub(super) run: usize,
    /// Its source and its target.
    pub(super) nodes: [usize; 2],
}

/// Where a section meets a node: at its source, which is side 0, or at its target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct End {
    pub(super) section: usize,
    pub(super) side: usize,
}

impl End {
    pub(super) fn opposite(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }

    /// Its position among [`Plan::ends`].
    pub(super) fn index(self) -> usize {
        2 * self.section + self.side
    }
}

pub(super) struct Plan<'v> {
    pub(super) nodes: &'v [Value<'v>],
    pub(super) stations: Vec<String>,
    pub(super) runs: Vec<Run<'v>>,
    pub(super) sections: Vec<Section<'v>>,
    pub(super) section_ids: ById<'v>,
}

impl<'v> Plan<'v> {
    pub(super) fn of(file: &'v Value<'v>) -> Result<Self> {
        let metadata = file.get("metadata")?;
        let categories = ById::new(metadata.list("trainrunCategories")?, "category")?;
        let frequencies = ById::new(metadata.list("trainrunFrequencies")?, "frequency")?;
        let hours = ById::new(metadata.list("trainrunTimeCategories")?, "time category")?;
        let nodes = ById::new(file.list("nodes")?, "node")?;
        let run_ids = ById::new(file.list("trainruns")?, "train run")?;
        let section_ids = ById::new(file.list("trainrunSections")?, "section")?;

        let run = |run: &'v Value<'v>| {
            let category = categories.get(run, "categoryId")?;
            let frequency = frequencies.get(run, "frequencyId")?;
            let hours = hours.get(run, "trainrunTimeCategoryId").ok();
            let offset = frequency.optional("offset").map(Value::minutes).transpose()?;
            Ok(Run {
                name: run_name(category.label("shortName")?, run)?,
                category,
                frequency: minutes_between_trains(frequency.get("frequency")?)?,
                offset: offset.unwrap_or(Rational::ZERO),
                is_one_way: is_one_way(run)?,
                is_part_time: hours.map(is_part_time).transpose()?.unwrap_or(false),
            })
        };
        let section = |value: &'v Value<'v>| {
            let ends =
                [nodes.position(value, "sourceNodeId")?, nodes.position(value, "targetNodeId")?];
            Ok(Section { value, run: run_ids.position(value, "trainrunId")?, nodes: ends })
        };
        Ok(Self {
            nodes: nodes.items,
            stations: nodes.items.iter().map(station_name).collect::<Result<_>>()?,
            runs: run_ids.items.iter().map(run).collect::<Result<_>>()?,
            sections: section_ids.items.iter().map(section).collect::<Result<_>>()?,
            section_ids,
        })
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = End> + use<> {
        (0..self.sections.len()).flat_map(|section| [0, 1].map(|side| End { section, side }))
    }

    pub(super) fn run(&self, end: End) -> &Run<'v> {
        &self.runs[self.sections[end.section].run]
    }

    pub(super) fn node(&self, end: End) -> usize {
        self.sections[end.section].nodes[end.side]
    }

    /// Whether trains leave the node here. Those of a one-way run go from source to target.
    pub(super) fn departs(&self, end: End) -> bool {
        end.side == 0 || !self.run(end).is_one_way
    }

    /// `` `IC2` at `Zug` ``.
    pub(super) fn describe(&self, end: End) -> String {
        format!("{} at {}", shown(&self.run(end).name), shown(&self.stations[self.node(end)]))
    }
}

fn station_name(node: &Value<'_>) -> Result<String> {
    Ok(match (node.label("betriebspunktName")?, node.label("fullName")?) {
        ("", "") => format!("node {}", node.label("id")?),
        ("", name) | (name, _) => name.to_owned(),
    })
}

fn run_name(category: &str, run: &Value<'_>) -> Result<String> {
    Ok(match (category, run.label("name")?) {
        ("", "") => format!("run {}", run.label("id")?),
        (_, name) if name.starts_with(category) => name.to_owned(),
        (_, name) if name.starts_with(char::is_alphabetic) => format!("{category} {name}"),
        (_, name) => format!("{category}{name}"),
    })
}

fn minutes_between_trains(value: &Value<'_>) -> Result<Rational> {
    let minutes = value.minutes()?;
    (minutes > Rational::ZERO).then_some(minutes).ok_or_else(|| {
        value.error(ErrorKind::Number, format!("a train cannot run every {minutes} minutes"))
    })
}

fn is_one_way(run: &Value<'_>) -> Result<bool> {
    match &*run.label("direction")?.to_lowercase() {
        "" | "round_trip" => Ok(false),
        "one_way" => Ok(true),
        other => {
            let message =
                format!("unknown direction {}; it is round_trip or one_way", shown(other));
            Err(run.get("direction")?.error(ErrorKind::Name, message))
        }
    }
}

fn is_part_time(hours: &Value<'_>) -> Result<bool> {
    Ok(!hours.list("dayTimeInterval")?.is_empty() || hours.list("weekday")?.len() < 7)
}
