//! Streams `mame -listxml`, a MAME software list or a Logiqx DAT.
//!
//! All three have `rom` elements inside an element for each set. The document type is passed over,
//! so no other file is opened, and no entity is expanded but XML's own five.

use super::list::{Hashes, List, ListedRom, Set, parse_crc, parse_sha1};
use crate::error::{Error, Result};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::io::{self, BufRead, BufReader, Read};

const SETS: [&str; 3] = ["machine", "game", "software"];
const WHAT_WORKS: &str =
    "give the whole output of `mame -listxml`, a MAME software list, or a Logiqx DAT in XML";
/// Of one tag, comment or stretch of text.
const LONGEST_PIECE: u64 = 4 << 20;
const DEEPEST: usize = 32;
/// Ten times what MAME's list needs.
const MOST_MEMORY: usize = 256 << 20;

impl List {
    /// `name` is for messages.
    pub fn read(name: &str, file: impl Read) -> Result<Self> {
        let text = Utf8 { file: BufReader::new(file), chunk: io::Cursor::default() };
        let mut reader = Reader::from_reader(BufReader::with_capacity(CHUNK, text).take(0));
        reader.config_mut().allow_dangling_amp = true;
        let (mut builder, mut piece, mut line) = (Builder::default(), Vec::new(), 1);
        loop {
            reader.get_mut().set_limit(LONGEST_PIECE);
            let step = match reader.read_event_into(&mut piece) {
                _ if reader.get_ref().limit() == 0 => Err("a tag or text there is too long".into()),
                Ok(Event::Eof) => break,
                Ok(event) => builder.take(&event),
                Err(quick_xml::Error::Io(error)) => {
                    return Err(Error::io(name, "read", io::Error::new(error.kind(), error)));
                }
                Err(error) => Err(format!("it is not good XML ({error:.200})")),
            };
            step.map_err(|cause| Error::at_line(name, line, cause, WHAT_WORKS))?;
            line += piece.iter().filter(|&&byte| byte == b'\n').count();
            piece.clear();
        }
        if builder.depth > 0 {
            return Err(Error::at_line(name, line, "the list is cut short", WHAT_WORKS));
        } else if builder.list.entries.is_empty() {
            return Err(Error::in_file(name, "it lists no ROM hashes", WHAT_WORKS));
        }
        builder.list.sort();
        Ok(builder.list)
    }
}

#[derive(Default)]
struct Builder {
    list: List,
    depth: usize,
    /// The depth of the set that is open.
    set_depth: Option<usize>,
    /// The set's description, while that is open.
    description: Option<String>,
    /// Whether the last `rom` that had a name is the last entry.
    may_continue: bool,
}

impl Builder {
    /// An error is the cause.
    fn take(&mut self, event: &Event) -> Result<(), String> {
        match event {
            Event::Start(tag) => self.open(tag)?,
            Event::Empty(tag) => self.open(tag).map(|()| self.close())?,
            Event::End(_) => self.close(),
            Event::Text(text) => self.describe(text),
            Event::CData(text) => self.describe(text),
            Event::GeneralRef(entity) => self.describe(&resolve(entity)),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, tag: &BytesStart) -> Result<(), String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err("its elements are nested too deeply".into());
        } else if self.list.weight() > MOST_MEMORY {
            return Err("it has more ROMs than fit in the limit of 256 MiB".into());
        }
        match (tag.name().0, self.set_depth) {
            (element, None) if SETS.contains(&element) => {
                let [name] = attributes(tag, ["name"])?;
                let name = self.list.keep_name(&name.unwrap_or_default());
                self.list.sets.push(Set { name, ..Set::default() });
                (self.set_depth, self.may_continue) = (Some(self.depth), false);
            }
            ("description", Some(set)) if self.depth == set + 1 => {
                self.description = Some(String::new());
            }
            ("rom", Some(_)) => self.rom(tag)?,
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        if let Some(text) = self.description.take() {
            let description = self.list.keep_name(text.trim());
            self.list.sets.last_mut().into_iter().for_each(|set| set.description = description);
        }
        self.set_depth.take_if(|depth| *depth == self.depth);
        self.depth = self.depth.saturating_sub(1);
    }

