//! The names of events.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    sync::Arc,
};

use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
};

/// The events of a model. Those without declared names are `x1`, `x2`, ….
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    count: usize,
    declared: Vec<Arc<str>>,
    positions: HashMap<Arc<str>, usize>,
    /// The names are numbers of the user's own, so `x3` must not fall back on the third event.
    own_numbering: bool,
}

impl Names {
    pub(crate) fn numbered(count: usize) -> Self {
        Self { count, ..Self::default() }
    }

    /// Events that the user knows by these distinct numbers.
    pub(crate) fn with_numbers(numbers: &[usize]) -> Result<Self> {
        if numbers.iter().copied().eq(1..=numbers.len()) {
            return Ok(Self::numbered(numbers.len()));
        }
        let names = Self::declared(numbers.iter().map(|number| format!("x{number}")))?;
        Ok(Self { own_numbering: true, ..names })
    }

    pub(crate) fn declared(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let mut all = Self::default();
        names.into_iter().try_for_each(|name| all.declare(name.as_ref()).map(drop))?;
        Ok(all)
    }

    /// Names for groups of events: a group's own name if it has one event, else `name_1`, `name_2`, ….
    pub(crate) fn of_groups<'a>(
        groups: impl Iterator<Item = (&'a str, usize)> + Clone,
    ) -> Result<Self> {
        let singles: HashSet<_> =
            groups.clone().filter(|group| group.1 == 1).map(|group| group.0).collect();
        let mut all = Self::default();
        for (name, size) in groups {
            for nth in 1..=size {
                let mut member = if size == 1 { name.to_owned() } else { format!("{name}_{nth}") };
                while size > 1
                    && (singles.contains(&*member) || all.find_declared(&member).is_some())
                {
                    member.push('_');
                }
                all.declare(&member).map_err(|error| error.at(name))?;
            }
        }
        Ok(all)
    }

    /// Adds an event.
    pub(crate) fn declare(&mut self, name: &str) -> Result<usize> {
        if name.trim().is_empty() {
            return Err(Error::new(ErrorKind::Name, "an event's name is empty").at(name));
        }
        limits::check(self.count + 1, limits::EVENTS, "events").map_err(|e| e.at(name))?;
        let owned = Arc::<str>::from(tidy(name));
        if self.positions.insert(owned.clone(), self.count).is_some() {
            let message = format!("two events are named {}", shown(name));
            return Err(Error::new(ErrorKind::Name, message).at(name));
        }
        self.declared.push(owned);
        self.count += 1;
        Ok(self.count - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    pub(crate) fn are_declared(&self) -> bool {
        !self.declared.is_empty()
    }

    pub(crate) fn get(&self, event: usize) -> Cow<'_, str> {
        let numbered = || format!("x{}", event.saturating_add(1)).into();
        self.declared.get(event).map_or_else(numbered, |name| Cow::Borrowed(&**name))
    }

    pub(crate) fn find_declared(&self, name: &str) -> Option<usize> {
        self.positions.get(&*tidy(name)).copied()
    }

    /// The event of that name, else the one at the position that `x3` stands for.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.find_declared(name).or_else(|| {
            let event = plain_number(name.strip_prefix('x')?)?.checked_sub(1)?;
            (event < self.count && !self.own_numbering).then_some(event)
        })
    }

    /// [`Self::find`], with an error that suggests what was meant.
    pub(crate) fn require(&self, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| {
            let error = Error::new(ErrorKind::Name, format!("unknown event {}", shown(name)));
            error.with_hint(self.suggestion(name)).at(name)
        })
    }

    fn suggestion(&self, name: &str) -> String {
        let declared = || self.declared.iter().map(|name| &**name);
        let first_word = |known: &&str| {
            known.strip_prefix(name).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        let respelt = name.to_lowercase().replace('_', "");
        let near = declared().find(first_word).or_else(|| closest(name, declared()));
        match near.or_else(|| self.find(&respelt).map(|_| &*respelt)) {
            Some(near) => format!("did you mean {}?", shown(&crate::set::quoted(near))),
            None if self.are_declared() && self.count <= 8 => {
                format!("the events are {}", declared().map(shown).collect::<Vec<_>>().join(", "))
            }
            None => {
                let (first, last) = (self.get(0), self.get(self.count.saturating_sub(1)));
                let events = counted(self.count, "event", "events");
                format!("the model has {events}, {} to {}", shown(&first), shown(&last))
            }
        }
    }
}

/// Space around a name, or a no-break space in it, cannot be seen and so makes no other event.
fn tidy(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    if name.is_ascii() { name.into() } else { name.replace('\u{a0}', " ").into() }
}

/// Digits with no sign and no leading zero.
pub(crate) fn plain_number(text: &str) -> Option<usize> {
    let padded = text.starts_with('+') || (text.starts_with('0') && text.len() > 1);
    text.parse().ok().filter(|_| !padded)
}

/// The known word that `word` is most likely a slip for.
pub(crate) fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, so only short words and the first names are tried.
    let word = (word.len() <= 64).then(|| word.to_lowercase())?;
    let allowed = (word.chars().count() + 1) / 3;
    let alike =
        known.into_iter().take(50_000).filter(|known| known.len().abs_diff(word.len()) <= 8);
    let scored = alike.map(|known| (strsim::osa_distance(&word, &known.to_lowercase()), known));
    scored.filter(|near| near.0 <= allowed).min_by_key(|near| near.0).map(|near| near.1)
}
