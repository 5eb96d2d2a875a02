//! The config that `CONFIG_IKCONFIG` embeds in a kernel image or in `configs.ko`.

use std::io::Read;

use bstr::ByteSlice;

use super::bounded::read_bounded;
use super::compression::Compression;
use crate::kconfig::limits::FILE_BYTES;

/// A gzip stream follows it.
const MARKER: &[u8] = b"IKCFG_ST";
/// Magic numbers also occur by chance, but only a few times.
const MAX_ATTEMPTS: usize = 64;

/// Whether the bytes start as an ELF file or an EFI program does.
pub(super) fn is_executable(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x7fELF") || bytes.starts_with(b"MZ")
}

/// Looks in the image itself, and then in each compressed stream that it holds.
pub(super) fn embedded_config(image: &[u8]) -> Option<Vec<u8>> {
    let streams = (0..image.len()).filter_map(|start| Some((Compression::of(&image[start..])?, &image[start..])));
    // One size limit for all streams together, so that a crafted file cannot take long.
    let mut budget = FILE_BYTES;
    after_marker(image).or_else(|| {
        streams.take(MAX_ATTEMPTS).find_map(|(format, mut stream)| {
            let mut kernel = Vec::new();
            // Other data follows the stream, so an error at its end is expected. What was read is kept.
            _ = format.reader(&mut stream).ok()?.take(budget as u64).read_to_end(&mut kernel);
            budget -= kernel.len();
            after_marker(&kernel)
        })
    })
}

fn after_marker(kernel: &[u8]) -> Option<Vec<u8>> {
    let mut streams = kernel.find_iter(MARKER).map(|at| &kernel[at + MARKER.len()..]);
    let stream = streams.find(|stream| Compression::of(stream) == Some(Compression::Gzip))?;
    read_bounded(flate2::bufread::GzDecoder::new(stream), 0).ok()
}
