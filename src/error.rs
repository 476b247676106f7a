//! The crate's one error type.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// The failure of a library or of the system that lies behind an [`Error`].
type Cause = Box<dyn std::error::Error + Send + Sync>;

/// What went wrong, in words that name the file or key and the remedy.
///
/// Where a library or the system failed first, [`source`](std::error::Error::source) gives its
/// error.
///
/// ```
/// use std::error::Error as _;
///
/// let error = seascreen::Pipeline::load("no_such_file.toml").err().unwrap();
/// assert!(error.is_bad_input());
///
/// let cause = error.source().unwrap().downcast_ref::<std::io::Error>().unwrap();
/// assert_eq!(cause.kind(), std::io::ErrorKind::NotFound);
/// ```
#[derive(Debug, Clone)]
pub struct Error {
    bad_input: bool,
    key: Option<String>,
    message: String,
    /// A cause is only ever read, so a panic cannot leave it half changed.
    cause: Option<Arc<AssertUnwindSafe<Cause>>>,
}

impl Error {
    /// Whether the fault lies in the arguments, the pipeline or an input file, so that the user can
    /// mend it. A full disk, for example, is not such a fault.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    /// A fault that the user can mend.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self {
            bad_input: true,
            key: None,
            message: message.into(),
            cause: None,
        }
    }

    /// A fault in the file at `path`.
    pub(crate) fn file(path: &Path, message: impl fmt::Display) -> Self {
        Self::input(format!("{}: {message}", path.display()))
    }

    /// A fault in the setting `key`.
    pub(crate) fn setting(key: &str, message: impl Into<String>) -> Self {
        Self::input(message).under(key)
    }

    /// A failure of the machine or of the program itself.
    pub(crate) fn system(message: impl Into<String>) -> Self {
        Self {
            bad_input: false,
            key: None,
            message: message.into(),
            cause: None,
        }
    }

    /// A failure to create or change the file at `path`.
    pub(crate) fn writing(path: &Path, cause: impl Into<Cause>) -> Self {
        let cause = cause.into();
        let message = format!(
            "cannot write {}: {cause}. Check that the disk has room and that you may write there",
            path.display()
        );
        Self::system(message).caused_by(cause)
    }

    /// Keeps the error of a library or of the system as this one's source.
    pub(crate) fn caused_by(self, cause: impl Into<Cause>) -> Self {
        Self {
            cause: Some(Arc::new(AssertUnwindSafe(cause.into()))),
            ..self
        }
    }

    /// Places the fault inside the pipeline table `parent`.
    pub(crate) fn under(mut self, parent: &str) -> Self {
        if self.bad_input && !parent.is_empty() {
            self.key = Some(match self.key {
                Some(key) => format!("{parent}.{key}"),
                None => parent.to_owned(),
            });
        }
        self
    }

    /// The dotted key that the fault belongs to, if any.
    pub(crate) fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// Says where the key was written, such as `mexico.toml, line 4`.
    pub(crate) fn written_at(self, place: &str) -> Self {
        Self {
            message: format!("{place}: {self}"),
            key: None,
            ..self
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.key {
            Some(key) => write!(f, "`{key}`: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        let cause = self.cause.as_deref()?;
        Some(cause.0.as_ref())
    }
}

/// Fails with a fault in the setting `key` unless `holds`.
pub(crate) fn ensure(holds: bool, key: &str, message: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::setting(key, message))
    }
}
