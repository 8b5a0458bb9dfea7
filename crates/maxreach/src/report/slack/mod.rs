//! `slack`: how much longer may delays get?

mod lists;
mod text;

use std::{borrow::Cow, time::Instant};

use maxreach_core::{
    Extras,
    design::{self, Room, Stretch},
};
use maxreach_format::{Group, Grouping};
use serde::Serialize;

use super::{effort::Effort, start_notes, verify::Agenda};
use crate::{
    Error, Model, Note, Question, Rational, Report, Result, Run, job::Job, listing::Listing,
    render::renders, show::Page,
};

/// Which delays get longer, and how the amount is measured.
#[derive(Clone, Debug, Default)]
pub struct SlackOf {
    kinds: Vec<String>,
    grouping: Grouping,
    is_percentage: bool,
}

impl SlackOf {
    /// Each kind of arc by itself, or each actor. Where no arc has a kind, all of them together.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only this kind or actor, and any others that are added.
    #[must_use]
    pub fn with_kind(mut self, kind: impl Into<String>) -> Self {
        self.kinds.push(kind.into());
        self
    }

    /// Each of the arcs by itself.
    #[must_use]
    pub fn each(self) -> Self {
        Self { grouping: Grouping::Each, ..self }
    }

    /// All of the arcs at once.
    #[must_use]
    pub fn together(self) -> Self {
        Self { grouping: Grouping::Together, ..self }
    }

    /// In percent of each delay.
    #[must_use]
    pub fn in_percent(self) -> Self {
        Self { is_percentage: true, ..self }
    }
}

/// For each group of delays, the greatest amount for [`Model::with_longer`] that breaks nothing.
///
/// ```
/// use maxreach::{Model, Question, report::SlackOf};
///
/// let line = Model::from_text("from,to,delay,tokens,kind\nin,out,4,0,work")?.with_period(10.into())?;
/// let slack = line.slack(&Question::new().with_always("out - in <= 9"), &SlackOf::new())?;
/// let work = slack.rows().next().unwrap();
/// assert_eq!((work.kind(), work.amount()), (Some("work"), Some(5.into())));
/// assert_eq!(work.limited_by().unwrap(), "always out - in <= 9");
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Slack {
    model: Model,
    is_percentage: bool,
    /// A dataflow graph has one for each actor, since a time that varies has events of its own.
    subjects: Vec<Subject>,
    rows: Vec<Finding>,
    effort: Effort,
    notes: Vec<Note>,
    listing: Listing,
}

#[derive(Clone, Debug)]
struct Subject {
    model: Model,
    /// With none, the cycle time is at stake.
    agenda: Option<Agenda>,
}

#[derive(Clone, Debug)]
struct Finding {
    subject: usize,
    /// Its stretch is spent.
    group: Group,
    found: design::Slack,
}

/// What is known of an [`Allowance`]. The gravest is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Leeway {
    /// Something is broken with no delay any longer.
    Broken,
    /// The limit is known only to lie within [a range](Allowance::range).
    Unknown,
    /// It has an exact [amount](Allowance::amount).
    Limited,
    /// No amount breaks anything.
    Unlimited,
}

impl Leeway {
    /// Its name in JSON and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Broken => "broken",
            Self::Unknown => "unknown",
            Self::Limited => "limited",
            Self::Unlimited => "unlimited",
        }
    }
}

/// One row of a [`Slack`].
#[derive(Clone, Copy, Debug)]
pub struct Allowance<'a> {
    subject: &'a Subject,
    group: &'a Group,
    found: &'a design::Slack,
}

