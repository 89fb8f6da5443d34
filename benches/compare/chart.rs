//! The main table as an SVG bar chart: a row for each program, and a panel for each system.

use crate::speed::{Results, Row, Run, geometric_mean};
use crate::system::System;

const MARGIN: f64 = 20.0;
const NAMES_WIDTH: f64 = 130.0;
/// What the bars of all panels share, unless a factor of ten would then be wider than `WIDEST_DECADE`.
const BARS_WIDTH: f64 = 480.0;
const WIDEST_DECADE: f64 = 160.0;
/// Beside the longest bar, for its figure.
const LABEL_WIDTH: f64 = 56.0;
const NARROWEST_PANEL: f64 = 110.0;
const NARROWEST_CHART: f64 = 640.0;
const ROW_HEIGHT: f64 = 17.0;
const BAR_HEIGHT: f64 = 11.0;
const HEADINGS_Y: f64 = 92.0;
const FIRST_ROW_Y: f64 = 118.0;

/// The chart has its own background, because a page's colours need not follow the reader's preference.
const STYLE: &str = "\
text{font:12px system-ui,sans-serif;fill:#1f2328}.page{fill:#fff;stroke:#d1d9e0}.stripe{fill:#f3f5f7}\
.title{font-size:16px}.title,.strong{font-weight:600}.faint{fill:#59636e}.end{text-anchor:end}\
.tick{font-size:10px;text-anchor:middle}.grid{stroke:#d1d9e0}.one{stroke:#59636e}.win{fill:#2b74c9}.loss{fill:#d9600f}\
@media(prefers-color-scheme:dark){text{fill:#e6edf3}.page{fill:#0d1117;stroke:#3d444d}.stripe{fill:#171d26}\
.faint{fill:#9da7b3}.grid{stroke:#3d444d}.one{stroke:#9da7b3}.win{fill:#539bf5}.loss{fill:#f0883e}}";

/// All panels have the same scale, and each is as wide as its own bars.
struct Panel {
    system: System,
    /// The logarithms of the least and the greatest ratio, with 1 between them.
    range: (f64, f64),
    /// Where a ratio of 1 is.
    origin: f64,
}

struct Chart {
    panels: Vec<Panel>,
    decade_width: f64,
    width: f64,
    /// From the back to the front.
    stripes: String,
    grid: String,
    marks: String,
}

pub fn svg(results: &Results, runs: usize) -> String {
    let mut chart = Chart::new(results);
    let mut y = FIRST_ROW_Y;
    for rows in results.sections() {
        y = chart.section(rows, y) + ROW_HEIGHT / 2.0;
    }
    chart.axes(y - ROW_HEIGHT / 2.0);
    let title = "CPU time as a multiple of tllp's native code";
    chart.text(MARGIN, 32.0, "title", title);
    chart.text(MARGIN, 56.0, "faint", &format!("Whole processes, median of {runs}, log scale."));
    for (x, class, meaning) in [(290.0, "win", "native code is faster"), (450.0, "loss", "native code is slower")] {
        chart.bar(x, x + BAR_HEIGHT, 43.0, class);
        chart.text(x + BAR_HEIGHT + 6.0, 56.0, "", meaning);
    }
    let (Chart { width, stripes, grid, marks, .. }, height) = (chart, (y + ROW_HEIGHT + MARGIN / 2.0).ceil());
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         role='img'>\n<title>{title}</title>\n<style>{STYLE}</style>\n\
         <rect class='page' x='0.5' y='0.5' width='{}' height='{}' rx='6'/>\n{stripes}{grid}{marks}</svg>\n",
        width - 1.0,
        height - 1.0,
    )
}

impl Chart {
    fn new(results: &Results) -> Chart {
        let panel = |&system: &System| {
            let logarithms = results.rows.iter().filter_map(|row| row.ratio(system)).map(f64::log10);
            let logarithms = logarithms.filter(|logarithm| logarithm.is_finite());
            let range = logarithms.fold((0.0, 0.0), |(low, high): (f64, f64), next| (low.min(next), high.max(next)));
            Panel { system, range, origin: 0.0 }
        };
        let mut panels: Vec<_> = results.systems.iter().skip(1).map(panel).collect();
        let decades: f64 = panels.iter().map(|panel| panel.range.1 - panel.range.0).sum();
        let decade_width = (BARS_WIDTH / decades).min(WIDEST_DECADE);
        let mut x = MARGIN + NAMES_WIDTH + MARGIN;
        for panel in &mut panels {
            panel.origin = x - panel.range.0 * decade_width;
            x = (panel.origin + panel.range.1 * decade_width + LABEL_WIDTH).max(x + NARROWEST_PANEL);
        }
        let [stripes, grid, marks] = Default::default();
        Chart { panels, decade_width, width: (x + MARGIN / 2.0).max(NARROWEST_CHART).ceil(), stripes, grid, marks }
    }

