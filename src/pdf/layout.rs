//! The design of a document: where each part of a [`Sheet`] goes, and in what type.

use super::flow::Column::{FlushLeft, FlushRight};
use super::flow::{BOTTOM, Band, Flow, LEFT, Mark, RIGHT, Shape};
use super::fonts::{Fonts, Style};
use super::picture::Picture;
use super::sheet::{Paragraph, Row, RowKind, Sheet, Total};

const INK: u32 = 0x1A_20_2C;
const GREY: u32 = 0x5B_64_72;
const HAIRLINE: u32 = 0xDD_E1_E7;
const TINT: u32 = 0xF3_F5_F8;

const BODY: Style = Style { size: 9.0, bold: false, color: INK };
const STRONG: Style = Style { bold: true, ..BODY };
const QUIET: Style = Style { color: GREY, ..BODY };
const SMALL: Style = Style { size: 8.0, ..QUIET };
const CAPTION: Style = Style { bold: true, ..SMALL };
const TITLE: Style = Style { size: 22.0, ..STRONG };
const LARGE: Style = Style { size: 11.0, ..STRONG };

const MIDDLE: f32 = (LEFT + RIGHT) / 2.0;
const GAP: f32 = 14.0;
const WIDEST_FIGURE: f32 = 78.0;
const LOGO_BOX: (f32, f32) = (150.0, 44.0);

pub fn pages(sheet: &Sheet, logo: Option<&Picture>, fonts: &Fonts) -> Vec<Vec<Mark>> {
    let (layout, mut flow) = (Layout { sheet, fonts }, Flow::new());
    for band in [layout.masthead(logo), layout.facts(), layout.parties(), layout.headline()] {
        flow.place(band);
    }
    layout.table(&mut flow);
    flow.place(sheet.totals.iter().fold(Band::default().padded(8.0), |band, total| band.above(layout.total(total))));
    for note in &sheet.notes {
        flow.place(Band::default().padded(GAP).above(layout.paragraph(note, LEFT, RIGHT)));
    }
    flow.place(layout.footer());

    let mut pages = flow.into_pages();
    let count = pages.len();
    for (page, number) in pages.iter_mut().zip(1..) {
        let (mut band, text) = (Band::default(), format!("{}  ·  {number} / {count}", sheet.number));
        band.figure(fonts, &text, SMALL, (LEFT, RIGHT), BOTTOM + 20.0);
        page.extend(band.marks);
    }
    pages
}

struct Layout<'a> {
    sheet: &'a Sheet,
    fonts: &'a Fonts<'a>,
}

/// The left and right edge of each column of figures that is in use.
type Columns = [Option<(f32, f32)>; 4];