    fn describe(&mut self, text: &str) {
        if let Some(description) = self.description.as_mut().filter(|so_far| so_far.len() < 1024) {
            description.push_str(text);
        }
    }

    /// A ROM that was never dumped has no hashes, and is passed over.
    fn rom(&mut self, tag: &BytesStart) -> Result<(), String> {
        let [name, size, crc, sha1, status, loadflag] =
            attributes(tag, ["name", "size", "crc", "sha1", "status", "loadflag"])?;
        let size = size.and_then(|size| match size.to_ascii_lowercase().strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => size.parse().ok(),
        });
        let Some(name) = name else {
            // A software list gives a file that is loaded in pieces as several elements.
            let is_more = matches!(loadflag.as_deref(), Some("continue" | "ignore"));
            if let Some(last) =
                self.list.entries.last_mut().filter(|_| self.may_continue && is_more)
            {
                last.size = last.size.saturating_add(size.unwrap_or(0));
            }
            return Ok(());
        };
        let hashes =
            Hashes { crc: hash(crc, "CRC", parse_crc)?, sha1: hash(sha1, "SHA-1", parse_sha1)? };
        let is_dumped =
            status.as_deref() != Some("nodump") && (hashes.crc.is_some() || hashes.sha1.is_some());
        self.may_continue = false;
        if let Some(size) = size.filter(|_| is_dumped) {
            let (set, name) = (self.list.sets.len() as u32 - 1, self.list.keep_name(&name));
            let is_bad_dump = status.as_deref() == Some("baddump");
            self.list.entries.push(ListedRom { size, hashes, set, name, is_bad_dump });
            self.may_continue = true;
        }
        Ok(())
    }
}

/// A damaged SHA-1 must not leave the CRC to vouch for a ROM alone.
fn hash<T>(
    text: Option<String>,
    kind: &str,
    parse: fn(&str) -> Option<T>,
) -> Result<Option<T>, String> {
    let given = text.as_deref().map(str::trim).filter(|text| !["", "-"].contains(text));
    given.map(|text| parse(text).ok_or_else(|| format!("'{text:.60}' is not a {kind}"))).transpose()
}

fn attributes<const N: usize>(
    tag: &BytesStart,
    keys: [&str; N],
) -> Result<[Option<String>; N], String> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| format!("it is not good XML ({error})"))?;
        if let Some(index) = keys.iter().position(|&key| key == attribute.key.0) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            values[index] = Some(value.unwrap_or(attribute.value).into_owned());
        }
    }
    Ok(values)
}

/// An entity that the list defines for itself stays as it was written.
fn resolve(entity: &BytesRef) -> String {
    match (entity.resolve_char_ref(), resolve_predefined_entity(entity)) {
        (Ok(Some(character)), _) => character.into(),
        (_, Some(text)) => text.into(),
        _ => format!("&{};", &**entity),
    }
}

const CHUNK: usize = 1 << 16;

/// Replaces what is not UTF-8, since old DATs are in Latin-1 and only their titles show it.
struct Utf8<R> {
    file: BufReader<R>,
    chunk: io::Cursor<String>,
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.chunk.fill_buf()?.is_empty() {
            let mut bytes = Vec::with_capacity(CHUNK + 1024);
            (&mut self.file).take(CHUNK as u64).read_to_end(&mut bytes)?;
            // Ending at a tag's end splits no character.
            (&mut self.file).take(CHUNK as u64).read_until(b'>', &mut bytes)?;
            let text = String::from_utf8(bytes)
                .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
            self.chunk = io::Cursor::new(text);
        }
        self.chunk.read(out)
    }
}
