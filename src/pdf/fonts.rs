//! The fonts, and the measuring and wrapping of text. A character is set in the first font that has it.

use std::str::FromStr;
use std::sync::Arc;

use subsetter::GlyphRemapper;

use super::face::Face;

const REGULAR: &[u8] = include_bytes!("../../assets/fonts/Inter-Regular.otf");
const BOLD: &[u8] = include_bytes!("../../assets/fonts/Inter-SemiBold.otf");
const CHINESE: &[u8] = include_bytes!("../../assets/fonts/DroidSansFallback-Big5.ttf");

/// The operator's fonts, read from a list of paths with commas between them.
#[derive(Clone, Default)]
pub struct ExtraFonts(Arc<Vec<Vec<u8>>>);

impl FromStr for ExtraFonts {
    type Err = String;

    fn from_str(paths: &str) -> Result<Self, String> {
        let read = |path: &str| {
            let data = std::fs::read(path).map_err(|error| format!("cannot read {path}: {error}"))?;
            let is_usable = Face::read(&data).is_some() && subsetter::subset(&data, 0, &GlyphRemapper::new()).is_ok();
            is_usable.then_some(data).ok_or_else(|| format!("{path} is not a TrueType or OpenType font"))
        };
        let paths = paths.split(',').map(str::trim).filter(|path| !path.is_empty());
        Ok(Self(Arc::new(paths.map(read).collect::<Result<_, _>>()?)))
    }
}

#[derive(Clone, Copy)]
pub struct Style {
    pub size: f32,
    pub bold: bool,
    /// `0xRRGGBB`.
    pub color: u32,
}

/// The regular font, the bold one, and then the fallbacks.
pub struct Fonts<'a>(pub Vec<Face<'a>>);

#[derive(Clone, Copy)]
pub struct Glyph {
    /// Its font's place in [`Fonts`].
    pub font: usize,
    pub id: u16,
    pub character: char,
    /// As a share of the font size.
    pub width: f32,
}

impl<'a> Fonts<'a> {
    pub fn new(extra: &'a ExtraFonts) -> Self {
        let files = [REGULAR, BOLD].into_iter().chain(extra.0.iter().map(Vec::as_slice)).chain([CHINESE]);
        Self(files.filter_map(Face::read).collect())
    }

    /// A character that no font has gets the mark for a missing glyph.
    pub fn glyph(&self, character: char, bold: bool) -> Glyph {
        let character = if character.is_whitespace() { ' ' } else { character };
        let candidates = || self.0.iter().enumerate().filter(|(font, _)| *font != usize::from(!bold));
        let glyph =
            |(font, face): (usize, &Face), id, character| Glyph { font, id, character, width: face.width_of(id) };
        candidates()
            .find_map(|font| Some(glyph(font, font.1.glyph_of(character)?, character)))
            .or_else(|| candidates().next().map(|font| glyph(font, 0, char::REPLACEMENT_CHARACTER)))
            .unwrap_or(Glyph { font: 0, id: 0, character, width: 0.0 })
    }

    pub fn width(&self, text: &str, style: Style) -> f32 {
        text.chars().map(|character| self.glyph(character, style.bold).width).sum::<f32>() * style.size
    }

    /// Breaks text into lines: at its own line ends, between words, and inside a word that is too long for a line.
    pub fn wrap(&self, text: &str, style: Style, width: f32) -> Vec<String> {
        text.trim().lines().flat_map(|line| self.wrap_line(line, style, width)).collect()
    }

    fn wrap_line(&self, text: &str, style: Style, width: f32) -> Vec<String> {
        let (mut lines, mut line, mut used, mut last_break) = (Vec::new(), String::new(), 0.0, 0);
        for character in text.chars().filter_map(printable) {
            let advance = self.glyph(character, style.bold).width * style.size;
            // The margin absorbs rounding, where the width was itself measured from this text.
            if used + advance > width + 0.01 && character != ' ' && !line.is_empty() {
                let rest = line.split_off(if last_break == 0 { line.len() } else { last_break });
                lines.push(line.trim_end().to_owned());
                (used, last_break, line) = (self.width(&rest, style), 0, rest);
            }
            line.push(character);
            used += advance;
            if character == ' ' || is_ideograph(character) {
                last_break = line.len();
            }
        }
        lines.push(line.trim_end().to_owned());
        lines
    }
}

/// Control characters become spaces, and invisible marks of joining, direction and variation are dropped.
fn printable(character: char) -> Option<char> {
    match character {
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => None,
        '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' => None,
        _ => Some(if character.is_control() { ' ' } else { character }),
    }
}

/// Chinese and Japanese have no spaces, and break after any character.
fn is_ideograph(character: char) -> bool {
    matches!(character, '\u{3000}'..='\u{9FFF}')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wording::label;

    const STYLE: Style = Style { size: 10.0, bold: false, color: 0 };

    #[test]
    fn lines_break_between_words_and_inside_those_too_long() {
        let extra = ExtraFonts::default();
        let fonts = Fonts::new(&extra);
        let five_digits = fonts.width("00000", STYLE);
        for (text, lines) in [
            ("12 34 56", &["12 34", "56"][..]),
            ("1 234567890123", &["1", "23456", "78901", "23"]),
            ("1\r\n\n2\u{7}3\u{202E}", &["1", "", "2 3"]),
            ("1 23\u{A0}45", &["1", "23\u{A0}45"]),
            (" ", &[]),
        ] {
            assert_eq!(fonts.wrap(text, STYLE, five_digits), lines, "{text:?}");
        }
    }

    #[test]
    fn the_embedded_fonts_have_every_label_and_the_european_alphabets() {
        let extra = ExtraFonts::default();
        let fonts = Fonts::new(&extra);
        let labels = label::all().flat_map(|label| *label.0);
        for character in labels.chain(["Łódź ğ ș ệ Ωμέγα Їжак €£¥₹₩₪₫₱₴₺−×·–年月日"]).flat_map(str::chars)
        {
            assert!([false, true].iter().all(|&bold| fonts.glyph(character, bold).id != 0), "{character}");
        }
    }
}
