//! gzip, bzip2, xz and zstd, all under the one limit on size.

use std::format;
use std::io::{self, Read, Write};
use std::prelude::rust_2024::*;

use super::limits::{MAX_BYTES, too_long};
use super::{ReadError, memory};

pub(super) const EXTENSIONS: [&str; 4] = [".gz", ".bz2", ".xz", ".zst"];

#[derive(Clone, Copy)]
enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    /// A frame that holds no data. `pzstd` writes one before each real frame.
    ZstdNote,
}

fn codec(bytes: &[u8]) -> Option<Codec> {
    match bytes {
        [0x1f, 0x8b, ..] => Some(Codec::Gzip),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', _, 0x17, ..] => {
            Some(Codec::Bzip2)
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Codec::Xz),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Codec::Zstd),
        [0x50..=0x5f, 0x2a, 0x4d, 0x18, _, _, _, _, ..] => Some(Codec::ZstdNote),
        _ => None,
    }
}

/// A longer text is measured before it is kept, so that one past the limit takes no more memory than this.
const UNMEASURED_BYTES: usize = 1 << 27;
/// The decoders' own windows, which they allocate unchecked, are seldom larger.
const WINDOW_BYTES: usize = 1 << 24;

/// Counts a text, and keeps it for as long as it fits in `room`.
struct Sink {
    kept: Vec<u8>,
    room: usize,
    len: usize,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.len += bytes.len();
        if self.len > MAX_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        if self.len <= self.room {
            memory::reserve(&mut self.kept, bytes.len());
            self.kept.extend_from_slice(bytes);
        } else {
            self.kept = Vec::new();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Appends the stream that `rest` starts with, and moves past it.
fn inflate(codec: Codec, rest: &mut &[u8], sink: &mut Sink) -> io::Result<()> {
    let mut append = |stream: &mut dyn Read| io::copy(stream, sink).map(drop);
    match codec {
        Codec::ZstdNote => {
            let len = u32::from_le_bytes([rest[4], rest[5], rest[6], rest[7]]) as usize;
            *rest = rest[8..].get(len..).ok_or(io::ErrorKind::UnexpectedEof)?;
            Ok(())
        }
        Codec::Gzip => append(&mut flate2::bufread::GzDecoder::new(rest)),
        Codec::Bzip2 => append(&mut bzip2::bufread::BzDecoder::new(rest)),
        Codec::Xz => append(&mut lzma_rust2::XzReader::new(rest, true)),
        Codec::Zstd => {
            let mut stream =
                ruzstd::decoding::StreamingDecoder::new(rest).map_err(io::Error::other)?;
            append(&mut stream)?;
            match stream.decoder.get_checksum_from_data() {
                given @ Some(_) if given != stream.decoder.get_calculated_checksum() => {
                    Err(io::Error::other("the checksum is wrong"))
                }
                _ => Ok(()),
            }
        }
    }
}

/// Streams may follow each other, and a tape or a block device pads the last with zeros.
pub(super) fn decompressed(bytes: Vec<u8>) -> Result<Vec<u8>, ReadError> {
    if codec(&bytes).is_none() {
        return Ok(bytes);
    }
    memory::require(WINDOW_BYTES);
    let mut sink = Sink { kept: Vec::new(), room: UNMEASURED_BYTES, len: 0 };
    inflate_all(&bytes, &mut sink)?;
    if sink.len > sink.room {
        sink = Sink { kept: memory::with_capacity(sink.len), room: sink.len, len: 0 };
        inflate_all(&bytes, &mut sink)?;
    }
    Ok(sink.kept)
}

fn inflate_all(mut rest: &[u8], sink: &mut Sink) -> Result<(), ReadError> {
    while rest.iter().any(|&byte| byte != 0) {
        let outcome = codec(rest)
            .ok_or(io::Error::other("other data follow its end"))
            .and_then(|codec| inflate(codec, &mut rest, sink));
        if sink.len > MAX_BYTES {
            return Err(too_long());
        }
        outcome.map_err(|error| ReadError::new(format!("cannot decompress it: {error}")))?;
    }
    Ok(())
}
