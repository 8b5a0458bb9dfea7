//! Random matrices in every layout of a table, so that no guess about the layout changes an entry.

use fastrand::Rng;

use crate::{delays, read, workbooks::workbook_of};

const NAMES: [&str; 5] = ["north", "south", "Köln", "depot", "quay"];

struct Sample {
    cells: Vec<Vec<String>>,
    /// The row and the column of the first entry.
    corner: (usize, usize),
    events: usize,
    expected: String,
    /// `None` is a workbook.
    delimiter: Option<&'static str>,
    /// Every entry is written, or every row and column named.
    is_plain: bool,
}

impl Sample {
    fn new(rng: &mut Rng) -> Self {
        let events = rng.usize(2..=NAMES.len());
        let delimiter = [Some(","), Some(";"), Some("\t"), Some(" "), None][rng.usize(..5)];
        let may_be_empty = delimiter != Some(" ");
        let epsilon = ["-inf", "eps", ".", ""][rng.usize(..3 + usize::from(may_be_empty))];
        let (named_rows, header) = (rng.bool(), rng.bool());
        let mut entry = || [".", ".", "7", "12", "-3", "2.5", "40"][rng.usize(..7)];
        let entries: Vec<Vec<_>> =
            (0..events).map(|_| (0..events).map(|_| entry()).collect()).collect();

        let mut cells: Vec<Vec<&str>> = Vec::new();
        cells.extend(rng.bool().then(|| vec!["Delays"]));
        let corner = if may_be_empty && rng.bool() { "" } else { "event" };
        let labels =
            named_rows.then_some(corner).into_iter().chain(NAMES[..events].iter().copied());
        cells.extend(header.then(|| labels.collect()));
        let corner = (cells.len(), usize::from(named_rows));
        for (row, name) in entries.iter().zip(NAMES) {
            let row = row.iter().map(|&entry| if entry == "." { epsilon } else { entry });
            cells.push(named_rows.then_some(name).into_iter().chain(row).collect());
        }
        let has_number = entries.iter().flatten().any(|&entry| entry != ".");
        Self {
            cells: cells
                .iter()
                .map(|row| row.iter().map(|&cell| cell.to_owned()).collect())
                .collect(),
            corner,
            events,
            expected: entries.iter().map(|row| row.join(" ")).collect::<Vec<_>>().join("; "),
            delimiter,
            is_plain: has_number && (!epsilon.is_empty() || (named_rows && header)),
        }
    }

    fn text(&self) -> String {
        self.cells.iter().map(|row| row.join(self.delimiter.unwrap_or("|")) + "\n").collect()
    }

    fn file(&self) -> Vec<u8> {
        if self.delimiter.is_some() { self.text().into() } else { workbook_of(&self.text()) }
    }

    /// Whether the first or the last event has a row or a column with nothing written in it.
    fn has_blank_edge(&self) -> bool {
        let is_blank = |row: usize, column: usize| {
            self.cells[self.corner.0 + row][self.corner.1 + column].is_empty()
        };
        let all = || 0..self.events;
        [0, self.events - 1]
            .into_iter()
            .any(|edge| all().all(|n| is_blank(edge, n)) || all().all(|n| is_blank(n, edge)))
    }
}

#[track_caller]
fn assert_none(mut faults: Vec<String>) {
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(14)].join("\n")
    );
}

#[test]
fn a_table_is_read_as_written_or_refused() {
    let (mut rng, mut faults) = (Rng::with_seed(1), Vec::new());
    for _ in 0..4_000 {
        let sample = Sample::new(&mut rng);
        // A sheet has no edge but its filled cells.
        if sample.delimiter.is_none() && !sample.is_plain && sample.has_blank_edge() {
            continue;
        }
        match read(sample.file()) {
            Ok(model) if delays(&model) == sample.expected => {}
            Ok(model) => faults.push(format!("{}is read as {}", sample.text(), delays(&model))),
            Err(error) if sample.is_plain || !sample.has_blank_edge() => {
                faults.push(format!("{}{error}", sample.text()))
            }
            Err(_) => {}
        }
    }
    assert_none(faults);
}

#[test]
fn a_word_among_the_entries_is_never_read_past() {
    let (mut rng, mut faults) = (Rng::with_seed(2), Vec::new());
    for _ in 0..4_000 {
        let mut sample = Sample::new(&mut rng);
        let (row, column) = (rng.usize(..sample.events), rng.usize(..sample.events));
        sample.cells[sample.corner.0 + row][sample.corner.1 + column] =
            ["n/a", "nan", "1O"][rng.usize(..3)].to_owned();
        // Over a blank row, `n/a;7` is a sound matrix of one event.
        let has_blank_row = sample.cells.iter().any(|row| row.concat().is_empty());
        if let Ok(model) = read(sample.file())
            && !has_blank_row
        {
            faults.push(format!("{}is read as {}", sample.text(), delays(&model)));
        }
    }
    assert_none(faults);
}
