//! How characters are stored as bytes.

use tllp_frontend::decode::windows_1252;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    Latin1,
    Windows1252,
    Ascii,
    Octet,
}

/// The first name of each encoding is the one that `stream_property/2` gives.
const NAMES: &[(&str, Encoding)] = &[
    ("utf8", Encoding::Utf8),
    ("utf16le", Encoding::Utf16Little),
    ("utf16be", Encoding::Utf16Big),
    ("iso_latin_1", Encoding::Latin1),
    ("cp1252", Encoding::Windows1252),
    ("ascii", Encoding::Ascii),
    ("octet", Encoding::Octet),
    ("text", Encoding::Utf8),
    ("default", Encoding::Utf8),
    ("utf-8", Encoding::Utf8),
    ("unicode_le", Encoding::Utf16Little),
    ("unicode_be", Encoding::Utf16Big),
    ("iso-8859-1", Encoding::Latin1),
    ("windows-1252", Encoding::Windows1252),
    ("latin1", Encoding::Latin1),
];

pub enum Decoded {
    /// A character and its length in bytes.
    Char(char, usize),
    /// The bytes so far are the start of a character.
    Incomplete,
    /// This many bytes are no character.
    Invalid(usize),
}

impl Encoding {
    pub fn from_name(name: &str) -> Option<Encoding> {
        NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, encoding)| *encoding)
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(_, encoding)| *encoding == self).map_or("", |(name, _)| name)
    }

    /// The bytes that an ASCII character takes.
    #[inline(always)]
    pub fn unit(self) -> usize {
        if matches!(self, Encoding::Utf16Little | Encoding::Utf16Big) { 2 } else { 1 }
    }

    /// Empty for an encoding that has none.
    pub fn byte_order_mark(self) -> &'static [u8] {
        match self {
            Encoding::Utf8 => b"\xef\xbb\xbf",
            Encoding::Utf16Little => b"\xff\xfe",
            Encoding::Utf16Big => b"\xfe\xff",
            _ => b"",
        }
    }

    /// The first character of the bytes.
    pub fn decode(self, bytes: &[u8]) -> Decoded {
        let Some(&first) = bytes.first() else { return Decoded::Incomplete };
        match self {
            Encoding::Utf16Little => decode_utf16(bytes, u16::from_le_bytes),
            Encoding::Utf16Big => decode_utf16(bytes, u16::from_be_bytes),
            Encoding::Utf8 if !first.is_ascii() => decode_utf8(bytes),
            Encoding::Ascii if !first.is_ascii() => Decoded::Invalid(1),
            Encoding::Windows1252 => Decoded::Char(windows_1252(first), 1),
            _ => Decoded::Char(char::from(first), 1),
        }
    }

    /// Appends the character, unless this encoding lacks it.
    pub fn encode(self, c: char, bytes: &mut Vec<u8>) -> bool {
        match self {
            Encoding::Utf8 => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            Encoding::Utf16Little => bytes.extend(c.encode_utf16(&mut [0; 2]).iter().flat_map(|u| u.to_le_bytes())),
            Encoding::Utf16Big => bytes.extend(c.encode_utf16(&mut [0; 2]).iter().flat_map(|u| u.to_be_bytes())),
            Encoding::Ascii if !c.is_ascii() => return false,
            Encoding::Windows1252 if !c.is_ascii() => match (0x80..=0xff).find(|byte| windows_1252(*byte) == c) {
                Some(byte) => bytes.push(byte),
                None => return false,
            },
            _ => match u8::try_from(c) {
                Ok(byte) => bytes.push(byte),
                Err(_) => return false,
            },
        }
        true
    }
}

fn decode_utf8(bytes: &[u8]) -> Decoded {
    let length = (bytes[0].leading_ones() as usize).min(bytes.len());
    match std::str::from_utf8(&bytes[..length]) {
        Ok(text) => text.chars().next().map_or(Decoded::Incomplete, |c| Decoded::Char(c, length)),
        Err(error) => error.error_len().map_or(Decoded::Incomplete, Decoded::Invalid),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    match char::decode_utf16(bytes.as_chunks().0.iter().map(|pair| unit(*pair))).next() {
        Some(Ok(c)) => Decoded::Char(c, 2 * c.len_utf16()),
        Some(Err(_)) if bytes.len() >= 4 => Decoded::Invalid(2),
        _ => Decoded::Incomplete,
    }
}
