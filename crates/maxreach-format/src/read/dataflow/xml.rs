//! SDF3's XML.

use std::collections::HashMap;

use maxreach_core::Rational;
use roxmltree::{Document, Node, ParsingOptions};

use super::{Actor, Channel, Dataflow, PerPhase, Role, phases::PhaseList};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    names::closest,
    number::{self, Entries},
};

pub(super) type Element<'a> = Node<'a, 'a>;

const TOKENS: &str = "initialTokens";

/// The element of the file's one graph: `<sdf>`, `<csdf>` or `<fsmsadf>`.
pub(super) fn graph<'a>(document: &'a Document<'a>) -> Result<Element<'a>> {
    let root = document.root_element();
    if root.attribute("type") == Some("sadf")
        || root.descendants().any(|it| it.has_tag_name("sadf"))
    {
        let message = "this is probabilistic SADF, whose Markov chains are not read; of graphs with \
                       scenarios, only FSM-SADF (type=\"fsmsadf\") is";
        return Err(Error::new(ErrorKind::Model, message).at(source(root)));
    }
    let mut graphs = root
        .descendants()
        .filter(|node| matches!(node.tag_name().name(), "sdf" | "csdf" | "fsmsadf"));
    let graph = graphs.next().ok_or_else(|| {
        let message = "found no `<sdf>`, `<csdf>` or `<fsmsadf>` element; the only XML that is \
                       read is SDF3's, for dataflow graphs";
        Error::syntax(message, source(root))
    })?;
    if let Some(second) = graphs.next() {
        let message = "this is a second graph; keep only one in the file";
        return Err(Error::new(ErrorKind::Ambiguous, message).at(source(second)));
    }
    Ok(graph)
}

/// An `<sdf>` or a `<csdf>`, and notes on how it was read.
pub(super) fn read(graph: Element<'_>) -> Result<(Dataflow, Vec<String>)> {
    let root = graph.document().root_element();
    let mut reader = Reader {
        is_cyclo_static: graph.has_tag_name("csdf") || root.attribute("type") == Some("csdf"),
        ..Reader::default()
    };
    children(graph, "actor").try_for_each(|actor| reader.declare(actor))?;
    let mut properties = root.descendants().filter(|node| node.has_tag_name("actorProperties"));
    properties.try_for_each(|properties| reader.time(properties))?;
    let channel =
        |channel| reader.channel(channel).and_then(|it| refuse_slips(channel).map(|()| it));
    let channels = children(graph, "channel").map(channel).collect::<Result<_>>()?;
    let actors = reader.take_actors()?;

    let notes = [
        reader.several_defaults.map(|actor| {
            format!(
                "where several processors are marked default, as for {}, the last one counts",
                shown(actor)
            )
        }),
        root.descendants()
            .any(|node| node.has_tag_name("bufferSize") && node.attributes().len() > 0)
            .then(|| {
                "buffer sizes are ignored; a channel back to the producer bounds a buffer"
                    .to_owned()
            }),
        reader.entries.warning(),
    ];
    Ok((
        Dataflow { actors, channels },
        notes.into_iter().flatten().chain(reader.entries.notes()).collect(),
    ))
}

/// A slip in an optional attribute would pass for no tokens.
fn refuse_slips(channel: Element<'_>) -> Result<()> {
    let mut keys = channel.attributes().map(|it| it.name()).filter(|&key| key != TOKENS);
    keys.try_for_each(|key| refuse_slip(channel, "attribute", key, &[TOKENS]))
}

/// An error if an unknown `word` is much like a known one.
pub(super) fn refuse_slip(
    element: Element<'_>,
    what: &str,
    word: &str,
    known: &[&str],
) -> Result<()> {
    closest(word, known.iter().copied()).map_or(Ok(()), |near| {
        let message = format!("unknown {what} {}; did you mean `{near}`?", shown(word));
        Err(name_error(message, word, element))
    })
}

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    // The library reserves room for each of these signs, and compares an element's attributes in pairs.
    let signs = text.bytes().filter(|byte| matches!(byte, b'<' | b'=')).count();
    limits::check(signs, limits::XML_PARTS, "tags and attributes")?;
    for tag in text.split('<') {
        if tag.starts_with("!ENTITY") {
            return Err(Error::syntax("entities are not expanded; write out their text", tag));
        }
        let attributes = if tag.starts_with('!') { 0 } else { tag.matches('=').count() };
        limits::check(attributes, 1_000, "attributes in one element")
            .map_err(|error| error.at(tag))?;
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let at = error.pos();
        let cause = error.to_string().replace(&format!(" at {at}"), "");
        let failure =
            Error::new(ErrorKind::Syntax, format!("this is not well-formed XML: {cause}"));
        // A fault of the whole document comes with the first position.
        let line = text
            .lines()
            .nth((at.row as usize).saturating_sub(1))
            .filter(|_| (at.row, at.col) != (1, 1));
        match line.and_then(|line| line.matches(|_| true).nth((at.col as usize).saturating_sub(1)))
        {
            Some(character) => failure.at(character),
            None => failure,
        }
    })
}

