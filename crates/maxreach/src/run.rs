//! A witness in the user's names.

use std::borrow::Cow;

use maxreach_core::{Control, Leg, Witness};
use serde::{Serialize, Serializer, ser};

use crate::{Model, Rational, Result, listing::Listing, model::has_fixed_delays};

/// A run with fixed delays is listed in full up to this step.
const LONGEST_LISTED_RUN: u64 = 1_000;
/// The most times that a report computes in order to list a run or its delays.
const MOST_COMPUTED_TIMES: u64 = 10_000_000;

/// A run that has been replayed exactly. Its states are in the order of [`Model::names`], with
/// `None` for an event that has lost its time.
///
/// ```
/// use maxreach::{Model, Question};
///
/// let question = Question::new().with_initial("all = 0").with_target("south >= 11");
/// let report = Model::from_text("north,south\n2,5\n3,3")?.reach(&question)?;
/// let run = report.witness().unwrap();
/// assert_eq!((run.step(), run.end_of("south")), (3, Some(11.into())));
/// assert_eq!(run.states().nth(1).unwrap()?, [Some(5.into()), Some(3.into())]);
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    model: &'a Model,
    witness: &'a Witness,
}

/// A time before step 0, which an arc with several tokens reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct EarlierTime<'a> {
    /// The event.
    pub event: &'a str,
    /// How long before step 0.
    pub steps_back: u64,
    /// Its time then.
    pub time: Rational,
}

/// A delay that a run makes longer than its shortest.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ChosenDelay<'a> {
    /// The step of the event that waits.
    pub step: u64,
    /// The event that is waited for.
    pub from: &'a str,
    /// The event that waits.
    pub to: &'a str,
    /// The steps between the two.
    pub tokens: u64,
    /// The delay in this run.
    pub delay: Rational,
    /// The shortest and the longest that the model allows.
    #[serde(skip)]
    pub allowed: (Rational, Rational),
}

/// A delay that a run needs longer than its shortest. It counts against a [limit](Model::with_at_most).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Incident<'a> {
    /// The step of the event that waits.
    pub step: u64,
    /// The event that is waited for, or in a dataflow graph the start of a firing.
    pub from: Cow<'a, str>,
    /// The event that waits, or the end of that firing.
    pub to: Cow<'a, str>,
    /// The arc's kind, if it has one.
    pub kind: Option<&'a str>,
    /// The steps between the two.
    pub tokens: u64,
    /// The delay in this run.
    pub delay: Rational,
    /// By how much that exceeds its shortest.
    pub extra: Rational,
}

/// An event that a run releases after the start of its window in the timetable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Release<'a> {
    /// The step.
    pub step: u64,
    /// The event.
    pub event: &'a str,
    /// How long after its schedule it is released.
    pub late: Rational,
}

/// What a run makes longer or later than it need be.
#[derive(Default)]
pub(crate) struct Choices<'a> {
    pub(crate) delays: Vec<ChosenDelay<'a>>,
    pub(crate) releases: Vec<Release<'a>>,
    /// The last step that they cover, if that is not the run's last.
    pub(crate) cut_after: Option<u64>,
}

#[derive(Serialize)]
pub(crate) struct RunJson<'a> {
    start: &'a [Rational],
    end: Vec<Option<Rational>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    modes: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "states")]
    run: Option<Run<'a>>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "earlier_times")]
    history: Option<Run<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delays: Option<Vec<ChosenDelay<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    incidents: Option<Vec<Incident<'a>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    releases: Vec<Release<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut_after: Option<u64>,
}

fn earlier_times<S: Serializer>(run: &Option<Run<'_>>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(run.iter().flat_map(|run| run.earlier_times()))
}

/// The states are computed while they are written.
fn states<S: Serializer>(run: &Option<Run<'_>>, to: S) -> Result<S::Ok, S::Error> {
    use ser::SerializeSeq;
    let mut states = to.serialize_seq(None)?;
    for state in run.iter().flat_map(|run| run.states()) {
        states.serialize_element(&state.map_err(ser::Error::custom)?)?;
    }
    states.end()
}

impl<'a> Run<'a> {
    pub(crate) fn new(model: &'a Model, witness: &'a Witness) -> Self {
        Self { model, witness }
    }

    /// Its last step.
    pub fn step(self) -> u64 {
        self.witness.step()
    }

