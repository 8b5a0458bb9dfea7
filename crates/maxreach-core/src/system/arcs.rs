//! The arcs into each node, held as the matrix or the graph that they came from.

use std::sync::Arc;

use super::{ArcId, EventGraph, Groups, Place};
use crate::{
    Error, Matrix, Rational, Result,
    algebra::{Column, lcm},
};

/// An arc, seen from the node that waits: it happens no sooner than `from(k − tokens) + delay`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wait {
    /// The node that is waited for.
    pub from: usize,
    /// How many steps back it looks.
    pub tokens: u32,
    /// The shortest that the delay can be.
    pub lower: Rational,
    /// The longest that the delay can be.
    pub upper: Rational,
}

/// A [`Wait`] with the node that waits, and with the given arcs that it stands for.
#[derive(Clone, Copy)]
pub(crate) struct MergedArc {
    pub(crate) to: usize,
    pub(crate) wait: Wait,
    /// The first of the parallel arcs that gives the shortest delay, and the longest.
    ids: [ArcId; 2],
}

impl MergedArc {
    /// An arc that is in no given graph.
    pub(super) fn new(to: usize, wait: Wait) -> Self {
        Self { to, wait, ids: Default::default() }
    }

    /// The given arc that decides when this one takes `delay`, with that delay.
    pub(crate) fn taking(&self, delay: Rational) -> Place {
        let Wait { from, tokens, lower, .. } = self.wait;
        Place { from, to: self.to, delay, tokens, id: self.ids[usize::from(delay > lower)] }
    }

    /// Lets it take as long as a given arc that it stands for.
    pub(crate) fn allow(&mut self, arc: Place) {
        if arc.delay > self.wait.upper {
            (self.wait.upper, self.ids[1]) = (arc.delay, arc.id);
        }
    }

    /// With a parallel arc taken in. The later of two such arcs ranges from the larger lower end to
    /// the larger upper end, so this changes no run.
    fn merged(mut self, other: &Self) -> Self {
        if other.wait.lower > self.wait.lower {
            (self.wait.lower, self.ids[0]) = (other.wait.lower, other.ids[0]);
        }
        if other.wait.upper > self.wait.upper {
            (self.wait.upper, self.ids[1]) = (other.wait.upper, other.ids[1]);
        }
        self
    }
}

/// Arcs between nodes that a layout can hold, in a third of the room of a plain list.
struct ArcTable {
    /// The node that waits, with the one that it waits for and the tokens.
    ends: Vec<(u32, (u32, u32))>,
    lower: Column<Rational>,
    upper: Column<Rational>,
    ids: Column<[ArcId; 2]>,
}

impl ArcTable {
    fn at(&self, arc: usize) -> MergedArc {
        let ((to, (from, tokens)), ids) = (self.ends[arc], self.ids.at(arc));
        let (lower, upper) = (self.lower.at(arc), self.upper.at(arc));
        MergedArc { to: to as usize, wait: Wait { from: from as usize, tokens, lower, upper }, ids }
    }
}

impl FromIterator<MergedArc> for ArcTable {
    fn from_iter<I: IntoIterator<Item = MergedArc>>(arcs: I) -> Self {
        let arcs = arcs.into_iter();
        let (least, most) = arcs.size_hint();
        let room = most.unwrap_or(least);
        let [lower, upper] = [room; 2].map(Column::with_capacity);
        let mut table =
            Self { ends: Vec::with_capacity(room), lower, upper, ids: Column::with_capacity(room) };
        for MergedArc { to, wait, ids } in arcs {
            table.ends.push((to as u32, (wait.from as u32, wait.tokens)));
            table.lower.push(wait.lower);
            table.upper.push(wait.upper);
            table.ids.push(ids);
        }
        table
    }
}

#[derive(Clone, Debug)]
pub(super) enum Arcs {
    /// Every arc holds one token.
    Matrix {
        lower: Matrix,
        upper: Matrix,
    },
    Graph(Arc<ArcLists>),
}

#[derive(Clone, Debug)]
pub(super) struct ArcLists {
    /// For each node, where its arcs come from and their tokens. The other lists are in this order.
    tails: Groups<(u32, u32)>,
    denominator: i128,
    lower: Column<i128>,
    /// Empty if no delay is an interval.
    upper: Column<i128>,
    ids: Column<[ArcId; 2]>,
}

impl Arcs {
    pub(super) fn of_intervals(lower: Matrix, upper: Matrix) -> Result<Self> {
        let (expected, found) = (lower.side()?, upper.side()?);
        if expected != found {
            return Err(Error::SizeMismatch { expected, found });
        }
        for row in 0..expected {
            let reversed = lower.row(row).find(|&(at, low)| upper.get(row, at) < low.into());
            let open = upper.row(row).find(|&(at, _)| lower.get(row, at).finite().is_none());
            if let Some((column, _)) = reversed.or(open) {
                return Err(Error::BadInterval { row, column });
            }
        }
        Ok(Self::Matrix { lower, upper })
    }

