//! Orders of modes as plain data, and what they allow, found without the core's automaton.

use std::collections::BTreeSet;

/// The most states of an automaton.
pub(crate) const MOST_STATES: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Order {
    Any,
    Repeating(Sequence),
    /// `[from, mode, to]`. It starts in state 0.
    Automaton(Vec<[usize; 3]>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sequence {
    Mode(usize),
    Chain(Vec<Sequence>),
    AnyOf(Vec<Sequence>),
    /// At least so often, and at most so often.
    Times(Box<Sequence>, usize, Option<usize>),
}

impl Order {
    /// Whether steps 1, 2, … may take these modes, and go on for ever.
    pub(crate) fn allows(&self, modes: &[usize]) -> bool {
        let start = BTreeSet::from([0]);
        match self {
            Self::Any => true,
            Self::Repeating(part) => part.repeated(0, None, modes, start).contains(&modes.len()),
            Self::Automaton(transitions) => {
                let step = |states: BTreeSet<usize>, wanted: Option<&usize>| {
                    let fits = |[from, mode, _]: &&[usize; 3]| {
                        states.contains(from) && wanted.is_none_or(|it| it == mode)
                    };
                    transitions.iter().filter(fits).map(|[.., to]| *to).collect()
                };
                // So many more steps close a cycle.
                !modes.iter().map(Some).chain([None; MOST_STATES]).fold(start, step).is_empty()
            }
        }
    }
}

impl Sequence {
    /// Where in `modes` it can end if it begins at one of `starts`. Past their end, anything fits.
    fn ends(&self, modes: &[usize], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Self::Mode(mode) => {
                let fitting =
                    starts.into_iter().filter(|&at| modes.get(at).is_none_or(|it| it == mode));
                fitting.map(|at| modes.len().min(at + 1)).collect()
            }
            Self::Chain(parts) => parts.iter().fold(starts, |at, part| part.ends(modes, at)),
            Self::AnyOf(parts) => {
                parts.iter().flat_map(|it| it.ends(modes, starts.clone())).collect()
            }
            Self::Times(part, least, most) => part.repeated(*least, *most, modes, starts),
        }
    }

    fn repeated(
        &self,
        least: usize,
        most: Option<usize>,
        modes: &[usize],
        starts: BTreeSet<usize>,
    ) -> BTreeSet<usize> {
        let each = std::iter::successors(Some(starts), |at| Some(self.ends(modes, at.clone())));
        each.take(most.unwrap_or(least + modes.len()) + 1).skip(least).flatten().collect()
    }

    pub(crate) fn parts(&self) -> &[Self] {
        match self {
            Self::Mode(_) => &[],
            Self::Chain(parts) | Self::AnyOf(parts) => parts,
            Self::Times(part, ..) => std::slice::from_ref(part),
        }
    }
}
