//! Finds, in a crate's source, which module uses the names of which other. Test code does not count.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names on the way from the crate's root.
pub type ModulePath = Vec<String>;

pub struct Import {
    pub user: ModulePath,
    /// The module that the name comes from, past the re-exports of the modules around the user.
    pub owner: ModulePath,
    pub written: Vec<String>,
}

#[derive(Default)]
struct Module {
    /// Every path in its text.
    paths: Vec<Vec<String>>,
    /// What its `use` declarations bring in.
    bindings: BTreeMap<String, Vec<String>>,
}

#[derive(Default)]
pub struct Crate(BTreeMap<ModulePath, Module>);

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

fn starts_with_separator(tokens: &[TokenTree]) -> bool {
    is(tokens.first(), ":") && is(tokens.get(1), ":")
}

fn tokens_of(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

/// What follows the item that the tokens start with.
fn after_item(tokens: &[TokenTree]) -> &[TokenTree] {
    let is_block =
        |token: &TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    tokens.iter().position(|token| is_block(token) || is(Some(token), ";")).map_or(&[], |end| &tokens[end + 1..])
}

impl Crate {
    pub fn read(root_file: &Path) -> Crate {
        let mut whole = Crate::default();
        whole.read_file(&[], root_file, root_file.parent().unwrap());
        whole
    }

    /// `folder` holds the files of the module's children.
    fn read_file(&mut self, module: &[String], file: &Path, folder: &Path) {
        let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        self.scan(module, &tokens_of(text.parse().unwrap()), folder);
    }

    fn scan(&mut self, module: &[String], mut tokens: &[TokenTree], folder: &Path) {
        self.0.entry(module.to_vec()).or_default();
        loop {
            tokens = match tokens {
                [] => return,
                [TokenTree::Group(attribute), rest @ ..] if attribute.to_string().replace(' ', "") == "[cfg(test)]" => {
                    after_item(rest)
                }
                [TokenTree::Group(group), rest @ ..] => {
                    self.scan(module, &tokens_of(group.stream()), folder);
                    rest
                }
                [TokenTree::Ident(keyword), TokenTree::Ident(name), body, rest @ ..] if keyword == "mod" => {
                    let (child, folder) = ([module, &[name.to_string()]].concat(), folder.join(name.to_string()));
                    match body {
                        TokenTree::Group(body) => self.scan(&child, &tokens_of(body.stream()), &folder),
                        _ if folder.join("mod.rs").exists() => self.read_file(&child, &folder.join("mod.rs"), &folder),
                        _ => self.read_file(&child, &folder.with_extension("rs"), &folder),
                    }
                    rest
                }
                [TokenTree::Ident(keyword), rest @ ..] if keyword == "use" => self.path(module, Vec::new(), rest, true),
                [TokenTree::Ident(_), rest @ ..] if starts_with_separator(rest) => {
                    self.path(module, Vec::new(), tokens, false)
                }
                [_, rest @ ..] => rest,
            };
        }
    }

    /// Notes the path, or the tree of paths, that the tokens start with, and gives those after it.
    fn path<'a>(
        &mut self,
        module: &[String],
        mut path: Vec<String>,
        mut tokens: &'a [TokenTree],
        binds: bool,
    ) -> &'a [TokenTree] {
        loop {
            match tokens {
                [TokenTree::Group(branches), rest @ ..] if binds => {
                    let branches = tokens_of(branches.stream());
                    for branch in branches.split(|token| is(Some(token), ",")).filter(|branch| !branch.is_empty()) {
                        self.path(module, path.clone(), branch, binds);
                    }
                    return rest;
                }
                [TokenTree::Ident(name), rest @ ..] => {
                    path.extend((name != "self").then(|| name.to_string()));
                    tokens = rest;
                }
                _ => break,
            }
            if !starts_with_separator(tokens) {
                break;
            }
            tokens = &tokens[2..];
        }
        let own = self.0.get_mut(module).unwrap();
        let alias = tokens.get(1).filter(|_| is(tokens.first(), "as")).map(TokenTree::to_string);
        if let Some(name) = alias.or(path.last().cloned()).filter(|_| binds && !is(tokens.first(), "*")) {
            own.bindings.insert(name, path.clone());
        }
        own.paths.push(path);
        tokens
    }

    pub fn imports(&self) -> Vec<Import> {
        let paths = self.0.iter().flat_map(|(user, module)| module.paths.iter().map(move |path| (user, path)));
        let import = |(user, written): (&ModulePath, &Vec<String>)| Import {
            user: user.clone(),
            owner: self.owner(user, written),
            written: written.clone(),
        };
        paths.map(import).collect()
    }

    /// Follows the path until it leaves the modules around `user`, or ends in one of them.
    fn owner(&self, user: &[String], path: &[String]) -> ModulePath {
        let (mut module, mut pending) = (user.to_vec(), Vec::from_iter(path.iter().rev()));
        // `use name::name` of another crate would lead to itself.
        let mut followed = Vec::new();
        while let Some(name) = pending.pop().filter(|_| user.starts_with(&module)) {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ if self.0.contains_key(&child) => module = child,
                _ => match self.0[&module].bindings.get(name).filter(|_| !followed.contains(&child)) {
                    Some(source) => {
                        pending.extend(source.iter().rev());
                        followed.push(child);
                    }
                    None => break,
                },
            }
        }
        module
    }
}
