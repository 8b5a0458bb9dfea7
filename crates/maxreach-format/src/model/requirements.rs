//! What must hold in every run: stated requirements, and connections that are not held.

use std::borrow::Cow;

use maxreach_core::{Constraint, Dynamics, Problem, Set, Term};

use super::{Connection, Model};
use crate::{
    Error, ErrorKind, Result, Role,
    error::shown,
    set::{self, Needs, Scope},
};

/// A `[[require]]`, in the user's words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct StatedRequirement {
    pub(crate) name: Option<String>,
    /// Whether runs must stay in the set, or else out of it.
    pub(crate) always: bool,
    pub(crate) set: String,
    pub(crate) initial: Option<String>,
    pub(crate) from: Option<u64>,
    pub(crate) horizon: Option<u64>,
}

/// The states that break a requirement, and its own initial set.
type Sets = (Set, Option<Set>);

impl StatedRequirement {
    fn name(&self) -> Cow<'_, str> {
        let word = if self.always { "always" } else { "never" };
        self.name.as_deref().map_or_else(|| format!("{word} {}", self.set.trim()).into(), Cow::from)
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        error.prefixed(format!("in the requirement {}", shown(&self.name())))
    }

    /// An error blames a slice of `set` or of `initial`.
    pub(crate) fn read(&self, scope: Scope<'_>) -> Result<(Sets, Needs)> {
        let read = || -> Result<_> {
            let (bad, mut needs) = set::parse_where(&self.set, scope, Role::Target, !self.always)?;
            let initial = self.initial.as_ref().map(|text| set::parse(text, scope, Role::Initial));
            let (initial, more) = initial.transpose()?.unzip();
            if let Some(more) = more {
                scope.refuse_unread(&more, &needs)?;
                needs.add(&more);
            }
            self.check_steps(&bad)?;
            Ok(((bad, initial), needs))
        };
        read().map_err(|error| self.blame(error))
    }

    fn check_steps(&self, bad: &Set) -> maxreach_core::Result<()> {
        // A problem on the least system checks the steps, and that step 0 does not look back.
        let looks_back = bad.uses_previous().then(|| Constraint::at_least(0, Term::Previous(0), 0));
        let one = maxreach_core::Matrix::identity(1)?;
        let problem = Problem::new(one, Set::everything(), Set::all_of(looks_back))?;
        problem.with_steps(self.from.unwrap_or(1), self.horizon).map(drop)
    }

    fn read_located(&self, scope: Scope<'_>) -> Result<(Sets, Needs)> {
        self.read(scope).map_err(|error| {
            let in_initial = self.initial.as_ref().map(|text| error.clone().located(text));
            in_initial
                .filter(|it| it.location().is_some())
                .unwrap_or_else(|| error.located(&self.set))
        })
    }
}

/// All that a model requires, over one system. Stated requirements come before connections.
///
/// ```
/// use maxreach_format::{Model, ReadOptions};
///
/// let file = "matrix = [[2, 5], [3, 3]]\n[[require]]\nname = 'close'\nalways = 'x1 - x2 <= 2'";
/// let model = Model::from_bytes(file.as_bytes(), "line.toml", &ReadOptions::default())?;
/// let all = model.requirements(&[], &["x1 - prev(x1, 3) > 20"])?;
/// let bad: Vec<_> = all.iter().map(|it| all.model().write_set(&it.bad())).collect();
/// assert_eq!(bad, ["x1 - x2 > 2", "x1 - prev(x1, 3) > 20"]);
/// # Ok::<(), maxreach_format::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Requirements {
    model: Model,
    dynamics: Dynamics,
    stated: Vec<(StatedRequirement, Sets)>,
    /// For each connection, what holds when it is missed.
    missed: Vec<Constraint>,
}

/// One of the [`Requirements`].
#[derive(Clone, Copy, Debug)]
pub struct Requirement<'a>(Source<'a>);

#[derive(Clone, Copy, Debug)]
enum Source<'a> {
    Stated(&'a StatedRequirement, &'a Sets),
    Connection(&'a Model, &'a Connection, &'a Constraint),
}

impl Model {
    /// For readers, which have [read](StatedRequirement::read) each.
    pub(crate) fn with_requirements(self, requirements: Vec<StatedRequirement>) -> Self {
        Self { requirements, ..self }
    }

    /// The model's requirements, then these sets that runs must `always` or `never` be in, and
    /// then the connections that are not held.
    pub fn requirements(&self, always: &[&str], never: &[&str]) -> Result<Requirements> {
        self.requirements_unless(always, never, || false)
    }

