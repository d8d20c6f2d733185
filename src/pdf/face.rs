//! What we read from one font file: which glyph a character has, and its measures.

use read_fonts::tables::cmap::CmapSubtable;
use read_fonts::tables::hmtx::Hmtx;
use read_fonts::types::{NameId, Tag};
use read_fonts::{FontRef, TableProvider};

/// Lengths are shares of the font size.
pub struct Face<'a> {
    pub file: &'a [u8],
    /// Left, bottom, right and top of the box that holds any glyph.
    pub bounds: [f32; 4],
    pub ascent: f32,
    pub descent: f32,
    font: FontRef<'a>,
    characters: CmapSubtable<'a>,
    widths: Hmtx<'a>,
    units_per_em: f32,
}

impl<'a> Face<'a> {
    /// Of a collection, the first font.
    pub fn read(file: &'a [u8]) -> Option<Self> {
        let font = FontRef::from_index(file, 0).ok()?;
        let (head, line) = (font.head().ok()?, font.hhea().ok()?);
        let units_per_em = f32::from(head.units_per_em().max(1));
        let scaled = |length: i16| f32::from(length) / units_per_em;
        Some(Self {
            file,
            bounds: [head.x_min(), head.y_min(), head.x_max(), head.y_max()].map(scaled),
            ascent: scaled(line.ascender().into()),
            descent: scaled(line.descender().into()),
            characters: font.cmap().ok()?.best_subtable()?.2,
            widths: font.hmtx().ok()?,
            font,
            units_per_em,
        })
    }

    pub fn glyph_of(&self, character: char) -> Option<u16> {
        self.characters.map_codepoint(character)?.to_u32().try_into().ok().filter(|&glyph| glyph != 0)
    }

    pub fn width_of(&self, glyph: u16) -> f32 {
        f32::from(self.widths.advance(glyph.into()).unwrap_or_default()) / self.units_per_em
    }

    pub fn name(&self) -> Option<String> {
        let names = self.font.name().ok()?;
        let record = names.name_record().iter().find(|record| record.name_id() == NameId::POSTSCRIPT_NAME)?;
        Some(record.string(names.string_data()).ok()?.chars().collect())
    }
}

/// The outlines of a font that has them in the CFF format, and not in TrueType's.
pub fn cff_outlines(file: &[u8]) -> Option<&[u8]> {
    Some(FontRef::from_index(file, 0).ok()?.table_data(Tag::new(b"CFF "))?.as_bytes())
}
