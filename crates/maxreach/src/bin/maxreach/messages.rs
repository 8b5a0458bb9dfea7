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

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use maxreach_core::Control;
use tracing::Level;
use tracing_subscriber::fmt::{format::FmtSpan, time::Uptime};

use crate::{
    output,
    show::text::{grouped, printable},
};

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
        tracing_subscriber::fmt()
            .with_max_level(if verbosity == 1 { Level::DEBUG } else { Level::TRACE })
            .with_span_events(FmtSpan::CLOSE)
            .with_timer(Uptime::default())
            .with_target(false)
            .with_ansi(output::stderr_has_colour())
            .with_writer(io::stderr)
            .log_internal_errors(false)
            .init();
    } else if !quiet && io::stderr().is_terminal() {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let _ = style.map(|style| PROGRESS.set(ProgressBar::hidden().with_style(style)));
    }
}

/// Notes and warnings, held back until they can be said beside their result.
#[derive(Default)]
pub(crate) struct Remarks {
    /// Goes before each message, to tell several models apart.
    subject: String,
    text: String,
}

impl Remarks {
    pub(crate) fn about(subject: &str) -> Self {
        Self { subject: format!("{subject}: "), text: String::new() }
    }

    /// Something that the user may want to know.
    pub(crate) fn note(&mut self, message: impl Display) {
        self.text += &labelled("note", AnsiColor::Cyan, format_args!("{}{message}", self.subject));
    }

    /// Something that is probably a mistake.
    pub(crate) fn warning(&mut self, message: impl Display) {
        let message = format!("{}{message}", self.subject);
        self.text += &labelled("warning", AnsiColor::Yellow, message);
    }

    pub(crate) fn say(self) {
        if !is_quiet() {
            say(&self.text);
        }
    }
}

/// Says one note at once.
pub(crate) fn note(message: impl Display) {
    let mut remarks = Remarks::default();
    remarks.note(message);
    remarks.say();
}

/// Whether remarks go unheard, so that nothing need be computed for them.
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
pub(crate) fn with_progress<T>(status: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
    let Some(line) = PROGRESS.get() else { return work() };
    let (working, finished) = mpsc::channel::<()>();
    let show = move || {
        let busy_for = |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        line.reset();
        if busy_for(PATIENCE) {
            line.set_draw_target(ProgressDrawTarget::stderr());
            while busy_for(REFRESH) {
                line.set_message(printable(&status()).into_owned());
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

/// The status of an engine at work: `activity`, and how far it has got.
pub(crate) fn steps_status(activity: &str, control: &Control) -> String {
    match control.progress() {
        0 => activity.to_owned(),
        step => format!("{activity}: through step {}", grouped(step)),
    }
}

/// Takes the progress line off the screen.
pub(crate) fn clear_progress() {
    if let Some(line) = PROGRESS.get() {
        line.finish_and_clear();
        line.set_draw_target(ProgressDrawTarget::hidden());
    }
}
