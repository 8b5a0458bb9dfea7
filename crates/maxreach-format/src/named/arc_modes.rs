//! Which of a graph's arcs each mode has. An arc is in one mode, or in all.

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct ArcModes {
    /// It ends with the last arc that is in one mode.
    of_arcs: Vec<Option<u32>>,
    /// The positions of those arcs, by their modes.
    sorted: Vec<u32>,
}

impl ArcModes {
    pub(super) fn new(mut of_arcs: Vec<Option<u32>>) -> Self {
        of_arcs.truncate(of_arcs.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        let mut sorted: Vec<_> = (0..of_arcs.len() as u32).collect();
        sorted.sort_by_key(|&arc| of_arcs[arc as usize]);
        Self { of_arcs, sorted }
    }

    pub(super) fn of(&self, arc: usize) -> Option<usize> {
        Some((*self.of_arcs.get(arc)?)? as usize)
    }

    /// The positions of a mode's arcs among so many. It skips ahead in constant time.
    pub(super) fn positions(&self, mode: usize, arcs: usize) -> impl Iterator<Item = u32> {
        let run = |mode| {
            let first = self.sorted.partition_point(|&arc| self.of(arc as usize) < mode);
            &self.sorted[first..self.sorted.partition_point(|&arc| self.of(arc as usize) <= mode)]
        };
        run(None)
            .iter()
            .chain(run(Some(mode)))
            .copied()
            .chain(self.sorted.len() as u32..arcs as u32)
    }
}
