//! An order of data lines or address lines, as `--data-lines` and `--address-lines` spell it.

use std::fmt;

use crate::error::{Error, Result};

/// Says which line feeds each of the lowest lines of a bus. The lines above those feed themselves.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct LineOrder {
    /// For each line, from line 0 up, the line that feeds it.
    feeds: Vec<u8>,
    /// The lines that are fed through an inverter, one bit for each.
    inverted: u32,
}

impl LineOrder {
    /// `feeds` has each of the numbers below its length once, and is at most 32 long.
    pub fn new(feeds: Vec<u8>, inverted: u32) -> Self {
        Self { feeds, inverted }
    }

    /// Reads a list such as `0,1,/2,3`, for a bus that has `width` lines.
    pub fn parse(text: &str, width: u8) -> Result<Self> {
        let items: Vec<_> = text.split(',').map(str::trim).collect();
        let count = items.len();
        if count > width.into() {
            return Err(Error::usage(
                format!("the list has {count} lines, and there are only {width}"),
                "name each line once, from the top line down",
            ));
        }
        let each_once = || format!("a list of {count} must have each of 0 to {} once", count - 1);
        let mut order = Self::default();
        for item in items.into_iter().rev() {
            let number = item.strip_prefix('/');
            order.inverted |= u32::from(number.is_some()) << order.len();
            let line: u8 = number.unwrap_or(item).parse().map_err(|_| {
                Error::usage(
                    format!("'{item}' is not the number of a line"),
                    "give decimal numbers with commas between them, as in 0,1,2,3,4,5,6,7",
                )
            })?;
            if usize::from(line) >= count {
                return Err(Error::usage(format!("line {line} is too high"), each_once()));
            } else if order.feeds.contains(&line) {
                return Err(Error::usage(format!("line {line} is named twice"), each_once()));
            }
            order.feeds.push(line);
        }
        Ok(order)
    }

    /// How many lines are listed.
    pub fn len(&self) -> usize {
        self.feeds.len()
    }

    /// Each line that is fed by another, and that other, from line 0 up.
    pub fn crossings(&self) -> impl Iterator<Item = (u8, u8)> {
        (0..).zip(self.feeds.iter().copied()).filter(|(line, feed)| line != feed)
    }

    /// The lines that are fed through an inverter, one bit for each.
    pub fn inverted(&self) -> u32 {
        self.inverted
    }

    /// The same crossings, with inverters on other lines.
    pub fn with_inverted(&self, inverted: u32) -> Self {
        Self { feeds: self.feeds.clone(), inverted }
    }

    /// The shortest list that does the same. None if it does nothing.
    pub fn trimmed(mut self) -> Option<Self> {
        let crossed = self.crossings().last().map_or(0, |(line, _)| u32::from(line) + 1);
        self.feeds.truncate(crossed.max(u32::BITS - self.inverted.leading_zeros()) as usize);
        (!self.feeds.is_empty()).then_some(self)
    }

    /// The order that undoes this one.
    pub fn inverse(&self) -> Self {
        let mut inverse = Self { feeds: vec![0; self.len()], inverted: 0 };
        for (line, &feed) in (0..).zip(&self.feeds) {
            inverse.feeds[usize::from(feed)] = line;
            inverse.inverted |= (self.inverted >> line & 1) << feed;
        }
        inverse
    }

    /// The function that gives each bit of its result from the bit that feeds it.
    pub fn bitswap(&self) -> impl Fn(u32) -> u32 + use<> {
        // One table for each byte of the argument, since it is called for every byte of an image.
        let mut tables = [[0_u32; 256]; 4];
        for line in 0..32 {
            let feed = self.feeds.get(line).map_or(line, |&feed| feed.into());
            for (byte, entry) in (0_u32..).zip(&mut tables[feed / 8]) {
                *entry |= (byte >> (feed % 8) & 1) << line;
            }
        }
        let inverted = self.inverted;
        move |value| {
            let [a, b, c, d] = value.to_le_bytes().map(usize::from);
            (tables[0][a] | tables[1][b] | tables[2][c] | tables[3][d]) ^ inverted
        }
    }
}

/// The list, as `parse` reads it.
impl fmt::Display for LineOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (line, feed) in self.feeds.iter().enumerate().rev() {
            let inverter = if self.inverted >> line & 1 == 1 { "/" } else { "" };
            write!(f, "{inverter}{feed}{}", if line == 0 { "" } else { "," })?;
        }
        Ok(())
    }
}
