use std::time::Duration;

use super::{Decoder, Input};
use crate::app::input::key::Key::{self, *};

/// Decodes packets, each followed by a silence of so many milliseconds.
fn decode_with(escape_delay: Option<u64>, packets: &[(&[u8], u64)]) -> Vec<Input> {
    let mut decoder = Decoder::new(escape_delay.map(Duration::from_millis));
    let mut inputs = Vec::new();
    for &(bytes, silence) in packets {
        inputs.extend(decoder.feed(bytes));
        let mut left = Duration::from_millis(silence);
        while let Some(timeout) = decoder.timeout().filter(|&timeout| timeout <= left) {
            left -= timeout;
            inputs.extend(decoder.time_out());
        }
    }
    inputs
}

fn decode(packets: &[(&[u8], u64)]) -> Vec<Input> {
    decode_with(None, packets)
}

fn keys(keys: &[Key]) -> Vec<Input> {
    keys.iter().copied().map(Input::Key).collect()
}

fn paste(text: &str) -> Input {
    Input::Paste(text.into())
}

/// Whole inputs, and what each means.
fn spellings() -> Vec<(Vec<u8>, Option<Input>)> {
    let after_escape = [
        (Up, "[A OA [1;2A [1;5A [a Oa"),
        (Down, "[B OB [b"),
        (Right, "[C OC Oc"),
        (Left, "[D OD [d"),
        (Home, "[H OH [1~ [7~ [7$ [7^ [1;5H"),
        (End, "[F OF [4~ [8~ [8@ Ow"),
        (PageUp, "[5~ [5;5~"),
        (PageDown, "[6~"),
        (Delete, "[3~ [3$"),
        (BackTab, "[Z \t"),
        (Enter, "OM"),
        (Function(1), "OP [11~ [[A [1;2P O2P [28~"),
        (Function(2), "OQ [12~ [[B"),
        (Function(3), "OR [13~ [[C"),
        (Function(4), "OS [14~ [[D"),
        (Function(5), "[15~ [[E"),
        (Function(6), "[17~"),
        (Function(7), "[18~"),
        (Function(8), "[19~"),
        (Function(9), "[20~"),
        (Function(10), "[21~"),
        (Function(11), "[23~"),
        (Function(12), "[24~ [24;2~"),
    ];
    let escaped = |tail: &str| format!("\x1b{tail}").into_bytes();
    let mut all = Vec::new();
    for (key, tails) in after_escape {
        all.extend(tails.split(' ').map(|tail| (escaped(tail), Some(Input::Key(key)))));
    }
    let ignored = "y é Û \x7f [1;3A [2~ [I [E [201~ [?1;2c [?2004;1$y [12;40R [1;1R [97;5u [99999999999~ [<0;5;5m \
        [<2;5;5M [<32;5;5M [<0;0;0M [M#yy ]11;rgb:ff/ff/ff\x07 ]lyes\x1b\\ P>|name(1)\x1b\\ P1$r0m\x1b\\ _Gi=1;OK\x1b\\";
    all.extend(ignored.split(' ').map(|tail| (escaped(tail), None)));
    all.push((escaped(&format!("[{}m", "1;".repeat(50))), None));
    let others: [(&[u8], Input); 15] = [
        (b"y", Input::Key(Char('y'))),
        (b"[", Input::Key(Char('['))),
        (b"O", Input::Key(Char('O'))),
        ("日".as_bytes(), Input::Key(Char('日'))),
        ("🦀".as_bytes(), Input::Key(Char('🦀'))),
        (b"\r", Input::Key(Enter)),
        (b"\r\n", Input::Key(Enter)),
        (b"\x03", Input::Key(Ctrl('c'))),
        (b"\x7f", Input::Key(Backspace)),
        (b"\x9bB", Input::Key(Down)),
        (b"\x1b[<0;300;2M", Input::Click { column: 299, row: 1 }),
        (b"\x1b[M \xc8y", Input::Click { column: 167, row: 88 }),
        (b"\x1b[<64;9;9M", Input::Wheel { is_down: false, column: 8, row: 8 }),
        (b"\x1b[Mayn", Input::Wheel { is_down: true, column: 88, row: 77 }),
        (b"\x1b[200~y\r\x1b[20\x1b\x1b[201~", paste("y\r\x1b[20\x1b")),
    ];
    all.extend(others.map(|(bytes, input)| (bytes.to_vec(), Some(input))));
    all
}

#[test]
fn any_split_of_a_stream_gives_the_same_inputs() {
    let spellings = spellings();
    let mut dice = fastrand::Rng::with_seed(17);
    for _ in 0..2000 {
        let mut stream = Vec::new();
        let mut expected = Vec::new();
        for _ in 0..dice.usize(1..10) {
            let (bytes, input) = &spellings[dice.usize(..spellings.len())];
            if bytes[0] == 0x1b && dice.u8(..8) == 0 {
                stream.push(0x1b);
                expected.push(Input::Key(Esc));
            }
            stream.extend(bytes);
            expected.extend(input.clone());
        }
        let packets: Vec<_> = stream.chunk_by(|_, _| dice.bool()).collect();
        let packets: Vec<_> = packets.into_iter().map(|packet| (packet, dice.u64(..50))).collect();
        assert_eq!(decode(&packets), expected, "{}", stream.escape_ascii());
    }
}