pub(super) fn source(element: Element<'_>) -> &str {
    element.document().input_text().get(element.range()).unwrap_or_default()
}

pub(super) fn children<'a>(
    parent: Element<'a>,
    tag: &'static str,
) -> impl Iterator<Item = Element<'a>> {
    parent.children().filter(move |child| child.has_tag_name(tag))
}

pub(super) fn attribute<'a>(element: Element<'a>, name: &str) -> Result<&'a str> {
    element.attribute(name).map(str::trim).ok_or_else(|| {
        Error::syntax(
            format!("this `<{}>` has no `{name}`", element.tag_name().name()),
            source(element),
        )
    })
}

/// A count that may be left out.
pub(super) fn count(element: Element<'_>, name: &str, what: &str) -> Result<Option<usize>> {
    let count = element.attribute(name).map(|text| number::count(text.trim(), what));
    count.transpose().map_err(|error| error.at(source(element)))
}

/// Whether a processor's `default` says yes.
pub(super) fn is_default(processor: Element<'_>) -> bool {
    let flag = processor.attribute("default").unwrap_or_default().trim().to_lowercase();
    matches!(&*flag, "true" | "1" | "yes")
}

pub(super) fn name_error(message: String, name: &str, element: Element<'_>) -> Error {
    Error::new(ErrorKind::Name, message).at(name).at(source(element))
}

struct Declared<'a> {
    name: &'a str,
    element: Element<'a>,
    /// Each with the element that gives its rate. `None` is a port that a channel has taken.
    ports: HashMap<&'a str, Option<[Element<'a>; 2]>>,
    phases: usize,
    /// The number of phases that run once, before the periodic ones.
    start: Option<usize>,
    times: Option<PerPhase<Rational>>,
}

impl Declared<'_> {
    fn into_actor(self) -> Result<Actor> {
        let times = self.times.ok_or_else(|| {
            let message = format!("the actor {} has no `<executionTime>`", shown(self.name));
            Error::new(ErrorKind::Model, message).at(self.name).at(source(self.element))
        })?;
        Ok(Actor { name: self.name.to_owned(), phases: self.phases, times, longest: None })
    }
}

#[derive(Default)]
pub(super) struct Reader<'a> {
    is_cyclo_static: bool,
    actors: Vec<Declared<'a>>,
    positions: HashMap<&'a str, usize>,
    pub(super) entries: Entries,
    /// The values in all lists of rates and times.
    values: usize,
    several_defaults: Option<&'a str>,
}

impl<'a> Reader<'a> {
    pub(super) fn declare(&mut self, element: Element<'a>) -> Result<()> {
        let name = attribute(element, "name")?;
        if self.positions.insert(name, self.actors.len()).is_some() {
            return Err(name_error(format!("two actors are named {}", shown(name)), name, element));
        }
        let mut ports = HashMap::new();
        for port in children(element, "port") {
            let name = attribute(port, "name")?;
            if ports.insert(name, Some([port; 2])).is_some() {
                return Err(name_error(format!("two ports are named {}", shown(name)), name, port));
            }
        }
        self.actors.push(Declared { name, element, ports, phases: 1, start: None, times: None });
        Ok(())
    }

    /// Leaves room for another graph.
    pub(super) fn take_actors(&mut self) -> Result<Vec<Actor>> {
        self.positions = HashMap::new();
        self.actors.drain(..).map(Declared::into_actor).collect()
    }

    /// Gives one of an actor's ports the rate of another `<port>` of that name.
    pub(super) fn replace_rate(&mut self, actor: usize, port: Element<'a>) -> Result<()> {
        let (name, Declared { name: owner, ports, .. }) =
            (attribute(port, "name")?, &mut self.actors[actor]);
        let Some(Some([_, rate])) = ports.get_mut(name) else {
            let message = format!("the port {} of {} does not exist", shown(name), shown(owner));
            return Err(name_error(message, name, port));
        };
        *rate = port;
        Ok(())
    }

    /// For an actor that never fires, and so needs no time.
    pub(super) fn idle(&mut self, actor: usize) {
        self.actors[actor].times.get_or_insert(PerPhase(vec![Rational::ZERO]));
    }

    fn actor(&self, element: Element<'a>, key: &str) -> Result<usize> {
        let name = attribute(element, key)?;
        self.positions.get(name).copied().ok_or_else(|| {
            let error = name_error(format!("unknown actor {}", shown(name)), name, element);
            match closest(name, self.actors.iter().map(|actor| actor.name)) {
                Some(near) => error.with_hint(format!("did you mean {}?", shown(near))),
                None => error,
            }
        })
    }

