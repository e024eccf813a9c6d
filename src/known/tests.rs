use super::*;
use crate::image::tests::{assert_has, firmware};
use fastrand::Rng;

fn hashes(rom: &[u8]) -> String {
    let sha1: String = sha1(rom).iter().map(|byte| format!("{byte:02X}")).collect();
    format!(r#"crc="{:08x}" sha1="{sha1}""#, crc32fast::hash(rom))
}

fn read(xml: impl AsRef<[u8]>) -> List {
    List::read("list.xml", xml.as_ref()).unwrap()
}

fn refusal(xml: impl AsRef<[u8]>) -> String {
    List::read("list.xml", xml.as_ref()).unwrap_err().to_string()
}

fn rom() -> Vec<u8> {
    firmware(&mut Rng::with_seed(140), 256)
}

fn machine(attributes: &str) -> String {
    format!(r#"<mame><machine name="m"><rom name="u1" size="256" {attributes}/></machine></mame>"#)
}

#[test]
fn each_kind_of_list_is_read() {
    let hashes = hashes(&rom());
    let lists = [
        format!(
            r#"<?xml version="1.0"?><!DOCTYPE mame [<!ELEMENT mame (machine+)>]><mame>
            <machine name="none"><rom name="lost" size="256" status="nodump"/></machine>
            <machine name="kit"><description>A &amp; B&#33;</description>
            <rom name="u&lt;1" size="256" {hashes}/></machine></mame>"#
        ),
        format!(
            r#"<softwarelist name="carts"><software name="kit"><description>A & B!</description>
            <part><dataarea><rom name="u&lt;1" size="0x80" {hashes}/>
            <rom size="0x80" loadflag="continue"/><rom size="0x80" loadflag="reload"/>
            </dataarea></part></software></softwarelist>"#
        ),
        format!(
            "\u{FEFF}<datafile><header><description>Mine</description></header><game name='kit'>
            <description><![CDATA[A & B!]]></description>
            <rom name='u&lt;1' size='256' {hashes}></rom></game></datafile>"
        ),
    ];
    for list in lists {
        let found = read(list).find(&rom());
        let names: Vec<_> =
            found.iter().map(|rom| [&rom.set, &rom.description, &rom.name]).collect();
        assert_eq!(names, [["kit", "A & B!", "u<1"]]);
    }
}

#[test]
fn every_listed_hash_must_agree() {
    let (rom, all) = (rom(), hashes(&rom()));
    let (crc, sha1) = all.split_once(' ').unwrap();
    for given in [crc, sha1] {
        assert_eq!(read(machine(given)).find(&rom).len(), 1);
    }
    assert_eq!(read(machine(&format!(r#"{crc} sha1="{}""#, "0".repeat(40)))).find(&rom), []);
    assert_has(&refusal(machine(&format!(r#"{crc} sha1="12""#))), "'12' is not a SHA-1");
}

#[test]
fn a_list_in_latin_1_is_read() {
    let list = machine(&hashes(&rom())).replace("u1", "u?");
    let latin: Vec<u8> = list.bytes().map(|byte| if byte == b'?' { 0xE9 } else { byte }).collect();
    assert_eq!(read(latin).find(&rom())[0].name, "u\u{FFFD}");
}

#[test]
fn a_lists_own_entities_are_never_expanded() {
    let entities =
        r#"<!DOCTYPE mame [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "c.txt">]>"#;
    let list = machine(&hashes(&rom())).replace("u1", "&b;");
    let list = list.replace("<rom", "<description>&c;</description><rom");
    let found = read(format!("{entities}{list}")).find(&rom());
    assert_eq!([&found[0].name, &found[0].description], ["&b;", "&c;"]);
}

#[test]
fn what_is_no_list_is_refused_with_its_line() {
    let list = machine(&hashes(&rom())).replace("><", ">\n<");
    assert_has(&refusal(list.replace("</mame>", "")), "line 5: the list is cut short");
    assert_has(&refusal(list.replace("</machine>", "</game>")), "line 4: it is not good XML");
    assert_has(&refusal("game ( name kit )"), "it lists no ROM hashes");
    assert_has(&refusal("<a>".repeat(100)), "nested too deeply");
    let endless = List::read("list.xml", std::io::repeat(b'x')).unwrap_err();
    assert_has(&endless.to_string(), "too long");
}

#[test]
fn a_rom_is_found_in_each_piece_and_arrangement_of_a_dump() {
    let (rom, other) = (rom(), firmware(&mut Rng::with_seed(141), 256));
    let list = read(machine(&hashes(&rom)));
    let how = |dump: &[u8]| -> Vec<_> {
        recognise(&list, dump)
            .iter()
            .map(|how| (how.portion, how.undo.arguments().join(" ")))
            .collect()
    };
    let inverted: Vec<u8> = rom.iter().map(|byte| !byte).collect();
    let changed = |flip: usize| Vec::from_iter((0..256).map(|offset| rom[offset ^ flip]));
    let cases = [
        (rom.clone(), Portion::Whole, ""),
        (inverted.clone(), Portion::Whole, "--invert"),
        (changed(0xFF), Portion::Whole, "--reverse"),
        (changed(1), Portion::Whole, "--swap-bytes"),
        (rom.repeat(2), Portion::Repeated(2), ""),
        (inverted.repeat(8), Portion::Repeated(8), "--invert"),
        ([&other[..], &rom].concat(), Portion::Half(1), ""),
        ([&other[..], &other, &changed(0xFF), &other].concat(), Portion::Quarter(2), "--reverse"),
    ];
    for (dump, portion, undo) in cases {
        assert_eq!(how(&dump), [(portion, undo.into())]);
    }
    assert_eq!(how(&other), []);
}

#[test]
fn a_blank_dump_is_no_rom() {
    assert_eq!(recognise(&read(machine(&hashes(&[0xFF; 256]))), &[0xFF; 1024]), []);
}
