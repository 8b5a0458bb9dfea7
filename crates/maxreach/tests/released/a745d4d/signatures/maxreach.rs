//! What release a745d4d added to `maxreach`.

use std::{
    borrow::Cow,
    fmt::{Debug, Display},
    io::{Read, Write},
    path::Path,
    sync::Arc,
    sync::atomic::AtomicBool,
    time::Duration,
};

use maxreach::{
    Answer, Backend, ChosenDelay, EarlierTime, Error, ErrorKind, Family, Model, Note, Outcome,
    Progress, Question, Release, Report, Result, Run, Verifier,
    report::{
        Analysis, BatchEntry, Bound, Bounds, Check, Checked, Compare, CompareBounds, Delays, End,
        EndKind, Graph, Reach, ReachSet, ReachSets, Ruling, Scenario, Simulation, SolverEntry,
        Solvers, Standing, Step, StoredProof, Unread, Verification,
    },
};
use maxreach_core::{
    Direction, Matrix, Obstacle, Proof, Rational, Scalar, Unroll,
    bound::BoundProof,
    explicit::Region,
    punctuality::{KnockOn, Stability},
    spectral::Spectrum,
    verify::VerifyProof,
};
use maxreach_format::{Hold, Longer, ReadOptions};
use maxreach_logic::Script;
use maxreach_symbolic::Encoding;
use serde::Serialize;

use crate::signatures::{Plain, implements, is};

fn chosen_delay() {
    implements!(ChosenDelay<'static>: Plain + Clone + Debug + Eq + Serialize);
    let _ = |it: ChosenDelay<'static>| {
        is::<u64>(it.step);
        is::<&'static str>(it.from);
        is::<&'static str>(it.to);
        is::<u64>(it.tokens);
        is::<Rational>(it.delay);
        is::<(Rational, Rational)>(it.allowed);
    };
}

fn earlier_time() {
    implements!(EarlierTime<'static>: Plain + Clone + Debug + Eq + Serialize);
    let _ = |it: EarlierTime<'static>| {
        is::<&'static str>(it.event);
        is::<u64>(it.steps_back);
        is::<Rational>(it.time);
    };
}

