//! Taking settings out of a TOML table, with a line number for whatever is wrong.

use crate::address;
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::path::PathBuf;
use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_writer::{ToTomlKey, ToTomlValue, WriteTomlValue};

pub(in crate::device) struct Table<'a> {
    file: &'a str,
    text: &'a str,
    line: usize,
    /// Those not yet taken.
    values: BTreeMap<String, DeValue<'a>>,
    lines: BTreeMap<String, usize>,
    asked: Vec<&'static str>,
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Numbers and truth values are taken as they were written, so quotes make no difference.
fn scalar(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.trim().to_string()),
        DeValue::Integer(n) if matches!(n.radix(), 10 | 16) => Some(n.as_str().to_string()),
        DeValue::Boolean(truth) => Some(truth.to_string()),
        _ => None,
    }
}

impl<'a> Table<'a> {
    pub fn parse(file: &'a str, text: &'a str) -> Result<Self> {
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(text, error.span().map_or(0, |span| span.start));
            let cause = format!("this is not TOML: {}", error.message().trim());
            Error::at_line(file, line, cause, "write key = value, with any hex address in quotes")
        })?;
        Ok(Self::new(file, text, 1, table.into_inner()))
    }

    fn new(file: &'a str, text: &'a str, line: usize, table: DeTable<'a>) -> Self {
        let (mut values, mut lines) = (BTreeMap::new(), BTreeMap::new());
        for (key, value) in table {
            lines.insert(key.get_ref().to_string(), line_at(text, key.span().start));
            values.insert(key.into_inner().into_owned(), value.into_inner());
        }
        Self { file, text, line, values, lines, asked: Vec::new() }
    }

    /// An error on the line of the first of `keys` that was written.
    pub fn error(&self, keys: &[&str], cause: impl Into<String>, cure: impl Into<String>) -> Error {
        let line = keys.iter().find_map(|&key| self.lines.get(key)).unwrap_or(&self.line);
        Error::at_line(self.file, *line, cause, cure)
    }

    /// How many keys have not been taken.
    pub fn remaining(&self) -> usize {
        self.values.len()
    }

    fn take(&mut self, key: &'static str) -> Option<DeValue<'a>> {
        self.asked.push(key);
        self.values.remove(key)
    }

    fn refuse(&self, key: &str, text: Option<&str>, allowed: &str) -> Error {
        let cause = match text {
            Some(text) => {
                format!("{key} cannot be '{}'", text.chars().take(40).collect::<String>())
            }
            None => format!("{key} has a value of the wrong kind"),
        };
        self.error(&[key], cause, format!("give {allowed}"))
    }

    /// `allowed` completes "give ...".
    pub fn value<T>(
        &mut self,
        key: &'static str,
        allowed: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.take(key) else { return Ok(None) };
        let text = scalar(&value);
        let read = text.as_deref().and_then(read);
        read.map(Some).ok_or_else(|| self.refuse(key, text.as_deref(), allowed))
    }

    pub fn choice<T: Copy>(
        &mut self,
        key: &'static str,
        choices: &[(&str, T)],
    ) -> Result<Option<T>> {
        self.value(key, &one_of(choices), |text| pick(choices, text))
    }

    pub fn flag(&mut self, key: &'static str) -> Result<Option<bool>> {
        let choices = [("true", true), ("false", false), ("on", true), ("off", false)];
        self.value(key, "true or false", |text| pick(&choices, text))
    }

    /// An address that is a multiple of `step`.
    pub fn address(&mut self, key: &'static str, step: u16) -> Result<Option<u16>> {
        let allowed = format!("a hex address that is a multiple of {step:04X}");
        self.value(key, &allowed, |text| aligned(text, step))
    }

    pub fn path(&mut self, key: &'static str) -> Result<Option<PathBuf>> {
        self.value(key, "a file's name, in quotes", |text| (!text.is_empty()).then(|| text.into()))
    }

    pub fn choices<T: Copy>(
        &mut self,
        key: &'static str,
        choices: &[(&str, T)],
    ) -> Result<Option<Vec<T>>> {
        let allowed = format!("a list in brackets, of {}", one_of(choices));
        let Some(value) = self.take(key) else { return Ok(None) };
        let items = value.as_array().ok_or_else(|| self.refuse(key, None, &allowed))?;
        let read = |item: &Spanned<DeValue>| {
            let text = scalar(item.get_ref());
            let picked = text.as_deref().and_then(|text| pick(choices, text));
            picked.ok_or_else(|| self.refuse(key, text.as_deref(), &allowed))
        };
        items.iter().map(read).collect::<Result<_>>().map(Some)
    }

    pub fn table(&mut self, key: &'static str) -> Result<Option<Self>> {
        match self.take(key) {
            None => Ok(None),
            Some(DeValue::Table(table)) => {
                Ok(Some(Self::new(self.file, self.text, self.lines[key], table)))
            }
            Some(_) => Err(self.refuse(key, None, &format!("a table, headed [{key}]"))),
        }
    }

    pub fn tables(&mut self, key: &'static str) -> Result<Option<Vec<Self>>> {
        let value = self.take(key);
        let wrong = || self.refuse(key, None, &format!("tables, each headed [[{key}]]"));
        let read = |item: Spanned<DeValue<'a>>| {
            let line = line_at(self.text, item.span().start);
            match item.into_inner() {
                DeValue::Table(table) => Ok(Self::new(self.file, self.text, line, table)),
                _ => Err(wrong()),
            }
        };
        match value {
            None => Ok(None),
            Some(DeValue::Array(items)) => {
                items.into_iter().map(read).collect::<Result<_>>().map(Some)
            }
            Some(_) => Err(wrong()),
        }
    }

    /// A misspelt key must not leave a jumper at its default in silence.
    pub fn check_all_taken(&self) -> Result<()> {
        match self.values.keys().min_by_key(|&key| self.lines[key]) {
            None => Ok(()),
            Some(key) => Err(self.error(
                &[key],
                format!("no setting here is called '{key}'"),
                format!("use {}", self.asked.join(", ")),
            )),
        }
    }
}

/// `key = value`, with its line end.
pub(in crate::device) fn toml_line(key: &str, value: impl WriteTomlValue) -> String {
    format!("{} = {}\n", key.to_toml_key(), value.to_toml_value())
}

/// The line may go into a file in another folder, so its path is absolute.
pub(in crate::device) fn path_line(key: &str, path: &Option<PathBuf>) -> String {
    let Some(path) = path else { return String::new() };
    let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
    toml_line(key, path.to_string_lossy())
}

pub(in crate::device) fn aligned(text: &str, step: u16) -> Option<u16> {
    u16::try_from(address::parse(text).ok()?).ok().filter(|address| address % step == 0)
}

fn pick<T: Copy>(choices: &[(&str, T)], text: &str) -> Option<T> {
    choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, value)| value)
}

fn one_of<T>(choices: &[(&str, T)]) -> String {
    choices.iter().map(|(name, _)| format!("\"{name}\"")).collect::<Vec<_>>().join(" or ")
}
