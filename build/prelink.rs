//! Does once what would make every `tllp build` slow or its executable large.
//!
//! The archive has a section for each function, so that the linker can drop what a program does not reach, but so many
//! sections double the time of a link. Those that the same exported symbols reach are always kept or dropped together,
//! so each such group becomes one section here.

use crate::Result;
use object::elf::{self, FileHeader64, Rela64, SectionHeader64};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, SectionHeader, Sym};
use object::{LittleEndian as LE, SymbolIndex};
use std::collections::HashMap;
use std::mem::offset_of;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Every executable has what this reaches.
const MAIN: &str = concat!("tllp_main_", env!("CARGO_PKG_VERSION"));
/// The standard library's panic handler reaches a reader of debugging information, a quarter of a small executable,
/// through the one function that has this in its name. The runtime exports another in its place.
const BACKTRACE_PRINTER: &str = "DisplayBacktrace";
const NO_BACKTRACE: &str = "tllp_no_backtrace";

/// The file to carry: one object if this machine's linker can make one, and else an archive.
pub fn prepare(archive: &Path, folder: &Path) -> Result<PathBuf> {
    let mut bytes = fs::read(archive)?;
    for (position, value) in patches_for_archive(&bytes)? {
        bytes[position..][..size_of::<u32>()].copy_from_slice(&value.to_le_bytes());
    }
    let patched = folder.join("patched.a");
    fs::write(&patched, bytes)?;
    Ok(merge(&patched, folder).unwrap_or(patched))
}

/// A relocatable link joins the sections that have the same name.
fn merge(archive: &Path, folder: &Path) -> Option<PathBuf> {
    const SCRIPT: &str =
        "SECTIONS { .gcc_except_table 0 : { *(.gcc_except_table.*) } /DISCARD/ : { *(.llvmbc .llvmcmd) } }";
    let (script, merged) = (folder.join("merge.ld"), folder.join("merged.o"));
    fs::write(&script, SCRIPT).ok().filter(|()| env::var("HOST") == env::var("TARGET"))?;
    let mut command = Command::new("cc");
    // The other linkers lack some of these options.
    command.args(["-fuse-ld=bfd", "-r", "-nostdlib", "-Wl,-S,--gc-sections,--gc-keep-exported", "-T"]).arg(script);
    command.arg(format!("-Wl,-u,{MAIN}")).arg(archive).arg("-o").arg(&merged);
    (command.status().ok()?.success() && level_hashes(&merged).is_ok()).then_some(merged)
}

/// Gives all local symbols one hash, so that the linker keeps one name for the copies of a generic function. Profilers
/// need a hash to demangle a name.
fn level_hashes(object: &Path) -> Result<()> {
    const HASH: &[u8] = b"17h0123456789abcdefE";
    let data = fs::read(object)?;
    let (table, mut levelled) = (FileHeader64::<LE>::parse(&*data)?.sections(LE, &*data)?, data.clone());
    let symbols = table.symbols(LE, &*data, elf::SHT_SYMTAB)?;
    let names = table.section(symbols.string_section())?.sh_offset(LE) as usize;
    for symbol in symbols.iter().filter(|symbol| symbol.is_local()) {
        let name = symbols.symbol_name(LE, symbol)?;
        let stem = name.len().saturating_sub(HASH.len());
        if name.starts_with(b"_ZN") && name[stem..].starts_with(b"17h") {
            levelled[names + symbol.st_name(LE) as usize + stem..][..HASH.len()].copy_from_slice(HASH);
        }
    }
    Ok(fs::write(object, levelled)?)
}

/// A position in a file, and the 32 bits to put there.
type Patch = (usize, u32);

fn patches_for_archive(archive: &[u8]) -> Result<Vec<Patch>> {
    for member in ArchiveFile::parse(archive)?.members() {
        let member = member?;
        if let Ok(mut graph) = Graph::read(member.data(archive)?)
            && graph.export(MAIN).is_some()
        {
            let patches = graph.drop_backtraces().into_iter().chain(graph.name_groups());
            return Ok(patches.map(|(position, value)| (member.file_range().0 as usize + position, value)).collect());
        }
    }
    Ok(Vec::new())
}

/// The sections of an ELF object, and which refer to which.
struct Graph<'a> {
    sections: Vec<Section<'a>>,
    exports: Vec<Export<'a>>,
}

struct Section<'a> {
    name: &'a str,
    /// Where the name is in the table of strings, and where in the file the header says so.
    name_offset: u32,
    name_field: usize,
    kind: (u32, u64),
    references: Vec<Reference>,
}

struct Reference {
    section: usize,
    /// Where in the file the relocation has its symbol's number.
    symbol_field: usize,
}