fn error() {
    implements!(Error: From<maxreach_format::Error> + From<std::io::Error>);
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> Option<&'static str> = Error::setting;
    let _: fn(&Error) -> bool = Error::lacks_period;
    let _ = |it: Error| match it {
        Error::TooLargeToRead(a) => is::<String>(a),
        Error::Model(a) => is::<maxreach_format::Error>(a),
        Error::NoTarget(a) => is::<String>(a),
        Error::NothingToBound => (),
        Error::NothingToVerify(a) => is::<String>(a),
        Error::InRequirement { name, cause, .. } => {
            is::<(String, maxreach_core::Error)>((name, cause))
        }
        Error::NoTargetToStartFrom => (),
        Error::SetsOfFirings => (),
        Error::NotForSolver { setting, solvers, .. } => {
            is::<(&'static str, Vec<String>)>((setting, solvers))
        }
        Error::NotForDirection { setting, direction, .. } => {
            is::<(&'static str, &'static str)>((setting, direction))
        }
        Error::BadSetting { setting, complaint, .. } => {
            is::<(&'static str, String)>((setting, complaint))
        }
        Error::Unreadable { label, cause, .. } => is::<(String, std::io::Error)>((label, cause)),
        Error::NotAProof { label, complaint, .. } => is::<(String, String)>((label, complaint)),
        Error::TooManyRegions(a) => is::<&'static str>(a),
        Error::Export(a) => is::<maxreach_symbolic::Error>(a),
        Error::AtStep { step, cause, .. } => is::<(u64, maxreach_core::Error)>((step, cause)),
        Error::Stopped(a) => is::<Obstacle>(a),
        Error::Write(a) => is::<std::io::Error>(a),
        _ => (),
    };
}

fn error_kind() {
    implements!(ErrorKind: Plain + Copy + Debug + Eq);
    let _ = |it: ErrorKind| match it {
        ErrorKind::BadInput => (),
        ErrorKind::GaveUp => (),
        ErrorKind::SolverFailed => (),
        _ => (),
    };
}

fn family() {
    let _: fn(&Family, u64) -> Result<Model> = Family::model;
}

fn model() {
    implements!(Model: Plain + Clone + Debug);
    fn open(path: impl AsRef<Path>) -> Result<Model> {
        Model::open(path)
    }
    fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
        Model::open_with(path, options)
    }
    fn from_reader(reader: impl Read, label: &str, options: &ReadOptions) -> Result<Model> {
        Model::from_reader(reader, label, options)
    }
    let _: fn(&str) -> Result<Model> = Model::from_text;
    fn from_rows<R>(rows: impl IntoIterator<Item = R>) -> Result<Model>
    where
        R: IntoIterator<Item: Into<Scalar>>,
    {
        Model::from_rows(rows)
    }
    let _: fn(Matrix) -> Result<Model> = Model::from_matrix;
    let _: fn(maxreach_format::Model, &str) -> Model = Model::from_parsed;
    let _: fn(Model, Rational) -> Result<Model> = Model::with_period;
    let _: fn(Model, &str, Rational) -> Result<Model> = Model::with_late;
    let _: fn(Model, Hold) -> Result<Model> = Model::with_hold;
    let _: fn(Model, &[Longer]) -> Result<Model> = Model::with_longer;
    let _: fn(&Model) -> &maxreach_format::Model = Model::parsed;
    let _: fn(&Model) -> &str = Model::label;
    let _: fn(&Model) -> Vec<Note> = Model::notes;
    let _: fn(&Model) -> String = Model::to_toml;
    let _: fn(&Model) -> &[String] = Model::names;
    let _: fn(Model, &Question) -> Result<Model> = Model::with_question;
    let _: fn(&Model, &Question) -> Result<Analysis> = Model::analyze;
    let _: fn(&Model, &Question) -> Result<Analysis> = Model::analyze_with_regions;
    let _: fn(&Model, &Question, &[&str], &[Backend]) -> Result<CompareBounds> =
        Model::compare_bounds;
    let _: fn(&Model, &Question, &[&str]) -> Result<Bounds> = Model::bound;
    let _: fn(&Model, &Question, &[&str], &BoundProof) -> Result<Checked<Bounds>> =
        Model::check_bounds;
    let _: fn(&Model, &Question, &VerifyProof) -> Result<Checked<Verification>> =
        Model::check_verification;
    let _: fn(&Model, &Question, &Proof) -> Result<Check> = Model::check;
    let _: fn(&Model, &Question, &[Backend]) -> Result<Compare> = Model::compare;
    let _: fn(&Model, &Question, u64) -> Result<Script> = Model::export;
    let _: fn(&Model, &Question) -> Result<Graph> = Model::graph;
    let _: fn(&Model, &Question) -> Result<Reach> = Model::reach;
    let _: fn(&Model, &Question, u64) -> Result<ReachSets> = Model::sets;
    let _: fn(&Model, &Question, &Scenario) -> Result<Simulation> = Model::simulate;
    let _: fn(&Model, &Question) -> Result<Verification> = Model::verify;
}

fn note() {
    implements!(Note: Plain + Clone + Debug + Eq + Display);
    let _: fn(&Note) -> bool = Note::is_warning;
    let _: fn(&Note) -> Option<&'static str> = Note::setting;
}

fn outcome() {
    implements!(Outcome: Plain + Copy + Debug + Eq + Display);
    let _: fn(Outcome) -> &'static str = Outcome::name;
    let _: fn(Outcome) -> Option<bool> = Outcome::is_reachable;
    let _ = |it: Outcome| match it {
        Outcome::Reachable => (),
        Outcome::Unreachable => (),
        Outcome::UnreachableWithin => (),
        Outcome::Unknown => (),
        _ => (),
    };
}

fn progress() {
    implements!(Progress: Plain + Clone + Debug + Default + Display);
}

fn question() {
    implements!(Question: Send + Sync + Unpin + Clone + Debug + Default);
    let _: u64 = Question::MAX_STEP;
    let _: fn() -> Question = Question::new;
    fn with_initial(it: Question, set: impl Into<String>) -> Question {
        Question::with_initial(it, set)
    }
    fn with_target(it: Question, set: impl Into<String>) -> Question {
        Question::with_target(it, set)
    }
    fn with_always(it: Question, set: impl Into<String>) -> Question {
        Question::with_always(it, set)
    }
    fn with_never(it: Question, set: impl Into<String>) -> Question {
        Question::with_never(it, set)
    }
    fn with_show(it: Question, name: impl Into<String>) -> Question {
        Question::with_show(it, name)
    }
    let _: fn(Question, u64) -> Question = Question::with_from;
    let _: fn(Question, Option<u64>) -> Question = Question::with_horizon;
    let _: fn(Question, Backend) -> Question = Question::with_solver;
    let _: fn(Question, Direction) -> Question = Question::with_direction;
    let _: fn(Question, Unroll) -> Question = Question::with_unroll;
    let _: fn(Question, Encoding) -> Question = Question::with_encoding;
    let _: fn(Question, bool) -> Question = Question::with_proof;
    let _: fn(Question, bool) -> Question = Question::with_witnesses;
    let _: fn(Question, bool) -> Question = Question::with_notes;
    let _: fn(Question, Duration) -> Question = Question::with_timeout;
    let _: fn(Question, u64) -> Question = Question::with_max_steps;
    let _: fn(Question, Arc<AtomicBool>) -> Question = Question::with_cancel_flag;
    fn given<T>(
        it: Question,
        value: Option<T>,
        set: impl FnMut(Question, T) -> Question,
    ) -> Question {
        Question::given(it, value, set)
    }
    let _: fn(&Question) -> &Progress = Question::progress;
    let _: fn(&Question) -> Result<Verifier> = Question::verifier;
    fn batch<M: Sync, T: Send, E>(
        it: &Question,
        models: &[M],
        answer: impl Fn(&M, &Question) -> T + Sync,
        each: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        Question::batch(it, models, answer, each)
    }
    fn supervise<T: Send + 'static>(
        it: &mut Question,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        Question::supervise(it, work)
    }
    fn supervise_reading(
        it: &mut Question,
        options: ReadOptions,
        read: impl FnOnce(&ReadOptions) -> Result<Model> + Send + 'static,
    ) -> Result<Model> {
        Question::supervise_reading(it, options, read)
    }
}

