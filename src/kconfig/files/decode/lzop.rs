//! The container that `lzop` puts around blocks of LZO data.

use std::io::{self, Cursor, Read};

pub(super) const MAGIC: &[u8] = b"\x89LZO\0\r\n\x1a\n";
/// What `lzop` writes, and the most that it or a kernel's decompressor reads.
const BLOCK_BYTES: usize = 256 * 1024;
/// From this version on, the header has three more fields.
const LONG_HEADER_VERSION: u16 = 0x0940;

const ADLER_OF_PLAIN: u32 = 0x1;
const ADLER_OF_PACKED: u32 = 0x2;
const HAS_EXTRA_FIELD: u32 = 0x40;
const CRC_OF_PLAIN: u32 = 0x100;
const CRC_OF_PACKED: u32 = 0x200;
const HAS_FILTER: u32 = 0x800;

/// Decompresses one stream, a block at a time.
pub(super) struct Reader<'a, 'b> {
    input: &'a mut &'b [u8],
    flags: u32,
    block: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl<'a, 'b> Reader<'a, 'b> {
    pub fn new(input: &'a mut &'b [u8]) -> io::Result<Self> {
        take(input, MAGIC.len())?;
        let is_long = u16::from_be_bytes(array(input)?) >= LONG_HEADER_VERSION;
        // More versions, the method and the level. Every method has the same decoder.
        take(input, if is_long { 6 } else { 3 })?;
        let flags = number(input)?;
        if flags & (HAS_FILTER | HAS_EXTRA_FIELD) != 0 {
            return Err(io::Error::other("lzop's filters and extra fields are not supported"));
        }
        // The file's mode and time, then its name and the header's checksum.
        take(input, if is_long { 12 } else { 8 })?;
        let [name_length] = array(input)?;
        take(input, usize::from(name_length) + 4)?;
        Ok(Self { input, flags, block: Cursor::default(), has_ended: false })
    }

    /// Empty at the end of the stream.
    fn next_block(&mut self) -> io::Result<Vec<u8>> {
        let plain_length = number(self.input)? as usize;
        if plain_length == 0 {
            return Ok(Vec::new());
        }
        let packed_length = number(self.input)? as usize;
        if plain_length > BLOCK_BYTES || packed_length > plain_length {
            return Err(io::Error::other("a block has an impossible size"));
        }
        let adler = self.checksum(ADLER_OF_PLAIN)?;
        let crc = self.checksum(CRC_OF_PLAIN)?;
        let block = if packed_length == plain_length {
            take(self.input, plain_length)?.to_vec()
        } else {
            self.checksum(ADLER_OF_PACKED)?;
            self.checksum(CRC_OF_PACKED)?;
            let packed = take(self.input, packed_length)?;
            lzo::decompress(packed, plain_length).map_err(|error| io::Error::other(error.to_string()))?
        };
        let is_intact = block.len() == plain_length
            && adler.is_none_or(|sum| sum == adler2::adler32_slice(&block))
            && crc.is_none_or(|sum| sum == crc32(&block));
        if is_intact { Ok(block) } else { Err(io::Error::other("a block does not match its checksum")) }
    }

    fn checksum(&mut self, flag: u32) -> io::Result<Option<u32>> {
        if self.flags & flag == 0 { Ok(None) } else { number(self.input).map(Some) }
    }
}

impl Read for Reader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_ended && self.block.position() == self.block.get_ref().len() as u64 {
            self.block = Cursor::new(self.next_block()?);
            self.has_ended = self.block.get_ref().is_empty();
        }
        self.block.read(buffer)
    }
}

/// A stream whose blocks are stored as they are, which the format allows.
pub(super) fn stored(text: &[u8]) -> Vec<u8> {
    const METHOD_AND_LEVEL: [u8; 2] = [1, 1];
    const FILE_MODE: u32 = 0o100644;
    let mut header = LONG_HEADER_VERSION.to_be_bytes().repeat(3);
    header.extend(METHOD_AND_LEVEL);
    header.extend(ADLER_OF_PLAIN.to_be_bytes());
    header.extend(FILE_MODE.to_be_bytes());
    // No time, and no name.
    header.extend([0; 9]);
    let mut stream = [MAGIC, &header, &adler2::adler32_slice(&header).to_be_bytes()].concat();
    for block in text.chunks(BLOCK_BYTES) {
        stream.extend((block.len() as u32).to_be_bytes().repeat(2));
        stream.extend(adler2::adler32_slice(block).to_be_bytes());
        stream.extend(block);
    }
    stream.extend([0; 4]);
    stream
}

fn crc32(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

fn take<'b>(input: &mut &'b [u8], length: usize) -> io::Result<&'b [u8]> {
    input.split_off(..length).ok_or_else(|| io::ErrorKind::UnexpectedEof.into())
}

fn array<const N: usize>(input: &mut &[u8]) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn number(input: &mut &[u8]) -> io::Result<u32> {
    array(input).map(u32::from_be_bytes)
}

#[cfg(test)]
mod tests {
    use crate::kconfig::files::decode;

    /// What `lzop -9` makes of twenty lines `CONFIG_A=y`.
    const PACKED: &[u8] = b"\
        \x89\x4c\x5a\x4f\x00\x0d\x0a\x1a\x0a\x10\x40\x20\xa0\x09\x40\x03\x09\x03\x00\x00\x0d\x00\x00\x00\x00\x6b\
        \x2c\xfc\x3e\x00\x00\x00\x00\x00\x2d\x45\x03\x47\x00\x00\x00\xdc\x00\x00\x00\x13\xb2\x7e\x3d\xb9\x1c\x43\
        \x4f\x4e\x46\x49\x47\x5f\x41\x3d\x79\x0a\x20\xb0\x28\x00\x11\x00\x00\x00\x00\x00\x00";

    #[test]
    fn a_packed_block_is_read_and_damage_to_it_is_an_error() {
        assert_eq!(decode::config(PACKED).unwrap(), b"CONFIG_A=y\n".repeat(20));
        let mut damaged = PACKED.to_vec();
        let letter = damaged.iter().rposition(|&byte| byte == b'A').unwrap();
        damaged[letter] = b'B';
        assert!(decode::config(&damaged).is_err());
        assert!(decode::config(&PACKED[..PACKED.len() - 6]).is_err());
    }
}
