//! Trying each address with a few kB.

use serde::Serialize;

use super::job::Connection;
use super::plan::Choices;
use super::route::Route;
use super::routes::ROUTES;
use super::sources::Sources;
use crate::progress::Progress;

/// What one address of one route answered.
#[derive(Serialize)]
pub(crate) struct Trial {
    pub(crate) input: &'static str,
    pub(crate) source: &'static str,
    /// It is `None` for a source that is reached through its own program.
    pub(crate) address: Option<String>,
    pub(crate) verdict: Verdict,
    pub(crate) detail: String,
}

#[derive(Serialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Works,
    Fails,
    /// The user lacks the account or the program that it needs, and has not asked for it.
    NotTried,
}

/// Tries the sources that were chosen, or else all, and each of their mirrors.
pub(crate) fn probe(sources: &Sources, choices: &Choices, progress: &dyn Progress) -> Vec<Trial> {
    let is_chosen = !choices.routes.is_empty();
    let routes = if is_chosen {
        &choices.routes[..]
    } else {
        ROUTES
    };

    let mut trials = Vec::new();
    for &route in routes
        .iter()
        .filter(|route| !choices.leaves_out(route.input))
    {
        progress.begin(&format!("Trying {}={}", route.input, route.name), 0);
        let mirrors = route
            .address_keys
            .first()
            .map_or(1, |key| sources.mirrors(key).len());
        for mirror in 0..mirrors {
            trials.push(try_route(
                route,
                &sources.for_one_try(mirror),
                is_chosen,
                progress,
            ));
        }
    }
    trials
}

fn try_route(
    route: &'static Route,
    sources: &Sources,
    is_chosen: bool,
    progress: &dyn Progress,
) -> Trial {
    let (verdict, detail) = match (route.probe)(&Connection::new(sources, progress)) {
        Ok(found) => (Verdict::Works, found),
        Err(error) if error.is_bad_input() && route.needs.is_some() && !is_chosen => {
            (Verdict::NotTried, error.to_string())
        }
        Err(error) => (Verdict::Fails, error.to_string()),
    };
    Trial {
        input: route.input,
        source: route.name,
        address: route
            .address_keys
            .first()
            .map(|key| sources.mirrors(key)[0].clone()),
        verdict,
        detail,
    }
}
