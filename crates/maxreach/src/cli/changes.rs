//! The flags that change a model once it is read.

use clap::Args;

use super::values::{count, time};
use crate::{Incidents, Longer, Model, Rational, Result, Unit};

#[derive(Args, Clone)]
#[command(next_help_heading = "Timetable, delays and modes")]
pub(crate) struct Changes {
    /// Give or replace the period; with no timetable, each source is due at 0, T, 2T, …
    #[arg(long, value_name = "T", value_parser = period)]
    pub(crate) period: Option<Rational>,
    /// At step 1, EVENT does not happen before T after its schedule; words such as
    /// 'IC1 from Bern 8:04' name an event too; repeatable
    #[arg(long, value_name = "EVENT=T", value_parser = late)]
    pub(crate) late: Vec<(String, Rational)>,
    /// So much of each delay, or each of that kind, is reserve: it can be 5% or 2 shorter; repeatable
    #[arg(long, value_name = "[KIND=]AMOUNT")]
    supplement: Vec<Longer>,
    /// Keep trains to the same next stop in order and T apart, where the file does not
    #[arg(long, value_name = "T", value_parser = time)]
    headway: Option<Rational>,
    /// A vehicle needs T between two trips, where the file gives it no time
    #[arg(long, value_name = "T", value_parser = time)]
    turnaround: Option<Rational>,
    /// After a trip with no block, its vehicle takes the route's next free one from that station
    #[arg(long)]
    link_trips: bool,
    /// Each delay, or each of that kind, may take up to 5% or 2 longer; 'drive@*Bern*=3' picks
    /// those with an end that matches; repeatable
    #[arg(long, value_name = "[KIND=]AMOUNT")]
    longer: Vec<Longer>,
    /// Only K delays are longer than their shortest, in a whole run or in each step; or `none`
    /// [default: the model's, else none]
    #[arg(long, value_name = "K[/step]", value_parser = at_most)]
    at_most: Option<AtMost>,
    /// Wait, however long, for the connections with at most N of slack, for `all`, or for those
    /// whose name or end matches a pattern with `*`; repeatable [default: for none]
    #[arg(long, value_name = "N|PATTERN")]
    hold: Vec<String>,
    /// The order of the modes, such as 'A A B' or 'A | B A'; it repeats [default: the model's, else any]
    #[arg(long, value_name = "PATTERN")]
    order: Option<String>,
    /// Report times in this unit, `s` or `min`, and on a clock; no number changes [default: the model's]
    #[arg(long, value_name = "UNIT")]
    unit: Option<Unit>,
}

/// A limit, or the wish for none. To clap, a plain `Option` in an `Option` needs no value.
type AtMost = Option<Incidents>;

impl Changes {
    pub(crate) fn apply(self, model: Model) -> Result<Model> {
        let Self { order, unit, supplement, headway, turnaround, link_trips, .. } = self;
        let Self { hold, longer, at_most, period, late, .. } = self;
        let changes = crate::Changes {
            order,
            unit,
            supplement,
            headway,
            turnaround,
            link_trips,
            hold,
            longer,
            at_most,
            period,
            late,
            random: None,
        };
        changes.apply(model)
    }
}

fn at_most(text: &str) -> Result<AtMost, String> {
    let (most, unit) = text.split_at(text.find('/').unwrap_or(text.len()));
    let plain = count(most).map_or(text.into(), |most| format!("{most}{unit}"));
    (text != "none").then(|| plain.parse::<Incidents>().map_err(|it| it.to_string())).transpose()
}

fn period(text: &str) -> Result<Rational, String> {
    let period = time(text)?;
    if period > Rational::ZERO { Ok(period) } else { Err("the period must be more than 0".into()) }
}

/// A name may hold `=`, and a number cannot.
fn late(text: &str) -> Result<(String, Rational), String> {
    let (event, late) = text.rsplit_once('=').ok_or("write an event and a time, as in north=10")?;
    Ok((unquoted(event).to_owned(), time(late)?))
}

/// An event's name, which may stand in quotes as it does in a set.
pub(crate) fn unquoted(event: &str) -> &str {
    let event = event.trim();
    event.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(event)
}
