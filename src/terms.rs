//! Terms as the tools show them.

/// `_A` to `_Z`, then `_A1` and so on.
pub fn variable_name(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { format!("_{letter}") } else { format!("_{letter}{}", number / 26) }
}
