//! The capacity of a channel: a second channel back to the producer, whose tokens are the free places.

use std::collections::HashSet;

use super::{Channel, Dataflow, Role, tokens::totals};

impl Channel {
    /// Whether it is a channel of the file between two actors.
    pub(super) fn is_buffer(&self) -> bool {
        self.role == Role::Data && self.source != self.target
    }

    /// The channel back, with no name and no token yet.
    pub(super) fn reversed(&self) -> Self {
        let (produced, consumed) = (self.consumed.clone(), self.produced.clone());
        let (source, target) = (self.target, self.source);
        Self { name: String::new(), source, target, produced, consumed, tokens: 0, ..*self }
    }

    /// With less, its two actors alone have a deadlock: some firing lacks room for its tokens,
    /// although the consumer has taken all that it can of the earlier ones.
    pub(super) fn least_capacity(&self, firings: &[usize]) -> u128 {
        let taken: Vec<_> = totals(&self.consumed, firings[self.target]).collect();
        let (mut filled, mut least) = (self.tokens as u128, self.tokens as u128);
        let Some(&lap) = taken.last().filter(|&&lap| lap > 0) else { return least };
        for firing in 0..firings[self.source] {
            let (within, made) = (filled % lap, u128::from(self.produced.at(firing)));
            let gone = taken[..taken.partition_point(|&total| total <= within)].last();
            least = least.max(within - gone.unwrap_or(&0) + made);
            filled += made;
        }
        least
    }
}

impl Dataflow {
    /// The file's channels, and a way back for each of some buffers, by their positions among all
    /// buffers. No capacity is below the initial tokens.
    pub(super) fn with_capacities(&self, capacities: &[(usize, u64)]) -> Self {
        let given = self.channels.iter().filter(|it| it.role == Role::Data);
        let mut channels: Vec<_> = given.cloned().collect();
        let buffers: Vec<_> = self.channels.iter().filter(|it| it.is_buffer()).collect();
        let mut taken: HashSet<_> = channels.iter().map(|it| it.name.clone()).collect();
        for &(nth, capacity) in capacities {
            let mut name = format!("{}_space", buffers[nth].name);
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            let tokens = usize::try_from(capacity).unwrap_or(usize::MAX) - buffers[nth].tokens;
            channels.push(Channel { name, tokens, ..buffers[nth].reversed() });
        }
        Self { actors: self.actors.clone(), channels }
    }
}