    pub(super) fn of_graphs(lower: &EventGraph, upper: &EventGraph) -> Result<Self> {
        let sizes = |graph: &EventGraph| [graph.events(), graph.arcs().len()];
        let mut both = sizes(lower).into_iter().zip(sizes(upper));
        if let Some((expected, found)) = both.find(|(a, b)| a != b) {
            return Err(Error::SizeMismatch { expected, found });
        }
        let pairs = lower.arcs().zip(upper.arcs());
        for (a, b) in pairs.clone() {
            if (a.from, a.to, a.tokens) != (b.from, b.to, b.tokens) || a.delay > b.delay {
                return Err(Error::BadInterval { row: a.to, column: a.from });
            }
        }
        let waits = pairs.map(|(a, b)| {
            let wait = Wait { from: a.from, tokens: a.tokens, lower: a.delay, upper: b.delay };
            MergedArc { to: a.to, wait, ids: [a.id; 2] }
        });
        Self::of_list(lower.events(), waits)
    }

    /// Sorts the arcs, and merges those that are parallel.
    pub(super) fn of_list(nodes: usize, arcs: impl Iterator<Item = MergedArc>) -> Result<Self> {
        if nodes > super::layout::MOST_STATES {
            return Err(Error::TooLarge);
        }
        let given = ArcTable::from_iter(arcs);
        let positions = || given.ends.iter().enumerate().map(|(at, &(to, _))| (to as usize, at));
        let mut into = Groups::new(nodes, positions);
        // This is the order of the states that the arcs read, with the same step last.
        into.sort_each_by_key(|&at| {
            let (_, (from, tokens)) = given.ends[at];
            (tokens == 0, tokens > 1, from, tokens)
        });
        let parallel = into.items().chunk_by(|&a, &b| given.ends[a] == given.ends[b]);
        let merged = |same: &[usize]| {
            same[1..].iter().fold(given.at(same[0]), |kept, &at| kept.merged(&given.at(at)))
        };
        let ArcTable { ends, lower, upper, ids } = parallel.map(merged).collect();
        drop((given, into));
        let denominator =
            lower.iter().chain(upper.iter()).map(Rational::denominator).try_fold(1, lcm)?;
        let scaled = |delays: &Column<Rational>| -> Result<_> {
            delays.iter().map(|delay| delay.scaled(denominator)).collect()
        };
        Ok(Self::Graph(Arc::new(ArcLists {
            tails: Groups::new(nodes, || ends.iter().map(|&(to, tail)| (to as usize, tail))),
            denominator,
            lower: scaled(&lower)?,
            upper: if lower == upper { Column::default() } else { scaled(&upper)? },
            ids,
        })))
    }

    /// Every arc that some mode has, from its shortest in any of them to its longest.
    pub(super) fn spanning(nodes: usize, modes: &[Self]) -> Result<Self> {
        let ends = |&MergedArc { to, wait, .. }: &MergedArc| (to, wait.from, wait.tokens);
        let mut arcs: Vec<_> = modes.iter().flat_map(Self::all).collect();
        arcs.sort_by_key(ends);
        let merged = |same: &[MergedArc]| {
            let widened = |all: Wait, MergedArc { wait, .. }: &MergedArc| Wait {
                lower: all.lower.min(wait.lower),
                upper: all.upper.max(wait.upper),
                ..all
            };
            MergedArc::new(same[0].to, same.iter().fold(same[0].wait, widened))
        };
        Self::of_list(nodes, arcs.chunk_by(|a, b| ends(a) == ends(b)).map(merged))
    }

    pub(super) fn at_one_end(&self, is_longest: bool) -> Self {
        match self {
            Self::Matrix { lower, upper } => {
                let end = if is_longest { upper } else { lower };
                Self::Matrix { lower: end.clone(), upper: end.clone() }
            }
            Self::Graph(lists) => {
                let mut fixed = ArcLists::clone(lists);
                let upper = std::mem::take(&mut fixed.upper);
                if is_longest && !upper.is_empty() {
                    fixed.lower = upper;
                }
                Self::Graph(fixed.into())
            }
        }
    }

    pub(super) fn nodes(&self) -> usize {
        match self {
            Self::Matrix { lower, .. } => lower.rows(),
            Self::Graph(lists) => lists.tails.len(),
        }
    }

    pub(super) fn count(&self) -> usize {
        match self {
            Self::Matrix { lower, .. } => lower.finite_entries(),
            Self::Graph(lists) => lists.lower.len(),
        }
    }

