//! Reading within the size limit of a file.

use std::io::{self, Read};

use crate::kconfig::limits::{FILE_BYTES, MIB};

/// Reads all of `source`, or fails if it exceeds the file size limit.
pub fn read_bounded(source: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let too_large = || {
        io::Error::new(io::ErrorKind::FileTooLarge, format!("it is larger than the limit of {} MiB", FILE_BYTES / MIB))
    };
    if expected > FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(expected + 1);
    source.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}
