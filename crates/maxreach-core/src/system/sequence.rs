//! Patterns of modes, and their automaton by Glushkov's construction.
//!
//! Each mode that a pattern names, with repetitions written out, is a *position*. A part of the
//! pattern is known by the positions that it can begin and end with, and by whether it can be empty.

use crate::{Error, Result};

/// The parts and transitions that a pattern may come to.
const MOST_WRITTEN: usize = 1 << 22;

/// A pattern of modes, for [`Order::repeating`](crate::Order::repeating).
///
/// ```
/// use maxreach_core::{Order, Sequence};
///
/// // `A | B A`: never two B in a row.
/// let [a, b] = [0, 1].map(Sequence::mode);
/// let order = Order::repeating(&Sequence::any_of([a.clone(), Sequence::chain([b, a])]))?;
/// assert!(order.allows(&[1, 0, 0, 1]) && !order.allows(&[0, 1, 1]));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence(Shape);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Shape {
    Mode(usize),
    Chain(Vec<Sequence>),
    Choice(Vec<Sequence>),
    Times(Box<Sequence>, u32, Option<u32>),
}

impl Sequence {
    /// One step in this mode.
    pub fn mode(mode: usize) -> Self {
        Self(Shape::Mode(mode))
    }

    /// The parts, one after another.
    pub fn chain(parts: impl IntoIterator<Item = Self>) -> Self {
        Self(Shape::Chain(parts.into_iter().collect()))
    }

    /// One of the parts.
    pub fn any_of(parts: impl IntoIterator<Item = Self>) -> Self {
        Self(Shape::Choice(parts.into_iter().collect()))
    }

    /// From `least` to `most` times in a row, or with no limit.
    #[must_use]
    pub fn times(self, least: u32, most: Option<u32>) -> Self {
        match most {
            Some(most) if most < least => Self::any_of([]),
            _ => Self(Shape::Times(self.into(), least, most)),
        }
    }

    /// The `(from, mode, to)` of the pattern when it repeats. Position 0 is the start.
    pub(super) fn transitions(&self) -> Result<Vec<(usize, usize, usize)>> {
        let mut builder = Builder { modes: vec![0], transitions: Vec::new(), written: 0 };
        let Ends { first, mut last, .. } = builder.part(self)?;
        last.push(0);
        builder.link(&last, &first)?;
        Ok(builder.transitions)
    }
}

#[derive(Default)]
struct Ends {
    first: Vec<usize>,
    last: Vec<usize>,
    can_be_empty: bool,
}

impl Ends {
    fn of_nothing() -> Self {
        Self { can_be_empty: true, ..Self::default() }
    }
}

struct Builder {
    /// That of each position.
    modes: Vec<usize>,
    transitions: Vec<(usize, usize, usize)>,
    written: usize,
}

impl Builder {
    fn part(&mut self, sequence: &Sequence) -> Result<Ends> {
        self.afford(1)?;
        match &sequence.0 {
            &Shape::Mode(mode) => {
                let own = vec![self.modes.len()];
                self.modes.push(mode);
                Ok(Ends { first: own.clone(), last: own, can_be_empty: false })
            }
            Shape::Chain(parts) => parts.iter().try_fold(Ends::of_nothing(), |head, part| {
                let tail = self.part(part)?;
                self.chained(head, tail)
            }),
            Shape::Choice(parts) => parts.iter().try_fold(Ends::default(), |mut all, part| {
                let own = self.part(part)?;
                all.first.extend(own.first);
                all.last.extend(own.last);
                Ok(Ends { can_be_empty: all.can_be_empty || own.can_be_empty, ..all })
            }),
            // From the last copy on, so that one can be left out only with all that follow it.
            &Shape::Times(ref part, least, most) => {
                let copies = most.unwrap_or(least.max(1));
                (0..copies).rev().try_fold(Ends::of_nothing(), |tail, nth| {
                    let head = self.part(part)?;
                    if most.is_none() && nth + 1 == copies {
                        self.link(&head.last, &head.first)?;
                    }
                    let both = self.chained(head, tail)?;
                    Ok(Ends { can_be_empty: both.can_be_empty || nth >= least, ..both })
                })
            }
        }
    }

    fn chained(&mut self, mut head: Ends, mut tail: Ends) -> Result<Ends> {
        self.link(&head.last, &tail.first)?;
        if head.can_be_empty {
            head.first.extend(tail.first);
        }
        if tail.can_be_empty {
            tail.last.extend(head.last);
        }
        let can_be_empty = head.can_be_empty && tail.can_be_empty;
        Ok(Ends { first: head.first, last: tail.last, can_be_empty })
    }

    fn link(&mut self, from: &[usize], to: &[usize]) -> Result<()> {
        self.afford(from.len().saturating_mul(to.len()))?;
        for &from in from {
            self.transitions.extend(to.iter().map(|&to| (from, self.modes[to], to)));
        }
        Ok(())
    }

    fn afford(&mut self, more: usize) -> Result<()> {
        self.written = self.written.saturating_add(more);
        if self.written > MOST_WRITTEN { Err(Error::OrderTooLarge) } else { Ok(()) }
    }
}
