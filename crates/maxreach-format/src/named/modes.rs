//! A model's modes: their names, the order in which steps may take them, and their rewards.

use std::{collections::HashMap, sync::Arc};

use maxreach_core::{Order, Rational};

use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    names::{closest, identity, outline, tidy},
    set,
};

/// A mode's number is its position.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ModeNames {
    names: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl ModeNames {
    /// Adds a mode.
    pub(crate) fn declare(&mut self, name: &str) -> Result<usize> {
        let refuse = |message| Err(Error::new(ErrorKind::Name, message));
        limits::check(self.names.len() + 1, limits::MODES, "modes")?;
        if tidy(name).is_empty() {
            return refuse("a mode's name is empty".to_owned());
        }
        if self.numbers.insert(identity(name).into(), self.names.len()).is_some() {
            return refuse(format!("two modes are named {}", shown(name)));
        }
        self.names.push(tidy(name).into());
        Ok(self.names.len() - 1)
    }

    pub(crate) fn all(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(&*identity(name)).copied()
    }

    /// [`Self::find`], with an error that suggests what was meant.
    pub(crate) fn require(&self, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| {
            let hint = match closest(name, self.names.iter().map(String::as_str)) {
                Some(near) => format!("did you mean {}?", shown(&set::quoted(near))),
                None => format!("the modes are {}", listed(self.names.iter())),
            };
            Error::new(ErrorKind::Name, format!("unknown mode {}; {hint}", shown(name)))
        })
    }

    /// A warning if two names differ only in case, width, spacing or a full stop.
    pub(crate) fn look_alikes(&self) -> Option<String> {
        let mut known = HashMap::new();
        self.names.iter().find_map(|name| {
            let [first, other] = [known.insert(outline(name), name)?, name].map(|it| shown(it));
            Some(format!("{first} and {other} are two modes, although their names look alike"))
        })
    }
}

/// `` `A`, `B` ``, cut short.
pub(crate) fn listed<'a>(mut names: impl Iterator<Item = &'a String>) -> String {
    let mut first: Vec<_> = names.by_ref().take(8).map(|name| shown(name)).collect();
    first.extend(names.next().map(|_| "…".to_owned()));
    first.join(", ")
}

/// The graph says which [arcs](super::Graph::with_modes) each of them has.
#[derive(Clone, Debug)]
pub(crate) struct Modes {
    pub(crate) names: ModeNames,
    pub(crate) order: Order,
    pub(crate) stated: StatedOrder,
    /// What a step in each mode counts for in a cycle time. None is negative, and not all are 1.
    pub(crate) rewards: Option<Vec<Rational>>,
    /// Each is a dataflow graph, whose firings the arcs sum up.
    pub(crate) are_scenarios: bool,
}

/// An order as it was given.
#[derive(Clone, Debug)]
pub(crate) enum StatedOrder {
    Any,
    Pattern(Arc<str>),
    /// The start, and each `(from, mode, to)`.
    Automaton(usize, Arc<[(usize, usize, usize)]>),
}

impl Modes {
    /// In any order.
    pub(crate) fn new(names: ModeNames) -> Result<Self> {
        let order = Order::any(names.all().len())?;
        Ok(Self { names, order, stated: StatedOrder::Any, rewards: None, are_scenarios: false })
    }

    pub(crate) fn with_pattern(self, text: Arc<str>) -> Result<Self> {
        let order = set::parse_order(&text, &|name| self.names.require(name))
            .map_err(|error| error.in_set(&text).prefixed("in the order"))?;
        Ok(Self { order, stated: StatedOrder::Pattern(text), ..self })
    }

    /// Step 1 takes one of the transitions `(from, mode, to)` that leave `start`.
    pub(crate) fn with_automaton(
        self,
        start: usize,
        transitions: Vec<(usize, usize, usize)>,
    ) -> Result<Self> {
        let order = Order::automaton(start, transitions.iter().copied())?;
        Ok(Self { order, stated: StatedOrder::Automaton(start, transitions.into()), ..self })
    }

    /// One for each mode.
    pub(crate) fn with_rewards(self, rewards: Vec<Rational>) -> Self {
        Self { rewards: Some(rewards).filter(|all| all.iter().any(|&it| it != 1.into())), ..self }
    }

    pub(super) fn note_on_untaken(&self) -> Option<String> {
        let mut untaken: Vec<_> = self.names.all().iter().map(Some).collect();
        self.order.transitions().for_each(|(_, mode, _)| untaken[mode] = None);
        let names = listed(untaken.into_iter().flatten());
        (!names.is_empty()).then(|| format!("the order never takes {names}"))
    }
}

impl PartialEq for Modes {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, &self.order, &self.rewards) == (&other.names, &other.order, &other.rewards)
    }
}
