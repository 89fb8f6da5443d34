//! The man page and shell completions, made from the definition of the command line.

use crate::arguments::Cli;
use clap::CommandFactory;
use clap_mangen::Man;
use std::io;

pub fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tllp", &mut script);
    script
}

/// One page, with a section for each subcommand.
pub fn man_page() -> io::Result<Vec<u8>> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let (mut page, whole) = (Vec::new(), Man::new(command.clone()));
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_description_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    page.extend(closing_sections(&command, ".SH").bytes());
    for subcommand in command.get_subcommands() {
        let (mut section, part) = (Vec::new(), Man::new(subcommand.clone()));
        part.render_synopsis_section(&mut section)?;
        part.render_description_section(&mut section)?;
        part.render_options_section(&mut section)?;
        let section = String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ");
        let (title, examples) = (subcommand.get_name().to_uppercase(), closing_sections(subcommand, ".SS"));
        page.extend(format!(".SH \"TLLP {title}\"\n{section}{examples}").bytes());
    }
    Ok(page)
}

/// The text that ends `--help`. Each of its paragraphs has a title, and lines whose layout is kept.
fn closing_sections(command: &clap::Command, heading: &str) -> String {
    let section = |(title, lines): (&str, &str)| {
        let escaped = |line: &str| line.trim_start().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
        let lines: String = lines.lines().map(|line| format!("\\&{}\n", escaped(line))).collect();
        format!("{heading} \"{}\"\n.nf\n{lines}.fi\n", title.to_uppercase())
    };
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    text.split("\n\n").filter_map(|paragraph| paragraph.split_once(":\n")).map(section).collect()
}
