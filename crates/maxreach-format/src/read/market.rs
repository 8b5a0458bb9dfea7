//! Matrix Market files, in coordinate or array form. An absent entry is ε.

use maxreach_core::{Matrix, Rational, Scalar};

use super::{
    rows::{self, Delay, Rows},
    watch,
    words::{event, words},
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    named::{NamedModel, not_square},
    number::{self, Entries},
};

pub(super) fn recognises(text: &str) -> bool {
    let start = text.trim_start().trim_start_matches('%');
    start.get(..12).is_some_and(|start| start.eq_ignore_ascii_case("MatrixMarket"))
}

pub(super) fn read(text: &str) -> Result<NamedModel> {
    let banner = text.trim_start().lines().next().unwrap_or_default();
    let ([_, object, form, field, symmetry], 5) = words(banner) else {
        let message = "expected the line `%%MatrixMarket matrix coordinate real general`";
        return Err(Error::syntax(message, banner));
    };
    choice(object, &["matrix"])?;
    let is_array = choice(form, &["coordinate", "array"])? == 1;
    choice(field, &["real", "integer", "double", "unsigned-integer"])?;
    let symmetry = [Symmetry::General, Symmetry::Symmetric, Symmetry::Skew, Symmetry::Symmetric]
        [choice(symmetry, &["general", "symmetric", "skew-symmetric", "hermitian"])?];

    let is_data = |line: &&str| !line.is_empty() && !line.starts_with(['%', '#']);
    let mut lines = text.trim_start().lines().skip(1).map(str::trim).filter(is_data);
    let size = lines.next().unwrap_or(banner);
    let ([rows, columns, stated], count) = words(size);
    if count != if is_array { 2 } else { 3 } {
        let expected = if is_array { "ROWS COLUMNS" } else { "ROWS COLUMNS ENTRIES" };
        return Err(Error::syntax(format!("expected the line `{expected}`"), size));
    }
    let events = number::count(rows, "the number of rows")?;
    let columns = number::count(columns, "the number of columns")?;
    if events != columns {
        return Err(not_square(events, columns).at(size));
    }
    let mut file = File { size, events, symmetry, entries: Entries::default() };
    let matrix = if is_array { file.array(lines)? } else { file.coordinates(lines, stated)? };
    Ok(NamedModel::of_matrix(matrix, None, None)?.with_remarks_on(&file.entries))
}

/// The position of a word of the first line among those that are allowed there.
fn choice(word: &str, allowed: &[&str]) -> Result<usize> {
    allowed.iter().position(|known| word.eq_ignore_ascii_case(known)).ok_or_else(|| {
        let (found, allowed) = (shown(word), allowed.join("` or `"));
        Error::syntax(
            format!("{found} does not give a matrix of delays; expected `{allowed}`"),
            word,
        )
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    /// An entry's mirror image is its negative, and the diagonal is not listed.
    Skew,
}

impl Symmetry {
    /// The entry across the diagonal, if the file leaves it out.
    fn mirrored(self, value: Scalar, text: &str) -> Result<Option<Rational>> {
        match (self, value) {
            (Self::General, _) | (Self::Symmetric, Scalar::Epsilon) => Ok(None),
            (Self::Symmetric, Scalar::Finite(value)) => Ok(Some(value)),
            (Self::Skew, Scalar::Finite(value)) => Ok(Some(-value)),
            (Self::Skew, Scalar::Epsilon) => {
                let message =
                    "in a skew-symmetric matrix, the mirror image of -inf is plus infinity";
                Err(Error::new(ErrorKind::Number, message).at(text))
            }
        }
    }
}

fn miscounted(stated: usize, found: &str) -> Error {
    let message = format!("the size calls for {stated} entries, but the file has {found}");
    Error::new(ErrorKind::Shape, message)
}

struct File<'a> {
    /// The line that states the size.
    size: &'a str,
    events: usize,
    symmetry: Symmetry,
    entries: Entries,
}

impl<'a> File<'a> {
    /// Values column by column; of a symmetric matrix, only those from the diagonal down, and of a
    /// skew-symmetric one those below it, since its diagonal is 0.
    fn array(&mut self, lines: impl Iterator<Item = &'a str>) -> Result<Matrix> {
        let events = self.events;
        rows::check_dense(events).map_err(|error| error.at(self.size))?;
        let first_listed = |column: usize| match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        };
        let stated = (0..events).map(|column| events - first_listed(column)).sum();
        let mut values = lines.flat_map(str::split_whitespace);
        // The listed part by columns, and its mirror image by rows.
        let (mut columns, mut mirror) = (Rows::default(), Rows::default());
        for column in 0..events {
            for row in 0..events {
                let (mut scalar, mut mirrored, mut text) = (Scalar::Epsilon, None, self.size);
                if row >= first_listed(column) {
                    text = values.next().ok_or_else(|| miscounted(stated, "fewer").at(text))?;
                    scalar =
                        self.entries.scalar(text).map_err(|error| error.in_cell(row, column))?;
                    mirrored = self.symmetry.mirrored(scalar, text)?;
                } else if row == column {
                    scalar = Rational::ZERO.into();
                }
                columns.push(Ok(Delay::from(scalar)), text)?;
                mirror.push(Ok(mirrored.map_or(Scalar::Epsilon, Scalar::Finite).into()), text)?;
            }
            columns.end_row(self.size)?;
            mirror.end_row(self.size)?;
        }
        if let Some(extra) = values.next() {
            return Err(miscounted(stated, "more").at(extra));
        }
        let matrix = columns.finish()?.0.transpose()?;
        let mirror = mirror.finish()?.0;
        Ok(if self.symmetry == Symmetry::General { matrix } else { matrix.oplus(&mirror)? })
    }

    fn coordinates(
        &mut self,
        lines: impl Iterator<Item = &'a str> + Clone,
        stated: &str,
    ) -> Result<Matrix> {
        let stated = number::count(stated, "the number of entries")?;
        let copies = if self.symmetry == Symmetry::General { 1 } else { 2 };
        limits::check(self.events, limits::EVENTS, "events")
            .and(limits::check(stated.saturating_mul(copies), limits::ARCS, "entries"))
            .map_err(|error| error.at(self.size))?;
        let (mut entries, mut found) = (Vec::new(), 0);
        for line in lines.clone() {
            watch::proceed(1)?;
            found += 1;
            if found > stated {
                return Err(miscounted(stated, "more").at(line));
            }
            let (row, column, text) = self.entry(line)?;
            let value = self.entries.scalar(text).map_err(|error| error.in_cell(row, column))?;
            if row != column {
                entries
                    .extend(self.symmetry.mirrored(value, text)?.map(|value| (column, row, value)));
            } else if self.symmetry == Symmetry::Skew && value != Rational::ZERO.into() {
                let message = "the diagonal of a skew-symmetric matrix holds only 0";
                return Err(Error::new(ErrorKind::Number, message).at(text));
            }
            if let Scalar::Finite(value) = value {
                entries.push((row, column, value));
            }
        }
        if found < stated {
            return Err(miscounted(stated, &found.to_string()).at(self.size));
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
            let is_mirrored = self.symmetry != Symmetry::General && row < column;
            if !seen.insert(if is_mirrored { (column, row) } else { (row, column) }) {
                let message = "this entry is given twice, which could mean the sum or the larger; give it once";
                return Err(Error::new(ErrorKind::Ambiguous, message)
                    .in_cell(row, column)
                    .at(line));
            }
        }
        Ok(())
    }
}
