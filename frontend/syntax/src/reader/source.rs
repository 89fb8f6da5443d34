//! Where the reader's characters come from.

/// A stream of characters with a little look-ahead.
///
/// The reader consumes a term up to its full stop and peeks at the one character after it. It looks further ahead
/// only inside a token, so reading from a terminal never waits for a line that the term does not need.
pub trait CharSource {
    /// The character `ahead` places after the next one, or `None` past the end. `ahead` is at most 2.
    fn peek(&mut self, ahead: usize) -> Option<char>;

    /// Consumes the next character, which has been peeked at.
    fn advance(&mut self);

    /// The position of the next character, in the unit that the caller wants in spans.
    fn offset(&self) -> u32;

    /// All the rest of the text, if the source has it.
    fn whole_rest(&self) -> &str {
        ""
    }

    /// Bytes that come next and are at hand, for the reader to scan in bulk. It takes only those that are printable ASCII for
    /// characters. A source need not offer any.
    fn at_hand(&self) -> &[u8] {
        &[]
    }

    /// Consumes this many bytes of [`CharSource::at_hand`], all of them printable ASCII.
    fn skip_plain(&mut self, count: usize) {
        (0..count).for_each(|_| self.advance());
    }
}

/// Reads a string. Offsets are in bytes.
#[derive(Clone, Debug)]
pub struct TextSource<'a> {
    rest: std::str::Chars<'a>,
    length: usize,
}

impl<'a> TextSource<'a> {
    pub fn new(text: &'a str) -> Self {
        TextSource { rest: text.chars(), length: text.len() }
    }

    /// Starts at a byte offset, or at the end if no character starts there.
    pub fn starting_at(text: &'a str, offset: u32) -> Self {
        TextSource { rest: text.get(offset as usize..).unwrap_or("").chars(), length: text.len() }
    }

    /// The text that has not been consumed.
    pub fn rest(&self) -> &'a str {
        self.rest.as_str()
    }
}

impl CharSource for TextSource<'_> {
    #[inline]
    fn peek(&mut self, ahead: usize) -> Option<char> {
        let mut rest = self.rest.clone();
        for _ in 0..ahead {
            rest.next();
        }
        rest.next()
    }

    #[inline]
    fn advance(&mut self) {
        self.rest.next();
    }

    #[inline]
    fn offset(&self) -> u32 {
        (self.length - self.rest().len()) as u32
    }

    fn whole_rest(&self) -> &str {
        self.rest()
    }

    #[inline(always)]
    fn at_hand(&self) -> &[u8] {
        self.rest().as_bytes()
    }

    #[inline(always)]
    fn skip_plain(&mut self, count: usize) {
        self.rest = self.rest()[count..].chars();
    }
}
