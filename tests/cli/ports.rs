//! What is refused, or fails, before a real programmer has answered; and the serving of a machine.

use crate::line::Served;
use crate::support::Shell;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

/// A port that accepts a connection and says nothing.
fn silent() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("tcp:{}", listener.local_addr().unwrap());
    (listener, port)
}

#[test]
fn what_a_real_chip_cannot_have_is_refused_before_the_port_is_opened() {
    let shell = Shell::new();
    shell.write("a.bin", [1, 2, 3]);
    let (listener, port) = silent();
    let cases: [(&str, &[&str]); 11] = [
        ("program a.bin PORT", &["-d osi450, vector, mds or hveprom"]),
        ("program a.bin PORT -d vector", &["no terminal", "--yes"]),
        ("program a.bin PORT -d vector --yes --erase", &["cannot erase", "promtool dump", "lamp"]),
        ("program a.bin PORT -d vector --yes --switch off", &["--dry-run"]),
        ("program a.bin PORT -d hveprom --yes", &["-p 8702a, 2704 or 2708"]),
        ("program a.bin PORT -d hveprom -p 2716 --yes", &["does not take the 2716", "-d mds"]),
        ("program a.bin PORT -d mds -p 2732a --yes", &["21 V"]),
        ("program a.bin PORT -d osi450 --driver a.bin --yes", &["needs a person"]),
        ("program a.bin c.prom -d hveprom -p 2708", &["real programmer only"]),
        ("duplicate PORT PORT -d vector --yes", &["one socket", "promtool dump"]),
        ("erase PORT -p 2708", &["cannot erase a real chip"]),
    ];
    for (command, words) in cases {
        shell.refuses(&command.replace("PORT", &port), words);
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}

#[test]
fn a_port_that_is_not_there_gets_its_cure() {
    let shell = Shell::new();
    shell.refuses("dump serial:no-such-tty -d vector", &["no such port", "This computer"]);
    shell.refuses("dump tcp:nowhere -d vector", &["tcp:HOST:PORT"]);
}

#[test]
fn a_file_wins_over_a_port_of_the_same_name() {
    let shell = Shell::new();
    let bytes = shell.random("serial:x", 1, 1024);
    assert_eq!(shell.dump("serial:x"), bytes);
}

#[test]
fn a_dead_line_exits_3_says_what_to_check_and_writes_nothing() {
    let shell = Shell::new();
    let (_listener, port) = silent();
    let ran = shell.run(&format!("dump {port} -d hveprom -p 2708 -o out.bin --json"));
    let json = ran.exits(3).says("38400 baud 8N1; check").says("no pulse").json();
    assert!(json["port"] == port && json["burned"] == false && json["pulses"].is_null());
    assert!(!shell.path("out.bin").exists());
}

fn read_until(line: &mut impl Read, end: &str) -> String {
    let (mut text, mut byte) = (String::new(), [0]);
    while !text.ends_with(end) {
        line.read_exact(&mut byte).unwrap();
        text.push(char::from(byte[0] & 0x7F));
    }
    text
}

/// One key at a time, each after the echo of the last.
fn type_slowly(line: &mut (impl Read + Write), keys: &str) {
    for key in keys.chars() {
        line.write_all(&[key as u8]).unwrap();
        read_until(line, &key.to_string());
    }
}

#[test]
fn a_served_machine_burns_for_any_client_and_saves_the_chip_on_a_signal() {
    let shell = Shell::new();
    let image = shell.random("a.bin", 1, 512);
    let served = Served::start(&shell, "c.prom -p s6834 --load a.bin@0200 --listen 0");
    let address = served.1.strip_prefix("tcp:").unwrap();
    assert!(address.starts_with("127.0.0.1:"));
    let mut line = TcpStream::connect(address).unwrap();
    type_slowly(&mut line, "P0200");
    read_until(&mut line, ")");
    assert_eq!(TcpStream::connect(address).unwrap().read(&mut [0]).unwrap_or(0), 0);
    assert!(!served.stop().contains("overrun"));
    assert_eq!(shell.dump("c.prom"), image);
}

#[test]
fn a_pseudo_terminal_has_its_link_only_while_it_is_served() {
    let shell = Shell::new();
    shell.write("taken", "mine");
    shell.refuses("console c.prom -p s6834 --pty taken", &["taken", "left as it is"]);
    let served = Served::start(&shell, "c.prom -p s6834 --pty tty");
    assert_eq!(served.1, "serial:tty");
    let mut line = std::fs::File::options().read(true).write(true).open(shell.path("tty")).unwrap();
    read_until(&mut line, ")");
    type_slowly(&mut line, "RA000");
    read_until(&mut line, "00 00 00");
    served.stop();
    assert!(shell.path("tty").symlink_metadata().is_err());
}
