//! Strict and weak upper bounds, as numerators over the problem's denominator.

use std::collections::VecDeque;

use crate::{
    Control, Error,
    proof::{Checked, require},
};

/// An upper bound on a difference. A tighter one is a smaller one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum UpperLimit {
    Finite { most: i128, weak: bool },
    None,
}

impl UpperLimit {
    pub(super) const ZERO: Self = Self::weak(0);

    pub(super) const fn weak(most: i128) -> Self {
        Self::Finite { most, weak: true }
    }

    pub(super) fn plus(self, other: Self) -> Checked<Self> {
        let (Self::Finite { most: a, weak: p }, Self::Finite { most: b, weak: q }) = (self, other)
        else {
            return Ok(Self::None);
        };
        Ok(Self::Finite { most: a.checked_add(b).ok_or(Error::OutOfRange)?, weak: p && q })
    }
}

/// The least sum of bounds along the edges from one time to each.
pub(super) fn least_sums(
    edges: &[Vec<(usize, UpperLimit)>],
    from: usize,
    control: &Control,
) -> Checked<Vec<UpperLimit>> {
    let (mut sums, mut queued) = (vec![UpperLimit::None; edges.len()], vec![false; edges.len()]);
    sums[from] = UpperLimit::ZERO;
    let mut queue = VecDeque::from([(from, 0)]);
    while let Some((node, pass)) = queue.pop_front() {
        require(pass <= 2 * edges.len(), "an empty alternative has no zones")?;
        control.proceed()?;
        queued[node] = false;
        for &(next, bound) in &edges[node] {
            let sum = sums[node].plus(bound)?;
            if sum < sums[next] {
                sums[next] = sum;
                if !std::mem::replace(&mut queued[next], true) {
                    queue.push_back((next, pass + 1));
                }
            }
        }
    }
    Ok(sums)
}
