//! The reference for sets and expressions: trees over names, evaluated on a run.

use std::collections::BTreeSet;

use crate::named::{Name, Named, Time, Times};

/// An event, and how many steps back.
pub(crate) type Earlier = (Name, i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Time(Name, i64),
    Late(Name),
    /// `all`, or `prev(all, back)`. It takes a history of `depth` times.
    All {
        back: i64,
        depth: i64,
    },
    LateAll,
    LateAny,
    History,
}

/// `plus − minus + offset`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    pub(crate) plus: Option<Term>,
    pub(crate) minus: Option<Term>,
    pub(crate) offset: Time,
    pub(crate) is_absolute: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Tree {
    Constant(bool),
    /// `mode = name`, or else `mode != name`.
    Mode(Name, bool),
    /// Sums with a sign between each two. At most one term in it stands for several times.
    Chain(Vec<Sum>, Vec<&'static str>),
    /// `first sign ... sign last`, with the events between the two.
    Through(Vec<Name>, &'static str),
    Not(Box<Tree>),
    And(Vec<Tree>),
    Or(Vec<Tree>),
    /// `prev(tree, steps)`.
    Ago(Box<Tree>, i64),
    /// `count(tree, window)`, with a sign and a number before it, after it, or both.
    Count(Box<Tree>, i64, [Option<(&'static str, Time)>; 2]),
}

/// A model, with the history that it has for some questions.
pub(crate) struct Scope<'a> {
    pub(crate) model: &'a Named,
    pub(crate) history: BTreeSet<Earlier>,
}

impl<'a> Scope<'a> {
    /// A question that looks t steps back gives a history of t − 1 times, and an initial set has
    /// those that it names.
    pub(crate) fn new(model: &'a Named, asked: &[Term], initial: &[Term]) -> Self {
        let mut scope = Self { model, history: BTreeSet::new() };
        let times =
            |terms: &[Term]| terms.iter().flat_map(|&it| scope.times(it)).collect::<Vec<_>>();
        let by_arcs = model.events.iter().map(|&event| (event, model.depth(event)));
        let by_questions = times(asked).into_iter().map(|(event, back)| (event, back - 1));
        let depths = by_arcs.chain(by_questions).chain(times(initial));
        scope.history = depths.flat_map(|(it, depth)| (1..=depth).map(move |n| (it, n))).collect();
        scope
    }

    /// The terms of one time each that a term stands for.
    pub(crate) fn members(&self, term: Term) -> Vec<Term> {
        let events = self.model.events.iter().copied();
        match term {
            Term::Time(..) | Term::Late(_) => vec![term],
            Term::All { back, depth } => {
                let holds = |event: &Name| self.model.depth(event) >= depth;
                let none_does = !events.clone().any(|event| holds(&event));
                events.filter(|it| none_does || holds(it)).map(|it| Term::Time(it, back)).collect()
            }
            Term::LateAll | Term::LateAny => {
                events.filter(|it| self.model.entries.contains_key(it)).map(Term::Late).collect()
            }
            Term::History => self.history.iter().map(|&(it, back)| Term::Time(it, back)).collect(),
        }
    }

    pub(crate) fn times(&self, term: Term) -> Vec<Earlier> {
        let time = |member| match member {
            Term::Time(event, back) => (event, back),
            Term::Late(event) => (event, 0),
            _ => unreachable!("a member is one time"),
        };
        self.members(term).into_iter().map(time).collect()
    }

    /// The sums, once for each member of the term among them that stands for several.
    pub(crate) fn instances(&self, sums: &[Sum]) -> Vec<Vec<Sum>> {
        let is_group = |term: &Term| !matches!(term, Term::Time(..) | Term::Late(_));
        let Some(group) = sums.iter().flat_map(Sum::terms).find(is_group) else {
            return vec![sums.to_vec()];
        };
        let instance = |member| {
            let put = |term: Option<Term>| term.map(|it| if it == group { member } else { it });
            sums.iter().map(|it| Sum { plus: put(it.plus), minus: put(it.minus), ..*it }).collect()
        };
        self.members(group).into_iter().map(instance).collect()
    }

    /// `None` if it reads an ε.
    pub(crate) fn value(&self, sum: &Sum, run: &Times, step: i64) -> Option<Time> {
        let value = |term| match term {
            None => Some(0),
            Some(Term::Time(event, back)) => run.get(&(event, step - back)).copied(),
            Some(Term::Late(it)) => Some(run.get(&(it, step))? - self.model.schedule(it, step)?),
            Some(_) => unreachable!("only instances have values"),
        };
        let difference = value(sum.plus)? - value(sum.minus)?;
        Some(if sum.is_absolute { difference.abs() } else { difference } + sum.offset)
    }

    pub(crate) fn holds(&self, tree: &Tree, run: &Times, step: i64) -> bool {
        match tree {
            Tree::Constant(truth) => *truth,
            Tree::Mode(mode, is_equal) => (self.model.mode(step) == Some(mode)) == *is_equal,
            Tree::Chain(sums, signs) => {
                let value = |sum| self.value(&sum, run, step).expect("a set reads an ε");
                let mut truths = self.instances(sums).into_iter().map(|sums| {
                    let mut links = sums.windows(2).zip(signs);
                    links.all(|(ends, sign)| compare(value(ends[0]), sign, value(ends[1])))
                });
                match tree.terms().contains(&Term::LateAny) {
                    true => truths.any(|truth| truth),
                    false => truths.all(|truth| truth),
                }
            }
            Tree::Through(events, sign) => events
                .windows(2)
                .all(|ends| compare(run[&(ends[0], step)], sign, run[&(ends[1], step)])),
            Tree::Not(tree) => !self.holds(tree, run, step),
            Tree::And(trees) => trees.iter().all(|tree| self.holds(tree, run, step)),
            Tree::Or(trees) => trees.iter().any(|tree| self.holds(tree, run, step)),
            Tree::Ago(tree, steps) => step - steps >= 1 && self.holds(tree, run, step - steps),
            Tree::Count(tree, window, [before, after]) => {
                let steps = (step - window + 1).max(1)..=step;
                let quarters = 4 * steps.filter(|&it| self.holds(tree, run, it)).count() as Time;
                before.is_none_or(|(sign, number)| compare(number, sign, quarters))
                    && after.is_none_or(|(sign, number)| compare(quarters, sign, number))
            }
        }
    }

    /// Each start time: those at step 0, and the history.
    pub(crate) fn start_times(&self) -> Vec<Earlier> {
        self.model.events.iter().map(|&event| (event, 0)).chain(self.history.clone()).collect()
    }

    pub(crate) fn named_by(&self, tree: Option<&Tree>) -> BTreeSet<Earlier> {
        tree.into_iter().flat_map(Tree::terms).flat_map(|term| self.times(term)).collect()
    }

    /// Under a timetable, each start time that the set does not name is on schedule.
    pub(crate) fn may_start(&self, initial: Option<&Tree>, start: &Times) -> bool {
        let named = self.named_by(initial);
        let is_kept = |(event, back): Earlier| {
            named.contains(&(event, back))
                || start[&(event, -back)] == self.model.schedule(event, -back).unwrap_or(0)
        };
        initial.is_none_or(|tree| self.holds(tree, start, 0))
            && (self.model.period.is_none() || self.start_times().into_iter().all(is_kept))
    }
}

fn compare(left: Time, sign: &str, right: Time) -> bool {
    match sign {
        "<" => left < right,
        "<=" => left <= right,
        "=" => left == right,
        "!=" => left != right,
        ">=" => left >= right,
        ">" => left > right,
        _ => unreachable!("{sign} is no sign"),
    }
}

impl Sum {
    pub(crate) fn of(term: Term) -> Self {
        Self { plus: Some(term), ..Self::default() }
    }

    pub(crate) fn constant(offset: Time) -> Self {
        Self { offset, ..Self::default() }
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = Term> + use<> {
        self.plus.into_iter().chain(self.minus)
    }
}

impl Tree {
    /// This tree and all within it.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        let within = match self {
            Self::Not(tree) | Self::Ago(tree, _) | Self::Count(tree, ..) => {
                std::slice::from_ref(&**tree)
            }
            Self::And(trees) | Self::Or(trees) => trees,
            _ => &[],
        };
        std::iter::once(self).chain(within.iter().flat_map(Self::parts)).collect()
    }

    pub(crate) fn terms(&self) -> Vec<Term> {
        let own = |part: &Self| match part {
            Self::Chain(sums, _) => sums.iter().flat_map(Sum::terms).collect(),
            Self::Through(events, _) => events.iter().map(|event| Term::Time(event, 0)).collect(),
            _ => Vec::new(),
        };
        self.parts().into_iter().flat_map(own).collect()
    }
}