    /// Reads `3`, `1,0,2` or `2*1,0`, and checks it against the actor's other lists.
    fn per_phase<T: Copy + PartialEq>(
        &mut self,
        actor: usize,
        element: Element<'a>,
        key: &str,
        mut parse: impl FnMut(&str, &mut Entries) -> Result<T>,
    ) -> Result<PerPhase<T>> {
        let list = attribute(element, key)?;
        let blame = |error: Error| error.at(list).at(source(element));
        let phases = PhaseList::split(list).map_err(blame)?;
        let (length, actor) = (phases.len(), &mut self.actors[actor]);
        self.values = self.values.saturating_add(phases.values());
        limits::check(self.values, limits::XML_PARTS, "rates and times").map_err(blame)?;
        if length > 1 && !self.is_cyclo_static {
            let message = "a list of phases needs a `<csdf>` graph; write a decimal with a point";
            return Err(blame(Error::new(ErrorKind::Ambiguous, message)));
        }
        if length > 1 && actor.phases > 1 && length != actor.phases {
            let message = format!(
                "this list has {length} phases, but another of {} has {}",
                shown(actor.name),
                actor.phases
            );
            return Err(blame(Error::new(ErrorKind::Shape, message)));
        }
        actor.phases = actor.phases.max(length);
        let start = *actor.start.get_or_insert(phases.start());
        if start != phases.start() {
            let message = format!(
                "this list has {} phases before its `;`, but another of {} has {start}",
                phases.start(),
                shown(actor.name)
            );
            return Err(blame(Error::new(ErrorKind::Shape, message)));
        }
        phases.read(|value| parse(value, &mut self.entries)).map(PerPhase).map_err(blame)
    }

    fn time(&mut self, properties: Element<'a>) -> Result<()> {
        let actor = self.actor(properties, "actor")?;
        let name = self.actors[actor].name;
        let all: Vec<_> = children(properties, "processor").collect();
        let defaults: Vec<_> = all.iter().copied().filter(|p| p.has_attribute("default")).collect();
        // SDF3 looks only at whether the attribute is there.
        let is_denied = |processor: &&Element<'_>| !is_default(**processor);
        let time_of = |processor| children(processor, "executionTime").next()?.attribute("time");
        if let Some(&denied) = defaults.last().filter(is_denied).filter(|_| all.len() > 1) {
            let meant = defaults.iter().rfind(|processor| !is_denied(processor));
            if meant.is_none_or(|&meant| time_of(meant) != time_of(denied)) {
                let message = "SDF3 takes this processor as the default, whatever its `default` \
                               says; keep that attribute only on the processor that counts";
                return Err(Error::new(ErrorKind::Ambiguous, message).at(source(denied)));
            }
        }
        if defaults.len() > 1 {
            self.several_defaults.get_or_insert(name);
        }
        if defaults.is_empty() && all.len() > 1 {
            let message =
                format!("{} has several processors; mark one with default=\"true\"", shown(name));
            return Err(Error::new(ErrorKind::Ambiguous, message).at(source(properties)));
        }
        defaults.last().or(all.first()).map_or(Ok(()), |&it| self.time_on(actor, it))
    }

    pub(super) fn time_on(&mut self, actor: usize, processor: Element<'a>) -> Result<()> {
        let name = self.actors[actor].name;
        for time in children(processor, "executionTime") {
            let times = self.per_phase(actor, time, "time", |text, entries| {
                match entries.number(text)? {
                    time if time < Rational::ZERO => {
                        Err(Error::new(ErrorKind::Number, "an execution time is negative").at(text))
                    }
                    time => Ok(time),
                }
            })?;
            if self.actors[actor].times.replace(times).is_some() {
                let message = format!("the execution time of {} is given twice", shown(name));
                return Err(Error::new(ErrorKind::Ambiguous, message).at(source(time)));
            }
        }
        Ok(())
    }

    /// The actor and the rates at one end of a channel.
    fn end(
        &mut self,
        channel: Element<'a>,
        keys: [&str; 2],
        direction: &str,
    ) -> Result<(usize, PerPhase<u64>)> {
        let (actor, name) = (self.actor(channel, keys[0])?, attribute(channel, keys[1])?);
        let owner = self.actors[actor].name;
        let refuse = |cause: &str| {
            name_error(
                format!("the port {} of {} {cause}", shown(name), shown(owner)),
                name,
                channel,
            )
        };
        let port =
            self.actors[actor].ports.get_mut(name).ok_or_else(|| refuse("does not exist"))?;
        let [port, rate] = port.take().ok_or_else(|| refuse("has a channel already"))?;
        if !attribute(port, "type")?.eq_ignore_ascii_case(direction) {
            return Err(refuse(&format!("is not of type `{direction}`")));
        }
        Ok((actor, self.per_phase(actor, rate, "rate", |text, _| number::whole(text, "a rate"))?))
    }

    pub(super) fn channel(&mut self, element: Element<'a>) -> Result<Channel> {
        let name = attribute(element, "name")?.to_owned();
        let (from, produced) = self.end(element, ["srcActor", "srcPort"], "out")?;
        let (target, consumed) = self.end(element, ["dstActor", "dstPort"], "in")?;
        let tokens = count(element, TOKENS, "the number of tokens")?.unwrap_or(0);
        Ok(Channel { name, source: from, target, produced, consumed, tokens, role: Role::Data })
    }
}
