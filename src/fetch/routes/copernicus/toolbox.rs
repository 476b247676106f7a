//! Running the user's own Copernicus Marine toolbox, which does its own login.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::subset::Subset;
use crate::error::{Error, Result};
use crate::fetch::http::provider_fault;
use crate::text::printable;

/// The toolbox has time-outs of its own. This one ends a run that those have missed.
const MAX_RUN: Duration = Duration::from_secs(12 * 3600);
const LOOK_INTERVAL: Duration = Duration::from_millis(100);
/// The cause of a failure stands within this many bytes of the end of the toolbox's messages.
const TAIL_BYTES: u64 = 16_384;
const MAX_QUOTED_LETTERS: usize = 300;
const PASSWORD_VARIABLE: &str = "COPERNICUSMARINE_SERVICE_PASSWORD";
/// An error starts with one of these if the login is wrong, or if the prompt for one has failed.
const LOGIN_SIGNS: [&str; 3] = [
    "invalid username or password",
    "credentials cannot be none",
    "abort",
];

/// Runs the toolbox with `arguments`, and has it write into `folder`.
pub(super) fn run(arguments: &[String], folder: &Path) -> Result<()> {
    let unwritable = |error| Error::writing(&std::env::temp_dir(), error);
    let mut log = tempfile::tempfile().map_err(unwritable)?;

    let mut command = Command::new(Subset::PROGRAM);
    command.args(arguments).arg("--disable-progress-bar");
    command.arg("--output-directory").arg(folder);
    // With nothing to read, its prompt for a login fails at once.
    command.stdin(Stdio::null()).stdout(Stdio::null());
    command.stderr(log.try_clone().map_err(unwritable)?);
    detach(&mut command);

    let child = command.spawn().map_err(cannot_start)?;
    let status = wait(child).map_err(|error| {
        Error::system(format!(
            "the Copernicus Marine toolbox did not finish: {error}"
        ))
    })?;
    if status.success() {
        Ok(())
    } else {
        Err(failure(status, &tail(&mut log).unwrap_or_default()))
    }
}

/// Takes the terminal from the toolbox, which would ask for a password there and wait.
fn detach(command: &mut Command) {
    let leave_terminal = || {
        // SAFETY: the call takes no pointers.
        unsafe { libc::setsid() };
        // Ctrl-C no longer reaches it, so it is made to end with this program.
        #[cfg(target_os = "linux")]
        // SAFETY: this option takes the number of a signal, and no pointers.
        unsafe {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong)
        };
        Ok(())
    };
    // SAFETY: the closure makes only system calls, which is allowed between fork and exec.
    unsafe { command.pre_exec(leave_terminal) };
}

fn cannot_start(error: io::Error) -> Error {
    let fault = if error.kind() == io::ErrorKind::NotFound {
        "is not on your PATH".to_owned()
    } else {
        format!("cannot be started ({error})")
    };
    Error::input(format!(
        "the Copernicus Marine toolbox {fault}. Install it with `pip install copernicusmarine`, \
         and run `copernicusmarine login` once"
    ))
}

fn wait(mut child: Child) -> io::Result<ExitStatus> {
    let start = Instant::now();
    while start.elapsed() < MAX_RUN {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        std::thread::sleep(LOOK_INTERVAL);
    }
    child.kill()?;
    child.wait()?;
    Err(io::ErrorKind::TimedOut.into())
}

fn tail(log: &mut File) -> io::Result<String> {
    let start = log.metadata()?.len().saturating_sub(TAIL_BYTES);
    log.seek(SeekFrom::Start(start))?;
    let mut bytes = Vec::new();
    log.take(TAIL_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn failure(status: ExitStatus, messages: &str) -> Error {
    let cause = last_error(messages);
    let lower_case = cause.to_lowercase();
    if LOGIN_SIGNS.iter().any(|sign| lower_case.starts_with(sign)) {
        return Error::input(
            "the Copernicus Marine toolbox has no login, or a wrong one. Register at \
             https://data.marine.copernicus.eu/register, and run `copernicusmarine login`",
        );
    }
    if lower_case.starts_with("coordinates out of dataset bounds") {
        return Error::input(format!("the toolbox says: {cause}. Choose other --years"));
    }
    provider_fault(format!(
        "the Copernicus Marine toolbox failed ({status}): {cause}. Fetch again later, or update it \
         with `pip install --upgrade copernicusmarine`"
    ))
}

/// The toolbox's last error, or else its last line.
fn last_error(messages: &str) -> String {
    let mut lines = messages
        .lines()
        .rev()
        .filter(|line| !line.trim().is_empty());
    // A line of its log has the form `ERROR - time - message`.
    let logged = lines
        .clone()
        .find_map(|line| line.split_once("ERROR - ")?.1.split_once(" - "));
    let mut cause = match logged {
        Some((_, message)) => message.to_owned(),
        None => lines.next().unwrap_or("it gave no cause").to_owned(),
    };
    if let Ok(password) = std::env::var(PASSWORD_VARIABLE)
        && !password.is_empty()
    {
        cause = cause.replace(&password, "(your password)");
    }
    let cause = printable(cause.trim().trim_end_matches('.'));
    cause.chars().take(MAX_QUOTED_LETTERS).collect()
}
