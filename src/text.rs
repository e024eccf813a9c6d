//! Counts, lists and times, as sentences have them.

use std::fmt::Display;
use std::time::Duration;

/// "1 byte", "1,024 bytes".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    let mut digits = count.to_string();
    for comma in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(comma, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a", "a or b", "a, b or c", where `word` is "or".
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>, word: &str) -> String {
    let mut items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if items.is_empty() => last,
        Some(last) => format!("{} {word} {last}", items.join(", ")),
        None => String::new(),
    }
}

/// In lower case and unbroken, as hashes are written.
pub(crate) fn hex_digits(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// "about 40 seconds", "about 4 minutes".
pub(crate) fn roughly(time: Duration) -> String {
    let seconds = time.as_secs().max(1);
    match seconds {
        ..90 => format!("about {}", counted(seconds.next_multiple_of(5), "second")),
        _ => format!("about {}", counted(seconds.div_ceil(60), "minute")),
    }
}
