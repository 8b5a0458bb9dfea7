//! The times that can influence a target, a layer for each step back from it.
//!
//! Node 0 is the constant. A layer's nodes are its *frontier*, the events that the later layer
//! waits for, and then the events that those wait for within the step. The deepest frontier is
//! the start. Frontiers soon repeat, so layers share their shapes.

use std::{collections::HashMap, rc::Rc};

use super::{network::Network, number::Number, work::Work};
use crate::{Error, Result};

/// The memory that layers and their games may take.
pub(super) const MOST_BYTES: usize = 1 << 30;
/// What a node takes in a game, its copy and their scratch space.
const NODE_BYTES: usize = 112;
const ABSENT: u32 = u32::MAX;

/// One end of an arc of the network, numbered from the layer's first node.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub(super) node: u32,
    pub(super) arc: u32,
}

/// The arcs into one layer. The next frontier's nodes follow the layer's own.
pub(super) struct Shape {
    /// The event of each of the layer's nodes.
    pub(super) events: Vec<u32>,
    /// The layer's nodes, each after those that it waits for.
    pub(super) order: Vec<u32>,
    next_frontier: Rc<[u32]>,
    sources: Lists,
    followers: Lists,
}

struct Lists {
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Lists {
    #[inline]
    fn get(&self, node: u32) -> &[Link] {
        &self.links[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    fn reversed(&self, nodes: usize) -> Self {
        let mut starts = vec![0; nodes + 1];
        self.links.iter().for_each(|link| starts[link.node as usize + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let (mut free, mut links) = (starts.clone(), vec![Link::default(); self.links.len()]);
        for node in 0..self.starts.len() as u32 - 1 {
            for link in self.get(node) {
                links[free[link.node as usize] as usize] = Link { node, arc: link.arc };
                free[link.node as usize] += 1;
            }
        }
        Self { starts, links }
    }
}

impl Shape {
    #[inline]
    pub(super) fn sources(&self, node: u32) -> &[Link] {
        self.sources.get(node)
    }

    /// Nodes of the next layer that are not on its frontier have none here.
    #[inline]
    pub(super) fn followers(&self, node: u32) -> &[Link] {
        if node as usize + 1 < self.followers.starts.len() { self.followers.get(node) } else { &[] }
    }

    /// The operations in one pass over the layer.
    pub(super) fn size(&self) -> usize {
        self.sources.links.len() + self.events.len() + 4
    }

    fn bytes(&self) -> usize {
        20 * self.size() + 200
    }
}

/// The shapes met so far, by their frontier.
pub(super) struct Shapes {
    known: HashMap<Rc<[u32]>, Rc<Shape>>,
    bytes: usize,
    /// Each event's node while a shape is made; otherwise absent.
    node_of: Vec<u32>,
}

impl Shapes {
    pub(super) fn new(events: usize) -> Self {
        Self { known: HashMap::new(), bytes: 0, node_of: vec![ABSENT; events] }
    }

    /// The shape, and the memory that it newly takes. The next frontier also holds `watched`.
    fn behind<T: Number>(
        &mut self,
        network: &Network<T>,
        frontier: &Rc<[u32]>,
        watched: &[u32],
    ) -> (Rc<Shape>, usize) {
        if let Some(shape) = self.known.get(frontier).filter(|_| watched.is_empty()) {
            return (shape.clone(), 0);
        }
        let shape = Rc::new(self.make(network, frontier, watched));
        if self.bytes > MOST_BYTES / 8 {
            (self.known, self.bytes) = (HashMap::new(), 0);
        }
        let bytes = shape.bytes();
        if watched.is_empty() {
            self.bytes += bytes;
            self.known.insert(frontier.clone(), shape.clone());
        }
        (shape, bytes)
    }

    fn make<T: Number>(
        &mut self,
        network: &Network<T>,
        frontier: &[u32],
        watched: &[u32],
    ) -> Shape {
        let (mut events, mut earlier) = (frontier.to_vec(), watched.to_vec());
        (0..).zip(frontier).for_each(|(node, &event)| self.node_of[event as usize] = node);
        let mut sources = Lists { starts: vec![0], links: Vec::new() };
        while let Some(&event) = events.get(sources.starts.len() - 1) {
            for index in network.arc_range(event as usize) {
                let arc = &network.arcs[index];
                let node = &mut self.node_of[arc.source as usize];
                if !arc.same_step {
                    earlier.push(arc.source);
                } else if *node == ABSENT {
                    *node = events.len() as u32;
                    events.push(arc.source);
                }
                sources.links.push(Link { node: *node, arc: index as u32 });
            }
            sources.starts.push(sources.links.len() as u32);
        }
        events.iter().for_each(|&event| self.node_of[event as usize] = ABSENT);

        earlier.retain(|&event| std::mem::replace(&mut self.node_of[event as usize], 0) == ABSENT);
        earlier.sort_unstable();
        for (node, &event) in (events.len() as u32..).zip(&earlier) {
            self.node_of[event as usize] = node;
        }
        for link in &mut sources.links {
            let arc = &network.arcs[link.arc as usize];
            if !arc.same_step {
                link.node = self.node_of[arc.source as usize];
            }
        }
        earlier.iter().for_each(|&event| self.node_of[event as usize] = ABSENT);

        let mut order: Vec<_> = (0..events.len() as u32).collect();
        order.sort_unstable_by_key(|&node| network.rank[events[node as usize] as usize]);
        let followers = sources.reversed(events.len() + earlier.len());
        Shape { events, order, next_frontier: earlier.into(), sources, followers }
    }
}

pub(super) struct Layer {
    /// Its first node.
    pub(super) base: u32,
    pub(super) shape: Rc<Shape>,
}

pub(super) struct Layers {
    /// From the target's step back to step 1.
    pub(super) steps: Vec<Layer>,
    /// The events at the start, in rising order. They are the last nodes.
    pub(super) frontier: Rc<[u32]>,
    /// The steps back from the target for each node.
    back: Vec<u32>,
    pub(super) bytes: usize,
}

impl Layers {
    /// No step yet: the given events, in rising order, are the start.
    pub(super) fn new(frontier: Vec<u32>) -> Self {
        let (back, bytes) = (vec![0; frontier.len() + 1], (frontier.len() + 4) * NODE_BYTES);
        Self { steps: Vec::new(), frontier: frontier.into(), back, bytes }
    }

    pub(super) fn nodes(&self) -> usize {
        self.back.len()
    }

    pub(super) fn depth(&self) -> u64 {
        self.steps.len() as u64
    }

    pub(super) fn frontier_base(&self) -> u32 {
        (self.nodes() - self.frontier.len()) as u32
    }

    /// The node of an event at the start, if it can influence the target.
    pub(super) fn start_node(&self, event: usize) -> Option<u32> {
        let nth = self.frontier.binary_search(&(event as u32)).ok()?;
        Some(self.frontier_base() + nth as u32)
    }

    /// The steps back from the target. Nodes past the last are further events at the start.
    #[inline]
    pub(super) fn back(&self, node: u32) -> usize {
        self.back.get(node as usize).map_or(self.steps.len(), |&back| back as usize)
    }

    /// The layers in which a node can have followers.
    #[inline]
    pub(super) fn around(&self, node: u32) -> &[Layer] {
        match self.back.get(node as usize).filter(|_| node != 0) {
            Some(&back) => {
                let back = back as usize;
                &self.steps[back.saturating_sub(1)..self.steps.len().min(back + 1)]
            }
            None => &[],
        }
    }

    /// The event of a node other than the constant.
    pub(super) fn event(&self, node: u32) -> usize {
        match self.steps.get(self.back(node)) {
            Some(layer) => layer.shape.events[(node - layer.base) as usize] as usize,
            None => self.frontier[(node - self.frontier_base()) as usize] as usize,
        }
    }

    /// Puts one more step before the start. The new start also holds the `watched` events.
    pub(super) fn deepen<T: Number>(
        &mut self,
        network: &Network<T>,
        shapes: &mut Shapes,
        watched: &[u32],
        work: &mut Work,
    ) -> Result<()> {
        let (shape, new_bytes) = shapes.behind(network, &self.frontier, watched);
        work.spend(new_bytes / 4 + self.frontier.len() + 4)?;
        let (base, back) = (self.frontier_base(), self.steps.len() as u32);
        let own_end = base as usize + shape.events.len();
        let end = own_end + shape.next_frontier.len();
        self.bytes += new_bytes + (end - self.nodes() + 1) * NODE_BYTES;
        if self.bytes > MOST_BYTES {
            return Err(Error::TooLarge);
        }
        self.back.resize(own_end, back);
        self.back.resize(end, back + 1);
        self.frontier = shape.next_frontier.clone();
        self.steps.push(Layer { base, shape });
        Ok(())
    }
}
