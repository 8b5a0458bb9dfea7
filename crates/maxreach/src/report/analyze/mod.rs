//! `analyze`: how fast the system runs, what holds it back, and when it settles.

mod actors;
mod events;
mod json;
mod modes;
mod text;
mod timetable;

use maxreach_core::{
    Control, Error as CoreError, Vector,
    explicit::{self, Region},
    punctuality::Standing,
    spectral::{Absence, Finding, Periodicity, Settling, Spectrum},
};

use self::{actors::Actors, modes::ModeAnalysis, timetable::TimetableAnalysis};
use super::graph::Graph;
use crate::{Error, Model, Note, Question, Rational, Result, Scalar};

/// The cycle time, the bottleneck and the transient. Uncertain delays are at their longest.
/// A timetable plays a part only in the [stability](Self::stability) and in the
/// [transient from an initial set](Self::initial_transient).
///
/// With modes it has the cycle time and the bottleneck of the [worst order](Self::critical_modes),
/// and the timetable's [standing](Self::standing). All else is then `None` or empty.
///
/// A value is `None` if it does not exist, or if the search for it ran out of time or budget.
///
/// ```
/// use maxreach::{Model, Question};
///
/// let analysis = Model::from_text("north,south\n2,5\n3,3")?.analyze(&Question::new())?;
/// assert_eq!(analysis.eigenvalue(), Some(4.into()));
/// assert_eq!(analysis.critical_cycle(), Some(vec!["north", "south"]));
/// assert_eq!((analysis.transient(), analysis.cyclicity()), (Some(2), Some(2)));
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Analysis {
    graph: Graph,
    actors: Option<Actors>,
    shortest_eigenvalue: Option<Rational>,
    eigenvector: Option<Vector>,
    periodicity: Finding<Periodicity>,
    settling: Option<Finding<Settling>>,
    regions: Option<Vec<Region>>,
    timetable: Option<TimetableAnalysis>,
    modes: Option<ModeAnalysis>,
    notes: Vec<Note>,
}

impl Model {
    /// Analyses the system. Of the question, only the initial set, the timeout and the cancel flag
    /// count.
    pub fn analyze(&self, question: &Question) -> Result<Analysis> {
        let control = question.start("analysing");
        analyze(self, question, None, &control).map_err(|error| error.or_stopped_by(&control))
    }

    /// [`Self::analyze`], with the regions on which a step is an affine map. It needs fixed delays
    /// and no modes.
    pub fn analyze_with_regions(&self, question: &Question) -> Result<Analysis> {
        let control = question.start("analysing");
        let analysis = regions(&self.bare(), &control)
            .and_then(|all| analyze(self, question, Some(all), &control));
        analysis.map_err(|error| error.or_stopped_by(&control))
    }
}

fn analyze(
    model: &Model,
    question: &Question,
    regions: Option<Vec<Region>>,
    control: &Control,
) -> Result<Analysis> {
    let (model, ignored) = &model.ignoring_incidents("cycle times")?;
    let notes = Vec::from_iter(ignored.clone());
    if !model.modes().is_empty() {
        return Ok(Analysis { notes, ..with_modes(model, question, control)? });
    }
    let shortest = model.parsed().bare().is_uncertain().then(|| model.spectrum(false, control));
    let shortest_eigenvalue = shortest.transpose()?.and_then(|spectrum| spectrum.eigenvalue());
    let (graph, actors) = events::graph_to_analyse(model, control)?;
    let timetable = TimetableAnalysis::of(model, control)?;
    let eigenvector = events::eigenvector(&graph, control)?;
    let settling = events::settling(model, question, control)?;
    let periodicity = events::periodicity(&graph, control)?;
    Ok(Analysis {
        graph,
        actors,
        shortest_eigenvalue,
        eigenvector,
        periodicity,
        settling,
        regions,
        timetable,
        modes: None,
        notes,
    })
}

fn with_modes(model: &Model, question: &Question, control: &Control) -> Result<Analysis> {
    let graph = Graph::of(model.clone(), control)?;
    let modes = ModeAnalysis::of(&graph, question.initial.is_some(), control)?;
    Ok(Analysis {
        graph,
        actors: None,
        shortest_eigenvalue: modes.shortest,
        eigenvector: None,
        periodicity: Finding::Absent(Absence::Modes),
        settling: None,
        regions: None,
        timetable: None,
        modes: Some(modes),
        notes: Vec::new(),
    })
}

fn regions(model: &Model, control: &Control) -> Result<Vec<Region>> {
    if !model.modes().is_empty() {
        return Err(Error::bad_setting("regions", "does not apply to a model with modes"));
    }
    let dynamics = model.parsed().clone().without_firings()?.dynamics()?;
    if !dynamics.is_fixed() {
        let complaint = "needs fixed delays, but this model has uncertain ones";
        return Err(Error::bad_setting("regions", complaint));
    }
    explicit::regions(dynamics.matrix().ok_or(CoreError::TooLarge)?, control).map_err(|error| {
        match error {
            CoreError::ExplicitBudget(budget) => Error::TooManyRegions(budget),
            other => other.into(),
        }
    })
}

