#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| promtool::fuzzing::image("ihex", content));
