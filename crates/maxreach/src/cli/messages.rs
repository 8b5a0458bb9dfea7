//! Everything that goes to standard error: notes, warnings, logs and progress.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    sync::{
        OnceLock,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tracing::Level;
use tracing_subscriber::fmt::{format::FmtSpan, time::Uptime};

use crate::{Note, text::printable};

/// Work that takes less time shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

static QUIET: AtomicBool = AtomicBool::new(false);
/// The progress line. It is set only where progress is wanted, and hidden between tasks.
static PROGRESS: OnceLock<ProgressBar> = OnceLock::new();

/// Chooses how much is said.
pub(crate) fn init(verbosity: u8, quiet: bool) {
    QUIET.store(quiet, Relaxed);
    if verbosity > 0 {
        // A host program may log in its own way already.
        let _ = tracing_subscriber::fmt()
            .with_max_level(if verbosity == 1 { Level::DEBUG } else { Level::TRACE })
            .with_span_events(FmtSpan::CLOSE)
            .with_timer(Uptime::default())
            .with_target(false)
            .with_ansi(AutoStream::choice(&io::stderr()) != ColorChoice::Never)
            .with_writer(io::stderr)
            .log_internal_errors(false)
            .try_init();
    } else if !quiet && io::stderr().is_terminal() {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let _ = style.map(|style| PROGRESS.set(ProgressBar::hidden().with_style(style)));
    }
}

/// Says notes and warnings, each after `prefix`, which tells several models apart.
pub(crate) fn notes(prefix: &str, notes: &[Note]) {
    for note in notes.iter().filter(|_| !is_quiet()) {
        let message = format!("{prefix}{}", with_flag(note, note.setting()));
        say(&match note.is_warning() {
            true => labelled("warning", AnsiColor::Yellow, message),
            false => labelled("note", AnsiColor::Cyan, message),
        });
    }
}

/// The settings that the readers' messages name, each after the words "the setting".
const READING_SETTINGS: &str = "format matrix sheet charset transpose kind buffer date between route \
    supplement headway link_trips unit";

/// A message of the library, with the settings that it names spelt as their flags.
pub(crate) fn with_flag(message: impl Display, setting: Option<&str>) -> String {
    let own = setting.map(|name| (format!("`{name}`"), name));
    let of_readers =
        READING_SETTINGS.split(' ').map(|name| (format!("the setting `{name}`"), name));
    let spell = |message: String, (words, name): (String, &str)| {
        message.replacen(&words, &format!("--{}", name.replace('_', "-")), 1)
    };
    own.into_iter().chain(of_readers).fold(message.to_string(), spell)
}

/// Whether notes go unheard, so that nothing need be computed for them.
pub(crate) fn is_quiet() -> bool {
    QUIET.load(Relaxed)
}

/// `label: message`, ending its last line.
pub(crate) fn labelled(label: &str, colour: AnsiColor, message: impl Display) -> String {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let message = message.to_string();
    let lines: Vec<_> = message.lines().map(printable).collect();
    format!("{style}{label}:{style:#} {}\n", lines.join("\n"))
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub(crate) fn say(text: &str) {
    aside(|| drop(anstream::stderr().write_all(text.as_bytes())));
}

/// Writes to the terminal without running into the progress line.
pub(crate) fn aside<T>(write: impl FnOnce() -> T) -> T {
    match PROGRESS.get() {
        Some(line) => line.suspend(write),
        None => write(),
    }
}

/// Does the work. On a terminal, a line shows its `status` once it has taken a second.
pub(crate) fn with_progress<T>(status: impl Display + Send, work: impl FnOnce() -> T) -> T {
    let Some(line) = PROGRESS.get() else { return work() };
    let (working, finished) = mpsc::channel::<()>();
    let show = move || {
        let busy_for = |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        line.reset();
        if busy_for(PATIENCE) {
            line.set_draw_target(ProgressDrawTarget::stderr());
            while busy_for(REFRESH) {
                line.set_message(printable(&status.to_string()).into_owned());
                line.tick();
            }
            clear_progress();
        }
    };
    thread::scope(|scope| {
        let _working = working;
        // If no thread can be had, the work goes on without its progress line.
        let _ = thread::Builder::new().spawn_scoped(scope, show);
        work()
    })
}

/// Takes the progress line off the screen.
pub(crate) fn clear_progress() {
    if let Some(line) = PROGRESS.get() {
        line.finish_and_clear();
        line.set_draw_target(ProgressDrawTarget::hidden());
    }
}
