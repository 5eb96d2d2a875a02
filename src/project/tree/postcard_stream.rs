//! Decoding a large postcard value through a small buffer.
//!
//! A buffer for all of it costs as much in page faults as the decoding, and `postcard::from_io` is slow for each byte.

use std::io::Read;

use postcard::de_flavors::Flavor;
use postcard::{Deserializer, Error};
use serde::de::DeserializeOwned;

pub const BUFFER_BYTES: usize = 64 << 10;

/// The value must hold no strings or floats.
pub fn decode<T: DeserializeOwned, R: Read>(reader: R) -> postcard::Result<T> {
    let buffer = Vec::with_capacity(BUFFER_BYTES);
    let mut deserializer = Deserializer::from_flavor(Buffered { reader, buffer, next: 0 });
    T::deserialize(&mut deserializer)
}

struct Buffered<R> {
    reader: R,
    buffer: Vec<u8>,
    next: usize,
}

impl<R: Read> Buffered<R> {
    /// Refills the buffer, and consumes and returns its first byte.
    #[cold]
    fn refill(&mut self) -> Option<u8> {
        self.buffer.clear();
        self.next = 1;
        self.reader.by_ref().take(BUFFER_BYTES as u64).read_to_end(&mut self.buffer).ok()?;
        self.buffer.first().copied()
    }
}

impl<'de, R: Read + 'de> Flavor<'de> for Buffered<R> {
    type Remainder = R;
    type Source = R;

    #[inline]
    fn pop(&mut self) -> postcard::Result<u8> {
        let Some(&byte) = self.buffer.get(self.next) else {
            return self.refill().ok_or(Error::DeserializeUnexpectedEnd);
        };
        self.next += 1;
        Ok(byte)
    }

    /// Nothing can be borrowed from a buffer that is refilled.
    fn try_take_n(&mut self, _count: usize) -> postcard::Result<&'de [u8]> {
        Err(Error::WontImplement)
    }

    fn finalize(self) -> postcard::Result<R> {
        Ok(self.reader)
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn decodes_across_refills_and_fails_at_an_early_end() {
        let numbers: Vec<u32> = (0..100_000).map(|index| index * 40_001).collect();
        let bytes = postcard::to_stdvec(&numbers).unwrap();
        assert_eq!(decode::<Vec<u32>, _>(&bytes[..]).unwrap(), numbers);
        assert!(decode::<Vec<u32>, _>(&bytes[..bytes.len() - 1]).is_err());
    }
}
