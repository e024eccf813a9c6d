//! What 0.1.0 answered is still answered: exit codes, standard output, files, JSON and the library.
//!
//! `fixtures/released/0.1.0/commands.txt` has the commands, and each section's answers are beside
//! it. After adding commands, record them from the released program, never from this one:
//! `PROMTOOL_RECORD=/path/to/promtool-0.1.0 cargo test --test released`.

mod answer;
mod json;
mod library;

use answer::{Answer, Scratch};
use std::path::{Path, PathBuf};
use std::{env, fs};

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures")
}

fn commands(section: &str) -> Vec<String> {
    let all = fs::read_to_string(fixtures().join("released/0.1.0/commands.txt")).unwrap();
    let lines = all.lines().skip_while(|line| *line != format!("[{section}]")).skip(1);
    lines.take_while(|line| !line.is_empty()).map(String::from).collect()
}

fn answers(program: &Path, section: &str) -> Vec<Answer> {
    let scratch = Scratch::new(&fixtures());
    commands(section).iter().map(|command| scratch.run(program, command)).collect()
}

fn still_answers(section: &str) {
    let record = fixtures().join(format!("released/0.1.0/{section}.jsonl"));
    if let Some(released) = env::var_os("PROMTOOL_RECORD") {
        let line = |answer| serde_json::to_string(answer).unwrap() + "\n";
        let answers = answers(released.as_ref(), section);
        fs::write(&record, answers.iter().map(line).collect::<String>()).unwrap();
    }
    let record = fs::read_to_string(record).unwrap();
    let released: Vec<Answer> =
        record.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let now = answers(env!("CARGO_BIN_EXE_promtool").as_ref(), section);
    assert!(!now.is_empty() && now.len() == released.len(), "[{section}] must be recorded anew");
    let breaks: Vec<_> = released.iter().zip(&now).flat_map(|(old, new)| old.breaks(new)).collect();
    assert!(breaks.is_empty(), "\n{}\n", breaks.join("\n"));
}

macro_rules! sections {
    ($($test:ident: $section:literal,)*) => {$(
        #[test]
        fn $test() {
            still_answers($section);
        }
    )*};
}

sections! {
    jobs_on_a_vector_chip_answer_as_released: "vector",
    jobs_on_an_osi_chip_answer_as_released: "osi450",
    jobs_on_an_mds_chip_answer_as_released: "mds",
    jobs_on_a_stored_chip_answer_as_released: "stored_chip",
    jobs_on_stored_boards_answer_as_released: "stored_boards",
    jobs_on_new_boards_answer_as_released: "new_boards",
    odd_input_files_are_read_as_released: "inputs",
    convert_writes_what_it_did_when_released: "convert",
    the_console_prints_what_it_did_when_released: "console",
    what_the_release_refused_is_refused_and_changes_no_file: "refusals",
    lists_help_and_completions_lose_nothing_that_was_released: "lists",
}
