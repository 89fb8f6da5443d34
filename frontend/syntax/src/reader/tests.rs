use super::*;
use crate::Atom;

#[track_caller]
fn reads(options: &ReadOptions, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(
            parse_term(text, options).map(|read| read.term.functional_notation()),
            Ok(expected.to_string()),
            "{text}"
        );
    }
}

#[track_caller]
fn refuses(options: &ReadOptions, cases: &[&str]) {
    for text in cases {
        assert!(parse_term(text, options).is_err(), "{text}");
    }
}

#[test]
fn operators_bind_by_priority_and_kind() {
    reads(
        &ReadOptions::new(&Operators::prolog()),
        &[
            ("a :- b, c ; d -> e", ":-(a,;(,(b,c),->(d,e)))"),
            ("1 - 2 - 3 * 4 ^ 5 ^ 6", "-(-(1,2),*(3,^(4,^(5,6))))"),
            ("\\+ (a, b)", "\\+(,(a,b))"),
            ("\\+ =(a, b)", "\\+(=(a,b))"),
            ("- - a", "-(-(a))"),
            ("a-(b,c)", "-(a,,(b,c))"),
            ("f(-, [- | :-], {+}, (*) = (*))", "f(-,.(-,:-),{}(+),=(*,*))"),
            ("(a | b)", "|(a,b)"),
            ("{}(X) = [ ](Y, X, _)", "=({}(_0),[](_1,_0,_2))"),
            ("X = table", "=(_0,table)"),
        ],
    );
}

#[test]
fn prefix_and_postfix_operators_of_one_priority_nest_as_iso_says() {
    let mut operators = Operators::prolog();
    for kind in [OperatorKind::Fy, OperatorKind::Yf, OperatorKind::Xfy, OperatorKind::Yfx] {
        operators.add(9, kind, Atom::new(kind.name())).unwrap();
    }
    let cases = [("fy 1 yf", "fy(yf(1))"), ("1 xfy 2 yfx 3", "xfy(1,yfx(2,3))"), ("1 yfx 2 yf", "yf(yfx(1,2))")];
    reads(&ReadOptions::new(&operators), &cases);
}

#[test]
fn numbers() {
    reads(
        &ReadOptions::new(&Operators::prolog()),
        &[
            ("f(-1, - 1, -(1), - (1), a-1, +1)", "f(-1,-1,-(1),-(1),-(a,1),+(1))"),
            ("f(0'a, 0''', 0' , 0'\\n, 0'\\x41\\, 0b101, 0o17, 0xfF)", "f(97,39,32,10,65,5,15,255)"),
            ("f(1.5, 1.0e10, 2.5E-1, -0.0)", "f(1.5,10000000000.0,0.25,-0.0)"),
            ("123456789012345678901234567890", "123456789012345678901234567890"),
            ("0'\\\n+'1", "+(0,1)"),
        ],
    );
    assert_eq!(parse_number(" /**/ -9223372036854775808"), Ok(Term::Int(i64::MIN)));
    assert_eq!(parse_number_leniently("1e3"), Ok(Term::Float(1000.0)));
    for text in ["", "1 ", "1.", "a", "0x", "0'", "--1", "+ 1", "1e3", "1.0e999", "1_000"] {
        assert!(parse_number(text).is_err(), "{text}");
    }
}

#[test]
fn quoted_text() {
    let operators = Operators::prolog();
    let options = ReadOptions::new(&operators);
    reads(&options, &[("'a''b\\\n\\101\\\\u00e9\\t'", "a'bAé\t"), ("\"a\"", ".(97,[])")]);
    reads(&ReadOptions { double_quotes: DoubleQuotes::Chars, ..options }, &[("\"a\"-`a`", "-(.(a,[]),.(97,[]))")]);
    reads(&ReadOptions { double_quotes: DoubleQuotes::Atom, ..options }, &[("żółw(\"a b\", →, Ż)", "żółw(a b,→,_0)")]);
    let convert = |c| if c == 'x' { 'y' } else { c };
    reads(&ReadOptions { char_conversion: Some(&convert), ..options }, &[("x('x')", "y(x)")]);
}

#[test]
fn quoting_an_atom_reads_back() {
    let operators = Operators::prolog();
    for name in ["", "a", "A", "[]", ".", "/*", "a b", "it's", "\\", "\0\n\u{a0}\u{feff}", ",", "|", "é", "→", "’"]
    {
        let read = parse_term(&chars::spell_atom(name), &ReadOptions::new(&operators));
        assert_eq!(read.unwrap().term, Term::Atom(Atom::new(name)));
    }
}

#[test]
fn lenient_reading_accepts_what_iso_forbids() {
    let operators = Operators::prolog();
    let cases = [
        ("X = +", "=(_0,+)"),
        ("- = *", "=(-,*)"),
        ("f(a :- b, c)", "f(:-(a,b),c)"),
        ("X = \\+ a", "=(_0,\\+(a))"),
        ("dynamic mod/2", "dynamic(/(mod,2))"),
        ("f()", "f()"),
        ("1e2", "100.0"),
        ("16'ff", "255"),
        ("0''", "39"),
        ("'\\e\\s\t\\c\n  '", "\x1b \t"),
    ];
    reads(&ReadOptions::lenient(&operators), &cases);
    refuses(&ReadOptions::new(&operators), &cases.map(|(text, _)| text));
    let always = ["a = b = c", "f(,)", "[a|b,c]", "X(a)", "f (a)", "(a", "a)", "'\\q'", "/*", "a ',' b", "a. b"];
    refuses(&ReadOptions::lenient(&operators), &always);
}