    /// The state at step 0.
    pub fn start(self) -> &'a [Rational] {
        &self.witness.start()[..self.model.events()]
    }

    /// The state at its last step.
    pub fn end(self) -> Vec<Option<Rational>> {
        self.model.times(self.witness.dynamics(), self.step(), self.witness.end())
    }

    /// The time of the event of this name at the last step, if it has one.
    pub fn end_of(self, event: &str) -> Option<Rational> {
        let event = self.model.parsed().event(event)?;
        self.witness.dynamics().has_time(event, self.step()).then(|| self.witness.end()[event])
    }

    /// The modes of steps 1 to its last. There are none if the model has none.
    pub fn modes(self) -> Vec<&'a str> {
        self.model.mode_names(self.witness.modes())
    }

    /// The states from step 0 on, computed one by one: there may be 10¹⁸.
    pub fn states(self) -> impl Iterator<Item = Result<Vec<Option<Rational>>>> + 'a {
        let times = move |(step, state): (u64, maxreach_core::Result<Vec<Rational>>)| {
            Ok(self.model.times(self.witness.dynamics(), step, &state?))
        };
        (0..).zip(self.witness.states()).map(times)
    }

    /// The times before step 0.
    pub fn history(self) -> Vec<EarlierTime<'a>> {
        self.earlier_times().collect()
    }

    fn earlier_times(self) -> impl Iterator<Item = EarlierTime<'a>> {
        self.model.history().map(move |(state, event, steps_back)| {
            let time = self.witness.start()[state];
            EarlierTime { event: self.model.name(event), steps_back, time }
        })
    }

    /// If the run is too large to go through, the last step that [`Self::delays`] and
    /// [`Self::releases`] cover.
    pub fn cut_after(self) -> Option<u64> {
        let affordable = MOST_COMPUTED_TIMES / self.witness.dynamics().states() as u64;
        (self.step() > affordable).then_some(affordable)
    }

    /// The delays that are longer than they need be, step by step. `None` if all are fixed.
    pub fn delays(self) -> Result<Option<Vec<ChosenDelay<'a>>>> {
        Ok(self.choices(&Listing::default())?.map(|choices| choices.delays))
    }

    /// The events that are released later than their windows open, step by step.
    pub fn releases(self) -> Result<Vec<Release<'a>>> {
        Ok(self.choices(&Listing::default())?.unwrap_or_default().releases)
    }

    /// The fewest longer delays that give the run, step by step.
    pub fn incidents(self) -> Result<Vec<Incident<'a>>> {
        let (parsed, modes) = (self.model.parsed(), self.witness.modes());
        let incident = |leg: Leg| {
            let kind = |id| match modes.get(leg.step as usize - 1) {
                Some(&mode) => parsed.arc_kind_in(mode, id),
                None => parsed.arc_kind(id),
            };
            let [from, to] = [leg.wait.from, leg.to].map(|node| parsed.node_name(node));
            let (Leg { step, delay, wait, .. }, kind) = (leg, leg.arc_id().and_then(kind));
            Ok(Incident {
                step,
                from,
                to,
                kind,
                tokens: wait.tokens.into(),
                delay,
                extra: delay.checked_sub(wait.lower)?,
            })
        };
        self.witness.incidents(&Control::default())?.into_iter().map(incident).collect()
    }

    /// Those that a report lists, unless the run is too large to go through: under a limit, and where
    /// firings vary, as [`Self::delays`] has no arc into one.
    pub(crate) fn listed_incidents(self) -> Result<Option<Vec<Incident<'a>>>> {
        let parsed = self.model.parsed();
        let are_wanted =
            parsed.at_most().is_some() || (parsed.hides_events() && parsed.has_intervals());
        let is_listed = are_wanted && self.cut_after().is_none();
        is_listed.then(|| self.incidents()).transpose()
    }

    pub(crate) fn choices(self, listing: &Listing) -> Result<Option<Choices<'a>>> {
        let Self { model, witness } = self;
        if has_fixed_delays(witness.dynamics()) {
            return Ok(None);
        }
        let mut choices = Choices { cut_after: self.cut_after(), ..Choices::default() };
        let mut before = witness.start().to_vec();
        let steps = 1..=self.cut_after().unwrap_or(self.step());
        for (step, now) in steps.zip(witness.states().skip(1)) {
            if !listing.affords(before.len() as u64) {
                choices.cut_after = Some(step - 1);
                break;
            }
            let (now, dynamics) = (now?, witness.dynamics_at(step));
            for (event, to) in model.names().iter().enumerate() {
                let chosen = dynamics.chosen_delays_at(step, event, &before, &now)?;
                for (arc, delay) in chosen.into_iter().filter(|(arc, delay)| *delay > arc.lower) {
                    let Some((from, tokens)) = model.meaning(arc.source) else {
                        let late = delay.checked_sub(arc.lower)?;
                        choices.releases.push(Release { step, event: to, late });
                        continue;
                    };
                    let (from, allowed) = (model.name(from), (arc.lower, arc.upper));
                    choices.delays.push(ChosenDelay { step, from, to, tokens, delay, allowed });
                }
            }
            before = now;
        }
        Ok(Some(choices))
    }

    /// Whether there is time to list its two ends.
    pub(crate) fn fits(self, listing: &Listing) -> bool {
        listing.affords(self.witness.start().len() as u64)
    }

    pub(crate) fn json(self, listing: &Listing) -> Result<RunJson<'a>> {
        let choices = self.choices(listing)?;
        let is_listed = choices.is_some() || self.step() <= LONGEST_LISTED_RUN;
        let times = self.step().saturating_mul(self.witness.dynamics().states() as u64);
        let cut_after = match &choices {
            Some(choices) => choices.cut_after,
            None if is_listed => {
                self.cut_after().or_else(|| (!listing.affords(times)).then_some(0))
            }
            None => None,
        };
        let (delays, releases) = choices.map(|it| (it.delays, it.releases)).unzip();
        Ok(RunJson {
            start: self.start(),
            end: self.end(),
            modes: self.witness.dynamics().order().map(|_| self.modes()),
            run: (is_listed && cut_after.is_none()).then_some(self),
            history: self.model.history().next().map(|_| self),
            delays,
            incidents: if cut_after.is_none() { self.listed_incidents()? } else { None },
            releases: releases.unwrap_or_default(),
            cut_after,
        })
    }
}
