//! Long lists of exact numbers, which take a quarter of the room while all of them are small.

use std::{fmt::Debug, ops::Deref, sync::OnceLock};

/// A list with no more values is not worth stowing.
const FEW: usize = 1 << 16;

/// A value that usually has a smaller form.
pub(crate) trait Shrinks: Copy {
    type Small: Copy + Debug;

    /// `None` unless [`Self::grown`] gives the value back.
    fn shrunk(self) -> Option<Self::Small>;

    fn grown(small: Self::Small) -> Self;
}

impl Shrinks for i128 {
    type Small = i32;

    #[inline]
    fn shrunk(self) -> Option<i32> {
        self.try_into().ok()
    }

    #[inline]
    fn grown(small: i32) -> Self {
        small.into()
    }
}

/// A list whose values are held in their small form until one has none.
#[derive(Clone, Debug)]
pub(crate) enum Column<T: Shrinks> {
    Small(Vec<T::Small>),
    Full(Vec<T>),
}

impl<T: Shrinks> Default for Column<T> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<T: Shrinks> Column<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self::Small(Vec::with_capacity(capacity))
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) {
        match self {
            Self::Full(all) => all.push(value),
            Self::Small(all) => match value.shrunk() {
                Some(small) => all.push(small),
                None => *self = Self::Full(self.iter().chain([value]).collect()),
            },
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Small(all) => all.len(),
            Self::Full(all) => all.len(),
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value at a position that it has.
    #[inline]
    pub(crate) fn at(&self, position: usize) -> T {
        match self {
            Self::Small(all) => T::grown(all[position]),
            Self::Full(all) => all[position],
        }
    }

    #[inline]
    pub(crate) fn get(&self, position: usize) -> Option<T> {
        (position < self.len()).then(|| self.at(position))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = T> + Clone + '_ {
        (0..self.len()).map(|position| self.at(position))
    }
}

impl<T: Shrinks> FromIterator<T> for Column<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let values = values.into_iter();
        let mut column = Self::with_capacity(values.size_hint().0);
        values.for_each(|value| column.push(value));
        column
    }
}

impl<T: Shrinks + PartialEq> PartialEq for Column<T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<T: Shrinks + Eq> Eq for Column<T> {}

/// A slice that, if it is long, is held as a [`Column`] until it is first needed as a slice.
#[derive(Clone, Debug)]
pub(crate) struct Stowed<T: Shrinks> {
    column: Column<T>,
    listed: OnceLock<Vec<T>>,
}

impl<T: Shrinks> Stowed<T> {
    /// The values, without the memory of the slice.
    pub(crate) fn column(&self) -> &Column<T> {
        &self.column
    }
}

/// It keeps the vector as it is.
impl<T: Shrinks> From<Vec<T>> for Stowed<T> {
    fn from(values: Vec<T>) -> Self {
        Self { column: Column::Full(values), listed: OnceLock::new() }
    }
}

impl<T: Shrinks> FromIterator<T> for Stowed<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let values = values.into_iter();
        match values.size_hint().0 {
            ..=FEW => Vec::from_iter(values).into(),
            _ => Self { column: values.collect(), listed: OnceLock::new() },
        }
    }
}

impl<T: Shrinks> Deref for Stowed<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.column {
            Column::Full(values) => values,
            small => self.listed.get_or_init(|| small.iter().collect()),
        }
    }
}

impl<T: Shrinks + PartialEq> PartialEq for Stowed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.column == other.column
    }
}

impl<T: Shrinks + Eq> Eq for Stowed<T> {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rational;

    #[test]
    fn holds_what_a_vector_holds() {
        let edges = [1, 7, (1 << 31) - 1, 1 << 31, (1 << 31) + 1, 1 << 32, 1 << 100];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let kinds = rng.usize(1..=edges.len());
            let mut part = || edges[rng.usize(..kinds)] * if rng.bool() { 1 } else { -1 };
            let whole: Vec<i128> = (0..6).map(|_| part()).collect();
            let parts: Vec<_> = whole.iter().map(|&it| Rational::reduced(it, part())).collect();
            assert!(Column::from_iter(whole.clone()).iter().eq(whole));
            assert!(Column::from_iter(parts.clone()).iter().eq(parts));
        }
    }
}
