//! The ids that one file declares, numbered from 0 as they come.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::table::{Column, Row};
use crate::{ErrorKind, Result, limits};

#[derive(Default)]
pub(super) struct Ids {
    file: &'static str,
    /// All in one allocation, as there may be millions; and where each ends in it.
    joined: Vec<u8>,
    ends: Vec<usize>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

fn spelling<'a>(joined: &'a [u8], ends: &[usize], number: u32) -> &'a [u8] {
    let start = number.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &joined[start..ends[number as usize]]
}

impl Ids {
    pub(super) fn of(file: &'static str) -> Self {
        Self { file, ..Self::default() }
    }

    /// The number of a row's id, and whether that is new.
    pub(super) fn declare(&mut self, row: &Row, column: Column) -> Result<(usize, bool)> {
        let (id, count) = (row.bytes(column), self.numbers.len());
        if id.is_empty() {
            return Err(row.fault(column, ErrorKind::Name, "is blank"));
        }
        let number = self.number(id) as usize;
        limits::check(number + 1, limits::FEED_IDS, "ids in one file of a feed")?;
        Ok((number, number == count))
    }

    /// An id's number, which is the next if it is new.
    pub(super) fn number(&mut self, id: &[u8]) -> u32 {
        let Self { joined, ends, numbers, hasher, .. } = self;
        let (known, next) = (|&number: &u32| spelling(joined, ends, number), ends.len() as u32);
        let entry = numbers.entry(
            hasher.hash_one(id),
            |it| known(it) == id,
            |it| hasher.hash_one(known(it)),
        );
        let number = *entry.or_insert(next).get();
        if number == next {
            joined.extend(id);
            ends.push(joined.len());
        }
        number
    }

    /// Gives a new id its value, and tells whether it was new. An old one must have the same.
    pub(super) fn define<T: PartialEq>(
        &mut self,
        (row, column): (&Row, Column),
        all: &mut Vec<T>,
        value: T,
    ) -> Result<bool> {
        match self.declare(row, column)? {
            (_, true) => all.push(value),
            (number, false) if all[number] == value => return Ok(false),
            _ => {
                return Err(row.fault(
                    column,
                    ErrorKind::Name,
                    "is in an earlier row, with other values",
                ));
            }
        }
        Ok(true)
    }

    pub(super) fn get(&self, id: &[u8]) -> Option<u32> {
        let is_it = |&number: &u32| spelling(&self.joined, &self.ends, number) == id;
        self.numbers.find(self.hasher.hash_one(id), is_it).copied()
    }

    /// The number of the id that a cell refers to, unless it is blank.
    #[inline]
    pub(super) fn optional(&self, row: &Row, column: Column) -> Result<Option<u32>> {
        (!row.bytes(column).is_empty()).then(|| self.require(row, column)).transpose()
    }

    #[inline]
    pub(super) fn require(&self, row: &Row, column: Column) -> Result<u32> {
        let dangles = || row.fault(column, ErrorKind::Name, &format!("is not in {}", self.file));
        self.get(row.bytes(column)).ok_or_else(dangles)
    }
}