    /// [`Self::requirements`], which asks before each one whether to give up.
    #[doc(hidden)]
    pub fn requirements_unless(
        &self,
        always: &[&str],
        never: &[&str],
        is_stopped: impl Fn() -> bool,
    ) -> Result<Requirements> {
        let read = |requirement: &StatedRequirement, scope| match is_stopped() {
            true => Err(maxreach_core::Error::Interrupted.into()),
            false => requirement.read_located(scope),
        };
        let extra = always.iter().map(|set| (set, true)).chain(never.iter().map(|s| (s, false)));
        let extra = extra.map(|(&set, always)| StatedRequirement {
            always,
            set: set.to_owned(),
            ..StatedRequirement::default()
        });
        let stated: Vec<_> = self.requirements.iter().cloned().chain(extra).collect();

        let (survey, mut needs) = (Scope::surveying(self)?, Vec::new());
        for requirement in &stated {
            needs.push(read(requirement, survey)?.1);
        }
        for Connection { from, tokens, .. } in self.connections() {
            let mut own = Needs::default();
            own.note(self.base()?, *from, (*tokens as usize).saturating_sub(1));
            needs.push(own);
        }
        let model = self.asking(&needs)?;
        let (dynamics, scope) = (model.dynamics()?, Scope::of(&model)?);

        let with_sets = |requirement: StatedRequirement| {
            let (sets, _) = read(&requirement, scope)?;
            model.require_lasting(sets.0.terms()).map_err(|error| requirement.blame(error))?;
            Ok((requirement, sets))
        };
        let stated = stated.into_iter().map(with_sets).collect::<Result<_>>()?;
        let missed = |connection: &Connection| {
            let arrival = dynamics.term(connection.from, connection.tokens as usize);
            let arrival = arrival.ok_or_else(|| Error::new(ErrorKind::Model, "too few states"))?;
            model.require_lasting([arrival, connection.to.into()]).map_err(|error| {
                error.prefixed(format!("in the connection {}", shown(&name_of(&model, connection))))
            })?;
            Ok(Constraint::less_than(connection.to, arrival, connection.delay))
        };
        let missed = model.connections.iter().map(missed).collect::<Result<_>>()?;
        Ok(Requirements { model, dynamics, stated, missed })
    }
}

fn name_of<'a>(model: &Model, connection: &'a Connection) -> Cow<'a, str> {
    let by_ends = || format!("{} → {}", model.name(connection.from), model.name(connection.to));
    connection.name.as_deref().map_or_else(|| by_ends().into(), Cow::from)
}

impl Requirements {
    /// The model whose states and initial set are those of [`Self::dynamics`]. It has no target.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// A system with enough history for every requirement.
    pub fn dynamics(&self) -> &Dynamics {
        &self.dynamics
    }

    /// The initial set of the requirements that have none of their own.
    pub fn initial(&self) -> Set {
        self.model.initial().cloned().unwrap_or_else(Set::everything)
    }

    /// The requirement at a position.
    pub fn get(&self, nth: usize) -> Option<Requirement<'_>> {
        (nth < self.iter().len()).then(|| self.at(nth))
    }

    /// The requirements, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Requirement<'_>> + Clone {
        (0..self.stated.len() + self.missed.len()).map(|nth| self.at(nth))
    }

    fn at(&self, nth: usize) -> Requirement<'_> {
        Requirement(match nth.checked_sub(self.stated.len()) {
            None => Source::Stated(&self.stated[nth].0, &self.stated[nth].1),
            Some(nth) => {
                Source::Connection(&self.model, &self.model.connections[nth], &self.missed[nth])
            }
        })
    }
}

impl<'a> Requirement<'a> {
    /// Its name. One that was given none is called by its set, and a connection by its ends.
    pub fn name(self) -> Cow<'a, str> {
        match self.0 {
            Source::Stated(stated, _) => stated.name(),
            Source::Connection(model, connection, _) => name_of(model, connection),
        }
    }

    /// The set that runs must [always](Self::is_always) or never be in, in the set language.
    pub fn text(self) -> Cow<'a, str> {
        match self.0 {
            Source::Stated(stated, _) => stated.set.trim().into(),
            Source::Connection(model, connection, missed) => {
                let [to, from] = [missed.right(), missed.left()].map(|it| model.term_text(it));
                format!("{to} - {from} >= {}", connection.delay).into()
            }
        }
    }

    /// Whether runs must stay in the set of [`Self::text`], or else out of it.
    pub fn is_always(self) -> bool {
        self.stated().is_none_or(|stated| stated.always)
    }

    /// The states that break it.
    pub fn bad(self) -> Set {
        match self.0 {
            Source::Stated(_, (bad, _)) => bad.clone(),
            Source::Connection(_, _, missed) => Set::all_of([*missed]),
        }
    }

    /// Its own initial set, if it has one.
    pub fn initial(self) -> Option<&'a Set> {
        match self.0 {
            Source::Stated(_, (_, initial)) => initial.as_ref(),
            Source::Connection(..) => None,
        }
    }

    /// Its own first step that counts, if it has one.
    pub fn from(self) -> Option<u64> {
        self.stated()?.from
    }

    /// Its own last step that counts, if it has one.
    pub fn horizon(self) -> Option<u64> {
        self.stated()?.horizon
    }

    /// The connection that it stands for, if it is one.
    pub fn connection(self) -> Option<&'a Connection> {
        match self.0 {
            Source::Connection(_, connection, _) => Some(connection),
            Source::Stated(..) => None,
        }
    }

    fn stated(self) -> Option<&'a StatedRequirement> {
        match self.0 {
            Source::Stated(stated, _) => Some(stated),
            Source::Connection(..) => None,
        }
    }
}
