//! The range of an expression at each single step, for a picture.

use maxreach_core::{Extras, bound::Extreme};

use super::{Bound, Bounds, End, text};
use crate::{
    Question, Result,
    job::Job,
    show::band::{self, Column, Level, Limit, Panel},
    text::grouped,
};

const MOST_PANELS: usize = 4;
/// The steps after the first that a picture spans at least, and that it computes at most.
const LEAST_SPAN: u64 = 19;
const MOST_SAMPLES: u64 = 120;

impl Bounds {
    /// Draws the least and the greatest value at each step, and the overall bounds, for the first
    /// four rows.
    ///
    /// Each step is a bound of its own, found by the solver of `question` and within its limits.
    pub fn to_svg(&self, question: &Question) -> Result<String> {
        let mut job = Job::start(question, question.verifier()?, "drawing");
        job.control = self.listing.limiting(job.control);
        let shown: Vec<_> = self.rows().take(MOST_PANELS).collect();
        let rows: Vec<_> = shown.iter().map(|row| row.max().differences().to_vec()).collect();
        let mut panels: Vec<_> = shown.iter().map(|&row| empty_panel(row)).collect();
        let steps = self.steps_to_draw(&shown);
        job.count("drawing", steps.len() * rows.len());
        for &step in &steps {
            let runs = self.asked.runs.clone().with_steps(step, Some(step))?;
            let (ranges, _) = job.bound(&runs, &rows, Extras::default())?;
            for (panel, range) in panels.iter_mut().zip(ranges) {
                panel.columns.push(Column { step, ends: [&range.min, &range.max].map(level) });
            }
        }
        let mut legend =
            String::from("The least and the greatest value over all runs, at each step");
        if steps.windows(2).any(|pair| pair[0] + 1 < pair[1]) {
            legend += &format!(" of a sample of {}", steps.len());
        }
        legend += ". Dashed: the overall bounds.";
        if self.rows().len() > shown.len() {
            legend += &format!(" Shown: {} of {} rows.", shown.len(), grouped(self.rows().len()));
        }
        Ok(band::draw(self.model().title(), &legend, &panels))
    }

    /// From the first step to a little past the last at which an extreme is first attained.
    fn steps_to_draw(&self, rows: &[Bound<'_>]) -> Vec<u64> {
        let (first, horizon) = (self.asked.runs.first_step(), self.asked.runs.horizon());
        let ends = rows.iter().flat_map(|row| [row.min(), row.max()]);
        let mut steps: Vec<_> = ends.filter_map(End::step).collect();
        let needed = steps.iter().max().map_or(0, |last| last - first);
        let wanted = match horizon {
            Some(last) if last - first <= MOST_SAMPLES => last - first,
            _ => (needed + needed / 4).max(LEAST_SPAN),
        };
        let span = wanted.min(horizon.unwrap_or(Question::MAX_STEP) - first);
        let stride = span.div_ceil(MOST_SAMPLES).max(1);
        steps.extend((0..=span / stride).map(|nth| first + nth * stride));
        steps.sort_unstable();
        steps.dedup();
        steps
    }
}

fn empty_panel(row: Bound<'_>) -> Panel {
    let limit = |end: End<'_>| end.value().map(|value| Limit { value, step: end.step() });
    Panel {
        label: row.of().into(),
        range: text::range(row),
        limits: [row.min(), row.max()].map(limit),
        columns: Vec::new(),
    }
}

fn level(extreme: &Extreme) -> Level {
    match extreme {
        Extreme::Finite { value, .. } => Level::At(*value),
        Extreme::Unbounded(_) => Level::Unbounded,
        _ => Level::Missing,
    }
}