fn release() {
    implements!(Release<'static>: Plain + Clone + Debug + Eq + Serialize);
    let _ = |it: Release<'static>| {
        is::<u64>(it.step);
        is::<&'static str>(it.event);
        is::<Rational>(it.late);
    };
}

fn report() {
    fn supertraits<T: Report>() {
        fn bounded<T: Serialize + Display>() {}
        bounded::<T>();
    }
    fn write_styled<T: Report>(it: &T, out: &mut dyn Write) -> Result<()> {
        T::write_styled(it, out)
    }
    fn notes<T: Report>(it: &T) -> &[Note] {
        T::notes(it)
    }
    fn write_text<T: Report>(it: &T, out: &mut dyn Write) -> Result<()> {
        T::write_text(it, out)
    }
    fn write_json<T: Report>(it: &T, out: &mut dyn Write) -> Result<()> {
        T::write_json(it, out)
    }
    fn to_text<T: Report>(it: &T) -> Result<String> {
        T::to_text(it)
    }
    fn to_html<T: Report>(it: &T) -> Result<String> {
        T::to_html(it)
    }
    fn to_json<T: Report>(it: &T) -> Result<String> {
        T::to_json(it)
    }
}

fn run() {
    implements!(Run<'static>: Plain + Copy + Debug);
    fn step<'a>(it: Run<'a>) -> u64 {
        Run::step(it)
    }
    fn start<'a>(it: Run<'a>) -> &'a [Rational] {
        Run::start(it)
    }
    fn end<'a>(it: Run<'a>) -> Vec<Option<Rational>> {
        Run::end(it)
    }
    fn end_of<'a>(it: Run<'a>, event: &str) -> Option<Rational> {
        Run::end_of(it, event)
    }
    fn states<'a>(it: Run<'a>) -> impl Iterator<Item = Result<Vec<Option<Rational>>>> + 'a {
        Run::states(it)
    }
    fn history<'a>(it: Run<'a>) -> Vec<EarlierTime<'a>> {
        Run::history(it)
    }
    fn cut_after<'a>(it: Run<'a>) -> Option<u64> {
        Run::cut_after(it)
    }
    fn delays<'a>(it: Run<'a>) -> Result<Option<Vec<ChosenDelay<'a>>>> {
        Run::delays(it)
    }
    fn releases<'a>(it: Run<'a>) -> Result<Vec<Release<'a>>> {
        Run::releases(it)
    }
}

