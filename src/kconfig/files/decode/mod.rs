//! Undoes what editors, Windows shells and compressors do to a text file.

mod bounded;
mod compression;
mod kernel_image;
mod lzop;

use std::io;

pub use bounded::read_bounded;
use bstr::ByteSlice;
pub use compression::Compression;

/// A config file's text: as [`text`], and it may be compressed, or embedded in a kernel image.
pub fn config(bytes: &[u8]) -> io::Result<Vec<u8>> {
    plain_config(bytes).or_else(|error| match kernel_image::embedded_config(bytes) {
        Some(embedded) => text(embedded),
        None if kernel_image::is_executable(bytes) => Err(io::Error::other(
            "it is a binary with no config in it; a kernel has one if it was built with CONFIG_IKCONFIG=y",
        )),
        None => Err(error),
    })
}

/// As [`config`], for a file that is nothing but the config.
pub fn plain_config(bytes: &[u8]) -> io::Result<Vec<u8>> {
    text(Compression::of(bytes).map_or_else(|| Ok(bytes.to_vec()), |format| format.decompress(bytes))?)
}

/// Text with no byte-order mark, whose lines end in a line feed. UTF-16 becomes UTF-8, and other bytes are kept.
pub fn text(mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
    match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => bytes = from_utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => bytes = from_utf16(&bytes, u16::from_be_bytes)?,
        _ => {}
    }
    while bytes.starts_with(UTF8_MARK) {
        bytes.drain(..UTF8_MARK.len());
    }
    if memchr::memchr2(0, b'\r', &bytes).is_none() {
        return Ok(bytes);
    }

    if let Some(zero) = bytes.find_byte(0) {
        let line = bytes[..zero].iter().filter(|&&byte| byte == b'\n').count() + 1;
        return Err(io::Error::other(format!("it is binary, not text: line {line} holds a NUL byte")));
    }
    // In a file with LF line endings, a carriage return in the middle of a line is data.
    let only_returns = bytes.trim_ascii_end().find_byte(b'\n').is_none();
    let bytes = bytes.replace("\r\n", "\n");
    let mut unified = Vec::with_capacity(bytes.len());
    for (index, line) in bytes.split(|&byte| byte == b'\n' || (only_returns && byte == b'\r')).enumerate() {
        if index > 0 {
            unified.push(b'\n');
        }
        unified.extend(line.trim_end_with(|c| c == '\r'));
    }
    Ok(unified)
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> io::Result<Vec<u8>> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect();
    match text {
        Ok(text) if rest.is_empty() => Ok(text.into_bytes()),
        _ => Err(io::Error::other("it starts as UTF-16, but is damaged or not text")),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_kind_of_line_end_becomes_one_line_feed() {
        for (given, expected) in [("a\r\n", "a\n"), ("a\rb\r", "a\nb\n"), ("a\r\r\nb\rc\r\n", "a\nb\rc\n")] {
            assert_eq!(super::text(given.into()).unwrap(), expected.as_bytes());
        }
    }
}