#[test]
fn tllp_spelling() {
    reads(
        &ReadOptions::new(&Operators::tllp()),
        &[
            ("@#a-<>@@(b)", "-<>(@(#(a)),@(@(b)))"),
            ("a, !, !b, !;(c)", ";(,(a,,(!,,(!(b),!))),c)"),
            ("! -<> a", "-<>(!,a)"),
            ("#(a & b)", "#(&(a,b))"),
            ("forall[X]\\s(X) -<> p", "forall(\\(.(_0,[]),-<>(s(_0),p)))"),
            ("a @< b, '@@' = @@@>", ",(@<(a,b),=(@@,@@@>))"),
        ],
    );
    reads(&ReadOptions::new(&Operators::prolog()), &[("f(@@)", "f(@@)")]);
}

#[test]
fn reading_goes_on_after_an_error() {
    let operators = Operators::prolog();
    let mut source = TextSource::new("a b. 'c\\q. '. d('e).\nf(‘g’).\nh.% i\nj. k");
    let mut next = || match read_term(&mut source, &ReadOptions::new(&operators)) {
        Ok(read) => read.map(|read| read.term.functional_notation()),
        Err(error) => Some(format!("{}: {error}", error.span.start)),
    };
    let expected = [
        "2: expected an operator, found `b`",
        "7: unknown escape sequence `\\q`",
        "16: this quote is not closed on its line",
        "23: typographic quote (U+2018) outside quotes",
        "h",
        "j",
        "42: the text ends inside a clause",
    ];
    assert_eq!(std::iter::from_fn(&mut next).collect::<Vec<_>>(), expected);
}

#[test]
fn spans_and_variables() {
    let operators = Operators::prolog();
    let mut source = TextSource::new(" f(X, _) :- g(X). rest");
    let read = read_term(&mut source, &ReadOptions { file: 1, ..ReadOptions::new(&operators) }).unwrap().unwrap();
    assert_eq!(source.rest(), " rest");
    assert_eq!(read.span, Span { file: 1, start: 1, end: 16 });
    let Term::Compound(clause) = &read.term else { panic!("not a clause") };
    assert_eq!(clause.arg_spans[1], Span { file: 1, start: 12, end: 16 });
    let variables: Vec<_> = read.variables.iter().map(|v| (v.name.as_str(), v.occurrences, v.span.start)).collect();
    assert_eq!(variables, [("X", 2, 3), ("_", 1, 6)]);
}

#[test]
fn depth_needs_no_stack() {
    let operators = Operators::prolog();
    let depth = 200_000;
    for (opening, closing) in [("f(", ")"), ("[", "]"), ("- ", ""), ("a,", ""), ("", "+a")] {
        let text = format!("{}X{}", opening.repeat(depth), closing.repeat(depth));
        assert_eq!(parse_term(&text, &ReadOptions::new(&operators)).unwrap().term.open_depth(), depth as u32 + 1);
    }
}

#[test]
fn op_restrictions() {
    let mut operators = Operators::prolog();
    assert_eq!(operators.add(1201, OperatorKind::Fy, Atom::TRUE), Err(OperatorError::Priority));
    assert_eq!(operators.add(1000, OperatorKind::Xfy, Atom::COMMA), Err(OperatorError::Modify));
    assert_eq!(operators.add(999, OperatorKind::Xfy, Atom::BAR), Err(OperatorError::Create));
    assert_eq!(operators.add(200, OperatorKind::Xf, Atom::PLUS), Err(OperatorError::Create));
    assert_eq!(operators.add(0, OperatorKind::Xfx, Atom::STAR), Ok(()));
    assert!(operators.iter().all(|(name, _)| name != Atom::STAR));
}

#[test]
fn hints_name_the_cause() {
    let operators = Operators::prolog();
    for (text, cause) in [
        ("_{a: 1}", "dicts"),
        (":- thread_local a/1", "thread_local/1"),
        ("a -<> b", "TLLP"),
        ("f (a)", "no space"),
        ("a\u{a0}= b", "ordinary space"),
        ("'it’", "typographic quote"),
    ] {
        let hint = parse_term(text, &ReadOptions::lenient(&operators)).unwrap_err().hint.unwrap();
        assert!(hint.contains(cause), "{text}: {hint}");
    }
}

/// A terminal: looking beyond what has been typed would wait for ever.
struct Typed(TextSource<'static>);

impl CharSource for Typed {
    fn peek(&mut self, ahead: usize) -> Option<char> {
        Some(self.0.peek(ahead).expect("the reader waits for another line"))
    }

    fn advance(&mut self) {
        self.0.advance();
    }

    fn offset(&self) -> u32 {
        self.0.offset()
    }
}

#[test]
fn a_finished_line_is_enough() {
    let operators = Operators::prolog();
    for line in ["a.\n", "X = 1.\n", "0'a.\n", "0'''.\n", "1.0e.\n", "- .\n", "- = .\n", "f('a).\n", "a b.\n"] {
        let mut source = Typed(TextSource::new(line));
        _ = read_term(&mut source as &mut dyn CharSource, &ReadOptions::new(&operators));
        assert_eq!(source.0.rest(), "\n", "{line}");
    }
}
