//! Embeds the part of a font that a document uses, with the table that makes its text searchable.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::face::{Face, cff_outlines};
use super::fonts::Glyph;
use super::write::deflate;

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub struct Subset {
    pub id: Ref,
    numbering: GlyphRemapper,
    /// By their numbers in the subset.
    glyphs: BTreeMap<u16, Glyph>,
}

impl Subset {
    pub fn new(id: Ref) -> Self {
        Self { id, numbering: GlyphRemapper::new(), glyphs: BTreeMap::new() }
    }

    /// Takes a glyph into the subset, and gives the bytes that stand for it in text.
    pub fn encode(&mut self, glyph: Glyph) -> [u8; 2] {
        let number = self.numbering.remap(glyph.id);
        self.glyphs.entry(number).or_insert(glyph);
        number.to_be_bytes()
    }

    pub fn embed(&self, face: &Face, pdf: &mut Pdf, ids: &mut Ref) -> Result<(), subsetter::Error> {
        let [font_id, descriptor_id, file_id, characters_id] = [(); 4].map(|()| ids.bump());
        let (name, is_cff) = (self.name(face), cff_outlines(face.file).is_some());
        let name = Name(name.as_bytes());
        pdf.type0_font(self.id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(font_id)
            .to_unicode(characters_id);
        self.write_widths(pdf, font_id, name, descriptor_id, is_cff);
        describe(face, pdf, descriptor_id, name, file_id);

        let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.glyphs.iter().for_each(|(&number, glyph)| characters.pair(number, glyph.character));
        pdf.stream(characters_id, &deflate(&characters.finish())).filter(Filter::FlateDecode);

        let file = subsetter::subset(face.file, 0, &self.numbering)?;
        // A PDF takes a TrueType font whole, and of a CFF font only that table.
        let data = deflate(cff_outlines(&file).unwrap_or(&file));
        let mut stream = pdf.stream(file_id, &data);
        stream.filter(Filter::FlateDecode);
        if is_cff {
            stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        }
        Ok(())
    }

    fn write_widths(&self, pdf: &mut Pdf, id: Ref, name: Name, descriptor_id: Ref, is_cff: bool) {
        let mut font = pdf.cid_font(id);
        font.subtype(if is_cff { CidFontType::Type0 } else { CidFontType::Type2 });
        font.base_font(name).system_info(IDENTITY).font_descriptor(descriptor_id);
        if !is_cff {
            font.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        let width = |number| self.glyphs.get(&number).map_or(0.0, |glyph| glyph.width * 1000.0);
        font.widths().consecutive(0, (0..self.numbering.num_gids()).map(width));
    }

    /// Six capitals that tell this subset from others, then the font's own name.
    fn name(&self, face: &Face) -> String {
        let hash = self.glyphs.values().fold(0_u32, |hash, glyph| hash.wrapping_mul(31).wrapping_add(glyph.id.into()));
        let tag: String = (0..6).filter_map(|place| ('A'..='Z').nth((hash >> (5 * place)) as usize % 26)).collect();
        format!("{tag}+{}", face.name().as_deref().unwrap_or("Font"))
    }
}

fn describe(face: &Face, pdf: &mut Pdf, id: Ref, name: Name, file_id: Ref) {
    let [left, bottom, right, top] = face.bounds.map(|length| length * 1000.0);
    let mut descriptor = pdf.font_descriptor(id);
    descriptor
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(left, bottom, right, top))
        .italic_angle(0.0)
        .ascent(face.ascent * 1000.0)
        .descent(face.descent * 1000.0)
        .cap_height(face.ascent * 1000.0)
        .stem_v(80.0);
    match cff_outlines(face.file) {
        Some(_) => descriptor.font_file3(file_id),
        None => descriptor.font_file2(file_id),
    };
}
