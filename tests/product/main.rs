//! Tests of the `seascreen` command, as its users run it. They share one binary, because each
//! binary takes long to link.
// Nothing in a test binary can be reached from outside it.
#![allow(unreachable_pub)]

mod answers;
mod countries;
mod faults;
mod fetch;
mod first_hour;
mod fixtures;
mod harness;
mod inputs;
mod judgement;
mod manual;
mod maps;
mod nearshore;
mod notices;
mod origins;
mod ranking;
mod real_probes;
mod real_runs;
mod second_opinion;
mod shards;
mod shores;
mod siting;
mod systems;
mod uncertainty;