impl Model {
    /// Finds how much longer than their longest some delays may get while all that
    /// [`Self::verify`] decides holds. With nothing to verify, the cycle time must stay within the
    /// period or, with no timetable, must not grow.
    ///
    /// A timeout or a cancellation is no error: the rows that are left are unknown.
    pub fn slack(&self, question: &Question, of: &SlackOf) -> Result<Slack> {
        let job = Job::start(question, question.verifier()?, "finding the slack");
        let (start, model) = (Instant::now(), self.clone().with_question(question)?);
        let all = model.parsed().stretches(&of.kinds, of.grouping, of.is_percentage)?;
        let count = all.iter().map(|it| it.1.len()).sum();
        let extras = Extras::default().with_witnesses(question.wants_witnesses(count));
        job.count("finding the slack", count);
        let (mut subjects, mut rows) = (Vec::new(), Vec::new());
        for (parsed, mut groups) in all {
            let subject = Subject::of(Model::from_parsed(parsed, model.label()), &job)?;
            let stretches: Vec<_> =
                groups.iter_mut().map(|it| std::mem::take(&mut it.stretch)).collect();
            let found = subject.slack(&job, &stretches, extras)?;
            let each = groups.into_iter().zip(found);
            rows.extend(each.map(|(group, found)| Finding {
                subject: subjects.len(),
                group,
                found,
            }));
            subjects.push(subject);
        }
        // An actor's time that varies may bring an event that the initial set leaves free.
        if model.is_dataflow() && rows.iter().any(|it| it.found.room == Room::Broken) {
            let as_it_is = Subject::of(model.clone(), &job)?.slack(
                &job,
                &[Stretch::default()],
                Extras::default(),
            )?;
            for row in rows.iter_mut().filter(|it| it.found.room == Room::Broken) {
                row.found.room = match &as_it_is[0].room {
                    Room::Unlimited => Room::UpTo(Rational::ZERO),
                    other => other.clone(),
                };
            }
        }
        let mut notes = Vec::from_iter(start_notes::on_uneven_tokens(&model));
        if subjects.iter().all(|it| it.agenda.is_none()) {
            notes.extend(model.ignoring_incidents("cycle times")?.1);
        }
        let effort = Effort { verifier: job.verifier, elapsed: start.elapsed() };
        let (is_percentage, listing) = (of.is_percentage, question.listing(&job.control));
        let mut report =
            Slack { model, is_percentage, subjects, rows: Vec::new(), effort, notes, listing };
        if of.grouping == Grouping::Each {
            rows.sort_by_cached_key(|row| report.row(row).tightness());
        }
        report.rows = rows;
        Ok(report)
    }
}

impl Subject {
    fn of(model: Model, job: &Job) -> Result<Self> {
        match Agenda::new(&model, job.question, &job.control) {
            Ok(agenda) => Ok(Self { model: agenda.model.clone(), agenda: Some(agenda) }),
            Err(Error::NothingToVerify(_))
                if job.question.only_text().is_none() && model.date().is_none() =>
            {
                Ok(Self { model, agenda: None })
            }
            Err(error) => Err(error),
        }
    }

    fn slack(
        &self,
        job: &Job,
        stretches: &[Stretch],
        extras: Extras,
    ) -> Result<Vec<design::Slack>> {
        let Some(agenda) = &self.agenda else {
            let (model, _) = self.model.ignoring_incidents("cycle times")?;
            let (system, rewards) = (model.parsed().dynamics()?, model.parsed().rewards());
            let found = design::cycle_time_slack(&system, rewards, stretches, &job.control);
            return found.map_err(|error| match error {
                maxreach_core::Error::NoCycleTime => {
                    Error::NothingToVerify(self.model.label().into())
                }
                other => Error::from(other).or_stopped_by(&job.control),
            });
        };
        let requirements = agenda.in_core();
        let found = job.slack(&agenda.runs, &requirements, stretches, extras);
        found.map_err(|error| agenda.blame(&requirements, error))
    }
}

impl Slack {
    fn row<'a>(&'a self, Finding { subject, group, found }: &'a Finding) -> Allowance<'a> {
        Allowance { subject: &self.subjects[*subject], group, found }
    }

    /// The kinds in the order given, or else in that of the file. Single arcs come tightest first.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Allowance<'_>> + Clone {
        self.rows.iter().map(|row| self.row(row))
    }

    /// The gravest of all rows.
    pub fn leeway(&self) -> Leeway {
        self.rows().map(Allowance::leeway).min().unwrap_or(Leeway::Unlimited)
    }
}

