//! What a route works with: the network, its folder, and the progress shown.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::http::{Client, is_provider_fault};
use super::pieces::Pieces;
use super::route::{Order, Route};
use super::sources::Sources;
use crate::error::{Error, Result};
use crate::progress::Progress;

/// The client, and the addresses that it may be given.
pub(crate) struct Connection<'a> {
    pub(crate) client: Client<'a>,
    pub(crate) sources: &'a Sources,
    pub(crate) progress: &'a dyn Progress,
    /// Counts the mirrors that have failed, so that later requests start with one that works.
    mirror: AtomicUsize,
}

impl<'a> Connection<'a> {
    pub(super) fn new(sources: &'a Sources, progress: &'a dyn Progress) -> Self {
        Self {
            client: Client::new(sources.patience.clone(), progress),
            sources,
            progress,
            mirror: AtomicUsize::new(0),
        }
    }

    /// The address under `key` that was last seen to work.
    pub(crate) fn address(&self, key: &str) -> &str {
        let mirrors = self.sources.mirrors(key);
        &mirrors[self.mirror.load(Ordering::Relaxed) % mirrors.len()]
    }

    /// Does `work` with the address under `key`, and with each mirror for as long as it fails.
    pub(crate) fn with_mirrors<T>(&self, key: &str, work: impl Fn(&str) -> Result<T>) -> Result<T> {
        let mirrors = self.sources.mirrors(key);
        let first = self.mirror.load(Ordering::Relaxed);
        let mut turn = first;
        loop {
            match work(&mirrors[turn % mirrors.len()]) {
                Err(error) if is_provider_fault(&error) && turn + 1 < first + mirrors.len() => {
                    self.progress.tell(&format!("{error}. Trying its mirror."));
                    turn += 1;
                    self.mirror.store(turn, Ordering::Relaxed);
                }
                outcome => return outcome,
            }
        }
    }
}

/// One order that is being downloaded.
pub(crate) struct Job<'a> {
    pub(crate) route: &'static Route,
    pub(crate) order: &'a Order,
    pub(crate) connection: Connection<'a>,
    pub(super) pieces: &'a Pieces,
    pub(super) parts: &'a Pieces,
}

impl Job<'_> {
    /// Has `write` make the file `name`, unless an earlier run left it whole. Returns its path.
    ///
    /// `write` gets a temporary path, and returns the address that the data came from. An order for
    /// other years takes over pieces of the same name, so a name must say which dates it holds.
    pub(crate) fn piece(
        &self,
        name: &str,
        write: impl FnOnce(&Path) -> Result<String>,
    ) -> Result<PathBuf> {
        if self.pieces.holds(name) {
            return Ok(self.pieces.folder().join(name));
        }
        if let Some(copy) = self.pieces.set_aside_if_changed(name)? {
            self.connection.progress.tell(&format!(
                "warning: {name} has changed since it was downloaded, and is downloaded again. If \
                 the change is yours, name its copy in the pipeline: {}",
                copy.display()
            ));
        }
        self.pieces.make(name, write)
    }

    /// Whether [`Self::piece`] would have nothing to do.
    pub(crate) fn has_piece(&self, name: &str) -> bool {
        self.pieces.has(name)
    }

    /// As [`Self::piece`], for a working file that is removed once the order has been delivered.
    pub(crate) fn part(
        &self,
        name: &str,
        write: impl FnOnce(&Path) -> Result<String>,
    ) -> Result<PathBuf> {
        self.parts.make(name, write)
    }

    /// The hidden folder of the parts, in which a route may keep other working files too.
    pub(crate) fn working_folder(&self) -> &Path {
        self.parts.folder()
    }

    /// Does `work` for every item, on as many threads as the route has connections, and shows the
    /// progress of this `task`. No item is begun after one has failed.
    pub(crate) fn for_each<I: Sync, T: Send>(
        &self,
        task: &str,
        items: &[I],
        work: impl Fn(&I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let progress = self.connection.progress;
        progress.begin(&format!("{}: {task}", self.order.input), items.len() as u64);

        let next = AtomicUsize::new(0);
        let has_failed = AtomicBool::new(false);
        let take_turns = || {
            let mut outcomes = Vec::new();
            while !has_failed.load(Ordering::Relaxed) {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else { break };
                let outcome = work(item);
                has_failed.fetch_or(outcome.is_err(), Ordering::Relaxed);
                outcomes.push((index, outcome));
                progress.advance(1);
            }
            outcomes
        };

        let mut outcomes = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..self.route.connections)
                .map(|_| scope.spawn(take_turns))
                .collect();
            let mut outcomes = Vec::new();
            for thread in threads {
                outcomes.extend(
                    thread
                        .join()
                        .map_err(|_| Error::system("a download failed"))?,
                );
            }
            Ok::<_, Error>(outcomes)
        })?;
        outcomes.sort_by_key(|(index, _)| *index);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }
}
