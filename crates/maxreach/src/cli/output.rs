//! Standard output.

use std::io::{self, BufWriter, Write};

use anstream::AutoStream;

use super::{
    failure::{Failure, Result, Status},
    messages,
};
use crate::{Note, Report};

/// Prints a report, and ends with `status` even if the reader has left.
pub(crate) fn report(report: &impl Report, json: bool, status: Status) -> Result<Status> {
    let printed = print_as(json, status, |out| write(out, report, json));
    messages::notes("", report.note_on_listing().as_slice());
    printed
}

/// Prints a report and then `notes`. A failure to print is graver than an `unmet` expectation, but
/// a reader that has left is not.
pub(crate) fn conclude(
    answer: &impl Report,
    json: bool,
    notes: &[Note],
    (status, unmet): (Status, Option<Failure>),
) -> Result<Status> {
    let printed = report(answer, json, status);
    messages::notes("", notes);
    match printed {
        Err(failure) if !failure.message.is_empty() => Err(failure),
        _ => unmet.map_or(printed, |failure| Err(failure.at_least(status))),
    }
}

pub(crate) fn write(out: &mut dyn Write, report: &impl Report, json: bool) -> crate::Result<()> {
    if json { report.write_json(out) } else { report.write_styled(out) }
}

/// Prints data, which has no styles and passes byte for byte.
pub(crate) fn data(write: impl FnOnce(&mut dyn Write) -> crate::Result<()>) -> Result<Status> {
    print_as(true, Status::Answered, write)
}

/// Unless it is data, styles are stripped for all but a terminal that wants them.
pub(crate) fn print_as(
    is_data: bool,
    status: Status,
    write: impl FnOnce(&mut dyn Write) -> crate::Result<()>,
) -> Result<Status> {
    let stream: Box<dyn Write> =
        if is_data { Box::new(io::stdout()) } else { Box::new(AutoStream::auto(io::stdout())) };
    let mut out = BufWriter::with_capacity(1 << 16, stream);
    let written = write(&mut out).and(out.flush().map_err(Into::into));
    written.map(|()| status).map_err(|error| Failure::from(error).at_least(status))
}
