//! Reads a PNG or JPEG logo into the forms that a PDF holds.

use std::io::Cursor;

use pdf_writer::{Filter, Pdf, Ref};

use super::write::deflate;

/// A small file can claim a huge picture.
const MAX_PIXELS: u64 = 10_000_000;

pub struct Picture {
    width: u16,
    height: u16,
    /// 1 for grey, 3 for RGB.
    channels: usize,
    filter: Filter,
    data: Vec<u8>,
    /// Compressed.
    opacity: Option<Vec<u8>>,
}

impl Picture {
    pub fn read(file: &[u8]) -> Option<Self> {
        let picture = if file.starts_with(&[0xFF, 0xD8]) { Self::jpeg(file) } else { Self::png(file) };
        picture.filter(|picture| is_reasonable(picture.width, picture.height))
    }

    fn png(file: &[u8]) -> Option<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().ok()?;
        let (width, height) = (reader.info().width.try_into().ok()?, reader.info().height.try_into().ok()?);
        let mut pixels = vec![0; reader.output_buffer_size().filter(|_| is_reasonable(width, height))?];
        let samples = reader.next_frame(&mut pixels).ok()?.color_type.samples();

        let channels = if samples < 3 { 1 } else { 3 };
        let (mut colors, mut opacity) = (Vec::new(), Vec::new());
        for (color, alpha) in pixels.chunks_exact(samples).filter_map(|pixel| pixel.split_at_checked(channels)) {
            colors.extend_from_slice(color);
            opacity.extend_from_slice(alpha);
        }
        let opacity = (!opacity.is_empty()).then(|| deflate(&opacity));
        Some(Self { width, height, channels, filter: Filter::FlateDecode, data: deflate(&colors), opacity })
    }

    /// A PDF holds a JPEG as it is, so only its frame header is looked for.
    fn jpeg(file: &[u8]) -> Option<Self> {
        let mut rest = file.get(2..)?;
        loop {
            rest = match *rest {
                [0xFF, 0xC0..=0xC2, _, _, 8, h1, h0, w1, w0, channels @ (1 | 3), ..] => {
                    let (width, height) = (u16::from_be_bytes([w1, w0]), u16::from_be_bytes([h1, h0]));
                    let (channels, data) = (channels.into(), file.to_vec());
                    return Some(Self { width, height, channels, filter: Filter::DctDecode, data, opacity: None });
                }
                [0xFF, 0xFF, ..] => rest.get(1..)?,
                [0xFF, _, l1, l0, ..] => rest.get(2 + usize::from(u16::from_be_bytes([l1, l0]))..)?,
                _ => return None,
            };
        }
    }

    /// The largest width and height that keep its proportions.
    pub fn size_within(&self, (max_width, max_height): (f32, f32)) -> (f32, f32) {
        let (width, height) = (f32::from(self.width), f32::from(self.height));
        let scale = (max_width / width).min(max_height / height);
        (width * scale, height * scale)
    }

    pub fn embed(&self, pdf: &mut Pdf, id: Ref, mask_id: Ref) {
        let mut add = |id, data: &[u8], channels, mask: Option<Ref>| {
            let mut image = pdf.image_xobject(id, data);
            image.filter(self.filter);
            image.width(self.width.into()).height(self.height.into()).bits_per_component(8);
            if channels == 1 {
                image.color_space().device_gray()
            } else {
                image.color_space().device_rgb()
            }
            if let Some(mask) = mask {
                image.s_mask(mask);
            }
        };
        add(id, &self.data, self.channels, self.opacity.as_ref().map(|_| mask_id));
        if let Some(opacity) = &self.opacity {
            add(mask_id, opacity, 1, None);
        }
    }
}

fn is_reasonable(width: u16, height: u16) -> bool {
    (1..=MAX_PIXELS).contains(&(u64::from(width) * u64::from(height)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jpegs_size_comes_from_its_frame_header_and_a_broken_file_is_no_picture() {
        let jpeg = |frame: &[u8]| Picture::read(&[&[0xFF, 0xD8, 0xFF, 0xE0, 0, 4, 0, 0, 0xFF], frame].concat());
        let progressive = jpeg(&[0xC2, 0, 17, 8, 0, 100, 1, 44, 3]).unwrap();
        assert_eq!(progressive.size_within((150.0, 100.0)), (150.0, 50.0));

        let (empty, huge, cut_short) = ([0xC0, 0, 17, 8, 0, 0, 0, 9, 3], [0xC0, 0, 17, 8, 99, 0, 99, 0, 3], [0xC0, 0]);
        assert!(jpeg(&empty).is_none() && jpeg(&huge).is_none() && jpeg(&cut_short).is_none());
        assert!(Picture::read(b"").is_none() && Picture::read(b"\x89PNG\r\n\x1a\n").is_none());
    }
}
