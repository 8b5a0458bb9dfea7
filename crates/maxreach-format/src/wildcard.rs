//! Patterns of names.

use crate::names::identity;

/// A whole name in which each `*` stands for any text, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wildcard(String);

impl Wildcard {
    /// Quotes around it are those of a name in a set, and no part of it.
    pub fn new(pattern: &str) -> Self {
        let pattern = identity(pattern);
        Self(
            pattern
                .strip_prefix('"')
                .and_then(|it| it.strip_suffix('"'))
                .unwrap_or(&pattern)
                .into(),
        )
    }

    /// The pattern.
    pub fn text(&self) -> &str {
        &self.0
    }

    /// Whether the name is one of those that it stands for.
    pub fn matches(&self, name: &str) -> bool {
        let name = identity(name);
        let Some((first, rest)) = self.0.split_once('*') else { return name == self.0 };
        let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
        let between = name.strip_prefix(first).and_then(|it| it.strip_suffix(last));
        // Taking each piece as early as it comes leaves the most for the others.
        let after = |text, piece| str::split_once(text, piece).map(|it| it.1);
        between.and_then(|text| middle.split('*').try_fold(text, after)).is_some()
    }

    /// What to say when it matches nothing.
    pub fn advice(&self) -> &'static str {
        match self.0.starts_with('*') && self.0.ends_with('*') {
            true => "case and spaces count",
            false => "it must match a whole name, and `*` stands for any text",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_trying_all(pattern: &[u8], name: &[u8]) -> bool {
        match pattern.split_first() {
            None => name.is_empty(),
            Some((b'*', rest)) => (0..=name.len()).any(|cut| by_trying_all(rest, &name[cut..])),
            Some((first, rest)) => name.first() == Some(first) && by_trying_all(rest, &name[1..]),
        }
    }

    #[test]
    fn it_matches_as_trying_every_split_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = |letters: &[char]| -> String {
            (0..random.usize(..7)).map(|_| letters[random.usize(..letters.len())]).collect()
        };
        for _ in 0..5_000 {
            let (pattern, name) = (text(&['a', 'b', '*']), text(&['a', 'b']));
            let expected = by_trying_all(pattern.as_bytes(), name.as_bytes());
            assert_eq!(Wildcard::new(&pattern).matches(&name), expected, "{pattern} {name}");
        }
    }
}
