//! Searches of text, eight bytes at a time and in line. Most texts are too short to repay a call.

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH_BITS: u64 = ONES << 7;

/// Sets the high bit of the first byte that is below `bound`, which is at most 128, and of none before it.
#[inline(always)]
fn below(bytes: u64, bound: u8) -> u64 {
    bytes.wrapping_sub(ONES * u64::from(bound)) & !bytes & HIGH_BITS
}

/// The position of the first byte that `mark` marks as [`below`] does, or else the length.
#[inline(always)]
fn first_marked(bytes: &[u8], mark: impl Fn(u64) -> u64) -> usize {
    let mut at = 0;
    while let Some(chunk) = bytes[at..].first_chunk() {
        match mark(u64::from_le_bytes(*chunk)) {
            0 => at += chunk.len(),
            marks => return at + marks.trailing_zeros() as usize / 8,
        }
    }
    while at < bytes.len() && mark(bytes[at].into()) as u8 == 0 {
        at += 1;
    }
    at
}

#[inline(always)]
pub fn find(bytes: &[u8], sought: u8) -> Option<usize> {
    Some(first_marked(bytes, |chunk| below(chunk ^ (ONES * u64::from(sought)), 1))).filter(|at| *at < bytes.len())
}

/// How many bytes at the start are ASCII from the space on. Each is one character and one column.
#[inline(always)]
pub fn plain_length(bytes: &[u8]) -> usize {
    first_marked(bytes, |chunk| below(chunk, b' ') | chunk & HIGH_BITS)
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_byte_is_found_in_each_place() {
        for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..19).map(move |place| (byte, place))) {
            let mut bytes = [if byte == b' ' { b'!' } else { b' ' }; 19];
            assert_eq!(super::find(&bytes, byte), None);
            bytes[place] = byte;
            assert_eq!(super::find(&bytes, byte), Some(place));
            assert_eq!(super::plain_length(&bytes), if (b' '..0x80).contains(&byte) { bytes.len() } else { place });
        }
    }
}
