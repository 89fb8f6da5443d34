//! File names, arguments and environment variables as text, and back to the same bytes.
//!
//! A byte that is not part of UTF-8 becomes a character that stands in for it. So do the bytes of such a character itself.

use crate::syntax::chars::BYTE_STAND_INS;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

static HAS_MADE_STAND_INS: AtomicBool = AtomicBool::new(false);

/// Until it has, these characters are the program's own, and are written like any other.
#[inline(always)]
pub fn has_made_stand_ins() -> bool {
    HAS_MADE_STAND_INS.load(Relaxed)
}

fn stand_in(byte: &u8) -> Option<char> {
    HAS_MADE_STAND_INS.store(true, Relaxed);
    char::from_u32(u32::from(*BYTE_STAND_INS.start()) + u32::from(byte - 0x80))
}

/// The byte that the character stands in for.
pub fn byte_of(c: char) -> Option<u8> {
    BYTE_STAND_INS.contains(&c).then_some(c as u8)
}

pub fn decode(name: impl AsRef<OsStr>) -> String {
    fn decode(bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            for c in chunk.valid().chars() {
                match byte_of(c) {
                    Some(_) => text.extend(c.encode_utf8(&mut [0; 4]).as_bytes().iter().filter_map(stand_in)),
                    None => text.push(c),
                }
            }
            text.extend(chunk.invalid().iter().filter_map(stand_in));
        }
        text
    }
    decode(name.as_ref().as_bytes())
}

pub fn encode(text: &str) -> OsString {
    let mut bytes = Vec::with_capacity(text.len());
    for c in text.chars() {
        match byte_of(c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    OsString::from_vec(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back_as_it_was() {
        let pairs = (0..=u16::MAX).map(|pair| pair.to_le_bytes().to_vec());
        for bytes in
            pairs.chain(["żółw\u{fffd}", "\u{10dce9}"].map(Vec::from)).chain([b"\xed\xb3\xa9\xf0\x9f".to_vec()])
        {
            assert_eq!(encode(&decode(OsStr::from_bytes(&bytes))).as_bytes(), bytes);
        }
        assert_eq!(decode(OsStr::from_bytes(b"\xc5\xbccaf\xe9")), "żcaf\u{10dce9}");
    }
}
