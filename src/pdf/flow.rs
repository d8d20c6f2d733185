//! Stacks bands of marks down a page, and starts a new page when one is full.
//! Lengths are points, measured from the top left.

use super::fonts::{Fonts, Style};

/// A4.
pub const PAGE_WIDTH: f32 = 595.28;
pub const PAGE_HEIGHT: f32 = 841.89;
pub const LEFT: f32 = 50.0;
pub const RIGHT: f32 = PAGE_WIDTH - LEFT;
const TOP: f32 = 50.0;
pub const BOTTOM: f32 = PAGE_HEIGHT - 62.0;
const LINE_SPACING: f32 = 1.45;

#[derive(Clone)]
pub struct Mark {
    pub x: f32,
    pub y: f32,
    pub height: f32,
    pub shape: Shape,
}

#[derive(Clone)]
pub enum Shape {
    Text(String, Style),
    Block { width: f32, color: u32 },
    Logo { width: f32 },
}

/// The horizontal span that a text is wrapped in.
#[derive(Clone, Copy)]
pub enum Column {
    FlushLeft(f32, f32),
    FlushRight(f32, f32),
}

/// A strip across the page that is not split, unless it is higher than a page.
#[derive(Clone, Default)]
pub struct Band {
    pub marks: Vec<Mark>,
    pub height: f32,
}

impl Band {
    /// Sets text from `y` down, and gives the `y` below it.
    pub fn text(&mut self, fonts: &Fonts, text: &str, style: Style, column: Column, mut y: f32) -> f32 {
        let (Column::FlushLeft(left, right) | Column::FlushRight(left, right)) = column;
        for line in fonts.wrap(text, style, right - left) {
            let x = if matches!(column, Column::FlushLeft(..)) { left } else { right - fonts.width(&line, style) };
            y = self.add(Mark { x, y, height: style.size * LINE_SPACING, shape: Shape::Text(line, style) });
        }
        y
    }

    /// Sets a figure on one line, in smaller type if it would not fit.
    pub fn figure(&mut self, fonts: &Fonts, text: &str, style: Style, (left, right): (f32, f32), y: f32) {
        let size = style.size * ((right - left) / fonts.width(text, style)).min(1.0);
        self.text(fonts, text, Style { size, ..style }, Column::FlushRight(left, right), y + style.size - size);
    }

    /// A line from `left` to the right margin.
    pub fn rule(&mut self, left: f32, y: f32, color: u32) {
        self.add(Mark { x: left, y, height: 0.6, shape: Shape::Block { width: RIGHT - left, color } });
    }

    /// Gives the `y` below the mark.
    pub fn add(&mut self, mark: Mark) -> f32 {
        let bottom = mark.y + mark.height;
        self.height = self.height.max(bottom);
        self.marks.push(mark);
        bottom
    }

    /// With space below.
    pub fn padded(self, space: f32) -> Self {
        Self { height: self.height + space, ..self }
    }

    /// Both as one band, so that no page ends between them.
    pub fn above(mut self, below: Self) -> Self {
        self.marks.extend(below.marks.into_iter().map(|mark| Mark { y: mark.y + self.height, ..mark }));
        self.padded(below.height)
    }
}

pub struct Flow {
    /// Opens each new page, as a table's header does.
    pub repeated: Band,
    full_pages: Vec<Vec<Mark>>,
    page: Vec<Mark>,
    y: f32,
}

impl Flow {
    pub fn new() -> Self {
        Self { repeated: Band::default(), full_pages: Vec::new(), page: Vec::new(), y: TOP }
    }

    pub fn place(&mut self, mut band: Band) {
        let fits_a_page = TOP + self.repeated.height + band.height <= BOTTOM;
        if self.y + band.height > BOTTOM && fits_a_page {
            self.turn_page();
        }
        band.marks.sort_by(|one, other| one.y.total_cmp(&other.y));
        let mut band_top = self.y;
        for mark in band.marks {
            if band_top + mark.y + mark.height > BOTTOM + 0.01 {
                self.turn_page();
                band_top = self.y - mark.y;
            }
            self.page.push(Mark { y: band_top + mark.y, ..mark });
        }
        self.y = band_top + band.height;
    }

    fn turn_page(&mut self) {
        let opening = self.repeated.marks.iter().map(|mark| Mark { y: mark.y + TOP, ..mark.clone() }).collect();
        self.full_pages.push(std::mem::replace(&mut self.page, opening));
        self.y = TOP + self.repeated.height;
    }

    pub fn into_pages(mut self) -> Vec<Vec<Mark>> {
        self.full_pages.push(self.page);
        self.full_pages
    }
}
