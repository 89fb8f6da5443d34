//! Integers in words and in Roman numerals.

const UNITS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen \
    sixteen seventeen eighteen nineteen";
const TENS: &str = "- - twenty thirty forty fifty sixty seventy eighty ninety";
const POWERS: &str = "- thousand million billion trillion quadrillion quintillion";

fn word(words: &'static str, position: u64) -> &'static str {
    words.split(' ').nth(position as usize).unwrap_or_default()
}

fn magnitude(number: u64) -> String {
    let (unit, name, joint) = match number {
        0..20 => return word(UNITS, number).into(),
        20..100 => (10, word(TENS, number / 10).into(), '-'),
        100..1000 => (100, format!("{} hundred", magnitude(number / 100)), ' '),
        _ => {
            let unit = 1000u64.pow(number.ilog(1000));
            (unit, format!("{} {}", magnitude(number / unit), word(POWERS, number.ilog(1000).into())), ' ')
        }
    };
    if number.is_multiple_of(unit) { name } else { format!("{name}{joint}{}", magnitude(number % unit)) }
}

pub fn cardinal(number: i64) -> String {
    format!("{}{}", if number < 0 { "negative " } else { "" }, magnitude(number.unsigned_abs()))
}

pub fn ordinal(number: i64) -> String {
    const ENDINGS: [(&str, &str); 8] = [
        ("one", "first"),
        ("two", "second"),
        ("three", "third"),
        ("ve", "fth"),
        ("eight", "eighth"),
        ("nine", "ninth"),
        ("y", "ieth"),
        ("", "th"),
    ];
    let words = cardinal(number);
    ENDINGS.iter().find_map(|(old, new)| Some(format!("{}{new}", words.strip_suffix(old)?))).unwrap_or_default()
}

/// From 1 to 3,999.
pub fn roman(mut number: i64) -> Option<String> {
    const VALUES: [i64; 13] = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut text = (1..4000).contains(&number).then(String::new)?;
    for (value, letters) in VALUES.into_iter().zip("M CM D CD C XC L XL X IX V IV I".split(' ')) {
        text.push_str(&letters.repeat((number / value) as usize));
        number %= value;
    }
    Some(text)
}