fn report_analysis() {
    implements!(Analysis: Plain + Display + Serialize + Report + Clone + Debug);
    let _: fn(&Analysis) -> Option<&Stability> = Analysis::stability;
    let _: fn(Analysis, &str, &Question) -> Result<Analysis> = Analysis::with_recovery;
    let _: fn(&Analysis) -> Vec<(String, Rational)> = Analysis::recovery_times;
    let _: fn(&Analysis) -> Option<Rational> = Analysis::eigenvalue;
    let _: fn(&Analysis) -> Option<Rational> = Analysis::shortest_eigenvalue;
    let _: fn(&Analysis) -> Vec<Option<Rational>> = Analysis::cycle_times;
    let _: fn(&Analysis) -> Option<Vec<&str>> = Analysis::critical_cycle;
    let _: fn(&Analysis) -> Option<Vec<Option<Rational>>> = Analysis::eigenvector;
    let _: fn(&Analysis) -> Option<u64> = Analysis::cyclicity;
    let _: fn(&Analysis) -> Option<u64> = Analysis::transient;
    let _: fn(&Analysis) -> Option<u64> = Analysis::threshold;
    let _: fn(&Analysis) -> Vec<Vec<&str>> = Analysis::components;
    let _: fn(&Analysis) -> Option<&[Region]> = Analysis::regions;
    let _: fn(&Analysis) -> &Graph = Analysis::graph;
    let _: fn(&Analysis) -> &Spectrum = Analysis::spectrum;
}

fn report_batch_entry() {
    implements!(BatchEntry: Send + Sync + Unpin + Clone + Debug + Display + Serialize + Report);
    let _: fn(Reach) -> BatchEntry = BatchEntry::answered;
    fn failed(label: &str, error: impl ToString) -> BatchEntry {
        BatchEntry::failed(label, error)
    }
}

fn report_bound() {
    implements!(Bound<'static>: Plain + Copy + Debug);
    fn of<'a>(it: Bound<'a>) -> &'a str {
        Bound::of(it)
    }
    fn min<'a>(it: Bound<'a>) -> End<'a> {
        Bound::min(it)
    }
    fn max<'a>(it: Bound<'a>) -> End<'a> {
        Bound::max(it)
    }
}

fn report_bounds() {
    implements!(Bounds: Send + Sync + Unpin + Clone + Debug + Display + Serialize + Report);
    let _: fn(&Bounds, &Question) -> Result<String> = Bounds::to_svg;
    fn rows(it: &Bounds) -> impl ExactSizeIterator<Item = Bound<'_>> + Clone {
        Bounds::rows(it)
    }
    let _: fn(&Bounds, usize) -> Option<Bound<'_>> = Bounds::row;
    let _: fn(&Bounds) -> usize = Bounds::unknown;
    let _: fn(&Bounds) -> Option<&BoundProof> = Bounds::proof;
    let _: fn(&Bounds) -> &Model = Bounds::model;
    let _: fn(&Bounds, &mut dyn Write) -> Result<()> = Bounds::write_csv;
}

