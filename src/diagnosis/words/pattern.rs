//! The words for each `Pattern`.

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub kind: FindingKind,
    /// What was seen, its likely cause and the cure.
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FindingKind {
    Blank,
    StuckDataLine,
    StuckAddressLine,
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
            Self::Inverted => "inverted",
            Self::Reversed => "reversed",
            Self::Shifted => "shifted",
            Self::SwappedDataLines => "swapped-data-lines",
            Self::Fading => "fading",
            Self::NotErased => "not-erased",
            Self::Curable => "curable",
        }
    }

    pub(in crate::diagnosis) fn with(self, message: impl Into<String>) -> Pattern {
        Pattern { kind: self, message: message.into() }
    }
}

impl Pattern {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        self.kind.name()
    }

    /// The `convert` arguments that turn a dump of the chip into the image.
    pub fn undo(&self) -> Option<Vec<String>> {
        None
    }
}

impl std::fmt::Display for Pattern {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}