impl<'a> Allowance<'a> {
    /// The kind of its arcs, or its actor, if there is just one.
    pub fn kind(self) -> Option<&'a str> {
        self.group.kind.as_deref()
    }

    /// For a single arc, the event that is waited for and the one that waits.
    pub fn ends(self) -> Option<[&'a str; 2]> {
        self.group.arc.map(|(arc, _)| [arc.from, arc.to].map(|it| self.subject.model.name(it)))
    }

    /// For a single arc, its mode unless it is in all.
    pub fn mode(self) -> Option<&'a str> {
        Some(&self.subject.model.modes()[self.group.arc?.1?])
    }

    /// Whether there is an exact limit.
    pub fn leeway(self) -> Leeway {
        match self.found.room {
            Room::Broken => Leeway::Broken,
            Room::UpTo(_) | Room::Below(_) => Leeway::Limited,
            Room::Unlimited => Leeway::Unlimited,
            _ => Leeway::Unknown,
        }
    }

    /// The exact limit: each smaller amount is safe, and no greater one.
    pub fn amount(self) -> Option<Rational> {
        let (Room::UpTo(amount) | Room::Below(amount)) = self.found.room else { return None };
        Some(amount)
    }

    /// Whether the limit itself is safe. It is not where `<` is required, and is met with equality.
    pub fn is_attained(self) -> bool {
        matches!(self.found.room, Room::UpTo(_))
    }

    /// Where the limit is unknown: an amount that is safe, and one above which none is.
    pub fn range(self) -> [Option<Rational>; 2] {
        let Room::Unknown { at_least, at_most, .. } = self.found.room else { return [None; 2] };
        [at_least, at_most]
    }

    /// Why it is unknown.
    pub fn reason(self) -> Option<String> {
        let Room::Unknown { obstacle, .. } = &self.found.room else { return None };
        let inexact = || "no argument makes the limit exact for this requirement".into();
        Some(obstacle.as_ref().map_or_else(inexact, ToString::to_string))
    }

    /// The name of the requirement that a greater amount breaks, or `the period` or `the cycle time`.
    pub fn limited_by(self) -> Option<Cow<'a, str>> {
        let is_periodic = self.subject.model.parsed().timetable().is_some();
        match self.stated() {
            Some(stated) => Some(stated.name()),
            None if self.found.cycle.is_empty() => None,
            None => Some(if is_periodic { "the period" } else { "the cycle time" }.into()),
        }
    }

    /// An amount past the limit, and the first step at which it breaks that requirement.
    pub fn breaks_at(self) -> Option<(Rational, u64)> {
        self.found.breach.as_ref().map(|breach| (breach.amount, breach.step))
    }

    /// The run that does so. It is there if there are few rows or
    /// [`with_witnesses`](crate::Question::with_witnesses) asks for it.
    pub fn witness(self) -> Option<Run<'a>> {
        Some(Run::new(&self.subject.model, self.found.breach.as_ref()?.witness.as_ref()?))
    }

    /// The model of that run. An actor whose time varies may add an event to a dataflow graph.
    pub fn model(self) -> &'a Model {
        &self.subject.model
    }

    /// With nothing to verify, the events or else the actors along the cycle that gets too slow.
    pub fn cycle(self) -> Vec<Cow<'a, str>> {
        let parsed = self.subject.model.parsed();
        let nodes = self.found.cycle.iter().map(|(_, arc)| arc.from);
        let mut actors: Vec<_> =
            nodes.clone().filter_map(|it| Some(parsed.actor_at(it)?.0.into())).collect();
        actors.dedup();
        if actors.len() > 1 && actors.first() == actors.last() {
            actors.pop();
        }
        if actors.is_empty() { nodes.map(|it| parsed.node_name(it)).collect() } else { actors }
    }

    fn stated(self) -> Option<maxreach_format::Requirement<'a>> {
        self.subject.agenda.as_ref()?.requirement(self.found.breach.as_ref()?.requirement)
    }

    /// The least comes first. An unknown one counts as what is safe.
    fn tightness(self) -> impl Ord + use<> {
        let is_unlimited = self.leeway() == Leeway::Unlimited;
        (is_unlimited, self.amount().or(self.range()[0]), self.is_attained())
    }
}

renders!(Slack);

impl Report for Slack {
    fn json(&self) -> Result<impl Serialize> {
        Ok(lists::json(self))
    }

    fn describe<'a>(&'a self, page: &mut Page<'a>) -> Result<()> {
        text::describe(page, self)
    }

    fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn note_on_listing(&self) -> Option<Note> {
        self.listing.note()
    }
}
