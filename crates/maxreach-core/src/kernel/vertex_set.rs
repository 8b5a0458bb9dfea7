//! A set of vertices that is quick to go through, however few of a large graph it holds.
//!
//! Under a timetable a walk stays near its two events, and `verify` makes one for each connection.
//! If each layer looked at a bit for every vertex, that would be quadratic in the network.

/// A bit for each vertex, and a bit for each *word* of 64 that is set exactly if the word is not 0.
pub(crate) struct VertexSet {
    words: Vec<u64>,
    summary: Vec<u64>,
}

impl VertexSet {
    pub(crate) fn new(vertices: usize) -> Self {
        let words = vertices.div_ceil(64);
        Self { words: vec![0; words], summary: vec![0; words.div_ceil(64)] }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, vertex: usize) {
        let word = vertex / 64;
        if self.words[word] == 0 {
            self.summary[word / 64] |= 1 << (word % 64);
        }
        self.words[word] |= 1 << (vertex % 64);
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, vertex: usize) {
        let word = vertex / 64;
        self.words[word] &= !(1 << (vertex % 64));
        if self.words[word] == 0 {
            self.summary[word / 64] &= !(1 << (word % 64));
        }
    }

    /// The members from `64 × word` on, as bits.
    #[inline(always)]
    pub(crate) fn word(&self, word: usize) -> u64 {
        self.words[word]
    }

    /// The first word from `first` on that has a member.
    #[inline]
    pub(crate) fn next_word(&self, first: usize) -> Option<usize> {
        let mut group = first / 64;
        let mut bits = self.summary.get(group)? & (u64::MAX << (first % 64));
        while bits == 0 {
            group += 1;
            bits = *self.summary.get(group)?;
        }
        Some(64 * group + bits.trailing_zeros() as usize)
    }

    /// The members, in rising order.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let (mut next, mut bits) = (0, 0_u64);
        std::iter::from_fn(move || {
            if bits == 0 {
                let word = self.next_word(next)?;
                (next, bits) = (word + 1, self.words[word]);
            }
            let vertex = 64 * (next - 1) + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(vertex)
        })
    }

    pub(crate) fn clear(&mut self) {
        let mut next = 0;
        while let Some(word) = self.next_word(next) {
            (self.words[word], next) = (0, word + 1);
        }
        self.summary.fill(0);
    }

    /// The operations that it takes to go through the set when it is empty.
    pub(crate) fn overhead(&self) -> usize {
        self.summary.len()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn holds_what_a_sorted_set_holds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for vertices in [1, 64, 65, 4_096, 4_097, 20_000] {
            let (mut ours, mut theirs) = (VertexSet::new(vertices), BTreeSet::new());
            for _ in 0..2_000 {
                let vertex = [0, vertices - 1, rng.usize(..vertices)][rng.usize(..8).min(2)];
                match rng.u8(..100) {
                    0 => {
                        ours.clear();
                        theirs.clear();
                    }
                    1..40 => {
                        let member = theirs.range(vertex..).next().copied().unwrap_or(vertex);
                        ours.remove(member);
                        theirs.remove(&member);
                    }
                    _ => {
                        ours.insert(vertex);
                        theirs.insert(vertex);
                    }
                }
                assert!(ours.iter().eq(theirs.iter().copied()));
            }
        }
    }
}
