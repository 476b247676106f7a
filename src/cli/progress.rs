//! Progress and warnings, on standard error: a bar on a terminal, and plain lines elsewhere.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::progress::Progress;
use crate::text::{Notice, printable};

/// In a log, a long task gets a line this often.
const LINE_INTERVAL: Duration = Duration::from_secs(20);
/// On a terminal, a bar is redrawn this often even if no step ends, so that it looks alive.
const TICK_INTERVAL: Duration = Duration::from_millis(150);

const BAR_TEMPLATE: &str = "{msg} {wide_bar} {percent:>3} %  {eta} left";
/// A task of unknown length has a spinner in place of a bar.
const SPINNER_TEMPLATE: &str = "{msg} {spinner}";

/// Writes one line to standard error. If that fails, there is nowhere left to report it.
pub(super) fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}

/// Shows the user the progress and the warnings of a command.
pub(super) struct Watcher {
    is_quiet: bool,
    current_task: Mutex<Option<Task>>,
}

impl Watcher {
    /// A quiet watcher shows no progress, but still gives warnings.
    pub(super) fn new(is_quiet: bool) -> Self {
        Self {
            is_quiet,
            current_task: Mutex::new(None),
        }
    }

    /// A watcher for a command that has only warnings to give.
    pub(super) fn quiet() -> Self {
        Self::new(true)
    }

    pub(super) fn warn_all(&self, notices: &[Notice]) {
        for notice in notices {
            self.warn(notice);
        }
    }

    /// Gives warnings that are plain English text, and not notices.
    pub(super) fn warn_of(&self, warnings: &[impl AsRef<str>]) {
        for warning in warnings {
            self.tell(&format!("warning: {}", warning.as_ref()));
        }
    }

    /// A thread that panicked can have left nothing worse than a stale bar, so the lock's poison
    /// is ignored.
    fn task(&self) -> MutexGuard<'_, Option<Task>> {
        let task = self.current_task.lock();
        task.unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress for Watcher {
    fn begin(&self, name: &str, steps: u64) {
        // The last task's bar must be cleared before the next is drawn.
        let mut task = self.task();
        *task = None;
        if !self.is_quiet {
            *task = Some(Task::start(name, steps));
        }
    }

    fn advance(&self, steps: u64) {
        if let Some(task) = self.task().as_mut() {
            task.advance(steps);
        }
    }

    fn tell(&self, line: &str) {
        match self.task().as_ref() {
            // The bar is hidden meanwhile, so that it is not drawn over the line.
            Some(task) => task.bar.suspend(|| say(line)),
            None => say(line),
        }
    }

    fn warn(&self, notice: &Notice) {
        self.warn_of(&[notice.english()]);
    }
}

/// One stage of a command. Its bar counts its steps even where it cannot be shown.
struct Task {
    name: String,
    bar: ProgressBar,
    last_line: Instant,
}

impl Task {
    /// A task of unknown length has 0 `steps`.
    fn start(name: &str, steps: u64) -> Self {
        let template = if steps > 0 {
            BAR_TEMPLATE
        } else {
            SPINNER_TEMPLATE
        };
        let bar = ProgressBar::new(steps).with_message(name.to_owned());
        bar.set_style(ProgressStyle::with_template(template).expect("both templates are valid"));

        if std::io::stderr().is_terminal() && !bar.is_hidden() {
            bar.enable_steady_tick(TICK_INTERVAL);
        } else {
            say(name);
        }
        Self {
            name: name.to_owned(),
            bar,
            last_line: Instant::now(),
        }
    }

    fn advance(&mut self, steps: u64) {
        self.bar.inc(steps);
        if self.bar.is_hidden() && self.last_line.elapsed() > LINE_INTERVAL {
            self.last_line = Instant::now();
            let total_steps = self.bar.length().unwrap_or(1).max(1);
            let percent = 100 * self.bar.position() / total_steps;
            say(&format!("{}: {percent} %", self.name));
        }
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
