//! Progress and warnings, on standard error: a bar on a terminal, and plain lines elsewhere.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::progress::Progress;
use crate::text::{Notice, printable};

/// In a log, a long task gets a line this often.
const LINE_EVERY: Duration = Duration::from_secs(20);

/// One line to standard error. Nobody can be told if that fails.
pub(super) fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}

pub(super) struct Watcher {
    is_quiet: bool,
    task: Mutex<Option<Task>>,
}

struct Task {
    bar: ProgressBar,
    name: String,
    last_line: Instant,
}

impl Drop for Task {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Watcher {
    /// Even a quiet one gives warnings.
    pub(super) fn new(is_quiet: bool) -> Self {
        Self {
            is_quiet,
            task: Mutex::new(None),
        }
    }

    fn task(&self) -> std::sync::MutexGuard<'_, Option<Task>> {
        self.task.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn warn_of(&self, warnings: &[impl AsRef<str>]) {
        for warning in warnings {
            let line = || say(&format!("warning: {}", warning.as_ref()));
            self.task()
                .as_ref()
                .map_or_else(line, |task| task.bar.suspend(line));
        }
    }
}

impl Progress for Watcher {
    fn begin(&self, name: &str, steps: u64) {
        let mut task = self.task();
        *task = None;
        if self.is_quiet {
            return;
        }
        let template = if steps > 0 {
            "{msg} {wide_bar} {percent:>3} %  {eta} left"
        } else {
            "{msg} {spinner}"
        };
        let bar = ProgressBar::new(steps).with_message(name.to_owned());
        bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        if std::io::stderr().is_terminal() && !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(150));
        } else {
            say(name);
        }
        *task = Some(Task {
            bar,
            name: name.to_owned(),
            last_line: Instant::now(),
        });
    }

    fn advance(&self, steps: u64) {
        let mut task = self.task();
        let Some(Task {
            bar,
            name,
            last_line,
        }) = task.as_mut()
        else {
            return;
        };
        bar.inc(steps);
        if bar.is_hidden() && last_line.elapsed() > LINE_EVERY {
            *last_line = Instant::now();
            say(&format!(
                "{name}: {} %",
                100 * bar.position() / bar.length().unwrap_or(1).max(1)
            ));
        }
    }

    fn warn(&self, notice: &Notice) {
        self.warn_of(&[notice.english()]);
    }
}
