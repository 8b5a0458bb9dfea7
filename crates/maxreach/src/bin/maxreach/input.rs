//! A model as the user gave it, and their names for its parts.

use std::{collections::BTreeSet, io, ops::Range, path::Path};

use maxreach_core::{Problem, Set, Term};
use maxreach_format::{Model, ReadOptions, System};

use crate::{
    args::{Horizon, Question, Reading, Sets},
    failure::{Failure, Result},
    messages::{self, Remarks},
    show::text::{listed, shortened},
};

/// The most events that one sentence names.
const MOST_LISTED: usize = 6;
/// The most columns that a name takes in a table or a sentence.
const NAME_WIDTH: usize = 40;
/// The most bytes of the user's own text, and the most constraints, that a sentence quotes.
const LONGEST_QUOTE: usize = 100;
const MOST_QUOTED: usize = 4;

/// The states of its system are the user's events and then their history, which reports hide.
pub(crate) struct Input {
    model: Model,
    label: String,
    names: Vec<String>,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub(crate) fn label(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

impl Input {
    /// Reads a command's only model, with progress, and says the reader's notes at once.
    pub(crate) fn load(path: &Path, reading: &Reading) -> Result<Self> {
        let mut remarks = Remarks::default();
        let mut read = || Self::read(path, reading, &mut remarks);
        // Someone may be typing the model, and a progress line would write over it.
        let input = match is_stdin(path) {
            true => read(),
            false => messages::with_progress(|| format!("reading {}", label(path)), read),
        };
        remarks.say();
        input
    }

    pub(crate) fn read(path: &Path, reading: &Reading, remarks: &mut Remarks) -> Result<Self> {
        let label = label(path);
        let _span = tracing::info_span!("read", model = ?label).entered();
        let options =
            ReadOptions::default().with_format(reading.format).with_transpose(reading.transpose);
        let model = match is_stdin(path) {
            true => Model::from_reader(io::stdin().lock(), &label, &options)?,
            false => Model::read(path, &options)?,
        };
        model.notes().iter().for_each(|note| remarks.note(note));
        Ok(Self { names: model.names(), model, label })
    }

    /// Lets the sets on the command line replace the model's.
    pub(crate) fn with_sets(self, sets: &Sets) -> Result<Self> {
        let model =
            sets.initial.as_deref().into_iter().try_fold(self.model, Model::with_initial)?;
        let model = sets.target.as_deref().into_iter().try_fold(model, Model::with_target)?;
        Ok(Self { model, ..self })
    }

    /// The model's question, as far as the command line does not replace it.
    pub(crate) fn ask(self, question: &Question) -> Result<(Self, Problem)> {
        let mut input = self.with_sets(&question.sets)?;
        if let Some(Horizon(horizon)) = question.horizon {
            input.model = input.model.with_horizon(horizon);
        }
        let problem = input.model.problem(question.from)?;
        Ok((input, problem))
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
    }

    /// The file's name without its folder.
    pub(crate) fn title(&self) -> &str {
        Path::new(&self.label).file_name().and_then(|name| name.to_str()).unwrap_or(&self.label)
    }

    /// The number of finite entries or arcs.
    pub(crate) fn arcs(&self) -> usize {
        match self.model.system() {
            System::Matrix { lower, .. } => lower.finite_entries(),
            System::Graph { lower, .. } => lower.places().len(),
        }
    }

    /// The names of the user's events.
    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn name(&self, event: usize) -> &str {
        &self.names[event]
    }

    /// A name that fits a table.
    pub(crate) fn short_name(&self, event: usize) -> String {
        shortened(self.name(event), NAME_WIDTH).into_owned()
    }

    /// `a, b and 7 more`.
    pub(crate) fn listed(&self, events: impl ExactSizeIterator<Item = usize>) -> String {
        listed(events.map(|event| self.short_name(event)), MOST_LISTED)
    }

    /// The states that hold history.
    pub(crate) fn history(&self) -> Range<usize> {
        self.model.events()..self.model.states()
    }

    /// The user's event that a term speaks of, and how many steps back.
    pub(crate) fn meaning(&self, term: Term) -> Option<(usize, u64)> {
        let state = term.event()?;
        let (event, back) = self.model.history(state).unwrap_or((state, 0));
        Some((event, back as u64 + u64::from(matches!(term, Term::Previous(_)))))
    }

    /// The user's events that a set speaks of.
    pub(crate) fn events_of(&self, set: &Set) -> BTreeSet<usize> {
        set.terms().into_iter().filter_map(|term| Some(self.meaning(term)?.0)).collect()
    }

    /// `a`, `prev(a)` or `prev(a, 2)`, for a sentence.
    pub(crate) fn term_text(&self, term: Term) -> String {
        match self.meaning(term) {
            None => "0".into(),
            Some((event, 0)) => self.short_name(event),
            Some((event, 1)) => format!("prev({})", self.short_name(event)),
            Some((event, back)) => format!("prev({}, {back})", self.short_name(event)),
        }
    }

    /// A part of the target for a sentence, unless it is too long. The whole target keeps the
    /// user's own words.
    pub(crate) fn quote(&self, part: &Set) -> Option<String> {
        let fits = |text: &&str| text.len() <= LONGEST_QUOTE && !text.contains(['\n', '#']);
        let own = self.model.target_text().filter(|_| self.model.target() == Some(part));
        let written = || (part.constraints().count() <= MOST_QUOTED).then(|| self.set_text(part));
        own.map(str::trim).filter(fits).map(String::from).or_else(written)
    }

    /// A set in the set language.
    pub(crate) fn set_text(&self, set: &Set) -> String {
        self.model.write_set(set)
    }
}

impl From<maxreach_format::Error> for Failure {
    fn from(error: maxreach_format::Error) -> Self {
        Self::usage(error)
    }
}
