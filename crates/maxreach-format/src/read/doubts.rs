//! Signs that a table which reads as a matrix was meant as something else.

use std::collections::{BTreeSet, HashSet};

use maxreach_core::{Matrix, Rational};

use crate::{Error, ErrorKind, Result, System, error::shown, named::NamedModel};

/// What programs and textbooks call the two ends of an arc.
const ENDS: &[[&str; 2]] = &[
    ["i", "j"],
    ["j", "i"],
    ["u", "v"],
    ["s", "t"],
    ["row", "col"],
    ["row", "column"],
    ["node1", "node2"],
    ["n1", "n2"],
    ["v1", "v2"],
    ["pred", "succ"],
    ["predecessor", "successor"],
    ["parent", "child"],
];
/// What they call its delay, where that could hardly be an event.
const WEIGHTS: &[&str] =
    &["weight", "delay", "duration", "time", "cost", "value", "val", "length", "distance"];

const FROM: &[&str] = &[
    "source",
    "src",
    "origin",
    "von",
    "van",
    "de",
    "desde",
    "da",
    "fra",
    "från",
    "od",
    "z",
    "от",
    "из",
    "从",
    "departure",
    "発",
    "出発",
    "出发",
];
const TO: &[&str] = &["to", "target", "dst", "dest", "destination", "nach", "naar"];

/// What heads the first column of a printed timetable, and what may follow that.
const TIMETABLE_CORNERS: &str = "station stations stop stops train trains trip bahnhof halt \
                                 haltestelle zug zugnummer gare arrêt stazione fermata estación parada";
const CORNER_ENDINGS: &str = "no nr number name id";

const AS_ARCS: &str = "call its columns from, to, delay and tokens";

/// The two ends in each row, if the matrix has the shape of three or four numbered arcs.
fn ends_of_arcs(model: &NamedModel) -> Option<Vec<[i128; 2]>> {
    let System::Matrix { lower, .. } = model.system() else { return None };
    let is_count = |it: &Rational| it.denominator() == 1 && it.numerator() >= 0;
    let ends = |matrix: &Matrix, row| {
        let (columns, cells): (Vec<_>, Vec<_>) = matrix.row(row).unzip();
        let [from, to, _, ref tokens @ ..] = cells[..] else { return None };
        let fits = columns[2] == 2 && [from, to].iter().chain(tokens).all(is_count);
        fits.then(|| [from, to].map(Rational::numerator))
    };
    matches!(lower.rows(), 3 | 4)
        .then(|| (0..lower.rows()).map(|row| ends(lower, row)).collect())?
}

/// Whether each row could be an arc between two numbered events.
pub(super) fn could_be_arcs(model: &NamedModel) -> bool {
    ends_of_arcs(model).is_some()
}

/// Whether the arcs are distinct, and lead into and out of each event. Two events must count from 0 or 1.
fn is_closed_graph(arcs: &[[i128; 2]]) -> bool {
    let [starts, ends] = [0, 1].map(|end| arcs.iter().map(|arc| arc[end]).collect::<BTreeSet<_>>());
    let counts_from = |first| starts.iter().copied().eq((first..).take(starts.len()));
    starts == ends
        && (starts.len() > 2 || counts_from(0) || counts_from(1))
        && arcs.iter().collect::<HashSet<_>>().len() == arcs.len()
}

/// For a matrix whose rows have no names but their numbers: refuses it if both its header and its numbers are those of
/// arcs, and warns if only one of them is.
pub(super) fn unless_arcs(model: NamedModel) -> Result<NamedModel> {
    let Some(arcs) = ends_of_arcs(&model) else { return Ok(model) };
    let [from, to, third] =
        [0, 1, 2].map(|at| model.name(at).to_lowercase().replace(['_', ' '], ""));
    let counts_on = matches!(&*third, "k" | "node3" | "n3" | "v3");
    let is_headed = (ENDS.contains(&[&from, &to]) && !counts_on) || WEIGHTS.contains(&&*third);
    let share_ends = arcs.iter().flatten().collect::<HashSet<_>>().len() <= arcs.len() + 1;
    if is_headed && share_ends {
        let message = format!(
            "under the header {}, the rows could be arcs or a matrix; for arcs, {AS_ARCS}, and for \
             a matrix, name its rows too",
            shown(&model.names().join(", "))
        );
        return Err(Error::new(ErrorKind::Ambiguous, message));
    }
    let warning = (is_headed || is_closed_graph(&arcs)).then(|| {
        format!(
            "this is read as a matrix, although its rows look like arcs between numbered events; \
             if they are, {AS_ARCS}"
        )
    });
    Ok(model.with_warnings(warning))
}

fn first_word(heading: &str) -> String {
    let mut words = heading.split(|c: char| !c.is_alphabetic());
    words.find(|word| !word.is_empty()).unwrap_or_default().to_lowercase()
}

/// The labels of a matrix's rows or columns, and what stands over them all.
#[derive(Clone, Copy, Default)]
pub(super) struct Axis<'a> {
    pub(super) heading: Option<&'a str>,
    pub(super) labels: &'a [&'a str],
}

impl Axis<'_> {
    fn common_label(&self, start: &str) -> Option<&str> {
        let all = self.labels.iter().all(|label| label.to_lowercase().starts_with(start));
        self.labels.first().copied().filter(|_| all)
    }
}

/// A note, if a heading such as `from/to` or `von \ nach` says that the rows are where arcs start.
pub(super) fn note_on_direction(rows: Axis<'_>, columns: Axis<'_>) -> Option<String> {
    let names_sources = |heading: &&str| {
        let word = first_word(heading);
        word.starts_with("from") || FROM.contains(&&*word)
    };
    let names_targets = |heading: &&str| TO.contains(&&*first_word(heading));
    let heading = rows.heading.filter(names_sources).or(columns.heading.filter(names_targets));
    let label = || rows.common_label("from ").or(columns.common_label("to "));
    let (what, sign) =
        heading.map(|it| ("the heading", it)).or_else(|| Some(("the name", label()?)))?;
    Some(format!(
        "{what} {} suggests that each row is a source; rows are the events that wait unless the \
         setting `transpose` is given",
        shown(sign)
    ))
}

/// Whether the label heads a table of stations by trains: `Train no.` does, and `Train 1` does not.
pub(super) fn heads_timetable(label: &str) -> bool {
    let is_among = |list: &str, word| list.split(' ').any(|it| it == word);
    let label = label.to_lowercase();
    let mut words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.next().is_some_and(|first| is_among(TIMETABLE_CORNERS, first))
        && words.all(|word| is_among(CORNER_ENDINGS, word) || is_among(TIMETABLE_CORNERS, word))
}

/// A warning, if a table of times rises along each row and down each column, as a timetable does.
pub(super) fn on_rising_times(model: &NamedModel) -> Option<String> {
    let System::Matrix { lower, .. } = model.system() else { return None };
    let times = |row| lower.row(row).map(|(_, time)| time);
    let rises = |row| {
        times(row).count() == lower.columns()
            && times(row).is_sorted_by(|left, right| left < right)
            && (row == 0 || times(row - 1).zip(times(row)).all(|(above, below)| above < below))
    };
    (lower.rows() > 2 && (0..lower.rows()).all(rises))
        .then(|| no_matrix("the times rise along each row and down each column"))
}

/// The warning on a table whose rows and columns seem to be different things.
pub(super) fn no_matrix(sign: &str) -> String {
    format!(
        "{sign}; each column is taken as the event of the row in its place, but a table of \
         stations by trains is no matrix of delays"
    )
}
