//! Numbered lists, end to end in one allocation.

use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Groups<T> {
    /// Where each group starts in `items`, and where the last one ends.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Groups<T> {
    /// Sorts `(group, item)` pairs into `count` groups, keeping their order.
    pub(crate) fn new<I: Iterator<Item = (usize, T)>>(count: usize, pairs: impl Fn() -> I) -> Self {
        let mut groups = Self::default();
        groups.refill(count, pairs);
        groups
    }

    /// [`Self::new`], in the memory at hand.
    pub(crate) fn refill<I: Iterator<Item = (usize, T)>>(
        &mut self,
        count: usize,
        pairs: impl Fn() -> I,
    ) {
        let Self { starts, items } = self;
        starts.clear();
        starts.resize(count + 1, 0);
        // The place for a group's end first holds its size, and then its next free position.
        let ends = &mut starts[1..];
        for (group, _) in pairs() {
            ends[group] += 1;
        }
        let total = ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        items.resize(total, T::default());
        for (group, item) in pairs() {
            items[ends[group]] = item;
            ends[group] += 1;
        }
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    /// Adds an item to the group that [`Self::end_group`] will end.
    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub(crate) fn end_group(&mut self) {
        self.starts.push(self.items.len());
    }

    /// Sorts within each group, keeping the order of items with equal keys.
    pub(crate) fn sort_each_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.starts.windows(2).for_each(|ends| self.items[ends[0]..ends[1]].sort_by_key(&key));
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The positions of a group among [all items](Self::items); none if there is no such group.
    #[inline]
    pub(crate) fn range(&self, group: usize) -> Range<usize> {
        if group < self.len() { self.starts[group]..self.starts[group + 1] } else { 0..0 }
    }

    #[inline]
    pub(crate) fn get(&self, group: usize) -> &[T] {
        &self.items[self.range(group)]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// The items of all groups.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }
}
