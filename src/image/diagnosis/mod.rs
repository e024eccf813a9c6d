//! What the bytes say about a bad dump or a failed verify.

mod examine;
mod explain;
mod locate;

pub(crate) use examine::examine;
pub(crate) use explain::explain;
pub(crate) use locate::locate;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Finding {
    pub kind: FindingKind,
    /// What was seen, its likely cause and the cure.
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FindingKind {
    Blank,
    StuckDataLine,
    StuckAddressLine,
    ShortSize,
    Inverted,
    Reversed,
    Shifted,
    SwappedDataLines,
    Fading,
    NotErased,
    Curable,
}

impl FindingKind {
    /// Its name in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Blank => "blank",
            Self::StuckDataLine => "stuck-data-line",
            Self::StuckAddressLine => "stuck-address-line",
            Self::ShortSize => "short-size",
            Self::Inverted => "inverted",
            Self::Reversed => "reversed",
            Self::Shifted => "shifted",
            Self::SwappedDataLines => "swapped-data-lines",
            Self::Fading => "fading",
            Self::NotErased => "not-erased",
            Self::Curable => "curable",
        }
    }

    fn with(self, message: impl Into<String>) -> Finding {
        Finding { kind: self, message: message.into() }
    }
}

/// "1 byte", "2 bytes".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The numbers of the data lines in a mask, highest first.
fn data_lines(mask: u8) -> impl Iterator<Item = u8> {
    (0..8).rev().filter(move |line| mask >> line & 1 == 1)
}

fn is_uniform(bytes: &[u8]) -> bool {
    bytes.windows(2).all(|pair| pair[0] == pair[1])
}

/// How many different values there are.
fn variety(bytes: impl IntoIterator<Item = u8>) -> usize {
    let mut seen = [false; 256];
    bytes.into_iter().for_each(|byte| seen[usize::from(byte)] = true);
    seen.into_iter().filter(|&seen| seen).count()
}
