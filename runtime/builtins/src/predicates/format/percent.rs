//! GNU Prolog's directives in the style of C, such as `%5d` and `%.2f`.

/// The template with each of them spelt with tildes, if it has any.
#[cold]
pub fn translated(template: &str) -> Option<String> {
    let (mut out, mut rest, mut has_any) = (String::new(), template, false);
    while let Some((before, after)) = rest.split_once('%') {
        out.push_str(before);
        let (size, tail) = after.split_at(after.find(|c| !matches!(c, '0'..='9' | '.' | '-'))?);
        let (width, digits) = size.split_once('.').unwrap_or((size, ""));
        let directive = match tail.as_bytes()[0] {
            b'%' => ["%", "", ""],
            b'd' | b'i' => ["~d", "", ""],
            b'x' => ["~16r", "", ""],
            b's' => ["~a", "", ""],
            b'c' => ["~c", "", ""],
            b'e' | b'f' | b'g' => ["~", digits, &tail[..1]],
            _ => return None,
        };
        let [start, end, columns, stop] = match width.strip_prefix('-') {
            _ if width.is_empty() => [""; 4],
            Some(columns) => ["~|", "~t~", columns, "+"],
            None => [if width.starts_with('0') { "~|~`0t" } else { "~|~t" }, "~", width, "+"],
        };
        for part in [start, directive[0], directive[1], directive[2], end, columns, stop] {
            out.push_str(part);
        }
        (rest, has_any) = (&tail[1..], has_any || !tail.starts_with('%'));
    }
    has_any.then(|| out + rest)
}
