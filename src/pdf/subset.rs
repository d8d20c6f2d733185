//! Embeds the part of a font that a document uses, with the table that makes its text searchable.

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::Face;

use super::fonts::Glyph;
use super::write::deflate;

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub struct Subset {
    pub id: Ref,
    numbering: GlyphRemapper,
    /// By their numbers in the subset.
    glyphs: std::collections::BTreeMap<u16, Glyph>,
}

impl Subset {
    pub fn new(id: Ref) -> Self {
        Self { id, numbering: GlyphRemapper::new(), glyphs: Default::default() }
    }

    /// Takes a glyph into the subset, and gives the bytes that stand for it in text.
    pub fn encode(&mut self, glyph: Glyph) -> [u8; 2] {
        let number = self.numbering.remap(glyph.id);
        self.glyphs.entry(number).or_insert(glyph);
        number.to_be_bytes()
    }

    pub fn embed(&self, face: &Face, pdf: &mut Pdf, ids: &mut Ref) -> Result<(), subsetter::Error> {
        let [font_id, descriptor_id, file_id, characters_id] = [(); 4].map(|()| ids.bump());
        let (name, is_cff) = (self.name(face), face.tables().cff.is_some());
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

        let file = subsetter::subset(face.raw_face().data, 0, &self.numbering)?;
        let outlines = ttf_parser::RawFace::parse(&file, 0).ok().and_then(|font| font.table(CFF));
        let data = deflate(outlines.unwrap_or(&file));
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
        let mut names = face.names().into_iter().filter(|name| name.name_id == ttf_parser::name_id::POST_SCRIPT_NAME);
        format!("{tag}+{}", names.find_map(|name| name.to_string()).unwrap_or_else(|| "Font".to_owned()))
    }
}

const CFF: ttf_parser::Tag = ttf_parser::Tag::from_bytes(b"CFF ");

fn describe(face: &Face, pdf: &mut Pdf, id: Ref, name: Name, file_id: Ref) {
    let scaled = |length: i16| f32::from(length) * 1000.0 / f32::from(face.units_per_em());
    let bounds = face.global_bounding_box();
    let mut descriptor = pdf.font_descriptor(id);
    descriptor
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(scaled(bounds.x_min), scaled(bounds.y_min), scaled(bounds.x_max), scaled(bounds.y_max)))
        .italic_angle(0.0)
        .ascent(scaled(face.ascender()))
        .descent(scaled(face.descender()))
        .cap_height(scaled(face.capital_height().unwrap_or(face.ascender())))
        .stem_v(80.0);
    if face.tables().cff.is_some() {
        descriptor.font_file3(file_id)
    } else {
        descriptor.font_file2(file_id)
    };
}