fn report_check() {
    implements!(Check: Plain + Clone + Debug + Display + Serialize + Report);
    let _: fn(&Check) -> Result<Outcome, &str> = Check::proved;
}

fn report_checked() {
    implements!(Checked<Bounds>: Send + Sync + Unpin + Clone + Debug + Display + Serialize + Report);
    implements!(Checked<Verification>: Send + Sync + Unpin + Clone + Debug + Display + Serialize + Report);
    fn proved<R: Report>(it: &Checked<R>) -> Result<&R, &str> {
        Checked::proved(it)
    }
}

fn report_compare() {
    implements!(Compare: Send + Sync + Unpin + Debug + Display + Serialize + Report);
    let _: fn(&Compare) -> bool = Compare::agree;
    let _: fn(&Compare) -> Outcome = Compare::outcome;
    fn results(it: &Compare) -> impl Iterator<Item = (&Backend, &Result<Answer>)> {
        Compare::results(it)
    }
    let _: fn(&Compare) -> Result<Vec<Reach>> = Compare::reports;
}

fn report_compare_bounds() {
    implements!(CompareBounds: Send + Sync + Unpin + Debug + Display + Serialize + Report);
    let _: fn(&CompareBounds) -> bool = CompareBounds::agree;
    let _: fn(&CompareBounds) -> bool = CompareBounds::is_decided;
    fn results(it: &CompareBounds) -> impl Iterator<Item = (&Backend, &Result<Bounds>)> {
        CompareBounds::results(it)
    }
}

fn report_delays() {
    implements!(Delays: Plain + Copy + Debug + Eq);
    let _ = |it: Delays| match it {
        Delays::Shortest => (),
        Delays::Longest => (),
        _ => (),
    };
}

fn report_end() {
    implements!(End<'static>: Plain + Copy + Debug);
    fn kind<'a>(it: End<'a>) -> EndKind {
        End::kind(it)
    }
    fn value<'a>(it: End<'a>) -> Option<Rational> {
        End::value(it)
    }
    fn is_attained<'a>(it: End<'a>) -> bool {
        End::is_attained(it)
    }
    fn step<'a>(it: End<'a>) -> Option<u64> {
        End::step(it)
    }
    fn witness<'a>(it: End<'a>) -> Option<Run<'a>> {
        End::witness(it)
    }
    fn reason<'a>(it: End<'a>) -> Option<String> {
        End::reason(it)
    }
    fn checked_through<'a>(it: End<'a>) -> Option<u64> {
        End::checked_through(it)
    }
    fn seen<'a>(it: End<'a>) -> Option<Rational> {
        End::seen(it)
    }
}

fn report_end_kind() {
    implements!(EndKind: Plain + Copy + Debug + Eq);
    let _: fn(EndKind) -> &'static str = EndKind::name;
    let _ = |it: EndKind| match it {
        EndKind::Finite => (),
        EndKind::Unbounded => (),
        EndKind::Unknown => (),
        EndKind::Empty => (),
        _ => (),
    };
}

fn report_graph() {
    implements!(Graph: Plain + Clone + Debug + Display);
    let _: fn(&Graph) -> Option<Rational> = Graph::eigenvalue;
}

fn report_reach() {
    implements!(Reach: Send + Sync + Unpin + Clone + Debug + Display + Serialize + Report);
    let _: fn(&Reach) -> &Backend = Reach::solver;
    let _: fn(&Reach) -> Outcome = Reach::outcome;
    let _: fn(&Reach) -> Option<u64> = Reach::step;
    let _: fn(&Reach) -> Option<Run<'_>> = Reach::witness;
    let _: fn(&Reach) -> Option<String> = Reach::reason;
    let _: fn(&Reach) -> Option<u64> = Reach::checked_through;
    let _: fn(&Reach) -> Option<&Proof> = Reach::proof;
    let _: fn(&Reach) -> &Model = Reach::model;
    let _: fn(&Reach) -> &Answer = Reach::answer;
    let _: fn(&Reach) -> Result<Option<String>> = Reach::to_svg;
}

