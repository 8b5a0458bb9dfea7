//! A Petri net as an event graph: its transitions are the events, and each place is an arc.

use std::collections::HashMap;

use maxreach_core::{Place, Rational};

use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    named::{Graph, NamedModel},
    names::Names,
    number::Entries,
};

/// A place or a transition.
pub(super) struct Node<'a> {
    /// `P3` or `T0`, by which arcs know it.
    pub(super) key: String,
    pub(super) caption: String,
    pub(super) tokens: u32,
    pub(super) text: &'a str,
}

impl Node<'_> {
    fn described(&self) -> String {
        match self.caption.is_empty() || self.caption == self.key {
            true => shown(&self.key),
            false => format!("{} ({})", shown(&self.key), shown(&self.caption)),
        }
    }
}

pub(super) struct Link<'a> {
    pub(super) ends: [String; 2],
    pub(super) duration: Option<Rational>,
    pub(super) text: &'a str,
}

#[derive(Default)]
pub(super) struct Net<'a> {
    pub(super) places: Vec<Node<'a>>,
    pub(super) transitions: Vec<Node<'a>>,
    pub(super) links: Vec<Link<'a>>,
    pub(super) kind: String,
    pub(super) nets: usize,
    pub(super) entries: Entries,
}

impl Net<'_> {
    pub(super) fn into_model(self) -> Result<NamedModel> {
        let is_timed = self.kind.is_empty() || self.kind.to_lowercase().starts_with("timed");
        let (places, lacks_duration) = self.arcs()?;
        if !is_timed {
            let message = format!(
                "the type of this net is {}, so it has no delays; only a timed event graph is read",
                shown(&self.kind)
            );
            return Err(Error::new(ErrorKind::Model, message));
        }
        if self.transitions.is_empty() {
            return Err(Error::new(ErrorKind::Shape, "the net has no transitions"));
        }
        let by_caption = Names::declared(self.transitions.iter().map(|node| &node.caption));
        let notes = [
            by_caption.is_err().then(|| {
                "the transitions' captions do not tell them apart, so the events are `T` and the id"
                    .to_owned()
            }),
            lacks_duration
                .then(|| "an arc into a place with no `duration` takes no time".to_owned()),
        ];
        let names = by_caption
            .or_else(|_| Names::declared(self.transitions.iter().map(|node| &node.key)))?;
        let model = NamedModel::of_graph(Graph::new(names.len(), places, &[])?, names)?;
        Ok(model.with_notes(notes.into_iter().flatten()).with_remarks_on(&self.entries))
    }

    /// An arc for each place, and whether one of them has no duration.
    fn arcs(&self) -> Result<(Vec<Place>, bool)> {
        let (places, transitions) = (positions(&self.places)?, positions(&self.transitions)?);
        // For each place, the arcs into it and out of it, with their transitions.
        let mut sides = vec![[Vec::new(), Vec::new()]; self.places.len()];
        for link in &self.links {
            let joined = |side: usize| {
                let transition = transitions.get(&*link.ends[side])?;
                Some((side, *places.get(&*link.ends[1 - side])?, *transition))
            };
            let (side, place, transition) = joined(0).or_else(|| joined(1)).ok_or_else(|| {
                let [from, to] = link.ends.each_ref().map(|end| shown(end));
                let message = format!(
                    "the arc from {from} to {to} does not join a place and a transition of the net"
                );
                Error::new(ErrorKind::Name, message).at(link.text)
            })?;
            sides[place][side].push((transition, link));
        }
        let (mut arcs, mut lacks_duration) = (Vec::new(), false);
        for (place, [inputs, outputs]) in self.places.iter().zip(&sides) {
            let (&[(from, input)], &[(to, output)]) = (&inputs[..], &outputs[..]) else {
                let message = format!(
                    "this net is no event graph: the place {} has {} into it and {} out of it, \
                     and needs one of each",
                    place.described(),
                    counted(inputs.len(), "arc", "arcs"),
                    outputs.len()
                );
                return Err(Error::new(ErrorKind::Model, message).at(place.text));
            };
            if output.duration.is_some_and(|duration| duration != Rational::ZERO) {
                let message = "this duration is on an arc out of a place, where a timed event \
                               graph has none; move it to the arc into the place, or remove it";
                return Err(Error::new(ErrorKind::Ambiguous, message).at(output.text));
            }
            lacks_duration |= input.duration.is_none();
            arcs.push(Place::new(from, to, input.duration.unwrap_or(Rational::ZERO), place.tokens));
        }
        Ok((arcs, lacks_duration))
    }
}

fn positions<'n>(nodes: &'n [Node<'_>]) -> Result<HashMap<&'n str, usize>> {
    let mut positions = HashMap::new();
    for (position, node) in nodes.iter().enumerate() {
        if positions.insert(&*node.key, position).is_some() {
            let message = format!("two nodes are {}", shown(&node.key));
            return Err(Error::new(ErrorKind::Name, message).at(node.text));
        }
    }
    Ok(positions)
}
