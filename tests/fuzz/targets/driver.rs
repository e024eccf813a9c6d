#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| promtool::fuzzing::driver(content));