    pub(super) fn are_fixed(&self) -> bool {
        match self {
            Self::Matrix { lower, upper } => lower == upper,
            Self::Graph(lists) => lists.upper.is_empty(),
        }
    }

    /// Nothing for a node that does not exist.
    pub(super) fn leading_to(&self, node: usize) -> impl Iterator<Item = Wait> + '_ {
        let (row, list) = match self {
            Self::Matrix { lower, upper } => (Some(lower.row(node).zip(upper.row(node))), None),
            Self::Graph(lists) => (None, Some(lists.tails.range(node).map(|arc| lists.wait(arc)))),
        };
        let entry = |((from, lower), (_, upper))| Wait { from, tokens: 1, lower, upper };
        row.into_iter().flatten().map(entry).chain(list.into_iter().flatten())
    }

    /// Visits the arcs of [`Self::leading_to`] as `(from, tokens, [lower, upper])`, with the delays
    /// as numerators over [`Self::denominator`]. No fraction is reduced on the way.
    #[inline]
    pub(super) fn for_each_scaled(
        &self,
        node: usize,
        mut visit: impl FnMut(usize, u32, [i128; 2]) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Matrix { lower, upper } => {
                let denominator = self.denominator()?;
                let (down, up) = (lower.rescaling(denominator)?.0, upper.rescaling(denominator)?.0);
                let mut entries = lower.scaled_row(node).zip(upper.scaled_row(node));
                entries.try_for_each(|((from, low), (_, high))| {
                    visit(from, 1, [low * down, high * up])
                })
            }
            Self::Graph(lists) => lists.tails.range(node).try_for_each(|arc| {
                let ((from, tokens), lower) = (lists.tails.items()[arc], lists.lower.at(arc));
                visit(from as usize, tokens, [lower, lists.upper.get(arc).unwrap_or(lower)])
            }),
        }
    }

    /// [`Self::leading_to`], with the ids.
    pub(super) fn merged_into(&self, to: usize) -> impl Iterator<Item = MergedArc> + '_ {
        let ids = match self {
            Self::Matrix { .. } => None,
            Self::Graph(lists) => Some(lists.tails.range(to).map(|arc| lists.ids.at(arc))),
        };
        let ids = ids.into_iter().flatten().chain(std::iter::repeat(Default::default()));
        self.leading_to(to).zip(ids).map(move |(wait, ids)| MergedArc { to, wait, ids })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = MergedArc> + '_ {
        (0..self.nodes()).flat_map(|to| self.merged_into(to))
    }

    /// The `(from, to)` of the arcs with no token.
    pub(super) fn tokenless(&self) -> Vec<(usize, usize)> {
        let Self::Graph(lists) = self else { return Vec::new() };
        let into = |to| lists.tails.get(to).iter().map(move |&(from, tokens)| (from, to, tokens));
        let tokenless = (0..self.nodes()).flat_map(into).filter(|&(.., tokens)| tokens == 0);
        tokenless.map(|(from, to, _)| (from as usize, to)).collect()
    }

    /// The depth of history that the arcs read of each node, up to the last that needs any. An arc
    /// with `t` tokens needs `t − 1`, since a step reads the states of the one before.
    pub(super) fn depths(&self) -> Vec<usize> {
        let Self::Graph(lists) = self else { return Vec::new() };
        let mut depths = Vec::new();
        for &(from, tokens) in lists.tails.items().iter().filter(|&&(_, tokens)| tokens > 1) {
            depths.resize(depths.len().max(from as usize + 1), 0);
            depths[from as usize] = depths[from as usize].max(tokens as usize - 1);
        }
        depths
    }

    pub(super) fn denominator(&self) -> Result<i128> {
        match self {
            Self::Matrix { lower, upper } => lcm(lower.denominator(), upper.denominator()),
            Self::Graph(lists) => Ok(lists.denominator),
        }
    }

    pub(super) fn magnitude(&self, denominator: i128) -> Result<i128> {
        match self {
            Self::Matrix { lower, upper } => {
                Ok(lower.rescaling(denominator)?.1.max(upper.rescaling(denominator)?.1))
            }
            Self::Graph(lists) => {
                let delays = lists.lower.iter().chain(lists.upper.iter());
                let most = delays.map(|delay| delay.saturating_abs()).max().unwrap_or(0);
                most.checked_mul(denominator / lists.denominator).ok_or(Error::OutOfRange)
            }
        }
    }
}

impl ArcLists {
    fn wait(&self, arc: usize) -> Wait {
        let (from, tokens) = self.tails.items()[arc];
        let delay = |numerator| Rational::reduced(numerator, self.denominator);
        let lower = delay(self.lower.at(arc));
        Wait { from: from as usize, tokens, lower, upper: self.upper.get(arc).map_or(lower, delay) }
    }
}