#[derive(Clone, Copy)]
struct Export<'a> {
    name: &'a str,
    symbol: u32,
    section: usize,
}

impl Section<'_> {
    /// Code or data that the linker treats in no special way.
    fn may_be_joined(&self) -> bool {
        let usual = u64::from(elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_EXECINSTR);
        let is_own = [".text.", ".rodata.", ".data."].iter().any(|prefix| self.name.starts_with(prefix));
        is_own && self.kind.1 & !usual == 0
    }
}

impl<'a> Graph<'a> {
    fn read(data: &'a [u8]) -> Result<Graph<'a>> {
        let header = FileHeader64::<LE>::parse(data)?;
        let table = header.sections(header.endian()?, data)?;
        let symbols = table.symbols(LE, data, elf::SHT_SYMTAB)?;
        let section_of = |index: SymbolIndex| symbols.symbol_section(LE, symbols.symbol(index).ok()?, index).ok()?;
        let mut graph = Graph { sections: Vec::new(), exports: Vec::new() };
        for (index, section) in table.enumerate() {
            graph.sections.push(Section {
                name: str::from_utf8(table.section_name(LE, section)?)?,
                name_offset: section.sh_name(LE),
                name_field: header.e_shoff(LE) as usize + index.0 * size_of::<SectionHeader64<LE>>(),
                kind: (section.sh_type(LE), section.sh_flags(LE)),
                references: Vec::new(),
            });
        }
        for section in table.iter() {
            let Some((relocations, _)) = section.rela(LE, data)? else { continue };
            let first_field = section.sh_offset(LE) as usize + offset_of!(Rela64<LE>, r_info) + size_of::<u32>();
            for (position, relocation) in relocations.iter().enumerate() {
                let Some(target) = section_of(SymbolIndex(relocation.r_sym(LE, false) as usize)) else { continue };
                let symbol_field = first_field + position * size_of::<Rela64<LE>>();
                graph.sections[section.sh_info(LE) as usize]
                    .references
                    .push(Reference { section: target.0, symbol_field });
            }
        }
        for (index, symbol) in symbols.enumerate().filter(|(_, symbol)| !symbol.is_local()) {
            let name = str::from_utf8(symbols.symbol_name(LE, symbol)?)?;
            graph.exports.extend(section_of(index).map(|section| Export {
                name,
                symbol: index.0 as u32,
                section: section.0,
            }));
        }
        Ok(graph)
    }

    fn export(&self, name: &str) -> Option<Export<'a>> {
        self.exports.iter().copied().find(|export| export.name == name)
    }

    /// Each function starts its section, so a relocation needs only another symbol.
    fn drop_backtraces(&mut self) -> Vec<Patch> {
        let is_printer = |section: &Section| {
            section.name.starts_with(".text.")
                && section.name.contains(BACKTRACE_PRINTER)
                && section.name.contains("3fmt")
        };
        let printers: Vec<usize> =
            (0..self.sections.len()).filter(|index| is_printer(&self.sections[*index])).collect();
        let (&[printer], Some(replacement)) = (&printers[..], self.export(NO_BACKTRACE)) else {
            println!(
                "cargo::warning=this standard library prints backtraces in an unknown way, so executables keep that code"
            );
            return Vec::new();
        };
        let references = self
            .sections
            .iter_mut()
            .filter(|section| section.may_be_joined())
            .flat_map(|section| &mut section.references);
        let redirect = |reference: &mut Reference| {
            reference.section = replacement.section;
            (reference.symbol_field, replacement.symbol)
        };
        references.filter(|reference| reference.section == printer).map(redirect).collect()
    }

    /// Gives each section the name of the first one of its kind that the same exports reach.
    fn name_groups(&self) -> Vec<Patch> {
        let mut reached_by = vec![Vec::new(); self.sections.len()];
        let main = self.export(MAIN).map(|main| main.section);
        for root in main.into_iter().chain(self.exports.iter().map(|export| export.section)) {
            let mut pending = vec![root];
            while let Some(index) = pending.pop() {
                let roots: &mut Vec<usize> = &mut reached_by[index];
                if roots.last() != Some(&root) && (roots.is_empty() || roots.first() != main.as_ref()) {
                    roots.push(root);
                    pending.extend(self.sections[index].references.iter().map(|reference| reference.section));
                }
            }
        }
        let mut names = HashMap::new();
        let joined = self
            .sections
            .iter()
            .zip(&reached_by)
            .filter(|(section, roots)| section.may_be_joined() && !roots.is_empty());
        let rename = |(section, roots): (&Section, _)| {
            let group = (roots, section.kind, section.name.starts_with(".data.rel.ro"));
            (section.name_field, *names.entry(group).or_insert(section.name_offset))
        };
        joined.map(rename).collect()
    }
}
