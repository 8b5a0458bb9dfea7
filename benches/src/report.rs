//! Tables and targets, printed as Markdown and stored as CSV and Markdown.

use std::{
    fmt::Write,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

pub(crate) struct Table {
    name: &'static str,
    title: String,
    /// The header first.
    rows: Vec<Vec<String>>,
}

impl Table {
    /// `name` is the CSV file's stem.
    pub(crate) fn new(
        name: &'static str,
        title: impl Into<String>,
        header: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let (title, header) = (title.into(), header.into_iter().map(Into::into).collect());
        eprintln!("{title}");
        Self { name, title, rows: vec![header] }
    }

    /// Adds a row, and shows it as progress.
    pub(crate) fn push(&mut self, row: impl Into<Vec<String>>) {
        let row = row.into();
        eprintln!("  {}", row.join("  "));
        self.rows.push(row);
    }

    fn markdown(&self) -> String {
        let mut text = format!("## {}\n\n", self.title);
        for (nth, row) in self.rows.iter().enumerate() {
            let cells: Vec<_> = row.iter().map(|cell| cell.replace('|', "\\|")).collect();
            let _ = writeln!(text, "| {} |", cells.join(" | "));
            if nth == 0 {
                let _ = writeln!(text, "| --- |{}", " --: |".repeat(row.len() - 1));
            }
        }
        text + "\n"
    }
}

/// What a figure should be.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

impl Goal {
    fn in_words(self, unit: &str) -> String {
        match self {
            Self::AtLeast(least) => format!("at least {least}{unit}"),
            Self::AtMost(most) => format!("at most {most}{unit}"),
        }
    }
}

pub(crate) struct Report {
    folder: PathBuf,
    markdown: String,
    targets: Vec<Vec<String>>,
}

impl Report {
    pub(crate) fn new(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).with_context(|| format!("creating {}", folder.display()))?;
        Ok(Self { folder: folder.to_owned(), markdown: String::new(), targets: Vec::new() })
    }

    pub(crate) fn path(&self, file: &str) -> PathBuf {
        self.folder.join(file)
    }

    /// Stores the table as CSV alone.
    pub(crate) fn store(&self, table: &Table) -> Result<()> {
        let mut csv = csv::Writer::from_path(self.path(&format!("{}.csv", table.name)))?;
        table.rows.iter().try_for_each(|row| csv.write_record(row))?;
        Ok(csv.flush()?)
    }

    /// Stores the table at once, so that a run that is stopped loses nothing finished.
    pub(crate) fn add(&mut self, table: Table) -> Result<()> {
        self.store(&table)?;
        let markdown = table.markdown();
        print!("{markdown}");
        self.markdown += &markdown;
        Ok(fs::write(self.path("report.md"), &self.markdown)?)
    }

    pub(crate) fn target(&mut self, measure: &str, goal: Goal, measured: f64, unit: &str) {
        let met = match goal {
            Goal::AtLeast(least) => measured >= least,
            Goal::AtMost(most) => measured <= most,
        };
        let (measured, met) = (figure(measured) + unit, if met { "yes" } else { "no" });
        self.targets.push(vec![measure.to_owned(), goal.in_words(unit), measured, met.to_owned()]);
    }

    /// Lists a target that this run could not measure, and why.
    pub(crate) fn not_measured(&mut self, measure: &str, goal: Goal, unit: &str, why: &str) {
        let measured = format!("not measured: {why}");
        self.targets.push(vec![measure.to_owned(), goal.in_words(unit), measured, String::new()]);
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        let mut table = Table::new("targets", "Targets", ["Measure", "Target", "Measured", "Met"]);
        table.rows.append(&mut self.targets);
        self.add(table)?;
        eprintln!("The results are in {}", self.folder.display());
        Ok(())
    }
}

/// Three significant digits, with thousands set apart.
pub(crate) fn figure(value: f64) -> String {
    if !value.is_normal() {
        return value.to_string();
    }
    let decimals = 2 - value.abs().log10().floor() as i32;
    let unit = 10_f64.powi(-decimals);
    let mut text = format!("{:.*}", decimals.max(0) as usize, (value / unit).round() * unit);
    if decimals < 0 {
        (1..text.len()).rev().skip(2).step_by(3).for_each(|at| text.insert(at, ','));
    }
    text
}

pub(crate) fn time(seconds: f64) -> String {
    match seconds {
        ..1e-3 => figure(seconds * 1e6) + " µs",
        ..1.0 => figure(seconds * 1e3) + " ms",
        _ => figure(seconds) + " s",
    }
}

pub(crate) fn times(ratio: f64) -> String {
    figure(ratio) + "×"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits() {
        let shown = [0.012_345, 1.0, 45.67, 999.0, 1_234.0, 20_480.0, 1_234_567.0].map(figure);
        assert_eq!(shown, ["0.0123", "1.00", "45.7", "999", "1,230", "20,500", "1,230,000"]);
    }
}
