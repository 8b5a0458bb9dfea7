//! Properties of the last steps of a run: sets, combined across steps.
//!
//! Negation is pushed down to the sets, so a pattern is monotone in them. Wherever a set is taken to
//! hold too often, the pattern holds too often as well, and never too seldom.

use std::{ops::Range, sync::Arc};

use super::{Constraint, Set};

/// What holds of a run at a step and at those before it, such as "late at two of the last five".
///
/// Steps before 1 never count. Cloning is cheap. [`Runs::matching`](crate::Runs::matching) makes a
/// question of it.
///
/// ```
/// use maxreach_core::{Constraint, Dynamics, Matrix, Pattern, Runs, Set, Term, Verdict};
///
/// // An event every 2 minutes, from 0 at the latest, is past 5 from step 3 on.
/// let initial = Set::all_of([Constraint::at_most(0, Term::Zero, 0)]);
/// let runs = Runs::new(Dynamics::fixed(Matrix::from_rows([[2]])?)?, initial)?;
/// let late = Pattern::from(Set::all_of([Constraint::more_than(0, Term::Zero, 5)]));
/// let verdict = runs.matching(late.at_least(2, 5))?.solve()?;
/// assert!(matches!(verdict, Verdict::Reachable(run) if run.step() == 4));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(pub(super) Arc<Node>);

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Node {
    In(Set),
    Junction { is_and: bool, parts: Vec<Pattern> },
    Window(Window),
}

/// `of` holds at `least` of the steps that lie `lags` back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Window {
    pub(super) of: Pattern,
    /// It is not empty, and `least` is from 1 to its length.
    pub(super) lags: Range<u64>,
    pub(super) least: u64,
    /// What a step before 1 counts as. It is true under a negation.
    pub(super) early: bool,
}

/// The run is in the set at the step in question.
impl From<Set> for Pattern {
    fn from(set: Set) -> Self {
        Self(Node::In(set).into())
    }
}

impl Pattern {
    /// The most steps that a question's pattern may look back.
    pub const MAX_LOOKBACK: u64 = 1_000_000;

    /// All of them hold.
    pub fn all_of(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(true, parts)
    }

    /// At least one of them holds.
    pub fn any_of(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(false, parts)
    }

    /// It held so many steps ago, and that was not before step 1.
    #[must_use]
    pub fn ago(self, steps: u32) -> Self {
        let lags = steps.into()..u64::from(steps) + 1;
        Self(Node::Window(Window { of: self, lags, least: 1, early: false }).into())
    }

    /// It holds at so many `times` of the last `window` steps, or more. This step is one of them.
    #[must_use]
    pub fn at_least(self, times: u32, window: u32) -> Self {
        let (lags, least) = (0..window.into(), times.into());
        match times {
            0 => Self::all_of([]),
            _ if times > window => Self::any_of([]),
            _ => Self(Node::Window(Window { of: self, lags, least, early: false }).into()),
        }
    }

    /// The pattern that holds exactly where this one does not.
    #[must_use]
    pub fn negated(self) -> Self {
        match &*self.0 {
            Node::In(set) => Self::all_of(set.alternatives().map(|constraints| {
                Set::any_of(constraints.iter().map(|it| [it.negated()])).into()
            })),
            Node::Junction { is_and, parts } => {
                Self::junction(!is_and, parts.iter().cloned().map(Self::negated))
            }
            Node::Window(Window { of, lags, least, early }) => {
                let (of, least) = (of.clone().negated(), lags.end - lags.start - least + 1);
                Self(Node::Window(Window { of, lags: lags.clone(), least, early: !early }).into())
            }
        }
    }

    /// Sets are joined where nothing has to be multiplied out, so that an engine sees them whole.
    fn junction(is_and: bool, given: impl IntoIterator<Item = Self>) -> Self {
        let joins =
            |it: &Self| it.as_set().is_some_and(|it| !is_and || it.alternatives().len() == 1);
        let (sets, mut parts): (Vec<_>, Vec<_>) = given.into_iter().partition(joins);
        if !sets.is_empty() || parts.is_empty() {
            let alternatives = sets.iter().filter_map(Self::as_set).flat_map(Set::alternatives);
            let joined = match is_and {
                true => Set::all_of(alternatives.flatten().copied()),
                false => Set::any_of(alternatives.map(|it| it.iter().copied())),
            };
            parts.insert(0, joined.into());
        }
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Self(Node::Junction { is_and, parts }.into())
        }
    }

    /// The set, if it is no more than one.
    pub fn as_set(&self) -> Option<&Set> {
        if let Node::In(set) = &*self.0 { Some(set) } else { None }
    }

    /// The sets that it is made of. Being in one of them can only help a run to match it.
    pub fn sets(&self) -> Vec<&Set> {
        match &*self.0 {
            Node::In(set) => vec![set],
            Node::Junction { parts, .. } => parts.iter().flat_map(Self::sets).collect(),
            Node::Window(window) => window.of.sets(),
        }
    }

    pub(crate) fn constraints(&self) -> impl Iterator<Item = &Constraint> + Clone {
        self.sets().into_iter().flat_map(Set::constraints)
    }

    /// The most steps back at which it asks whether the run is in a set.
    pub fn lookback(&self) -> u64 {
        match &*self.0 {
            Node::In(_) => 0,
            Node::Junction { parts, .. } => parts.iter().map(Self::lookback).max().unwrap_or(0),
            Node::Window(window) => window.lags.end - 1 + window.of.lookback(),
        }
    }

    /// The first step that its truth at `step` can depend on.
    #[doc(hidden)]
    pub fn first_read(&self, step: u64) -> u64 {
        step.saturating_sub(self.lookback()).max(step.min(1))
    }

    /// Whether it holds at each of some steps, if `in_set` tells that of the `nth` of its sets.
    #[doc(hidden)]
    pub fn truth(
        &self,
        steps: Range<u64>,
        in_set: &mut impl FnMut(usize, Range<u64>) -> Vec<bool>,
    ) -> Vec<bool> {
        self.truth_from(&mut 0, steps, in_set)
    }

    fn truth_from(
        &self,
        nth: &mut usize,
        steps: Range<u64>,
        in_set: &mut impl FnMut(usize, Range<u64>) -> Vec<bool>,
    ) -> Vec<bool> {
        match &*self.0 {
            Node::In(_) => in_set(std::mem::replace(nth, *nth + 1), steps),
            &Node::Junction { is_and, ref parts } => {
                let mut all = vec![is_and; (steps.end - steps.start) as usize];
                for part in parts {
                    for (all, own) in
                        all.iter_mut().zip(part.truth_from(nth, steps.clone(), in_set))
                    {
                        *all = if is_and { *all && own } else { *all || own };
                    }
                }
                all
            }
            Node::Window(Window { of, lags, least, early }) => {
                // The steps from 1 on in the window of a step.
                let read = |step: u64| {
                    [lags.end, lags.start].map(|lag| (step + 1).saturating_sub(lag).max(1))
                };
                let [first, _] = read(steps.start);
                let [_, end] = read(steps.end.saturating_sub(1));
                let mut sums = vec![0];
                for holds in of.truth_from(nth, first..end.max(first), in_set) {
                    sums.push(sums[sums.len() - 1] + u64::from(holds));
                }
                let holds = |[from, to]: [u64; 2]| {
                    let before_first = lags.end - lags.start - (to - from);
                    let count = sums[(to - first) as usize] - sums[(from - first) as usize];
                    count + if *early { before_first } else { 0 } >= *least
                };
                steps.map(read).map(holds).collect()
            }
        }
    }
}
