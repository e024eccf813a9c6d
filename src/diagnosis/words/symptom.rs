//! The words for each `Symptom`.

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Symptom {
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
}

impl FindingKind {
    /// Its name in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Blank => "blank",
            Self::StuckDataLine => "stuck-data-line",
            Self::StuckAddressLine => "stuck-address-line",
            Self::ShortSize => "short-size",
        }
    }

    pub(in crate::diagnosis) fn with(self, message: impl Into<String>) -> Symptom {
        Symptom { kind: self, message: message.into() }
    }
}

impl Symptom {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        self.kind.name()
    }
}

impl std::fmt::Display for Symptom {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}
