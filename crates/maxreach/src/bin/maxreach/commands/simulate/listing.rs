//! A run as a table, as CSV or as JSON, written while it is computed.

use std::io::{self, Write};

use anstyle::Style;

use super::{Run, Step};
use crate::{
    failure::Result,
    json,
    show::{
        MARKED, excerpt,
        table::Table,
        text::{counted, grouped, spreadsheet},
    },
};

const MOST_COLUMNS: usize = 30;
/// Columns are aligned over this many rows at a time.
const PAGE: u64 = 1_000;

pub(super) fn table(out: &mut dyn Write, run: &Run<'_>) -> Result<()> {
    let lanes = excerpt::lanes(run.input, run.target(), MOST_COLUMNS);
    let names = lanes.iter().map(|lane| lane.name.clone());
    let mut table = Table::new(["step".to_owned()].into_iter().chain(names), &[]);
    for step in run.steps() {
        let Step { number, state, in_target } = step.or_else(|failure| {
            table.write(out)?;
            Err(failure)
        })?;
        let times = lanes.iter().map(|lane| state[lane.event].to_string());
        let cells = [grouped(number)].into_iter().chain(times);
        let style = if in_target { MARKED } else { Style::new() };
        table.push_styled(style, cells.chain(in_target.then(|| "in the target".into())));
        if (number + 1) % PAGE == 0 {
            table.write(out)?;
        }
    }
    table.write(out)?;
    if let more @ 1.. = run.input.names().len() - lanes.len() {
        writeln!(out, "… and {}; --csv lists them all.", counted(more, "more event"))?;
    }
    Ok(())
}

pub(super) fn csv(out: &mut dyn Write, run: &Run<'_>) -> Result<()> {
    let names = run.input.names();
    let mut header = csv::Writer::from_writer(Vec::new());
    let fields = names.iter().map(|name| spreadsheet(name));
    header.write_record(["step".to_owned()].into_iter().chain(fields)).map_err(io::Error::from)?;
    out.write_all(&header.into_inner().map_err(csv::IntoInnerError::into_error)?)?;
    for step in run.steps() {
        let Step { number, state, .. } = step?;
        write!(out, "{number}")?;
        state[..names.len()].iter().try_for_each(|time| write!(out, ",{time}"))?;
        writeln!(out)?;
    }
    Ok(())
}

pub(super) fn json(out: &mut dyn Write, run: &Run<'_>) -> Result<()> {
    let names = run.input.names();
    write!(out, r#"{{"version":{},"events":"#, json::VERSION)?;
    serde_json::to_writer(&mut *out, names).map_err(io::Error::from)?;
    out.write_all(br#","run":["#)?;
    // A run that leaves the exact range still ends as whole JSON.
    let (mut first_in_target, mut failure) = (None, None);
    let steps = run.steps().map_while(|step| step.map_err(|stop| failure = Some(stop)).ok());
    for Step { number, state, in_target } in steps {
        out.write_all(if number == 0 { b"" } else { b"," })?;
        serde_json::to_writer(&mut *out, &state[..names.len()]).map_err(io::Error::from)?;
        first_in_target = first_in_target.or((in_target && number > 0).then_some(number));
    }
    writeln!(out, r#"],"first_in_target":{}}}"#, serde_json::json!(first_in_target))?;
    failure.map_or(Ok(()), Err)
}
