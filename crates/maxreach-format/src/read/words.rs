//! Lines of words, for the formats that list one arc a line.

use crate::{Error, ErrorKind, Result, number};

/// The first `N` words of a line, padded with empty ones, and how many it has in all.
pub(super) fn words<const N: usize>(line: &str) -> ([&str; N], usize) {
    let (mut words, mut count) = ([""; N], 0);
    let add = |word| {
        if let Some(slot) = words.get_mut(count) {
            *slot = word;
        }
        count += 1;
    };
    if line.is_ascii() {
        line.split_ascii_whitespace().take(N + 1).for_each(add);
    } else {
        line.split_whitespace().take(N + 1).for_each(add);
    }
    (words, count)
}

/// An event that the file counts from 1, counted from 0.
pub(super) fn event(text: &str, events: usize) -> Result<usize> {
    let number = number::count(text, "an event's number")?;
    if !(1..=events).contains(&number) {
        let message = format!("there is no event {number}: they count from 1 to {events}");
        return Err(Error::new(ErrorKind::Name, message).at(text));
    }
    Ok(number - 1)
}
