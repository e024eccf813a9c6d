#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| promtool::fuzzing::chip_file(content));
