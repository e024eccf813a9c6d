//! Weighs how much of a text is records, BNPF words, rows of hex, and noise.

use crate::image::formats::bnpf;
use crate::image::listing::{
    self,
    row::{self, ListingLine},
};
use crate::image::records::{self, Found, damage};
use crate::image::{Format, text};

/// What the lines of a cleaned file look like. Ink is a count of the characters that show.
#[derive(Default)]
pub struct Weights {
    /// One more than the line ends.
    pub lines: usize,
    pub ink: usize,
    pub noise: usize,
    /// The first record with data and a right checksum, and its line.
    pub data_record: Option<(Format, usize)>,
    /// The first record with no data or a wrong checksum.
    pub other_record: Option<Format>,
    pub records_before_noise: usize,
    pub record_ink: usize,
    /// BNPF words.
    pub word_ink: usize,
    pub row_ink: usize,
    pub comment_ink: usize,
    /// Whether there is a row of hex text that prose would not have by chance.
    pub clear_row: bool,
    pub damaged: Option<Format>,
    pub damaged_ink: usize,
}

impl Weights {
    pub fn of(text: &[u8]) -> Self {
        let mut weights = Self::default();
        let mut bytes = Vec::new();
        for (number, line) in text::lines(text) {
            weights.add(number, text::trim(line), &mut bytes);
            weights.noise += line.iter().filter(|&&byte| text::is_noise(byte)).count();
            weights.lines = number;
        }
        weights.lines += usize::from(matches!(text.last(), Some(b'\n' | b'\r')));
        weights
    }

    fn add(&mut self, number: usize, line: &[u8], bytes: &mut Vec<u8>) {
        let ink = text::ink(line);
        self.ink += ink;
        let as_row = row::parse(line, false, bytes);
        // Rows come first, because the text column of a dump can show a record.
        if let ListingLine::Row(row) = &as_row {
            self.row_ink += ink;
            self.clear_row |= bytes.len() >= 4 || row.address.is_some_and(|a| a.is_unmistakable());
        } else if let Some(found) = records::find(line).filter(|found| !found.is_commented_out) {
            self.add_record(number, &found);
            self.record_ink += ink;
        } else if let words @ 1.. = bnpf::count_words(line) {
            self.word_ink += words * bnpf::WORD_LENGTH;
        } else if let Some(format) = damage::guess_format(line) {
            self.damaged.get_or_insert(format);
            self.damaged_ink += ink;
        } else if let ListingLine::Digits(_) | ListingLine::Damaged(_) | ListingLine::Words = as_row
        {
            self.row_ink += ink;
        } else if text::words(line).next().and_then(listing::origin).is_some() {
            self.row_ink += ink;
        } else if let ListingLine::Comment = as_row {
            self.comment_ink += ink;
        }
    }

    fn add_record(&mut self, number: usize, found: &Found) {
        if found.is_sound && found.has_data {
            self.data_record.get_or_insert((found.format, number));
        } else {
            self.other_record.get_or_insert(found.format);
        }
        self.records_before_noise += usize::from(found.is_sound && self.noise == 0);
    }

    /// Random bytes are about one part in eight noise, and code more.
    pub fn is_legible(&self) -> bool {
        self.noise <= 1 + self.ink / 100
    }
}
