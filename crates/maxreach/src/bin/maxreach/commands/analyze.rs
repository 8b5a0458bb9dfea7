//! `analyze`: how fast the system runs, what holds it back, and when it settles.

use std::path::PathBuf;

use clap::Args;
use maxreach_core::{
    Control, Error, Rational, Scalar, Vector,
    explicit::{self, Region},
    spectral::{Finding, Periodicity, Spectrum},
};
use maxreach_format::System;
use serde::Serialize;

use crate::{
    args::{Reading, Timeout},
    failure::{Failure, Result, Status},
    input::Input,
    json, messages, output,
    show::{
        analysis::{self, Analysis},
        dot,
    },
};

const EXAMPLES: &str = "\
Uncertain delays are analysed at their longest.

Examples:
  maxreach analyze railway.toml
  maxreach analyze pipeline.xml --json
  maxreach analyze railway.toml --dot | dot -Tsvg > railway.svg";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Analyze {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// Also list the regions on which a step is an affine map
    #[arg(long)]
    regions: bool,
    /// Print the graph for Graphviz instead, with the bottleneck marked
    #[arg(long, conflicts_with_all = ["json", "regions"])]
    dot: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct AnalysisJson<'a> {
    version: u32,
    events: &'a [String],
    irreducible: bool,
    eigenvalue: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shortest_eigenvalue: Option<Rational>,
    cycle_times: Vec<Option<Rational>>,
    critical_cycle: Option<Vec<&'a str>>,
    eigenvector: Option<Vec<Option<Rational>>>,
    cyclicity: Option<u64>,
    transient: Option<u64>,
    threshold: Option<u64>,
    components: Vec<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    regions: Option<Vec<RegionJson>>,
}

#[derive(Serialize)]
struct RegionJson {
    set: String,
    dynamics: Vec<SourceJson>,
}

#[derive(Serialize)]
struct SourceJson {
    from: String,
    delay: Rational,
}

impl Analyze {
    pub(crate) fn run(self) -> Result<Status> {
        let input = Input::load(&self.model, &self.reading)?;
        let control = self.timeout.start();
        let stopped = |failure: Failure| failure.or_stopped_by(&control);
        if self.dot {
            let spectrum = || spectrum(&input, End::Longest, &control);
            let spectrum = messages::with_progress(|| "analysing".into(), spectrum);
            let spectrum = spectrum.map_err(|error| stopped(error.into()))?;
            return output::print_data(Status::Answered, |out| dot::write(out, &input, &spectrum));
        }
        let work = || {
            let regions = self.regions.then(|| regions(&input, &control)).transpose()?;
            analyze(&input, regions, &control)
        };
        let analysis = messages::with_progress(|| "analysing".into(), work).map_err(stopped)?;
        output::print_as(self.json, Status::Answered, |out| match self.json {
            true => Ok(output::json_line(out, &AnalysisJson::new(&input, &analysis))?),
            false => analysis::write(out, &input, &analysis),
        })
    }
}

#[derive(Clone, Copy)]
enum End {
    Shortest,
    Longest,
}

fn spectrum(input: &Input, end: End, control: &Control) -> Result<Spectrum, Error> {
    match (input.model().system(), end) {
        (System::Matrix { lower: matrix, .. }, End::Shortest)
        | (System::Matrix { upper: matrix, .. }, End::Longest) => {
            Spectrum::of_matrix(matrix, control)
        }
        (System::Graph { lower: graph, .. }, End::Shortest)
        | (System::Graph { upper: graph, .. }, End::Longest) => Spectrum::of_graph(graph, control),
    }
}

fn analyze(input: &Input, regions: Option<Vec<Region>>, control: &Control) -> Result<Analysis> {
    let shortest = input.model().is_uncertain().then(|| spectrum(input, End::Shortest, control));
    let shortest_eigenvalue = shortest.transpose()?.and_then(|spectrum| spectrum.eigenvalue());
    let spectrum = spectrum(input, End::Longest, control)?;
    let eigenvector = spectrum.eigenvector(control)?;
    let periodicity = spectrum.periodicity(control)?;
    Ok(Analysis { spectrum, shortest_eigenvalue, eigenvector, periodicity, regions })
}

fn regions(input: &Input, control: &Control) -> Result<Vec<Region>> {
    let dynamics = input.model().dynamics()?;
    let matrix = dynamics.matrix().ok_or(Error::NeedsFixedDelays("--regions"))?;
    explicit::regions(matrix, control).map_err(|error| match error {
        Error::ExplicitBudget(budget) => {
            Failure::new(Status::Unknown, format!("the regions outgrew the budget of {budget}"))
                .with_help("their number grows exponentially with the events: drop --regions")
        }
        other => other.into(),
    })
}

impl<'a> AnalysisJson<'a> {
    fn new(input: &'a Input, analysis: &Analysis) -> Self {
        let Analysis { spectrum, shortest_eigenvalue, eigenvector, periodicity, regions } =
            analysis;
        let finite = |vector: &Vector| vector.iter().copied().map(Scalar::finite).collect();
        let periodic = |part: fn(&Periodicity) -> u64| match periodicity {
            Finding::Found(found) => Some(part(found)),
            _ => None,
        };
        let cycle: Vec<_> = spectrum.critical_cycle().iter().map(|a| input.name(a.from)).collect();
        let named = |events: &[usize]| events.iter().map(|&event| input.name(event)).collect();
        let region = |region: &Region| {
            let source =
                |&(state, delay)| SourceJson { from: input.model().name(state).into(), delay };
            let dynamics = region.dynamics()[..input.names().len()].iter().map(source).collect();
            RegionJson { set: input.set_text(region.set()), dynamics }
        };
        Self {
            version: json::VERSION,
            events: input.names(),
            irreducible: spectrum.is_irreducible(),
            eigenvalue: spectrum.eigenvalue(),
            shortest_eigenvalue: *shortest_eigenvalue,
            cycle_times: finite(spectrum.cycle_times()),
            critical_cycle: (!cycle.is_empty()).then_some(cycle),
            eigenvector: eigenvector.as_ref().map(finite),
            cyclicity: spectrum.cyclicity().found(),
            transient: periodic(Periodicity::transient),
            threshold: periodic(Periodicity::threshold),
            components: spectrum.components().map(named).collect(),
            regions: regions.as_ref().map(|regions| regions.iter().map(region).collect()),
        }
    }
}
