//! Rows as CSV. The caller guards the fields that hold a user's text.

use std::io::{self, Write};

pub(crate) fn write(
    out: &mut dyn Write,
    header: impl IntoIterator<Item: AsRef<[u8]>>,
    rows: impl IntoIterator<Item: IntoIterator<Item = String>>,
) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let mut rows = rows.into_iter();
    let written =
        csv.write_record(header).and_then(|()| rows.try_for_each(|it| csv.write_record(it)));
    // The kind of an I/O error tells a closed pipe from a full disk.
    written.map_err(|error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    })?;
    csv.flush()
}

/// One field with no line break, for a row that is written by hand.
pub(crate) fn field(text: &str) -> String {
    if text.contains([',', '"']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}
