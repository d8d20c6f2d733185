//! Turns pages of marks into a PDF file. Text is written as glyph numbers, so it can never be read as a command.

use std::collections::BTreeMap;

use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str, TextStr};

use super::flow::{Mark, PAGE_HEIGHT, PAGE_WIDTH, Shape};
use super::fonts::{Fonts, Glyph, Style};
use super::picture::Picture;
use super::subset::Subset;

const LOGO: Name = Name(b"Logo");
/// From the top of a line to its baseline, as a share of the font size.
const BASELINE: f32 = 1.08;

pub struct Writer<'a> {
    pdf: Pdf,
    ids: Ref,
    fonts: &'a Fonts<'a>,
    subsets: BTreeMap<usize, Subset>,
}

impl<'a> Writer<'a> {
    pub fn new(fonts: &'a Fonts<'a>, title: &str, author: &str) -> Self {
        let (mut pdf, mut ids) = (Pdf::new(), Ref::new(1));
        pdf.document_info(ids.bump()).title(TextStr(title)).author(TextStr(author));
        Self { pdf, ids, fonts, subsets: BTreeMap::new() }
    }

    pub fn finish(mut self, pages: &[Vec<Mark>], logo: Option<&Picture>) -> Result<Vec<u8>, subsetter::Error> {
        let [catalog_id, tree_id, logo_id, mask_id] = [(); 4].map(|()| self.ids.bump());
        let page_ids: Vec<Ref> = pages.iter().map(|marks| self.page(marks, tree_id)).collect();
        for (font, face) in self.fonts.0.iter().enumerate() {
            if let Some(subset) = self.subsets.get(&font) {
                subset.embed(face, &mut self.pdf, &mut self.ids)?;
            }
        }
        if let Some(logo) = logo {
            logo.embed(&mut self.pdf, logo_id, mask_id);
        }
        self.page_tree(tree_id, page_ids, logo.map(|_| logo_id));
        self.pdf.catalog(catalog_id).pages(tree_id);
        Ok(self.pdf.finish())
    }

    /// All pages inherit their size and their resources from it.
    fn page_tree(&mut self, id: Ref, page_ids: Vec<Ref>, logo_id: Option<Ref>) {
        let mut tree = self.pdf.pages(id);
        tree.count(page_ids.len().try_into().unwrap_or(i32::MAX)).kids(page_ids);
        tree.media_box(Rect::new(0.0, 0.0, PAGE_WIDTH, PAGE_HEIGHT));
        let mut resources = tree.resources();
        resources.x_objects().pairs(logo_id.map(|id| (LOGO, id)));
        let mut fonts = resources.fonts();
        for (&font, subset) in &self.subsets {
            fonts.pair(Name(font_name(font).as_bytes()), subset.id);
        }
    }

    fn page(&mut self, marks: &[Mark], tree_id: Ref) -> Ref {
        let mut content = Content::new();
        for Mark { x, y, height, shape } in marks {
            let (top, bottom) = (PAGE_HEIGHT - y, PAGE_HEIGHT - y - height);
            match shape {
                Shape::Text(text, style) => self.text(&mut content, text, *style, *x, top - style.size * BASELINE),
                Shape::Block { width, color } => {
                    fill_with(&mut content, *color).rect(*x, bottom, *width, *height).fill_nonzero();
                }
                Shape::Logo { width } => {
                    content.save_state().transform([*width, 0.0, 0.0, *height, *x, bottom]);
                    content.x_object(LOGO).restore_state();
                }
            }
        }
        let (page_id, content_id) = (self.ids.bump(), self.ids.bump());
        self.pdf.stream(content_id, &deflate(&content.finish())).filter(Filter::FlateDecode);
        self.pdf.page(page_id).parent(tree_id).contents(content_id);
        page_id
    }

    fn text(&mut self, content: &mut Content, text: &str, style: Style, x: f32, baseline: f32) {
        let glyphs: Vec<Glyph> = text.chars().map(|character| self.fonts.glyph(character, style.bold)).collect();
        fill_with(content, style.color).begin_text().next_line(x, baseline);
        for run in glyphs.chunk_by(|one, next| one.font == next.font) {
            let font = run.first().map_or(0, |glyph| glyph.font);
            let subset = self.subsets.entry(font).or_insert_with(|| Subset::new(self.ids.bump()));
            let encoded: Vec<u8> = run.iter().flat_map(|&glyph| subset.encode(glyph)).collect();
            content.set_font(Name(font_name(font).as_bytes()), style.size).show(Str(&encoded));
        }
        content.end_text();
    }
}

fn font_name(font: usize) -> String {
    format!("F{font}")
}

fn fill_with(content: &mut Content, color: u32) -> &mut Content {
    let [_, red, green, blue] = color.to_be_bytes().map(|channel| f32::from(channel) / 255.0);
    content.set_fill_rgb(red, green, blue)
}

pub fn deflate(data: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(data, 4)
}
