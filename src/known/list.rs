//! The hashes of a list, kept small: MAME's own has a third of a million.

use sha1::{Digest, Sha1};

pub(crate) type Sha1Hash = [u8; 20];

pub(crate) fn sha1(bytes: &[u8]) -> Sha1Hash {
    Sha1::digest(bytes).into()
}

/// Up to eight hex digits, with or without `0x`.
pub(crate) fn parse_crc(text: &str) -> Option<u32> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
    let is_hex = digits.len() <= 8 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u32::from_str_radix(digits, 16).ok().filter(|_| is_hex)
}

/// Forty hex digits.
pub(crate) fn parse_sha1(text: &str) -> Option<Sha1Hash> {
    let digits: &[u8; 40] = text.as_bytes().try_into().ok()?;
    let mut hash = [0; 20];
    for (index, &digit) in digits.iter().enumerate() {
        hash[index / 2] = hash[index / 2] << 4 | char::from(digit).to_digit(16)? as u8;
    }
    Some(hash)
}

/// What is known of a ROM's bytes. At least one is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hashes {
    pub crc: Option<u32>,
    pub sha1: Option<Sha1Hash>,
}

/// One ROM of a list. Its names come from a file, and must be escaped when they are shown.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct KnownRom {
    /// The machine, game or piece of software that it belongs to.
    pub set: String,
    /// The set's title, or nothing.
    pub description: String,
    pub name: String,
    pub hashes: Hashes,
    /// The list says that the only dump it knows is bad.
    pub is_bad_dump: bool,
}

/// Where a name lies in `List::names`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Name {
    start: u32,
    length: u8,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Set {
    pub name: Name,
    pub description: Name,
}

#[derive(Debug)]
pub(super) struct ListedRom {
    pub size: u32,
    pub hashes: Hashes,
    /// An index into `List::sets`.
    pub set: u32,
    pub name: Name,
    pub is_bad_dump: bool,
}

#[derive(Debug, Default)]
pub(crate) struct List {
    /// By size, then by CRC, then as listed.
    pub(super) entries: Vec<ListedRom>,
    pub(super) sets: Vec<Set>,
    names: String,
}

impl List {
    /// Keeps the first 255 bytes.
    pub(super) fn keep_name(&mut self, name: &str) -> Name {
        let end = (0..=name.len().min(255)).rfind(|&end| name.is_char_boundary(end)).unwrap_or(0);
        let start = self.names.len() as u32;
        self.names += &name[..end];
        Name { start, length: end as u8 }
    }

    /// About how much memory it takes.
    pub(super) fn weight(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.sets[..]) + self.names.len()
    }

    pub(super) fn sort(&mut self) {
        self.entries.sort_unstable_by_key(|entry| (entry.size, entry.hashes.crc, entry.name.start));
    }

    fn rom(&self, entry: &ListedRom) -> KnownRom {
        let text = |name: Name| self.names[name.start as usize..][..name.length.into()].into();
        let set = self.sets[entry.set as usize];
        KnownRom {
            set: text(set.name),
            description: text(set.description),
            name: text(entry.name),
            hashes: entry.hashes,
            is_bad_dump: entry.is_bad_dump,
        }
    }

    fn of_size(&self, size: usize) -> &[ListedRom] {
        let end = self.entries.partition_point(|entry| entry.size as usize <= size);
        &self.entries[self.entries.partition_point(|entry| (entry.size as usize) < size)..end]
    }

    pub(super) fn has_size(&self, size: usize) -> bool {
        !self.of_size(size).is_empty()
    }

    /// The different hashes of the good dumps that have `size` bytes.
    pub fn hashes_of_size(&self, size: usize) -> Vec<Hashes> {
        let good = self.of_size(size).iter().filter(|entry| !entry.is_bad_dump);
        let mut hashes: Vec<_> = good.map(|entry| entry.hashes).collect();
        hashes.sort_unstable();
        hashes.dedup();
        hashes
    }

    /// The ROMs whose size and every listed hash are those of `bytes`.
    pub fn find(&self, bytes: &[u8]) -> Vec<KnownRom> {
        let entries = self.of_size(bytes.len());
        let with_crc = |crc: Option<u32>| {
            let first = entries.partition_point(|entry| entry.hashes.crc < crc);
            entries[first..].iter().take_while(move |entry| entry.hashes.crc == crc)
        };
        let hash = std::cell::LazyCell::new(|| sha1(bytes));
        (with_crc(Some(crc32fast::hash(bytes))).chain(with_crc(None)))
            .filter(|entry| entry.hashes.sha1.is_none_or(|listed| listed == *hash))
            .map(|entry| self.rom(entry))
            .collect()
    }
}
