//! The list of ROM hashes.

use crate::job::ListChoice;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Known ROMs")]
pub(in crate::cli) struct KnownOptions {
    /// A list of ROM hashes. Default: $PROMTOOL_KNOWN
    ///
    /// It may be the output of `mame -listxml`, a MAME software list, or a Logiqx DAT in XML.
    /// promtool comes with no list of its own.
    #[arg(long, value_name = "LIST")]
    known: Option<PathBuf>,
}

impl KnownOptions {
    pub fn resolve(self) -> Option<ListChoice> {
        let usual = std::env::var_os(ListChoice::VARIABLE).filter(|path| !path.is_empty());
        self.known.map(ListChoice::Named).or(usual.map(|path| ListChoice::Usual(path.into())))
    }
}
