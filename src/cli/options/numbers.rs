//! The warning for a decimal number that was read as hex, for every option at once.

use crate::address::{self, Doubt};
use clap::{ArgMatches, Command};

/// The doubtful numbers in one value of an option, which is known by the name of its value.
fn doubts(value_name: &str, value: &str) -> Vec<Doubt> {
    let addresses = match value_name {
        "SIZE" => return address::size_doubt(value).into_iter().collect(),
        "ADDR" => vec![value],
        "FIRST-LAST" => value.split('-').collect(),
        "KIND@ADDR" => value.split('@').skip(1).collect(),
        "OFFSET:BIT=0|1" => value.split(':').take(1).collect(),
        _ => Vec::new(),
    };
    addresses.into_iter().filter_map(address::doubt).collect()
}

/// The warnings that the options given to `command` and its subcommand call for.
pub(in crate::cli) fn number_warnings(command: &Command, matches: &ArgMatches) -> Vec<String> {
    let mut warnings = Vec::new();
    for option in command.get_arguments() {
        let (Some(long), Some([value_name])) = (option.get_long(), option.get_value_names()) else {
            continue;
        };
        let values = matches.try_get_raw(option.get_id().as_str()).ok().flatten();
        for value in values.into_iter().flatten().filter_map(|value| value.to_str()) {
            let warn = |doubt| format!("--{long} {value}: {doubt}");
            warnings.extend(doubts(value_name, value).into_iter().map(warn));
        }
    }
    if let Some((name, matches)) = matches.subcommand()
        && let Some(subcommand) = command.find_subcommand(name)
    {
        warnings.extend(number_warnings(subcommand, matches));
    }
    warnings
}
