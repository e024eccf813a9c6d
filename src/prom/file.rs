//! The chip file. `promtool(5)` describes it.

use super::{Chip, Offset, Part};
use crate::error::{Error, Result};
use crate::image::decode_text;
use std::fmt::Write;

const MAGIC: [&str; 2] = ["promtool", "chip"];
const VERSION: u32 = 1;
const RESTORE: &str = "restore the file from a copy, or delete it and program a new chip";

impl Chip {
    /// The chip as the text of a chip file.
    pub fn to_text(&self) -> String {
        let mut text = format!("promtool chip {VERSION}\npart {}\n", self.part());
        for stuck in self.stuck_bits() {
            let _ = writeln!(text, "stuck {stuck}");
        }
        let mut sum = WordSum::default();
        sum.add(text.split_ascii_whitespace());
        text.push_str(
            "# offset, byte, microseconds on bits 7 to 0; a byte with no dose has no line\n",
        );
        // Nearly every dose is one of a few, and formatting is slow.
        let column = |dose: u32| (dose, format!(" {dose:6}"), dose.to_string());
        let mut recent = [0, 0].map(column);
        for (offset, doses) in self.offsets().zip(&self.doses).filter(|(_, it)| **it != [0; 8]) {
            let start = text.len();
            let _ = write!(text, "{offset} {:02X}", self.read(offset));
            sum.add([&text[start..]]);
            for &dose in doses.iter().rev() {
                let known = &mut recent[usize::from(dose != 0)];
                if known.0 != dose {
                    *known = column(dose);
                }
                text.push_str(&known.1);
                sum.add([known.2.as_str()]);
            }
            text.push('\n');
        }
        let _ = writeln!(text, "crc32 {}", sum.finish());
        text
    }

    /// Reads a chip file. `name` stands for it in errors.
    pub fn parse(name: &str, content: &[u8]) -> Result<Self, Error> {
        if !Self::is_file(content) {
            let cure = "name a chip file, or a file that does not exist yet";
            return Err(Error::in_file(name, "this is not a chip file", cure));
        }
        let decoded = decode_text(content);
        // The strict decoder is several times as quick.
        let text =
            str::from_utf8(&decoded).map_or_else(|_| String::from_utf8_lossy(&decoded), Into::into);
        let text = text.to_ascii_lowercase();
        let bad = |line: usize, cause: &str| Error::at_line(name, line, cause, RESTORE);
        let mut rest = lines(&text);
        let (mut last, first) = rest.next().ok_or_else(|| bad(1, "the chip file is empty"))?;
        check_version(name, last, first)?;

        let (mut chip, mut sum, mut words) = (None::<Self>, WordSum::default(), Vec::new());
        sum.add(first.split_ascii_whitespace());
        while let Some((line, content)) = rest.next() {
            let edited = || bad(line, "this line of the chip file is cut or edited");
            words.clear();
            words.extend(content.split_ascii_whitespace().take(11));
            match (words.as_slice(), chip.as_mut()) {
                (["part", part], None) => {
                    chip = Some(Self::erased(part.parse::<Part>().map_err(|_| edited())?));
                }
                (["stuck", stuck], Some(chip)) => {
                    stuck.parse().ok().filter(|&s| chip.stick(s)).ok_or_else(edited)?;
                }
                (["crc32", stated], Some(_)) => {
                    if *stated != sum.finish() {
                        return Err(bad(
                            line,
                            "the checksum fails: the chip file was edited or damaged",
                        ));
                    }
                    if let Some((line, _)) = rest.next() {
                        return Err(bad(line, "the chip file goes on after its checksum"));
                    }
                    return chip.ok_or_else(edited);
                }
                ([offset, _byte, doses @ ..], Some(chip)) if doses.len() == 8 => {
                    let offset = Offset(u16::from_str_radix(offset, 16).map_err(|_| edited())?);
                    let cell = chip.doses.get_mut(offset.index()).ok_or_else(edited)?;
                    for (dose, word) in cell.iter_mut().rev().zip(doses) {
                        *dose = word.parse().map_err(|_| edited())?;
                    }
                }
                _ => return Err(edited()),
            }
            sum.add(words.iter().copied());
            last = line;
        }
        Err(bad(last, "the chip file is cut short: it ends with no checksum"))
    }

    /// `text` up to its checksum, and then the checksum that fits it.
    #[cfg(fuzzing)]
    pub(crate) fn with_checksum_mended(text: &str) -> String {
        let kept = lines(text).map(|(_, line)| line).take_while(|line| !line.starts_with("crc32"));
        let kept = kept.collect::<Vec<_>>().join("\n");
        let mut sum = WordSum::default();
        sum.add(kept.split_ascii_whitespace());
        format!("{kept}\ncrc32 {}\n", sum.finish())
    }

    /// Whether `content` claims to be a chip file, sound or not.
    pub(crate) fn is_file(content: &[u8]) -> bool {
        let head = decode_text(&content[..content.len().min(4096)]);
        let head = String::from_utf8_lossy(&head);
        lines(&head).next().is_some_and(|(_, line)| {
            let mut words = line.split_ascii_whitespace();
            MAGIC.iter().all(|magic| words.next().is_some_and(|w| w.eq_ignore_ascii_case(magic)))
        })
    }
}

fn check_version(name: &str, line: usize, header: &str) -> Result<()> {
    match header.split_ascii_whitespace().nth(MAGIC.len()).and_then(|v| v.parse::<u32>().ok()) {
        Some(VERSION) => Ok(()),
        Some(later) if later > VERSION => Err(Error::at_line(
            name,
            line,
            format!(
                "the chip file has format version {later}, and this promtool knows up to {VERSION}"
            ),
            "use a later promtool",
        )),
        _ => Err(Error::at_line(name, line, "the chip file has no format version", RESTORE)),
    }
}

/// The lines that say something, with their numbers, whatever ends them.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let split = text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(split).filter_map(|(number, line)| {
        let line = line.split('#').next()?.trim_matches([' ', '\t', '\0', '\x1A']);
        (!line.is_empty()).then_some((number, line))
    })
}

/// Sums the words and not their spacing or case, so that a file survives being saved again.
#[derive(Default)]
struct WordSum {
    words: String,
}

impl WordSum {
    fn add<'a>(&mut self, words: impl IntoIterator<Item = &'a str>) {
        for word in words {
            self.words.push_str(word);
            self.words.push(' ');
        }
    }

    fn finish(&mut self) -> String {
        self.words.make_ascii_lowercase();
        format!("{:08x}", crc32fast::hash(self.words.as_bytes()))
    }
}
