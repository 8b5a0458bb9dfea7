//! A scenario's times, rates and repetitions: its own, else the default ones, else its graph's.

use std::collections::{HashMap, HashSet};

use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    names::not_among,
    read::{
        dataflow::{
            Dataflow,
            xml::{Element, Reader, attribute, children, count, is_default, name_error, source},
        },
        watch,
    },
};

/// The `<actorProperties>` in an element, by their actors.
type ByActor<'a> = HashMap<&'a str, Vec<Element<'a>>>;

pub(super) struct Properties<'a> {
    graphs: HashMap<&'a str, Element<'a>>,
    scenarios: Vec<Element<'a>>,
    defaults: ByActor<'a>,
    /// Those of all scenarios, by their graphs and actors.
    own: HashMap<(&'a str, &'a str), Vec<Element<'a>>>,
    /// The type of processor that counts, by graph and actor.
    types: HashMap<(&'a str, &'a str), Option<&'a str>>,
    /// The elements that were read, each as often as a scenario has it.
    parts: usize,
    /// An actor with processors of several types.
    several: Option<&'a str>,
    /// An actor with several times on the type that counts.
    timed_twice: Option<&'a str>,
    /// An actor that has properties, and is not in a graph that they are for.
    stray: Option<&'a str>,
}

/// A graph as one scenario has it.
pub(super) struct Setting<'a> {
    pub(super) graph: Dataflow,
    pub(super) element: Element<'a>,
    /// For each actor.
    pub(super) repetitions: Vec<Option<usize>>,
}

fn by_actor<'a>(parents: impl IntoIterator<Item = Element<'a>>) -> Result<ByActor<'a>> {
    let mut all = ByActor::new();
    for properties in parents.into_iter().flat_map(|it| children(it, "actorProperties")) {
        all.entry(attribute(properties, "actor")?).or_default().push(properties);
    }
    Ok(all)
}

fn processors<'a>(properties: &[Element<'a>]) -> impl Iterator<Item = Element<'a>> {
    properties.iter().flat_map(|&it| children(it, "processor"))
}

fn type_of(processor: Element<'_>) -> &str {
    processor.attribute("type").unwrap_or_default().trim()
}

impl<'a> Properties<'a> {
    pub(super) fn of(application: Element<'a>, all_graphs: Element<'a>) -> Result<Self> {
        let within =
            |tag| children(application, "fsmsadfProperties").flat_map(move |it| children(it, tag));
        let (mut graphs, mut actors) = (HashMap::new(), HashSet::new());
        for graph in children(all_graphs, "scenariograph") {
            let name = attribute(graph, "name")?;
            if graphs.insert(name, graph).is_some() {
                return Err(name_error(
                    format!("two graphs are named {}", shown(name)),
                    name,
                    graph,
                ));
            }
            for actor in children(graph, "actor") {
                let actor = attribute(actor, "name")?;
                actors.extend([(Some(name), actor), (None, actor)]);
            }
        }
        let scenarios: Vec<_> =
            within("scenarios").flat_map(|it| children(it, "scenario")).collect();
        if scenarios.is_empty() {
            return Err(Error::new(ErrorKind::Shape, "the file has no `<scenario>`"));
        }
        let mut own = HashMap::<_, Vec<_>>::new();
        for &scenario in &scenarios {
            let graph = attribute(scenario, "graph")?;
            for (actor, properties) in by_actor([scenario])? {
                own.entry((graph, actor)).or_default().extend(properties);
            }
        }
        let defaults = by_actor(within("defaultProperties"))?;
        let given = own.keys().map(|&(graph, actor)| (Some(graph), actor));
        let given = given.chain(defaults.keys().map(|&actor| (None, actor)));
        let stray = given.filter(|it| !actors.contains(it)).map(|it| it.1).min();
        let (types, parts, several, timed_twice) = Default::default();
        Ok(Self { graphs, scenarios, defaults, own, types, parts, several, timed_twice, stray })
    }