impl Layout<'_> {
    fn masthead(&self, logo: Option<&Picture>) -> Band {
        let (mut band, divide) = (Band::default(), RIGHT - LOGO_BOX.0 - 40.0);
        let y = band.text(self.fonts, &self.sheet.title, TITLE, FlushLeft(LEFT, divide - GAP), 0.0);
        if let Some(stamp) = &self.sheet.stamp {
            band.text(self.fonts, stamp, Style { color: 0xB4_23_18, ..LARGE }, FlushLeft(LEFT, divide), y);
        }
        match logo.map(|logo| logo.size_within(LOGO_BOX)) {
            Some((width, height)) => band.add(Mark { x: RIGHT - width, y: 0.0, height, shape: Shape::Logo { width } }),
            None => band.text(self.fonts, &self.sheet.issuer, LARGE, FlushRight(divide, RIGHT), 11.0),
        };
        band.padded(10.0)
    }

    fn facts(&self) -> Band {
        let widest = self.sheet.facts.iter().map(|(name, _)| self.fonts.width(name, QUIET)).fold(0.0, f32::max);
        let (mut band, divide) = (Band::default(), LEFT + widest.min(180.0));
        for (name, value) in &self.sheet.facts {
            let y = band.height;
            band.text(self.fonts, name, QUIET, FlushLeft(LEFT, divide), y);
            band.text(self.fonts, value, BODY, FlushLeft(divide + GAP, RIGHT), y);
        }
        band.padded(18.0)
    }

    fn parties(&self) -> Band {
        let [from, to] = &self.sheet.parties;
        let mut band = self.paragraph(from, LEFT, MIDDLE - GAP);
        for mark in self.paragraph(to, MIDDLE, RIGHT).marks {
            band.add(mark);
        }
        band.padded(18.0)
    }

    fn paragraph(&self, paragraph: &Paragraph, left: f32, right: f32) -> Band {
        let mut band = Band::default();
        for (text, style) in [(&paragraph.caption, CAPTION), (&paragraph.heading, STRONG), (&paragraph.text, BODY)] {
            band.text(self.fonts, text, style, FlushLeft(left, right), band.height);
        }
        band
    }

    fn headline(&self) -> Band {
        let (mut band, (amount, remark)) = (Band::default(), &self.sheet.headline);
        band.add(Mark { x: LEFT, y: 0.0, height: 44.0, shape: Shape::Block { width: RIGHT - LEFT, color: TINT } });
        band.text(self.fonts, amount, Style { size: 16.0, ..STRONG }, FlushLeft(LEFT + GAP, MIDDLE + 40.0), 10.5);
        band.figure(self.fonts, remark, Style { size: 10.0, ..BODY }, (MIDDLE, RIGHT - GAP), 15.0);
        band.padded(16.0)
    }

    fn table(&self, flow: &mut Flow) {
        let columns = self.columns();
        let mut header = self.cells(&self.sheet.header, &columns, CAPTION, 0.0);
        header.rule(LEFT, header.height + 4.0, INK);

        // The header and a heading stay with the item after them, and an item stays with its details.
        let mut waiting = header.clone();
        for rows in self.sheet.rows.chunk_by(|_, next| next.kind == RowKind::Detail) {
            waiting = rows.iter().fold(waiting, |band, row| band.above(self.row(row, &columns)));
            if rows.iter().any(|row| row.kind != RowKind::Heading) {
                waiting.rule(LEFT, waiting.height + 5.0, HAIRLINE);
                flow.place(std::mem::take(&mut waiting));
                flow.repeated = header.clone();
            }
        }
        flow.repeated = Band::default();
    }

    fn columns(&self) -> Columns {
        let (mut columns, mut right) = (Columns::default(), RIGHT);
        for (index, column) in columns.iter_mut().enumerate().rev() {
            let width = |row: &Row, style| row.figures.get(index).map_or(0.0, |text| self.fonts.width(text, style));
            let widest = self.sheet.rows.iter().map(|row| width(row, STRONG)).fold(0.0, f32::max);
            if widest > 0.0 {
                let left = right - widest.max(width(&self.sheet.header, CAPTION)).clamp(40.0, WIDEST_FIGURE);
                (*column, right) = (Some((left, right)), left - GAP);
            }
        }
        columns
    }

    fn row(&self, row: &Row, columns: &Columns) -> Band {
        match row.kind {
            RowKind::Heading => self.cells(row, &Columns::default(), STRONG, 10.0),
            RowKind::Item => self.cells(row, columns, BODY, 5.0),
            RowKind::Detail => self.cells(row, columns, SMALL, 1.0),
            RowKind::Sum => self.cells(row, columns, STRONG, 5.0),
        }
    }

    fn cells(&self, row: &Row, columns: &Columns, style: Style, y: f32) -> Band {
        let indent = if row.kind == RowKind::Detail { 10.0 } else { 0.0 };
        let names = FlushLeft(LEFT + indent, columns.iter().flatten().next().map_or(RIGHT, |(left, _)| left - GAP));
        let mut band = Band::default();
        let below_name = band.text(self.fonts, &row.name, style, names, y);
        row.remarks.iter().fold(below_name, |y, remark| band.text(self.fonts, remark, SMALL, names, y));
        for (figure, column) in row.figures.iter().zip(columns) {
            if let Some(column) = *column {
                band.figure(self.fonts, figure, style, column, y);
            }
        }
        band
    }

    fn total(&self, total: &Total) -> Band {
        let (mut band, left) = (Band::default(), MIDDLE - 20.0);
        let (name_style, style, y) = if total.is_final { (LARGE, LARGE, 10.0) } else { (QUIET, BODY, 3.0) };
        if total.is_final {
            band.rule(left, 5.0, INK);
        }
        let divide = RIGHT - self.fonts.width(&total.amount, style).min(130.0);
        band.text(self.fonts, &total.name, name_style, FlushLeft(left, divide - GAP), y);
        band.figure(self.fonts, &total.amount, style, (divide, RIGHT), y);
        band
    }

    fn footer(&self) -> Band {
        let mut band = Band::default();
        band.text(self.fonts, self.sheet.footer.as_deref().unwrap_or_default(), SMALL, FlushLeft(LEFT, RIGHT), GAP);
        band
    }
}
