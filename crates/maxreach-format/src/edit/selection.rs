//! The arcs that `drive`, `drive@*Bern*` or `@*Bern*` stands for.

use crate::{
    Error, ErrorKind, Result, Wildcard,
    error::shown,
    named::NamedModel,
    names::{not_among, outline},
};

#[derive(Default, PartialEq)]
pub(super) struct Selection<'a> {
    pub(super) kind: Option<&'a str>,
    /// The pattern that one end must match, and whether each event does.
    ends: Option<(Wildcard, Vec<bool>)>,
}

impl<'a> Selection<'a> {
    /// With no text, it is every arc. A kind may have `@` in its own name.
    pub(super) fn of(model: &'a NamedModel, text: Option<&str>) -> Result<Self> {
        let Some(text) = text else { return Ok(Self::default()) };
        let (kind, pattern) = match (kind_named(model, text), text.split_once('@')) {
            (Err(_), Some((kind, pattern))) => (kind.trim(), Wildcard::new(pattern)),
            (kind, _) => return Ok(Self { kind: Some(kind?), ends: None }),
        };
        let kind = (!kind.is_empty()).then(|| kind_named(model, kind)).transpose()?;
        let ends = (0..model.events()).map(|event| pattern.matches(&model.name(event))).collect();
        let (text, advice) = (shown(pattern.text()), pattern.advice());
        let selection = Self { kind, ends: Some((pattern, ends)) };
        if selection.arcs(model)?.is_empty() {
            let arc = kind.map_or("arc".into(), |kind| format!("arc of the kind {}", shown(kind)));
            let message = format!("no {arc} has an end that matches {text}; {advice}");
            return Err(Error::new(ErrorKind::Name, message));
        }
        Ok(selection)
    }

    pub(super) fn has(&self, [from, to]: [usize; 2], kind: Option<&str>) -> bool {
        self.kind.is_none_or(|wanted| Some(wanted) == kind)
            && self.ends.as_ref().is_none_or(|(_, ends)| ends[from] || ends[to])
    }

    /// What it was read from, with the kind as the model spells it.
    pub(super) fn label(&self) -> Option<String> {
        let Some((pattern, _)) = &self.ends else { return self.kind.map(String::from) };
        Some(format!("{}@{}", self.kind.unwrap_or_default(), pattern.text()))
    }

    /// What a pattern has picked. `*Bern*` picks every drive of a train to Bern, which may surprise.
    pub(super) fn note(&self, model: &NamedModel) -> Result<Option<String>> {
        let Some(label) = self.ends.as_ref().and(self.label()) else { return Ok(None) };
        let arcs = self.arcs(model)?;
        Ok(arcs.last().map(|ends| {
            let [from, to] = ends.map(|event| shown(&model.name(event)));
            match arcs.len() {
                1 => format!("{} is the arc from {from} to {to}", shown(&label)),
                many => format!("{} is {many} arcs, such as from {from} to {to}", shown(&label)),
            }
        }))
    }

    fn arcs(&self, model: &NamedModel) -> Result<Vec<[usize; 2]>> {
        let graph = model.delays.as_graph()?;
        let all = graph.lower().arcs().map(|arc| [arc.from, arc.to]).enumerate();
        Ok(all
            .filter(|&(nth, ends)| self.has(ends, graph.kinds().of(nth)))
            .map(|it| it.1)
            .collect())
    }
}

/// The kind that is spelt so, or else the only one that looks like it.
pub(super) fn kind_named<'a>(model: &'a NamedModel, kind: &str) -> Result<&'a str> {
    let kinds = model.delays.kinds().map_or(&[][..], |kinds| kinds.names());
    let alike: Vec<_> = kinds.iter().filter(|known| outline(known) == outline(kind)).collect();
    if let Some(known) = alike.iter().find(|known| alike.len() == 1 || **known == kind) {
        return Ok(known);
    }
    if kinds.is_empty() {
        let message = format!("no arc has a kind, so none is of the kind {}", shown(kind));
        return Err(Error::new(ErrorKind::Name, message));
    }
    Err(not_among("kind of arc", kind, kinds.iter().map(String::as_str)))
}
