//! Matrix Market files, in coordinate or array form. An absent entry is ε.

use maxreach_core::{Matrix, Scalar};

use super::{
    rows::{self, Delay, Rows},
    words::{event, words},
};
use crate::{
    Error, ErrorKind, Model, Result,
    error::shown,
    limits,
    model::not_square,
    number::{self, Entries},
};

pub(super) fn recognises(text: &str) -> bool {
    let start = text.trim_start().trim_start_matches('%');
    start.get(..12).is_some_and(|start| start.eq_ignore_ascii_case("MatrixMarket"))
}

pub(super) fn read(text: &str) -> Result<Model> {
    let banner = text.trim_start().lines().next().unwrap_or_default();
    let ([_, object, form, field, symmetry], 5) = words(banner) else {
        return Err(Error::syntax(
            "expected the line `%%MatrixMarket matrix coordinate real general`",
            banner,
        ));
    };
    let choice = |word: &str, allowed: &[&str]| {
        allowed.iter().position(|known| word.eq_ignore_ascii_case(known)).ok_or_else(|| {
            let message = format!(
                "{} does not give a matrix of delays; expected `{}`",
                shown(word),
                allowed.join("` or `")
            );
            Error::syntax(message, word)
        })
    };
    choice(object, &["matrix"])?;
    let is_array = choice(form, &["coordinate", "array"])? == 1;
    choice(field, &["real", "integer", "double"])?;
    let is_symmetric = choice(symmetry, &["general", "symmetric"])? == 1;

    let is_data = |line: &&str| !line.is_empty() && !line.starts_with(['%', '#']);
    let mut lines = text.trim_start().lines().skip(1).map(str::trim).filter(is_data);
    let size = lines.next().unwrap_or(banner);
    let ([rows, columns, stated], count) = words(size);
    if count != if is_array { 2 } else { 3 } {
        let expected = if is_array { "ROWS COLUMNS" } else { "ROWS COLUMNS ENTRIES" };
        return Err(Error::syntax(format!("expected the line `{expected}`"), size));
    }
    let (events, columns) = (
        number::count(rows, "the number of rows")?,
        number::count(columns, "the number of columns")?,
    );
    if events != columns {
        return Err(not_square(events, columns).at(size));
    }
    let mut file = File { size, events, is_symmetric, entries: Entries::default() };
    let matrix = if is_array { file.array(lines)? } else { file.coordinates(lines, stated)? };
    Ok(Model::from_matrix(matrix)?.with_notes(file.entries.note()))
}

struct File<'a> {
    /// The line that states the size.
    size: &'a str,
    events: usize,
    is_symmetric: bool,
    entries: Entries,
}

impl<'a> File<'a> {
    fn miscounted(&self, stated: usize, found: &str) -> Error {
        Error::new(
            ErrorKind::Shape,
            format!("the size calls for {stated} entries, but the file has {found}"),
        )
    }

    /// Values column by column; of a symmetric matrix, only those from the diagonal down.
    fn array(&mut self, lines: impl Iterator<Item = &'a str>) -> Result<Matrix> {
        let events = self.events;
        rows::check_dense(events).map_err(|error| error.at(self.size))?;
        let stated = if self.is_symmetric { events * (events + 1) / 2 } else { events * events };
        let (mut values, mut columns) = (lines.flat_map(str::split_whitespace), Rows::default());
        for column in 0..events {
            for row in 0..events {
                if self.is_symmetric && row < column {
                    columns.push(Ok(Scalar::Epsilon.into()), self.size)?;
                    continue;
                }
                let value =
                    values.next().ok_or_else(|| self.miscounted(stated, "fewer").at(self.size))?;
                let scalar =
                    self.entries.scalar(value).map_err(|error| error.in_cell(row, column))?;
                columns.push(Ok(Delay::from(scalar)), value)?;
            }
            columns.end_row(self.size)?;
        }
        if let Some(extra) = values.next() {
            return Err(self.miscounted(stated, "more").at(extra));
        }
        let columns = columns.finish()?.0;
        let matrix = columns.transpose()?;
        Ok(if self.is_symmetric { matrix.oplus(&columns)? } else { matrix })
    }

    fn coordinates(
        &mut self,
        lines: impl Iterator<Item = &'a str> + Clone,
        stated: &str,
    ) -> Result<Matrix> {
        let stated = number::count(stated, "the number of entries")?;
        limits::check(self.events, limits::EVENTS, "events")
            .and(limits::check(
                stated.saturating_mul(1 + usize::from(self.is_symmetric)),
                limits::ARCS,
                "entries",
            ))
            .map_err(|error| error.at(self.size))?;
        let (mut entries, mut found) = (Vec::new(), 0);
        for line in lines.clone() {
            found += 1;
            if found > stated {
                return Err(self.miscounted(stated, "more").at(line));
            }
            let (row, column, value) = self.entry(line)?;
            if let Scalar::Finite(value) =
                self.entries.scalar(value).map_err(|error| error.in_cell(row, column))?
            {
                entries.push((row, column, value));
                entries
                    .extend((self.is_symmetric && row != column).then_some((column, row, value)));
            }
        }
        if found < stated {
            return Err(self.miscounted(stated, &found.to_string()).at(self.size));
        }
        let listed = entries.len();
        let matrix = Matrix::from_entries(self.events, self.events, entries)?;
        if matrix.finite_entries() < listed {
            self.refuse_repeat(lines)?;
        }
        Ok(matrix)
    }

    fn entry(&self, line: &'a str) -> Result<(usize, usize, &'a str)> {
        let ([row, column, value], 3) = words(line) else {
            return Err(Error::syntax("expected an entry, `ROW COLUMN VALUE`", line));
        };
        Ok((event(row, self.events)?, event(column, self.events)?, value))
    }

    /// Other programs add repeated entries, and max-plus would take the larger.
    fn refuse_repeat(&self, lines: impl Iterator<Item = &'a str>) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        for line in lines {
            let (row, column, _) = self.entry(line)?;
            let place =
                if self.is_symmetric { (row.max(column), row.min(column)) } else { (row, column) };
            if !seen.insert(place) {
                let message = "this entry is given twice, which could mean the sum or the larger; give it once";
                return Err(Error::new(ErrorKind::Ambiguous, message)
                    .in_cell(row, column)
                    .at(line));
            }
        }
        Ok(())
    }
}