fn report_reach_set() {
    implements!(ReachSet: Plain + Clone + Debug + Eq + Serialize + Display);
    let _ = |it: ReachSet| {
        is::<u64>(it.step);
        is::<String>(it.set);
    };
}

fn report_reach_sets() {
    implements!(ReachSets: Plain + Clone + Debug + Display + Serialize + Report);
    fn iter(it: &ReachSets) -> Result<impl Iterator<Item = Result<ReachSet>>> {
        ReachSets::iter(it)
    }
}

fn report_ruling() {
    implements!(Ruling<'static>: Plain + Copy + Debug);
    fn number<'a>(it: Ruling<'a>) -> usize {
        Ruling::number(it)
    }
    fn name<'a>(it: Ruling<'a>) -> Cow<'a, str> {
        Ruling::name(it)
    }
    fn statement<'a>(it: Ruling<'a>) -> String {
        Ruling::statement(it)
    }
    fn is_connection<'a>(it: Ruling<'a>) -> bool {
        Ruling::is_connection(it)
    }
    fn standing<'a>(it: Ruling<'a>) -> Standing {
        Ruling::standing(it)
    }
    fn step<'a>(it: Ruling<'a>) -> Option<u64> {
        Ruling::step(it)
    }
    fn witness<'a>(it: Ruling<'a>) -> Option<Run<'a>> {
        Ruling::witness(it)
    }
    fn margin<'a>(it: Ruling<'a>) -> Option<Rational> {
        Ruling::margin(it)
    }
    fn fails_without_bound<'a>(it: Ruling<'a>) -> bool {
        Ruling::fails_without_bound(it)
    }
    fn checked_through<'a>(it: Ruling<'a>) -> Option<u64> {
        Ruling::checked_through(it)
    }
    fn reason<'a>(it: Ruling<'a>) -> Option<String> {
        Ruling::reason(it)
    }
}

fn report_scenario() {
    implements!(Scenario: Plain + Clone + Debug);
    let _: fn(u64) -> Scenario = Scenario::new;
    let _: fn() -> Scenario = Scenario::until_on_time;
    fn with_start(it: Scenario, times: impl IntoIterator<Item: Into<Rational>>) -> Scenario {
        Scenario::with_start(it, times)
    }
    fn with_history(it: Scenario, times: impl IntoIterator<Item: Into<Rational>>) -> Scenario {
        Scenario::with_history(it, times)
    }
    let _: fn(Scenario, Delays) -> Scenario = Scenario::with_delays;
}

fn report_simulation() {
    implements!(Simulation: Send + Sync + Unpin + Display + Serialize + Report + Clone + Debug);
    let _: fn(&Simulation) -> Option<&KnockOn> = Simulation::knock_on;
    let _: fn(&Simulation) -> bool = Simulation::gave_up;
    let _: fn(&Simulation, &mut dyn Write) -> Result<()> = Simulation::write_csv;
    fn steps(it: &Simulation) -> impl Iterator<Item = Result<Step>> {
        Simulation::steps(it)
    }
    let _: fn(&Simulation) -> Result<String> = Simulation::to_svg;
}

fn report_solver_entry() {
    implements!(SolverEntry: Plain + Clone + Debug + Serialize);
    let _ = |it: SolverEntry| {
        is::<String>(it.name);
        is::<bool>(it.available);
        is::<String>(it.via);
        is::<Option<String>>(it.solver_version);
        is::<Option<&'static str>>(it.install);
        is::<Option<String>>(it.remedy);
    };
}