    /// Gives the place under its last row.
    fn section(&mut self, rows: &[Row], mut y: f64) -> f64 {
        let systems: Vec<_> = self.panels.iter().map(|panel| panel.system).enumerate().collect();
        self.text(MARGIN, baseline(y), "strong", rows[0].section);
        for (index, row) in rows.iter().enumerate() {
            y += ROW_HEIGHT;
            if index % 2 == 0 {
                let width = self.width - 2.0 * MARGIN;
                self.stripes +=
                    &format!("<rect class='stripe' x='{MARGIN}' y='{y}' width='{width}' height='{ROW_HEIGHT}'/>\n");
            }
            self.text(MARGIN + NAMES_WIDTH, baseline(y), "end", &row.name);
            for &(panel, system) in &systems {
                let remark = match (row.ratio(system), row.run(system)) {
                    (Some(ratio), _) => {
                        self.ratio(panel, ratio, y, "");
                        continue;
                    }
                    (_, None) => continue,
                    (_, Some(Run::Failed)) => "fails",
                    (_, Some(Run::Differs)) => "differs",
                    (_, Some(Run::Measured(_))) => "native fails",
                };
                self.text(self.panels[panel].origin + 4.0, baseline(y), "faint", remark);
            }
        }
        y += ROW_HEIGHT;
        self.text(MARGIN + NAMES_WIDTH, baseline(y), "end strong", "geometric mean");
        for (panel, system) in systems {
            if let Some(mean) = geometric_mean(rows.iter().filter_map(|row| row.ratio(system))) {
                self.ratio(panel, mean, y, "strong");
            }
        }
        y + ROW_HEIGHT
    }

    fn ratio(&mut self, panel: usize, ratio: f64, y: f64, class: &str) {
        let Panel { origin, range, .. } = self.panels[panel];
        let end = origin + ratio.log10().max(range.0).min(range.1) * self.decade_width;
        self.bar(origin.min(end), origin.max(end), y, if ratio < 1.0 { "loss" } else { "win" });
        let decimals = [10.0, 1.0, 0.1].iter().filter(|limit| ratio < **limit).count();
        self.text(origin.max(end) + 4.0, baseline(y), class, &format!("{ratio:.decimals$}×"));
    }

    fn axes(&mut self, bottom: f64) {
        for index in 0..self.panels.len() {
            let Panel { system, range, origin } = self.panels[index];
            self.text(origin + range.0 * self.decade_width, HEADINGS_Y, "strong", system.title());
            let ticks = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0f64];
            let ticks = ticks.into_iter().step_by(if self.decade_width < 64.0 { 2 } else { 1 });
            for tick in ticks.filter(|tick| (range.0..=range.1).contains(&tick.log10())) {
                let (x, class) = (origin + tick.log10() * self.decade_width, if tick == 1.0 { "one" } else { "grid" });
                self.grid += &format!("<path class='{class}' d='M{x:.1} {FIRST_ROW_Y}V{bottom}'/>\n");
                for y in [FIRST_ROW_Y - 6.0, bottom + 13.0] {
                    self.text(x, y, "faint tick", &format!("{tick}×"));
                }
            }
        }
    }

    fn bar(&mut self, left: f64, right: f64, row_y: f64, class: &str) {
        let (width, y) = ((right - left).max(1.0), row_y + (ROW_HEIGHT - BAR_HEIGHT) / 2.0);
        self.marks +=
            &format!("<rect class='{class}' x='{left:.1}' y='{y}' width='{width:.1}' height='{BAR_HEIGHT}'/>\n");
    }

    fn text(&mut self, x: f64, y: f64, class: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ");
        self.marks += &format!("<text class='{class}' x='{x:.1}' y='{y}'>{text}</text>\n");
    }
}

fn baseline(row_y: f64) -> f64 {
    row_y + ROW_HEIGHT - 4.0
}
