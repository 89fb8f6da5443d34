//! The bytes of a source file, as editors save them, to text.

/// The file is not valid in its encoding.
#[derive(Debug, PartialEq, Eq)]
pub struct DecodeError {
    /// The file as far as it could be read, with U+FFFD for what could not, so that a message can show the line.
    pub text: String,
    /// Where in `text` the first fault is.
    pub offset: usize,
    pub message: String,
    pub hint: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Ascii,
    Latin1,
    Windows1252,
    /// Recognised by its bytes: a directive that names it could not be read beforehand.
    Utf16,
}

impl Encoding {
    /// The encoding that `:- encoding(Name)` selects.
    pub fn from_name(name: &str) -> Option<Encoding> {
        Some(match name.to_ascii_lowercase().replace(['_', '-'], "").as_str() {
            "utf8" | "text" | "default" => Encoding::Utf8,
            "ascii" | "usascii" => Encoding::Ascii,
            "isolatin1" | "latin1" | "iso88591" | "octet" => Encoding::Latin1,
            "windows1252" | "cp1252" => Encoding::Windows1252,
            "utf16" | "utf16le" | "utf16be" | "unicodele" | "unicodebe" => Encoding::Utf16,
            _ => return None,
        })
    }
}

/// What bytes 0x80 to 0x9F stand for in Windows-1252. Elsewhere it agrees with Latin-1.
const WINDOWS_1252_EXTRAS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The character that a byte stands for in Windows-1252.
pub fn windows_1252(byte: u8) -> char {
    let extra = byte.checked_sub(0x80).and_then(|index| WINDOWS_1252_EXTRAS.chars().nth(index.into()));
    extra.unwrap_or(char::from(byte))
}

/// Gives text in which every line ends with `\n` and a `#!` line has become a comment.
pub fn decode_source(bytes: &[u8]) -> Result<String, DecodeError> {
    let mut decoder = Decoder { text: String::with_capacity(bytes.len()), fault: None };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            decoder.fail("this file is in UTF-32".to_owned(), "save it as UTF-8");
        }
        [0xff, 0xfe, rest @ ..] => decoder.utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decoder.utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => decoder.bytes(rest, Encoding::Utf8),
        _ if has_utf16_zeros(bytes, 1) => decoder.utf16(bytes, u16::from_le_bytes),
        _ if has_utf16_zeros(bytes, 0) => decoder.utf16(bytes, u16::from_be_bytes),
        _ => decoder.declared(bytes),
    }
    let Decoder { text, fault } = decoder;
    match fault {
        None => Ok(tidy(text)),
        Some((offset, message, hint)) => {
            let offset = unify_line_ends(text[..offset].to_owned()).len();
            Err(DecodeError { text: tidy(text), offset, message, hint })
        }
    }
}

/// Whether a stream, which knows byte-order marks and CRLF and changes its encoding when told to, reads a file that
/// has this start and this last byte as [`decode_source`] does.
pub fn suits_a_stream(start: &[u8], last: u8) -> bool {
    let has_mark = matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_unmarked_utf16 = !has_mark && (has_utf16_zeros(start, 0) || has_utf16_zeros(start, 1));
    let ends_lines_with_cr = start.contains(&b'\r') && !start.contains(&b'\n');
    let mut undeclared =
        start.split_inclusive(|byte| *byte == b'\n').take_while(|line| declared_encoding(line).is_none());
    let is_invalid = |line| str::from_utf8(line).is_err_and(|error| error.error_len().is_some());
    !(is_unmarked_utf16 || ends_lines_with_cr || last == 0x1a || !has_mark && undeclared.any(is_invalid))
}

/// Prolog text is mostly ASCII, which in UTF-16 makes one byte of each pair zero.
fn has_utf16_zeros(bytes: &[u8], high_byte: usize) -> bool {
    let pairs = || bytes.chunks_exact(2).take(512);
    let ascii = pairs().filter(|pair| pair[high_byte] == 0 && pair[1 - high_byte] != 0).count();
    ascii * 4 > pairs().count() && !pairs().any(|pair| pair == [0, 0])
}

fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn tidy(text: String) -> String {
    let mut text = unify_line_ends(text);
    if text.starts_with("#!") {
        text.replace_range(..1, "%");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    text
}

/// The encoding that a line of the form `:- encoding(Name)` names.
fn declared_encoding(line: &[u8]) -> Option<Encoding> {
    let rest = line.trim_ascii_start().strip_prefix(b":-")?.trim_ascii_start().strip_prefix(b"encoding(")?;
    let name = str::from_utf8(rest.split(|byte| *byte == b')').next()?).ok()?;
    Encoding::from_name(name.trim().trim_matches('\''))
}

struct Decoder {
    text: String,
    fault: Option<(usize, String, &'static str)>,
}

impl Decoder {
    fn fail(&mut self, message: String, hint: &'static str) {
        self.fault.get_or_insert((self.text.len(), message, hint));
        self.text.push(char::REPLACEMENT_CHARACTER);
    }

    /// The first directive also covers the text before it, where authors put their names.
    fn declared(&mut self, bytes: &[u8]) {
        if let Ok(text) = str::from_utf8(bytes)
            && !text.contains("encoding(")
        {
            return self.text.push_str(text);
        }
        let lines = || bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        let Some(mut encoding) = lines().find_map(declared_encoding) else { return self.bytes(bytes, Encoding::Utf8) };
        for line in lines() {
            encoding = declared_encoding(line).unwrap_or(encoding);
            self.bytes(line, encoding);
        }
    }

    fn bytes(&mut self, bytes: &[u8], encoding: Encoding) {
        if matches!(encoding, Encoding::Utf8 | Encoding::Utf16) {
            return self.utf8(bytes);
        }
        for &byte in bytes {
            match (encoding, byte) {
                (Encoding::Ascii, 0x80..) => self.fail(
                    format!("byte 0x{byte:02X} is not ASCII, which the file declares as its encoding"),
                    "declare `:- encoding(utf8).` or `:- encoding(iso_latin_1).` instead",
                ),
                (Encoding::Windows1252, _) => self.text.push(windows_1252(byte)),
                _ => self.text.push(char::from(byte)),
            }
        }
    }

    fn utf8(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            self.text.push_str(chunk.valid());
            if let Some(byte) = chunk.invalid().first() {
                self.fail(
                    format!("byte 0x{byte:02X} is not valid UTF-8"),
                    "save the file as UTF-8, or name its encoding on a line of its own: `:- encoding(iso_latin_1).`",
                );
            }
        }
    }

    fn utf16(&mut self, bytes: &[u8], unit: fn([u8; 2]) -> u16) {
        let hint = "the file is damaged or cut short; save it again, as UTF-8 if you can";
        let (pairs, odd_byte) = bytes.as_chunks();
        for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match decoded {
                Ok(c) => self.text.push(c),
                Err(_) => self.fail("half of a UTF-16 surrogate pair is missing".to_owned(), hint),
            }
        }
        if !odd_byte.is_empty() {
            self.fail("this UTF-16 file ends in the middle of a character".to_owned(), hint);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "a('é𝄞').\nb.";

    #[test]
    fn every_way_of_saving_gives_the_clean_text() {
        for text in [CLEAN.to_owned(), CLEAN.replace('\n', "\r\n"), CLEAN.replace('\n', "\r"), format!("{CLEAN}\x1a")] {
            for saved in [text.clone(), format!("\u{feff}{text}")] {
                let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [saved.as_bytes(), &little, &big] {
                    assert_eq!(decode_source(bytes).as_deref(), Ok(CLEAN), "{bytes:?}");
                }
            }
        }
        assert_eq!(decode_source(b"").as_deref(), Ok(""));
    }

    #[test]
    fn a_script_line_becomes_a_comment() {
        assert_eq!(decode_source(b"#!/bin/tllp\na.").as_deref(), Ok("%!/bin/tllp\na."));
    }

    #[test]
    fn directives_switch_the_encoding() {
        let text = decode_source(b"%\xe9\n:- encoding(iso_latin_1).\n\xe9\n:-encoding('CP1252').\n\x80\x9f").unwrap();
        assert_eq!(text, "%é\n:- encoding(iso_latin_1).\né\n:-encoding('CP1252').\n€Ÿ");
    }

    #[test]
    fn faults_are_located() {
        let error = decode_source(b"a.\r\nb('\xe9').").unwrap_err();
        assert_eq!((error.text.as_str(), error.offset), ("a.\nb('\u{fffd}').", 6));
        assert_eq!(error.message, "byte 0xE9 is not valid UTF-8");
        assert_eq!(decode_source(b"\xff\xfea\0b").unwrap_err().offset, 1);
        assert_eq!(decode_source(":- encoding(ascii).\né".as_bytes()).unwrap_err().offset, 20);
    }
}
