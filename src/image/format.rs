//! The formats and their names.

/// A way to keep an image in a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Bin,
    Ihex,
    Srec,
    Mos,
    Bnpf,
    Hexdump,
}

impl Format {
    pub(crate) const ALL: [Format; 6] =
        [Self::Bin, Self::Ihex, Self::Srec, Self::Mos, Self::Bnpf, Self::Hexdump];

    /// Its name on the command line.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bin => "bin",
            Self::Ihex => "ihex",
            Self::Srec => "srec",
            Self::Mos => "mos",
            Self::Bnpf => "bnpf",
            Self::Hexdump => "hexdump",
        }
    }

    /// Whether what it writes has addresses, and so keeps gaps.
    pub(crate) fn has_addresses(self) -> bool {
        !matches!(self, Self::Bin | Self::Bnpf)
    }

    /// Its name in a sentence.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Bin => "raw binary",
            Self::Ihex => "Intel HEX",
            Self::Srec => "S-records",
            Self::Mos => "MOS tape",
            Self::Bnpf => "BNPF",
            Self::Hexdump => "hex text",
        }
    }

    /// The format that an output file's extension, without its dot, asks for.
    pub(crate) fn from_extension(extension: &str) -> Option<Format> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "bin" | "rom" | "raw" | "img" => Self::Bin,
            "hex" | "ihex" | "ihx" | "h86" | "mcs" => Self::Ihex,
            "srec" | "s19" | "s28" | "s37" | "s1" | "s2" | "s3" | "sx" | "mot" => Self::Srec,
            "mos" | "pap" | "ptp" => Self::Mos,
            "bnpf" | "bnp" | "bpnf" => Self::Bnpf,
            "hexdump" | "dump" | "xxd" | "txt" => Self::Hexdump,
            _ => return None,
        })
    }
}
