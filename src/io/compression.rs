//! gzip, bzip2, xz and zstd, all under the one limit on size.

use std::format;
use std::io::{self, Read};
use std::prelude::rust_2024::*;

use super::ReadError;
use super::limits::{MAX_BYTES, too_long};

pub(super) const EXTENSIONS: [&str; 4] = [".gz", ".bz2", ".xz", ".zst"];

#[derive(Clone, Copy)]
enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

fn codec(bytes: &[u8]) -> Option<Codec> {
    match bytes {
        [0x1f, 0x8b, ..] => Some(Codec::Gzip),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', _, 0x17, ..] => {
            Some(Codec::Bzip2)
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Codec::Xz),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Codec::Zstd),
        _ => None,
    }
}

/// Appends the stream that `rest` starts with, and moves past it.
fn inflate(codec: Codec, rest: &mut &[u8], plain: &mut Vec<u8>) -> io::Result<()> {
    let room = (MAX_BYTES + 1 - plain.len()) as u64;
    let mut append = |stream: &mut dyn Read| stream.take(room).read_to_end(plain).map(drop);
    match codec {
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
    let (mut rest, mut plain) = (&bytes[..], Vec::new());
    while rest.iter().any(|&byte| byte != 0) {
        let outcome = codec(rest)
            .ok_or(io::Error::other("other data follow its end"))
            .and_then(|codec| inflate(codec, &mut rest, &mut plain));
        if plain.len() > MAX_BYTES {
            return Err(too_long());
        }
        outcome.map_err(|error| ReadError::new(format!("cannot decompress it: {error}")))?;
    }
    Ok(plain)
}
