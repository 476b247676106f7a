//! Starting the servers that stand in for the providers, and running `fetch` against them alone.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use super::proxy::{Answer, Proxy};
use crate::harness::{Outcome, Results, Workspace, project};

/// The Python of the environment that `make clients` prepares.
pub fn python() -> String {
    project("target/clients/bin/python")
}

#[track_caller]
fn assert_private_network() {
    let is_private = std::env::var_os("IN_PRIVATE_NETWORK").is_some();
    assert!(is_private, "run this test inside scripts/without-network");
}

/// A script of the folder `servers`, behind a proxy. It is stopped when this is dropped.
pub struct Server {
    process: Child,
    pub proxy: Proxy,
}

impl Server {
    /// Starts a script in the workspace. It must print its port once it listens on 127.0.0.1.
    pub fn start(workspace: &Workspace, script: &str, arguments: &[&str]) -> Self {
        assert_private_network();
        let script = project(&format!("tests/product/fetch/servers/{script}"));
        let mut command = workspace.program(&python(), &["-B", "-u", &script]);
        let mut process = command
            .args(arguments)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();

        let mut line = String::new();
        BufReader::new(process.stdout.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        let port = line.trim().parse().expect("the server prints its port");
        Self {
            process,
            proxy: Proxy::to(port),
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Writes `sources.toml` with these addresses, and short waits. A key that is given twice has a
/// mirror. Every other source gets a server that has nothing, so that no default address is left.
pub fn use_addresses(workspace: &Workspace, addresses: &[(&str, String)]) {
    let built_in = std::fs::read_to_string(project("tables/sources.toml")).unwrap();
    let mut table: toml::Table = built_in.parse().unwrap();
    let empty = Proxy::answering(|_| Answer::new(404, "nothing is served here"));
    for (key, value) in &mut table {
        let given = addresses.iter().filter(|(name, _)| name == key);
        let mut mirrors: Vec<String> = given.map(|(_, address)| address.clone()).collect();
        if mirrors.is_empty() {
            mirrors.push(empty.url(&format!("/{key}")));
        }
        *value = mirrors.into();
    }

    let network: toml::Table = "attempts = 3\nfirst_wait_s = 0.02\ntimeout_s = 5"
        .parse()
        .unwrap();
    table.insert("network".to_owned(), network.into());
    workspace.write("sources.toml", table.to_string());
}

/// Prepares `seascreen fetch p.toml` with the addresses of [`use_addresses`], and with the
/// workspace for its home, so that it finds no real account.
pub fn fetch_command(workspace: &Workspace, arguments: &[&str]) -> Command {
    assert_private_network();
    let mut command = workspace.command(&["fetch", "p.toml", "--sources", "sources.toml"]);
    command.args(arguments).env("HOME", workspace.path(""));
    for (name, _) in std::env::vars() {
        if name.starts_with("CDSAPI_") || name.starts_with("COPERNICUSMARINE_") {
            command.env_remove(name);
        }
    }
    command
}

pub fn fetch(workspace: &Workspace, arguments: &[&str]) -> Outcome {
    Outcome::of(&mut fetch_command(workspace, arguments))
}

/// Starts `command`, and kills it as soon as the proxy has spoilt a reply.
pub fn kill_at_fault(command: &mut Command, proxy: &Proxy) {
    let mut process = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    proxy.wait_for_fault();
    process.kill().unwrap();
    process.wait().unwrap();
}

/// The bytes of each downloaded grid, by its path.
pub fn downloaded_grids(workspace: &Workspace) -> BTreeMap<String, Vec<u8>> {
    let mut files = Results(workspace.path("downloads")).files();
    files.retain(|name, _| {
        name.ends_with(".nc") && !name.contains("/.") && !name.contains("/changed/")
    });
    files
}

/// Asserts that two runs have the same cells and values in each of `layers`, and some values.
#[track_caller]
pub fn assert_same_rasters(found: &Results, expected: &Results, layers: &[&str]) {
    for layer in layers {
        let values = |results: &Results| -> Vec<_> {
            results
                .raster(layer)
                .cells()
                .map(|(_, value)| value)
                .collect()
        };
        let (found, expected) = (values(found), values(expected));
        assert!(expected.iter().any(Option::is_some), "{layer} is empty");
        assert_eq!(found.len(), expected.len(), "{layer}");
        let first_difference = found.iter().zip(&expected).find(|(a, b)| a != b);
        assert_eq!(first_difference, None, "{layer}");
    }
}