impl Analysis {
    /// The largest cycle mean: the time for each step in the long run. With modes, it is that of the
    /// worst order, and for each unit of reward if they have rewards.
    pub fn eigenvalue(&self) -> Option<Rational> {
        self.graph.eigenvalue()
    }

    /// The modes that have the eigenvalue when they repeat. If there is none, they take time and
    /// earn no reward.
    pub fn critical_modes(&self) -> Option<Vec<&str>> {
        Some(self.graph.model.mode_names(self.graph.worst.as_ref()?.modes()))
    }

    /// Under a timetable, how the shortest period that every order keeps compares with its own.
    pub fn standing(&self) -> Option<Standing> {
        let with_modes = || Some(self.modes.as_ref()?.timetable.as_ref()?.standing());
        self.stability().map(|it| it.standing()).or_else(with_modes)
    }

    /// For uncertain delays only, the eigenvalue with each at its shortest.
    pub fn shortest_eigenvalue(&self) -> Option<Rational> {
        self.shortest_eigenvalue
    }

    /// The time for each step in the long run, event by event. `None` is ε.
    pub fn cycle_times(&self) -> Vec<Option<Rational>> {
        finite(self.spectrum().cycle_times().iter().take(self.graph.model.events()))
    }

    /// The events along one cycle whose mean is the eigenvalue.
    pub fn critical_cycle(&self) -> Option<Vec<&str>> {
        if self.modes.is_some() {
            return modes::critical_cycle(&self.graph);
        }
        let arcs = self.cycle_of_events().ok()?;
        (!arcs.is_empty()).then(|| arcs.iter().map(|arc| self.graph.model.name(arc.from)).collect())
    }

    /// For a dataflow graph, the actors along one cycle of firings whose mean is the eigenvalue.
    pub fn critical_actors(&self) -> Option<Vec<&str>> {
        Some(self.actors.as_ref()?.shares.iter().map(|it| &*it.actor).collect())
    }

    /// A state to which each step adds just the eigenvalue. `None` is ε.
    pub fn eigenvector(&self) -> Option<Vec<Option<Rational>>> {
        self.eigenvector.as_ref().map(|vector| finite(vector.iter()))
    }

    /// The number of steps after which runs repeat, in the end.
    pub fn cyclicity(&self) -> Option<u64> {
        self.spectrum().cyclicity().found()
    }

    /// The step from which all runs repeat.
    pub fn transient(&self) -> Option<u64> {
        self.periodicity.clone().found().map(|it| it.transient())
    }

    /// The completeness threshold: `max(transient, 1) + cyclicity − 1`.
    pub fn threshold(&self) -> Option<u64> {
        self.periodicity.clone().found().map(|it| it.threshold())
    }

    /// The step from which all runs from the question's initial set repeat, each event at its own
    /// cycle time. The model's own initial set does not count.
    ///
    /// ```
    /// use maxreach::{Model, Question};
    ///
    /// let model = Model::from_rows([[2, 5], [3, 3]])?;
    /// let analysis = model.analyze(&Question::new().with_initial("x1 - x2 = 1"))?;
    /// assert_eq!((analysis.initial_transient(), analysis.initial_cyclicity()), (Some(0), Some(1)));
    /// # Ok::<(), maxreach::Error>(())
    /// ```
    pub fn initial_transient(&self) -> Option<u64> {
        Some(self.settling.clone()?.found()?.transient())
    }

    /// The least number of steps after which those runs repeat.
    pub fn initial_cyclicity(&self) -> Option<u64> {
        Some(self.settling.clone()?.found()?.cyclicity())
    }

    /// The events of each strongly connected component, sources first.
    pub fn components(&self) -> Vec<Vec<&str>> {
        let name = |event| self.graph.model.name(event);
        self.components_of_events().map(|events| events.map(name).collect()).collect()
    }

    /// The regions, if they were asked for.
    pub fn regions(&self) -> Option<&[Region]> {
        self.regions.as_deref()
    }

    /// The graph, which prints as DOT.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The same and more in the core's terms. For a dataflow graph, it may speak of
    /// [firings](maxreach_format::Model::firing_graph) too. With modes, it has no events.
    pub fn spectrum(&self) -> &Spectrum {
        &self.graph.spectrum
    }
}

/// A transient, or the words for its absence.
fn transient_or_why<T>(finding: &Finding<T>) -> Result<&T, String> {
    match finding {
        Finding::Found(found) => Ok(found),
        Finding::Absent(why) => Err(format!("no transient: {why}")),
        Finding::NotReached(why) => Err(format!("the transient was not found: {why}")),
    }
}

fn finite<'a>(times: impl Iterator<Item = &'a Scalar>) -> Vec<Option<Rational>> {
    times.copied().map(Scalar::finite).collect()
}
