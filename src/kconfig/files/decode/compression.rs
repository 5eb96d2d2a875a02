//! The formats that distributions and kernel images compress a config with.

use std::io::{self, Read, Write};

use super::bounded::read_bounded;
use super::lzop;
use crate::kconfig::limits::MIB;

/// The largest dictionary or window that a stream may ask for. Kernels are packed with up to 128 MiB.
const WINDOW_BYTES: usize = 160 * MIB;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Xz,
    Zstd,
    Bzip2,
    Lzma,
    Lz4,
    Lzo,
}

impl Compression {
    /// The format of the stream that `bytes` start with.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        Some(match bytes {
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self::Zstd,
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] | [b'B', b'Z', b'h', _, 0x17, ..] => Self::Bzip2,
            // LZMA has no magic number: these are the usual properties, and the mark of an unknown length.
            [0x5d, 0, 0, _, _, 0xff, 0xff, 0xff, 0xff, ..] => Self::Lzma,
            [0x02, 0x21, 0x4c, 0x18, ..] | [0x04, 0x22, 0x4d, 0x18, ..] => Self::Lz4,
            _ if bytes.starts_with(lzop::MAGIC) => Self::Lzo,
            _ => return None,
        })
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Gzip => "gz",
            Self::Xz => "xz",
            Self::Zstd => "zst",
            Self::Bzip2 => "bz2",
            Self::Lzma => "lzma",
            Self::Lz4 => "lz4",
            Self::Lzo => "lzo",
        }
    }

    /// Takes one stream from the start of `bytes`, and leaves them at its end.
    pub(super) fn reader<'a>(self, bytes: &'a mut &[u8]) -> io::Result<Box<dyn Read + 'a>> {
        let window_kib = (WINDOW_BYTES / 1024) as u32;
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(bytes)),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, window_kib)),
            Self::Zstd => Box::new(ruzstd::decoding::StreamingDecoder::new(bytes).map_err(io::Error::other)?),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)),
            Self::Lzma => Box::new(lzma_rust2::LzmaReader::new_mem_limit(bytes, window_kib, None)?),
            Self::Lz4 => Box::new(lz4_flex::frame::FrameDecoder::new(bytes)),
            Self::Lzo => Box::new(lzop::Reader::new(bytes)?),
        })
    }

    /// All the streams in `bytes`, within the size limit of a file.
    pub(super) fn decompress(self, mut bytes: &[u8]) -> io::Result<Vec<u8>> {
        let mut output = Vec::new();
        // Files that were joined with `cat` hold several streams, and some decoders stop after the first.
        while Self::of(bytes) == Some(self) {
            let read = self.reader(&mut bytes).and_then(|stream| read_bounded(output.as_slice().chain(stream), 0));
            output = read.map_err(|error| match error.kind() {
                io::ErrorKind::FileTooLarge => error,
                _ => io::Error::other(format!("its {} data is damaged or cut short: {error}", self.extension())),
            })?;
        }
        Ok(output)
    }

    pub fn compress(self, text: &[u8]) -> io::Result<Vec<u8>> {
        fn filled<W: Write>(mut writer: W, text: &[u8]) -> io::Result<W> {
            writer.write_all(text).map(|()| writer)
        }
        let output = Vec::new();
        match self {
            Self::Gzip => filled(flate2::write::GzEncoder::new(output, Default::default()), text)?.finish(),
            Self::Xz => filled(lzma_rust2::XzWriter::new(output, Default::default())?, text)?.finish(),
            Self::Zstd => Ok(ruzstd::encoding::compress_to_vec(text, ruzstd::encoding::CompressionLevel::Fastest)),
            Self::Bzip2 => filled(bzip2::write::BzEncoder::new(output, Default::default()), text)?.finish(),
            Self::Lzma => {
                filled(lzma_rust2::LzmaWriter::new_use_header(output, &Default::default(), None)?, text)?.finish()
            }
            Self::Lz4 => filled(lz4_flex::frame::FrameEncoder::new(output), text)?.finish().map_err(io::Error::other),
            Self::Lzo => Ok(lzop::stored(text)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Compression::*;
    use crate::kconfig::files::decode;

    const TEXT: &[u8] = b"CONFIG_A=y\n# CONFIG_B is not set\n";

    #[test]
    fn each_format_is_read_alone_joined_and_inside_a_kernel_image() {
        for format in [Gzip, Xz, Zstd, Bzip2, Lzma, Lz4, Lzo] {
            let packed = format.compress(TEXT).unwrap();
            assert_eq!(decode::config(&packed).unwrap(), TEXT, "{format:?}");
            if format != Lzma {
                assert_eq!(decode::config(&packed.repeat(2)).unwrap(), TEXT.repeat(2), "{format:?}");
            }
            let error = decode::config(&packed[..packed.len() / 2]).unwrap_err();
            assert!(error.to_string().contains("damaged or cut short"), "{format:?}: {error}");

            let vmlinux = [b"\x7fELF\0\0code IKCFG_ST", &Gzip.compress(TEXT).unwrap()[..], b"IKCFG_ED data"].concat();
            let payload = format.compress(&vmlinux).unwrap();
            let boot_image = [b"MZ\0\0\x1f\x8b\x08 no gzip", &payload[..], b"\x01\x02\x03\x04 signature"].concat();
            for image in [vmlinux, payload, boot_image] {
                assert_eq!(decode::config(&image).unwrap(), TEXT, "{format:?}");
            }
        }
    }

    #[test]
    fn an_image_without_a_config_says_what_it_lacks() {
        assert!(decode::config(b"MZ\0\0 no config").unwrap_err().to_string().contains("CONFIG_IKCONFIG"));
    }
}
