//! Coverage-guided fuzzing of the CF time, unit and table parsers. `fuzz/run` builds and runs it.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| seascreen::fuzzing::parse_every_way(text));
