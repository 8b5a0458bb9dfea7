//! The names of events.

use std::{
    borrow::Cow,
    collections::HashSet,
    hash::{BuildHasher, DefaultHasher, Hasher},
    sync::OnceLock,
};

use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    invisible, limits,
};

/// The events of a model. Those without declared names are `x1`, `x2`, ….
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    count: usize,
    declared: Texts,
    /// By the hash of each name's [`identity`]. It is made anew if it has been dropped.
    positions: OnceLock<HashTable<u32>>,
    hasher: DefaultHashBuilder,
    /// The names are numbers of the user's own, so `x3` must not fall back on the third event.
    own_numbering: bool,
}

/// A list of texts in one allocation, as there may be millions.
#[derive(Clone, Debug, Default)]
struct Texts {
    joined: String,
    ends: Vec<u32>,
}

impl Texts {
    fn get(&self, nth: usize) -> &str {
        let start = nth.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.joined[start as usize..self.ends[nth] as usize]
    }

    fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|nth| self.get(nth))
    }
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

    /// Names for groups of events: a group's own name if it has one member, else `name_1`, `name_2`, ….
    pub(crate) fn of_groups<'a>(
        groups: impl Iterator<Item = (&'a str, usize)> + Clone,
    ) -> Result<Self> {
        Self::of_members(groups.map(|(name, size)| (name, size, 0..size)))
    }

    /// [`Self::of_groups`], for only some members of each group, which count from 0.
    pub(crate) fn of_members<'a>(
        groups: impl Iterator<Item = (&'a str, usize, impl Iterator<Item = usize>)> + Clone,
    ) -> Result<Self> {
        let singles: HashSet<_> =
            groups.clone().filter(|group| group.1 == 1).map(|group| group.0).collect();
        let mut all = Self::default();
        for (name, size, members) in groups {
            for nth in members.map(|member| member + 1) {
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

    /// No names yet, and room for so many.
    pub(crate) fn with_capacity(count: usize) -> Self {
        let declared = Texts { joined: String::new(), ends: Vec::with_capacity(count) };
        Self { declared, positions: HashTable::with_capacity(count).into(), ..Self::default() }
    }

    /// Adds an event.
    pub(crate) fn declare(&mut self, name: &str) -> Result<usize> {
        self.declare_if_free(name)?.ok_or_else(|| {
            Error::new(ErrorKind::Name, format!("two events are named {}", shown(name))).at(name)
        })
    }

    /// Adds an event, unless another has that name.
    pub(crate) fn declare_if_free(&mut self, name: &str) -> Result<Option<usize>> {
        let tidied = tidy(name);
        if tidied.is_empty() {
            return Err(Error::new(ErrorKind::Name, "an event's name is empty").at(name));
        }
        limits::check(self.count + 1, limits::EVENTS, "events").map_err(|e| e.at(name))?;
        // A feed gives one long name to many events.
        limits::check(
            self.declared.joined.len() + tidied.len(),
            limits::FILE_BYTES,
            "bytes of names",
        )?;
        self.positions();
        let Self { declared, positions, hasher, count, .. } = self;
        let Some(positions) = positions.get_mut() else { return Ok(None) };
        let (key, known) = (composed(&tidied), |&at: &u32| composed(declared.get(at as usize)));
        let hash = hasher.hash_one(&*key);
        match positions.entry(hash, |at| known(at) == key, |at| hasher.hash_one(&*known(at))) {
            Entry::Occupied(_) => return Ok(None),
            Entry::Vacant(free) => free.insert(*count as u32),
        };
        declared.joined.push_str(&tidied);
        declared.ends.push(declared.joined.len() as u32);
        *count += 1;
        Ok(Some(*count - 1))
    }

    fn positions(&self) -> &HashTable<u32> {
        self.positions.get_or_init(|| {
            let hash = |&at: &u32| self.hasher.hash_one(&*composed(self.declared.get(at as usize)));
            let mut all = HashTable::with_capacity(self.declared.ends.len());
            (0..self.declared.ends.len() as u32)
                .for_each(|at| _ = all.insert_unique(hash(&at), at, hash));
            all
        })
    }

    /// In less memory, for as long as no name is looked up.
    pub(crate) fn stowed(self) -> Self {
        Self { positions: OnceLock::new(), ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    pub(crate) fn are_declared(&self) -> bool {
        !self.declared.ends.is_empty()
    }

    pub(crate) fn get(&self, event: usize) -> Cow<'_, str> {
        match event < self.declared.ends.len() {
            true => self.declared.get(event).into(),
            false => format!("x{}", event.saturating_add(1)).into(),
        }
    }

    pub(crate) fn find_declared(&self, name: &str) -> Option<usize> {
        let key = identity(name);
        let is_it = |&at: &u32| composed(self.declared.get(at as usize)) == key;
        self.positions().find(self.hasher.hash_one(&*key), is_it).map(|&at| at as usize)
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

    /// Warnings about events whose names a reader would take for one.
    pub(crate) fn look_alikes(&self) -> Vec<String> {
        const SHOWN: usize = 5;
        let hash = |name: &str| {
            let mut hasher = DefaultHasher::new();
            hasher.write(outline(name).as_bytes());
            hasher.finish()
        };
        let mut hashes: Vec<_> = self.declared.iter().map(hash).zip(0..).collect();
        hashes.sort_unstable();
        let alike = hashes.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let mut pairs: Vec<[usize; 2]> = alike.map(|pair| [pair[0].1, pair[1].1]).collect();
        pairs.sort_unstable();
        let warning = |pair: &[usize; 2]| {
            let [first, second] = pair.map(|event| shown(self.declared.get(event)));
            format!(
                "{first} and {second} are two events, although their names differ only in case, \
                 width, spacing, a full stop or a number's zeros"
            )
        };
        let more = (pairs.len() > SHOWN)
            .then(|| format!("{} more pairs of names are as alike", pairs.len() - SHOWN));
        pairs.iter().take(SHOWN).map(warning).chain(more).collect()
    }

    fn suggestion(&self, name: &str) -> String {
        let declared = || self.declared.iter();
        let first_word = |known: &&str| {
            known.strip_prefix(name).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        let respelt = name.to_lowercase().replace('_', "");
        let near = declared().find(first_word).or_else(|| closest(name, declared()));
        match near.or_else(|| self.find(&respelt).map(|_| &*respelt)) {
            Some(near) => format!("did you mean {}?", shown(&crate::set::quoted(near))),
            None if self.count == 0 => "the model has no events".to_owned(),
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

/// Space around a name, or a no-break space or a mark in it, cannot be seen and so makes no other
/// event.
pub(crate) fn tidy(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.trim().into();
    }
    invisible::unmarked(name).trim().replace('\u{a0}', " ").into()
}

/// What all spellings of one name share: Unicode writes `é` as one character or as two.
pub(crate) fn identity(name: &str) -> Cow<'_, str> {
    match tidy(name) {
        Cow::Borrowed(name) => composed(name),
        Cow::Owned(name) => composed(&name).into_owned().into(),
    }
}

fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) { name.into() } else { name.nfc().collect() }
}

/// A name without its case, the width of its letters, its spacing and its stray full stops.
pub(crate) fn outline(name: &str) -> Cow<'_, str> {
    // A spreadsheet makes `1` of `01`, and pandas `1.0` of `1`.
    let (whole, fraction) = name.split_once('.').unwrap_or((name, ""));
    if whole.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0')
    {
        let zeros = whole.len() - whole.trim_start_matches('0').len();
        return whole[zeros.min(whole.len().saturating_sub(1))..].into();
    }
    if name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_') {
        return name.into();
    }
    // Through upper case, so that `ß` meets `SS`.
    let folded = match name.is_ascii() {
        true => name.to_ascii_lowercase(),
        false => name.nfkc().collect::<String>().to_uppercase().to_lowercase(),
    };
    let words = folded.split_whitespace().map(|word| word.trim_matches(['.', '。']));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into()
}

/// Digits with no sign and no leading zero.
pub(crate) fn plain_number(text: &str) -> Option<usize> {
    let padded = text.starts_with('+') || (text.starts_with('0') && text.len() > 1);
    text.parse().ok().filter(|_| !padded)
}

/// The error for a matrix or a sheet that is asked for by a name that the file does not have.
pub(crate) fn not_among<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: Vec<_> = known.take(20).map(shown).collect();
    let error = Error::new(ErrorKind::Name, format!("there is no {what} named {}", shown(name)));
    if known.is_empty() {
        error
    } else {
        error.with_hint(format!("the file has {}", known.join(", ")))
    }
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
