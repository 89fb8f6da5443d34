//! What stands at a position.

use crate::lsp::outline::{ANY_ARITY, Kind, Mention, Role, tokens_in};
use crate::lsp::workspace::{Member, Program, Root, Workspace};
use gen_lsp_types::TextDocumentPositionParams;
use tllp_frontend::core::{Language, PredKey};
use tllp_frontend::syntax::{Operators, Token, TokenKind};
use tllp_frontend::{Atom, Span};

/// No meta-predicate adds more arguments to a closure.
const MOST_ADDED: u32 = 9;

pub struct Cursor {
    pub root: Root,
    pub program: Program,
    pub member: Member,
    pub offset: u32,
}

pub enum Target {
    /// With all its occurrences.
    Variable(Vec<Span>),
    /// The module is `system` unless the predicate is the program's own.
    Predicate(PredKey, Mention),
}

/// What the user calls a predicate, without its module.
pub fn label(name: Atom, arity: u32, kind: Kind) -> String {
    let plain = |arity| PredKey { module: Atom::USER, name, arity }.to_string();
    match kind {
        _ if arity == ANY_ARITY => name.name().into(),
        Kind::NonTerminal => format!("{}/{}", plain(0).trim_end_matches('0'), arity.saturating_sub(2)),
        _ => plain(arity),
    }
}

impl Cursor {
    pub fn at(workspace: &mut Workspace, place: &TextDocumentPositionParams) -> Option<Cursor> {
        let path = workspace.files.path(&place.text_document.uri);
        workspace.files.get(&path)?;
        let root = workspace.root(&path);
        let program = workspace.program(&root);
        let member = program.member(&path)?.clone();
        Some(Cursor { offset: member.file.text.offset(place.position), root, program, member })
    }

    pub fn tokens(&self, stretch: Span) -> Vec<Token> {
        tokens_in(&self.member.file.text.content, stretch, &Operators::of(self.member.file.context.dialect))
    }

    /// Every occurrence of a variable in the clause or top-level form at the cursor.
    pub fn variables(&self) -> Vec<Span> {
        let outline = self.member.file.outline();
        let Some(sentence) = outline.sentence_from(self.offset) else { return Vec::new() };
        if self.member.file.language() == Language::Tao {
            let locals = outline.mentions_in(sentence).iter().filter(|mention| mention.role == Role::Local);
            return locals.map(|mention| mention.span).collect();
        }
        let variables = self.tokens(sentence).into_iter().filter(|token| matches!(token.kind, TokenKind::Var(_)));
        variables.map(|token| token.span).collect()
    }

    pub fn target(&self) -> Option<Target> {
        let (text, mut variables) = (&self.member.file.text, self.variables());
        let mention = self.member.file.outline().mention_at(self.offset).filter(|own| own.role != Role::Local);
        // What starts at the cursor goes before what ends there.
        let is_here = |span: &Span| {
            (span.start..span.end).contains(&self.offset)
                || span.end == self.offset && mention.is_none_or(|mention| mention.span.start != self.offset)
        };
        if let Some(here) = variables.iter().copied().find(is_here) {
            variables.retain(|span| *span == here || text.slice(*span) == text.slice(here) && text.slice(here) != "_");
            return Some(Target::Variable(variables));
        }
        let mention = mention?;
        // Data may be a closure that is passed to a predicate with no declaration.
        let added = 0..=if mention.role == Role::Data { MOST_ADDED } else { 0 };
        let with = |added| Mention { arity: mention.arity.saturating_add(added), ..mention };
        let mut meanings = added.map(|added| self.program.meaning(&self.member, &with(added)));
        let own = meanings.find(|key| key.module != Atom::SYSTEM);
        Some(Target::Predicate(own.unwrap_or_else(|| self.program.meaning(&self.member, &mention)), mention))
    }
}
