//! The lists of what files define.

use super::cursor::label;
use crate::lsp::outline::{ANY_ARITY, Definition, Kind, Mention, Role};
use crate::lsp::workspace::{File, Workspace};
use gen_lsp_types::{BaseSymbolInformation, SymbolInformation, SymbolKind, Uri};
use rustc_hash::FxHashSet;
use tllp_frontend::{Atom, Span};

const MOST_IN_WORKSPACE: usize = 1000;

struct Symbol {
    name: String,
    kind: SymbolKind,
    module: Option<Atom>,
    span: Span,
}

fn functor(mention: &Mention) -> (Option<Atom>, Atom, u32) {
    (mention.module, mention.name, mention.arity)
}

/// Each row of clauses, and each other predicate that the file declares or adds resources for.
fn symbols_of(file: &File) -> Vec<Symbol> {
    let outline = file.outline();
    let belong_together = |first: &Definition, next: &Definition| {
        let is_single = matches!(first.kind, Kind::Test(_) | Kind::Method);
        functor(&first.mention) == functor(&next.mention) && first.kind == next.kind && !is_single
    };
    let mut symbols = Vec::new();
    for row in outline.definitions.chunk_by(belong_together) {
        let Definition { mention, kind, whole, .. } = row[0];
        let name = match kind {
            Kind::Test(name) => format!("test {}", Vec::from_iter(file.text.slice(name).split_whitespace()).join(" ")),
            _ => label(mention.name, mention.arity, kind),
        };
        let kind = match kind {
            Kind::Predicate | Kind::NonTerminal | Kind::Function => SymbolKind::Function,
            Kind::Test(_) | Kind::Method => SymbolKind::Method,
            Kind::Variable => SymbolKind::Variable,
            Kind::Class => SymbolKind::Class,
            Kind::Slot => SymbolKind::Field,
        };
        let span = Span { end: row[row.len() - 1].whole.end, ..whole };
        // The protocol forbids a blank name, which TAO allows.
        if mention.arity != ANY_ARITY || !name.trim().is_empty() {
            symbols.push(Symbol { name, kind, module: mention.module, span });
        }
    }
    let mut listed = FxHashSet::from_iter(outline.definitions.iter().map(|definition| functor(&definition.mention)));
    for mention in outline.mentions.iter().filter(|mention| matches!(mention.role, Role::Declared | Role::Added)) {
        if listed.insert(functor(mention)) {
            let name = label(mention.name, mention.arity, Kind::Predicate);
            symbols.push(Symbol { name, kind: SymbolKind::Variable, module: mention.module, span: mention.span });
        }
    }
    symbols.sort_by_key(|symbol| symbol.span.start);
    symbols
}

fn information(file: &File, Symbol { name, kind, module, span }: Symbol) -> SymbolInformation {
    let container_name = module.or(file.outline().module).map(|module| module.name().to_owned());
    let base_symbol_information = BaseSymbolInformation { name, kind, tags: None, container_name };
    #[expect(deprecated, reason = "the structure has no default")]
    SymbolInformation { deprecated: None, location: file.location(span), base_symbol_information }
}

pub fn document_symbols(uri: &Uri, workspace: &mut Workspace) -> Option<Vec<SymbolInformation>> {
    let path = workspace.files.path(uri);
    // The file's program brings the operators to read it with.
    let root = workspace.root(&path);
    let file = workspace.program(&root).member(&path)?.file.clone();
    Some(symbols_of(&file).into_iter().map(|symbol| information(&file, symbol)).collect())
}

/// Those whose names have the query's characters in order, and first those that have them together.
pub fn workspace_symbols(query: &str, workspace: &mut Workspace) -> Vec<SymbolInformation> {
    workspace.doubt();
    workspace.survey();
    let (query, mut found) = (query.to_lowercase(), Vec::new());
    for file in workspace.files.all() {
        for symbol in symbols_of(file) {
            let name = symbol.name.to_lowercase();
            let mut rest = name.chars();
            if query.chars().all(|wanted| rest.any(|c| c == wanted)) {
                found.push((name.find(&query).unwrap_or(usize::MAX), file, symbol));
            }
        }
    }
    found.sort_by_key(|(rank, ..)| *rank);
    found.into_iter().take(MOST_IN_WORKSPACE).map(|(_, file, symbol)| information(file, symbol)).collect()
}
