//! Generates man/*.1 from the option table. `PROMTOOL_BLESS=1 cargo test manual` rewrites them.

use super::grammar::Cli;
use clap::{Command, CommandFactory};
use clap_mangen::Man;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The date of the release that the pages describe.
const DATE: &str = "2026-12-24";

const ENVIRONMENT: &str = r#".SH ENVIRONMENT
.TP
.B PROMTOOL_DRIVERS
The folder of imported drivers. Without it they are in
.IR $XDG_DATA_HOME/promtool/drivers ,
or else in
.IR ~/.local/share/promtool/drivers ;
on Windows, in
.IR %APPDATA%\epromtool\edrivers .
.TP
.B PROMTOOL_KNOWN
The list of ROM hashes that info and repair try when there is no \-\-known.
.TP
.B NO_COLOR
If set and not empty, no colour is used. There is never any unless the output is a terminal.
"#;

fn escaped(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq")
}

/// The indented lines of a help text, which are its examples or exit codes.
fn items(text: Option<&clap::builder::StyledStr>) -> Vec<String> {
    let text = text.map(ToString::to_string).unwrap_or_default();
    text.lines().filter_map(|line| line.strip_prefix("  ")).map(escaped).collect()
}

fn page(command: &Command, root: &Command) -> std::io::Result<String> {
    let man = Man::new(command.clone()).date(DATE).manual("promtool manual");
    let man = man.source(concat!("promtool ", env!("CARGO_PKG_VERSION")));
    let man = man.title(command.get_display_name().unwrap_or("promtool").to_uppercase());
    let mut out = Vec::new();
    man.render_title(&mut out)?;
    man.render_name_section(&mut out)?;
    man.render_synopsis_section(&mut out)?;
    man.render_description_section(&mut out)?;
    if command.has_subcommands() {
        man.render_subcommands_section(&mut out)?;
    }
    man.render_options_section(&mut out)?;
    let mut text = String::from_utf8_lossy(&out).into_owned();

    text += &format!(
        ".SH EXAMPLES\n.nf\n{}\n.fi\n.SH EXIT STATUS\n",
        items(command.get_before_help()).join("\n")
    );
    for code in items(root.get_after_help()) {
        let (code, meaning) = code.split_at(1);
        text += &format!(".TP\n.B {code}\n{}.\n", meaning.trim());
    }
    text += ENVIRONMENT;
    text += ".SH SEE ALSO\n";
    if command.get_name() != root.get_name() {
        text += ".BR promtool (1),\n";
    }
    text += ".BR promtool (5)\n";

    // Each rendered section opens with the same definitions, which are needed once.
    let is_definition = |line: &str| line.starts_with(".ie ") || line.starts_with(".el ");
    let lines = text.lines().enumerate().filter(|&(index, line)| index < 2 || !is_definition(line));
    Ok(lines.map(|(_, line)| format!("{}\n", line.trim_end())).collect())
}

/// A list of values reads better in a sentence than as a column of bullets.
fn values_in_line(command: Command) -> Command {
    let in_line = |arg: clap::Arg| {
        let values: Vec<_> =
            arg.get_possible_values().iter().map(|value| value.get_name().to_string()).collect();
        if values.is_empty()
            || !arg.get_action().takes_values()
            || arg.is_hide_possible_values_set()
        {
            return arg;
        }
        let help =
            arg.get_long_help().or(arg.get_help()).map(ToString::to_string).unwrap_or_default();
        let help = format!("{}. One of: {}.", help.trim_end_matches('.'), values.join(", "));
        arg.long_help(help).hide_possible_values(true)
    };
    command.mut_args(in_line).mut_subcommands(values_in_line)
}

fn pages(command: &Command, root: &Command, all: &mut BTreeMap<String, String>) {
    let name = command.get_display_name().unwrap_or(command.get_name());
    all.insert(format!("{name}.1"), page(command, root).unwrap());
    command.get_subcommands().for_each(|inner| pages(inner, root, all));
}

#[test]
fn the_man_pages_are_up_to_date() {
    let mut root = values_in_line(Cli::command()).disable_help_subcommand(true);
    root.build();
    let mut fresh = BTreeMap::new();
    pages(&root, &root, &mut fresh);
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("man");
    if std::env::var_os("PROMTOOL_BLESS").is_some() {
        fresh.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    }
    let names = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let read = |name: String| (name.clone(), fs::read_to_string(folder.join(name)).unwrap());
    let kept: BTreeMap<_, _> = names.filter(|name| name.ends_with(".1")).map(read).collect();
    assert!(kept == fresh, "man/ is stale: run PROMTOOL_BLESS=1 cargo test manual");
}

#[test]
fn every_example_is_a_command_line_that_is_accepted() {
    let root = Cli::command();
    for command in root
        .get_subcommands()
        .flat_map(|outer| outer.get_subcommands().chain([outer]))
        .chain([&root])
    {
        let examples = command.get_before_help().unwrap().to_string();
        let calls: Vec<_> = examples
            .split(['\n', '|', '>'])
            .map(str::trim)
            .filter(|call| call.starts_with("promtool "))
            .collect();
        assert!(!calls.is_empty(), "{} has no example", command.get_name());
        for call in calls {
            assert!(Cli::command().try_get_matches_from(call.split(' ')).is_ok(), "{call}");
        }
    }
}

#[test]
fn the_section_5_page_has_every_key_and_format() {
    use crate::device::{Device, Settings};
    let page = include_str!("../../man/promtool.5");
    let settings =
        Device::ALL.map(|device| Settings::fresh(device.first_part(), false).wiring().settings());
    let keys = settings.iter().flatten().map(|setting| setting.key);
    for word in keys.chain(crate::image::Format::ALL.map(|format| format.name())) {
        assert!(page.contains(&format!(".TP\n.B {word}\n")), "{word}");
    }
}
