//! A sequence of modes in the user's names.

use maxreach_format::quoted;

use crate::{
    Model,
    text::{grouped, short_name},
};

/// The most modes in a group that is written once, with a count.
const LONGEST_GROUP: usize = 12;
/// The most modes that are spelt out.
const MOST_WRITTEN: usize = 40;

impl Model {
    pub(crate) fn mode_names(&self, modes: &[usize]) -> Vec<&str> {
        modes.iter().map(|&mode| self.modes()[mode].as_str()).collect()
    }

    /// The name of a mode, cut to fit a table.
    pub(crate) fn short_mode(&self, mode: usize) -> String {
        short_name(&self.modes()[mode]).into_owned()
    }

    /// `A A B`, or `A{12} (A B){5}`: a pattern for just these modes, unless they are too many.
    pub(crate) fn order_text(&self, mut modes: &[usize]) -> String {
        let (mut words, mut written) = (Vec::new(), 0);
        while !modes.is_empty() && written < MOST_WRITTEN {
            let (length, times) = first_group(modes);
            let names = modes[..length].iter().map(|&it| quoted(&self.short_mode(it)).into_owned());
            let group = Vec::from_iter(names).join(" ");
            words.push(match (length, times) {
                (_, 1) => group,
                (1, _) => format!("{group}{{{times}}}"),
                _ => format!("({group}){{{times}}}"),
            });
            (modes, written) = (&modes[length * times..], written + length);
        }
        words.extend((!modes.is_empty()).then(|| format!("… and {} more", grouped(modes.len()))));
        words.join(" ")
    }
}

/// The length of the group whose repetitions cover most of the start, and their number. A few
/// read better in full.
fn first_group(modes: &[usize]) -> (usize, usize) {
    let times = |length| modes.chunks(length).take_while(|it| **it == modes[..length]).count();
    let groups = (1..=LONGEST_GROUP.min(modes.len())).rev().map(|length| (length, times(length)));
    let worthwhile = groups.filter(|&(length, times)| times >= 3 && length * times >= 4);
    worthwhile.max_by_key(|&(length, times)| length * times).unwrap_or((1, 1))
}
