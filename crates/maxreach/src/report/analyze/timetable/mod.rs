//! What `analyze` says about a timetable: its stability, its tight spots and recovery times.

mod json;
mod text;

use maxreach_core::{
    Control, EventGraph, Place,
    punctuality::{Recovery, Stability},
};
use maxreach_format::System;

pub(super) use self::json::TimetableJson;
use super::Analysis;
use crate::{Error, Model, Question, Rational, Result};

#[derive(Clone, Debug)]
pub(super) struct TimetableAnalysis {
    model: Model,
    stability: Stability,
    /// The positions of the arcs with their slack, the least first.
    tightest: Vec<(usize, Rational)>,
    recovery: Option<Recoveries>,
}

#[derive(Clone, Debug)]
struct Recoveries {
    origin: usize,
    itself: Option<Recovery>,
    /// The other events that a delay can reach, the soonest first.
    others: Vec<(usize, Recovery)>,
}

impl TimetableAnalysis {
    pub(super) fn of(model: &Model, control: &Control) -> Result<Option<Self>> {
        let Some(timetable) = model.parsed().timetable() else { return Ok(None) };
        let stability = match model.parsed().system() {
            System::Graph { upper, .. } => Stability::of(upper, timetable, control),
            System::Matrix { upper, .. } => {
                Stability::of(&EventGraph::from_matrix(upper)?, timetable, control)
            }
        }?;
        let tightest = stability.tightest_arcs()?;
        Ok(Some(Self { model: model.clone(), stability, tightest, recovery: None }))
    }

    fn arc(&self, position: usize) -> &Place {
        &self.stability.graph().places()[position]
    }

    fn recoveries(&self, event: &str, control: &Control) -> Result<Recoveries> {
        let origin = self.model.parsed().delayed_node(event)?;
        if self.stability.steady_time(origin).is_none() {
            let complaint = format!(
                "needs an event that keeps a time in the period, but {} falls ever further behind \
                 or follows no entry of the timetable",
                self.model.short_name(origin)
            );
            return Err(Error::bad_setting("recovery", complaint));
        }
        let mut all = self.stability.recovery_times(origin, control)?;
        let itself = all[origin].take();
        let mut others: Vec<_> = (0..).zip(all).filter_map(|(at, it)| Some((at, it?))).collect();
        others.sort_by_key(|(_, recovery)| recovery.time);
        Ok(Recoveries { origin, itself, others })
    }
}

impl Analysis {
    /// Under a timetable, whether it can be kept and with how much to spare. It needs a model with
    /// no modes.
    pub fn stability(&self) -> Option<&Stability> {
        self.timetable.as_ref().map(|it| &it.stability)
    }

    /// Adds the recovery times from an event. The model needs a timetable.
    ///
    /// ```
    /// use maxreach::{Model, Question};
    ///
    /// let model = "events = ['a', 'b']\nmatrix = [[2, 5], [3, 3]]\nperiod = 6\ntimetable = { a = 1, b = 0 }";
    /// let question = Question::new();
    /// let analysis = Model::from_text(model)?.analyze(&question)?.with_recovery("a", &question)?;
    /// assert_eq!(analysis.recovery_times(), [("b".into(), 2.into()), ("a".into(), 4.into())]);
    /// # Ok::<(), maxreach::Error>(())
    /// ```
    pub fn with_recovery(mut self, event: &str, question: &Question) -> Result<Self> {
        let complaint = match self.modes {
            Some(_) => "does not apply to a model with modes",
            None => "needs a timetable, and the model has none",
        };
        let timetable =
            self.timetable.as_mut().ok_or_else(|| Error::bad_setting("recovery", complaint))?;
        let control = question.start("analysing");
        let found = timetable.recoveries(event, &control);
        timetable.recovery = Some(found.map_err(|error| error.or_stopped_by(&control))?);
        Ok(self)
    }

    /// Each event that a delay at the [chosen one](Self::with_recovery) can reach, with the largest
    /// delay that does not. The least comes first, and the chosen event last.
    pub fn recovery_times(&self) -> Vec<(String, Rational)> {
        let Some(TimetableAnalysis { model, recovery: Some(found), .. }) = &self.timetable else {
            return Vec::new();
        };
        let all = found.others.iter().copied().chain(found.itself.map(|it| (found.origin, it)));
        all.map(|(event, it)| (model.parsed().node_name(event).into(), it.time)).collect()
    }
}