#[test]
fn a_stall_within_a_sequence_never_makes_keys_of_its_tail() {
    let is_sequence = |bytes: &[u8]| bytes.starts_with(b"\x1b[") || bytes.starts_with(b"\x1bO");
    for (bytes, input) in spellings().into_iter().filter(|(bytes, _)| is_sequence(bytes)) {
        if matches!(input, Some(Input::Paste(_))) {
            continue;
        }
        let only_escape = keys(&[Esc, Char('j')]);
        assert_eq!(decode(&[(&bytes[..1], 2000), (&bytes[1..], 0), (b"j", 0)]), only_escape);
        let one_by_one: Vec<_> = bytes.chunks(1).chain([&b"j"[..]]).map(|byte| (byte, 300)).collect();
        assert_eq!(decode(&one_by_one), only_escape, "{}", bytes.escape_ascii());
        for at in 2..bytes.len() {
            let inputs = decode(&[(&bytes[..at], 60_000), (&bytes[at..], 0)]);
            assert_eq!(inputs, input.as_slice(), "{} at {at}", bytes.escape_ascii());
        }
    }
}

#[test]
fn escape_is_a_key_after_the_delay_and_two_are_two() {
    assert_eq!(decode(&[(b"\x1b", 49)]), []);
    assert_eq!(decode(&[(b"\x1b", 50)]), keys(&[Esc]));
    assert_eq!(decode(&[(b"\x1b\x1b", 50)]), keys(&[Esc, Esc]));
    assert_eq!(decode_with(Some(0), &[(b"\x1b[B\x1b", 0)]), keys(&[Down, Esc]));
    assert_eq!(decode_with(Some(900), &[(b"\x1b", 899), (b"[B", 0), (b"\x1b", 900)]), keys(&[Down, Esc]));
    assert_eq!(decode_with(Some(900), &[(b"\x1b", 200), (b"q", 0)]), keys(&[Esc, Char('q')]));
}

#[test]
fn keys_that_only_look_like_a_sequence_still_act() {
    assert_eq!(decode(&[(b"\x1b", 200), (b"O", 500)]), keys(&[Esc, Char('O')]));
    assert_eq!(decode(&[(b"\x1b", 200), (b"[", 100), (b"j", 0)]), keys(&[Esc, Char('['), Char('j')]));
    assert_eq!(decode(&[(b"\x1b", 200), (b"[[[", 0)]), keys(&[Esc, Char('['), Char('['), Char('[')]));
    assert_eq!(decode(&[(b"\x1b", 200), (b"]]", 0)]), keys(&[Esc, Char(']'), Char(']')]));
    assert_eq!(decode(&[(b"\x1b[", 900), (b"j", 0)]), keys(&[Char('j')]));
    assert_eq!(decode(&[(b"\x1bP", 100), (b"j", 0)]), keys(&[Char('j')]));
    assert_eq!(decode(&[(b"\r", 900), (b"\n", 0)]), keys(&[Enter, Ctrl('j')]));
    assert_eq!(decode(&[(b"\xe9j\xffk", 0)]), keys(&[Char('j'), Char('k')]));
}

#[test]
fn ctrl_c_ends_whatever_is_unfinished() {
    for start in [&b"\x1b[<64;"[..], b"\x1b[M ", b"\x1bO", b"\x1b]11;", b"\xe6\x97", b"\x1b[200~"] {
        assert_eq!(decode(&[(start, 0), (b"\x03", 50)]), keys(&[Ctrl('c')]), "{}", start.escape_ascii());
    }
}

#[test]
fn a_paste_ends_by_itself_and_its_late_rest_is_not_keys() {
    let after = |rest: &[(&[u8], u64)]| decode(&[&[(&b"\x1b[200~one"[..], 1000)], rest].concat());
    assert_eq!(after(&[]), [paste("one")]);
    assert_eq!(after(&[(b"y", 50), (b"s", 0)]), [paste("one"), Input::Key(Char('y')), Input::Key(Char('s'))]);
    assert_eq!(after(&[(b"\x1b", 100)]), [paste("one"), Input::Key(Esc)]);
    assert_eq!(after(&[(b"\x1b[B", 50)]), [paste("one"), Input::Key(Down)]);
    assert_eq!(after(&[(b"yes\x1b[201~j", 0)]), [paste("one"), paste("yes"), Input::Key(Char('j'))]);
    let long = "many more words than anyone types";
    assert_eq!(after(&[(long.as_bytes(), 5000), (b"y\x1b[201~", 0)]), [paste("one"), paste(long), paste("y")]);
    assert_eq!(decode(&[(b"\x1b[200~one\x1b[20", 5000), (b"1~j", 0)]), [paste("one"), Input::Key(Char('j'))]);
    assert_eq!(decode(&[(b"\x1b", 500), (b"[200~yes\x1b[201~", 0)]), [Input::Key(Esc), paste("yes")]);
}
