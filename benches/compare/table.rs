//! Markdown tables that also line up in a terminal. Rows print as they are measured.

const NAME_WIDTH: usize = 30;

pub struct Table {
    widths: Vec<usize>,
}

impl Table {
    pub fn start(title: &str, headings: &[impl AsRef<str>]) -> Self {
        let table = Self { widths: headings.iter().map(|heading| heading.as_ref().len().max(7)).collect() };
        println!("\n{title}\n");
        table.row("", headings);
        let rules: String = table.widths.iter().map(|width| format!("{}:|", "-".repeat(width + 1))).collect();
        println!("|{}|{rules}", "-".repeat(NAME_WIDTH + 2));
        table
    }

    /// Cells missing at the end stay empty.
    pub fn row(&self, name: &str, cells: &[impl AsRef<str>]) {
        let cells = cells.iter().map(AsRef::as_ref).chain(std::iter::repeat(""));
        let cells: String = cells.zip(&self.widths).map(|(cell, width)| format!(" {cell:>width$} |")).collect();
        println!("| {name:NAME_WIDTH$} |{cells}");
    }
}

pub fn seconds(value: f64) -> String {
    format!("{value:.3}")
}

pub fn verdict(is_met: bool) -> String {
    if is_met { "yes" } else { "NO" }.into()
}

pub fn ratio(value: f64) -> String {
    format!("{value:.2}x")
}
