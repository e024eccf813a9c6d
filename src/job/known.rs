//! The list of ROM hashes that `info` and `repair` are given.

use crate::error::Result;
use crate::known::List;
use crate::store::Workspace;
use std::path::PathBuf;

#[derive(Debug, Clone)]
pub(crate) enum ListChoice {
    /// `--known`.
    Named(PathBuf),
    /// `$PROMTOOL_KNOWN`, which is only tried: no command fails because of it.
    Usual(PathBuf),
}

pub(crate) struct NamedList {
    pub name: String,
    pub list: List,
}

impl ListChoice {
    pub const VARIABLE: &str = "PROMTOOL_KNOWN";

    pub fn read(&self, work: &mut Workspace) -> Result<Option<NamedList>> {
        let (Self::Named(path) | Self::Usual(path)) = self;
        let read =
            |(name, file): (String, _)| Ok(NamedList { list: List::read(&name, file)?, name });
        match (work.open(path).and_then(read), self) {
            (Err(error), Self::Usual(_)) => {
                work.user.warn(&format!("${} is not used: {error}", Self::VARIABLE));
                Ok(None)
            }
            (read, _) => read.map(Some),
        }
    }
}
