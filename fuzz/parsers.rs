//! Coverage-guided fuzzing of seascreen's own parsers. `fuzz/run` builds and runs it.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| seascreen::fuzzing::parse_every_way(bytes));
