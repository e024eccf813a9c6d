//! Runs the sessions in the README and in docs/, and compares what they print.
//!
//! A session is a `console` block. A line that begins with `$ ` is a command, and what follows it
//! is its standard output and error together. A line of `...` stands for any number of lines. One
//! page's sessions share a folder.

use crate::support::{ROOT, Shell, needs};
use std::fs;
use std::path::Path;

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        ([dots, rest @ ..], _) if dots.trim() == "..." => {
            (0..=actual.len()).any(|skip| matches(rest, &actual[skip..]))
        }
        ([line, expected @ ..], [same, actual @ ..]) => line == same && matches(expected, actual),
        _ => expected.is_empty() && actual.is_empty(),
    }
}

/// A `make` block is saved as the Makefile. Gives the number of commands run.
fn run_page(page: &str, fences: &[&str], tools: &str) -> usize {
    let (shell, text) = (Shell::new(), fs::read_to_string(Path::new(ROOT).join(page)).unwrap());
    let mut count = 0;
    for (fence, block) in
        text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if fence == "make" {
            shell.write("Makefile", block);
        }
        for step in format!("\n{block}").split("\n$ ").skip(1).filter(|_| fences.contains(&fence)) {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            let actual = shell.sh(&format!("{tools}\nexec 2>&1\n{command}")).text();
            let lines: Vec<_> = actual.lines().map(str::trim_end).collect();
            assert!(
                matches(&expected.lines().collect::<Vec<_>>(), &lines),
                "{page}: $ {command}\n{actual}"
            );
            count += 1;
        }
    }
    count
}

#[test]
fn the_sessions_print_what_the_pages_show() {
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let pages = pages.map(|page| format!("docs/{}", page.unwrap().file_name().display()));
    let commands = pages.chain(["README.md".into()]).map(|page| run_page(&page, &["console"], ""));
    assert!(commands.sum::<usize>() >= 50);
}

#[test]
#[ignore = "needs make and pasmo: set MAKE and PASMO"]
fn the_sessions_that_need_make_and_pasmo_print_what_the_pages_show() {
    let tools = format!(
        "make() {{ command {} \"$@\"; }}; pasmo() {{ command {} \"$@\"; }}",
        needs("MAKE"),
        needs("PASMO")
    );
    for page in ["docs/recipes.md", "docs/drivers.md"] {
        assert_ne!(run_page(page, &["console", "console tools"], &tools), 0, "{page}");
    }
}
