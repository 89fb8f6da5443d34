//! What can still be learnt from text that does not parse.

use super::goals::Walker;
use super::{Definition, Kind, Mention, Role, tokens_in};
use tllp_frontend::syntax::{Token, TokenKind};
use tllp_frontend::{Atom, Span, atom};

/// Divides the stretch before each line that starts something. The last piece goes on to the next such line.
pub fn pieces(text: &str, stretch: Span, starts_piece: impl Fn(&str) -> bool) -> Vec<Span> {
    let lines = text[stretch.start as usize..].match_indices('\n').map(|(at, _)| stretch.start + at as u32 + 1);
    let ends = lines.filter(|start| starts_piece(&text[*start as usize..])).chain([text.len() as u32]);
    let (mut pieces, mut start) = (Vec::new(), stretch.start);
    for end in ends {
        pieces.push(Span { start, end, ..stretch });
        if end >= stretch.end {
            break;
        }
        start = end;
    }
    pieces
}

/// Takes each name with the arguments that follow it for a goal, if it is not inside other arguments.
pub fn salvage(walker: &mut Walker, stretch: Span) {
    let tokens = tokens_in(walker.text, stretch, &walker.operators);
    let Some((first, last)) = tokens.first().zip(tokens.last()) else { return };
    let whole = Span { end: last.span.end, ..first.span };
    let is = |token: &Token, wanted| matches!(token.kind, TokenKind::Name(name) if name == wanted);
    let neck = tokens.iter().position(|token| is(token, Atom::NECK) || is(token, atom!("-->")));
    let is_grammar = neck.is_some_and(|neck| !is(&tokens[neck], Atom::NECK));
    let mut mentions = names_in(&tokens, if is_grammar { 2 } else { 0 });
    if let Some(mention) = mentions.first_mut().filter(|mention| mention.span == first.span && neck != Some(0)) {
        mention.role = Role::Defined;
        let head = Span { end: neck.map_or(whole.end, |neck| tokens[neck - 1].span.end), ..whole };
        let kind = if is_grammar { Kind::NonTerminal } else { Kind::Predicate };
        walker.outline.definitions.push(Definition { mention: *mention, kind, head, whole });
    }
    walker.outline.mentions.extend(mentions);
    walker.outline.sentences.push(whole);
}

/// An open bracket.
#[derive(Clone, Copy, Default)]
struct Bracket {
    /// The mention whose arguments it holds.
    owner: Option<usize>,
    holds_data: bool,
    hidden_arguments: u32,
}

fn names_in(tokens: &[Token], hidden_arguments: u32) -> Vec<Mention> {
    let (mut mentions, mut open) = (Vec::<Mention>::new(), Vec::new());
    let (outermost, mut functor) = (Bracket { hidden_arguments, ..Bracket::default() }, None);
    for token in tokens {
        let (inner, owner) = (open.last().copied().unwrap_or(outermost), functor.take());
        match token.kind {
            TokenKind::Name(name) if name != Atom::NECK => {
                let role = if inner.holds_data { Role::Data } else { Role::Called };
                let arity = u32::from(token.before_parenthesis) + inner.hidden_arguments;
                functor = token.before_parenthesis.then_some(mentions.len());
                mentions.push(Mention { span: token.span, module: None, name, arity, role });
            }
            TokenKind::Punctuation('(') if owner.is_none() => open.push(Bracket { owner, ..inner }),
            TokenKind::Punctuation('(' | '[') => open.push(Bracket { owner, holds_data: true, hidden_arguments: 0 }),
            TokenKind::Punctuation('{') => open.push(Bracket { owner: None, hidden_arguments: 0, ..inner }),
            TokenKind::Punctuation(')' | ']' | '}') => _ = open.pop(),
            TokenKind::Punctuation(',') if let Some(owner) = inner.owner => mentions[owner].arity += 1,
            _ => {}
        }
    }
    mentions
}