fn report_solvers() {
    implements!(Solvers: Plain + Clone + Debug + Display + Serialize + Report);
    let _: fn() -> Solvers = Solvers::find;
    let _: fn(&Solvers) -> &[SolverEntry] = Solvers::entries;
}

fn report_standing() {
    implements!(Standing: Plain + Copy + Debug + Ord);
    let _: fn(Standing) -> &'static str = Standing::name;
    let _ = |it: Standing| match it {
        Standing::Failed => (),
        Standing::Unknown => (),
        Standing::Passed => (),
        _ => (),
    };
}

fn report_step() {
    implements!(Step: Plain + Clone + Debug + Eq);
    let _ = |it: Step| {
        is::<u64>(it.number);
        is::<Vec<Option<Rational>>>(it.times);
        is::<bool>(it.in_target);
    };
}

fn report_stored_proof() {
    implements!(StoredProof: Plain + Clone + Debug);
    let _ = |it: StoredProof| match it {
        StoredProof::Reach(a) => is::<Box<Proof>>(a),
        StoredProof::Bounds(a) => is::<BoundProof>(a),
        StoredProof::Verification(a) => is::<VerifyProof>(a),
        _ => (),
    };
}

fn report_unread() {
    implements!(Unread: Send + Sync + Unpin + Clone + Debug + Display + Serialize + Report);
    fn new(label: &str, solver: Backend, reason: impl ToString) -> Unread {
        Unread::new(label, solver, reason)
    }
}

fn report_verification() {
    implements!(Verification: Send + Sync + Unpin + Clone + Debug + Display + Serialize + Report);
    fn rulings(it: &Verification) -> impl Iterator<Item = Ruling<'_>> + Clone {
        Verification::rulings(it)
    }
    let _: fn(&Verification, Standing) -> usize = Verification::count;
    let _: fn(&Verification) -> Standing = Verification::standing;
    let _: fn(&Verification) -> Option<&VerifyProof> = Verification::proof;
    let _: fn(&Verification) -> &Model = Verification::model;
    let _: fn(&Verification, &mut dyn Write) -> Result<()> = Verification::write_csv;
    let _: fn(&Verification, &mut dyn Write) -> Result<()> = Verification::write_junit;
    let _: fn(&Verification) -> Result<Option<String>> = Verification::to_svg;
}

fn free_items() {
    #[cfg(feature = "cli")]
    fn run(arguments: impl IntoIterator<Item: Into<std::ffi::OsString> + Clone>) -> u8 {
        maxreach::cli::run(arguments)
    }
    fn read_proof(reader: impl Read, label: &str) -> Result<StoredProof> {
        maxreach::report::read_proof(reader, label)
    }
    fn write_proof(out: &mut dyn Write, proof: &impl Serialize) -> Result<()> {
        maxreach::report::write_proof(out, proof)
    }
}

fn re_exports() {
    let _: Option<maxreach::Direction> = None::<maxreach_core::Direction>;
    let _: Option<maxreach::Matrix> = None::<maxreach_core::Matrix>;
    let _: Option<maxreach::Proof> = None::<maxreach_core::Proof>;
    let _: Option<maxreach::Rational> = None::<maxreach_core::Rational>;
    let _: Option<maxreach::Scalar> = None::<maxreach_core::Scalar>;
    let _: Option<maxreach::Unroll> = None::<maxreach_core::Unroll>;
    let _: Option<maxreach::Charset> = None::<maxreach_format::Charset>;
    let _: Option<maxreach::Format> = None::<maxreach_format::Format>;
    let _: Option<maxreach::Hold> = None::<maxreach_format::Hold>;
    let _: Option<maxreach::Longer> = None::<maxreach_format::Longer>;
    let _: Option<maxreach::ReadOptions> = None::<maxreach_format::ReadOptions>;
    let _ = [maxreach::parse_number, maxreach_format::parse_number];
    let _: Option<maxreach::maxreach_format::Role> = None::<maxreach_format::Role>;
    let _: Option<maxreach::report::Script> = None::<maxreach_logic::Script>;
}