    pub(super) fn scenarios(&self) -> Vec<Element<'a>> {
        self.scenarios.clone()
    }

    pub(super) fn setting(
        &mut self,
        scenario: Element<'a>,
        reader: &mut Reader<'a>,
    ) -> Result<Setting<'a>> {
        let graph = attribute(scenario, "graph")?;
        let element = *self.graphs.get(graph).ok_or_else(|| {
            let mut known: Vec<_> = self.graphs.keys().copied().collect();
            known.sort_unstable();
            not_among("graph", graph, known.into_iter()).at(graph)
        })?;
        self.count_parts(&[element])?;
        let (own, mut repetitions) = (by_actor([scenario])?, Vec::new());
        for (actor, declared) in children(element, "actor").enumerate() {
            reader.declare(declared)?;
            let name = attribute(declared, "name")?;
            let [defaults, own] =
                [&self.defaults, &own].map(|it| it.get(name).cloned().unwrap_or_default());
            self.count_parts(&defaults)?;
            let mut firings = count(declared, "repetitions", "the number of repetitions")?;
            for &properties in defaults.iter().chain(&own) {
                firings =
                    count(properties, "repetitions", "the number of repetitions")?.or(firings);
                children(properties, "port").try_for_each(|it| reader.replace_rate(actor, it))?;
            }
            let wanted = self.processor_type(graph, name, &defaults)?;
            let timed = |properties| -> Vec<_> {
                let of_type = processors(properties).filter(|&it| Some(type_of(it)) == wanted);
                of_type.filter(|&it| children(it, "executionTime").next().is_some()).collect()
            };
            let timed =
                Some(timed(&own)).filter(|it| !it.is_empty()).unwrap_or_else(|| timed(&defaults));
            // SDF3 overwrites an earlier time.
            timed.last().map_or(Ok(()), |&processor| reader.time_on(actor, processor))?;
            self.timed_twice = self.timed_twice.or((timed.len() > 1).then_some(name));
            if firings == Some(0) {
                reader.idle(actor);
            }
            repetitions.push(firings);
        }
        let channels = children(element, "channel").map(|it| reader.channel(it));
        let channels = channels.collect::<Result<_>>()?;
        Ok(Setting {
            graph: Dataflow { actors: reader.take_actors()?, channels },
            element,
            repetitions,
        })
    }

    /// Many scenarios may share a large graph.
    fn count_parts(&mut self, elements: &[Element<'a>]) -> Result<()> {
        let parts = elements.iter().map(|it| it.descendants().count()).sum();
        self.parts += parts;
        watch::proceed(parts)?;
        limits::check(self.parts, limits::XML_PARTS, "parts of graphs in all scenarios together")
    }

    /// As in SDF3, all scenarios of a graph run an actor on the last type that is marked default.
    fn processor_type(
        &mut self,
        graph: &'a str,
        actor: &'a str,
        defaults: &[Element<'a>],
    ) -> Result<Option<&'a str>> {
        if let Some(&known) = self.types.get(&(graph, actor)) {
            return Ok(known);
        }
        let own = self.own.get(&(graph, actor)).map_or(&[][..], Vec::as_slice);
        let mut all: Vec<_> = processors(defaults).chain(processors(own)).collect();
        all.sort_by_key(|it| it.range().start);
        let mut found = all.first().copied().map(type_of);
        if let Some(&other) = all.iter().find(|&&it| Some(type_of(it)) != found) {
            let marked = all.iter().copied().rfind(|it| it.has_attribute("default"));
            found = all.iter().copied().rfind(|&it| is_default(it)).map(type_of);
            // A release of SDF3 may look only at whether the attribute is there.
            if found.is_none() || found != marked.map(type_of) {
                let message = format!(
                    "{} has several processors; give only one a `default`, and make it \"true\"",
                    shown(actor)
                );
                let blamed = source(marked.unwrap_or(other));
                return Err(Error::new(ErrorKind::Ambiguous, message).at(blamed));
            }
            self.several.get_or_insert(actor);
        }
        self.types.insert((graph, actor), found);
        Ok(found)
    }

    pub(super) fn notes(&self) -> Option<String> {
        Some(format!(
            "where an actor has processors of several types, as {} has, the last one that is marked \
             default counts in all scenarios of its graph",
            shown(self.several?)
        ))
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let stray = "properties of actors that their graph does not have are ignored, such as";
        let twice = "where an execution time is given twice, the last counts, as for";
        let each = [(stray, self.stray), (twice, self.timed_twice)].into_iter();
        each.filter_map(|(text, actor)| Some(format!("{text} {}", shown(actor?))))
    }
}
