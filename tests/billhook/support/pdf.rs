//! Reads the text back out of one of our PDFs, as a viewer would: through each font's table of characters.

use std::collections::HashMap;

use super::{Client, Reply, Value};

/// Follows a link, without a key.
pub fn follow(url: &Value) -> Reply {
    Client::new(url.as_str().expect("a link").to_owned(), None).get("")
}

/// The texts of each page from the top down, with `|` around each. Spaces that do not break are plain spaces.
pub fn pdf_pages(url: &Value) -> Vec<String> {
    let reply = follow(url);
    assert_eq!((reply.status, reply.headers["content-type"].to_str().unwrap()), (200, "application/pdf"));
    // One character for each byte keeps the streams whole.
    let file: String = reply.bytes.iter().map(|&byte| char::from(byte)).collect();
    assert!(file.starts_with("%PDF-") && file.ends_with("%%EOF"));

    let object = |reference: &str| after(&file, &format!("\n{} 0 obj\n", reference.split(' ').next().unwrap()));
    let font = |line: &str| {
        let (name, reference) = line.trim().split_once(' ')?;
        Some((name.to_owned(), characters(&stream(object(after(object(reference), "/ToUnicode "))))))
    };
    let fonts: HashMap<_, _> = after(&file, "/Font <<\n").lines().map_while(font).collect();
    file.split("/Contents ").skip(1).map(|reference| text(&stream(object(reference)), &fonts)).collect()
}

/// Asserts that the parts are in the text, in this order.
#[track_caller]
pub fn assert_reads(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = &rest[rest.find(part).unwrap_or_else(|| panic!("{part:?} is not in {rest:?}"))..];
    }
}

fn after<'a>(text: &'a str, marker: &str) -> &'a str {
    text.split_once(marker).unwrap().1
}

fn stream(object: &str) -> String {
    let data = after(object, "stream\n").split("\nendstream").next().unwrap();
    let data: Vec<u8> = data.chars().map(|character| character as u8).collect();
    String::from_utf8(miniz_oxide::inflate::decompress_to_vec_zlib(&data).unwrap()).unwrap()
}

fn characters(table: &str) -> HashMap<u16, char> {
    let pair = |line: &str| {
        let (glyph, character) = line.strip_prefix('<')?.strip_suffix('>')?.split_once("> <")?;
        Some((u16::from_str_radix(glyph, 16).ok()?, char::from_u32(u32::from_str_radix(character, 16).ok()?)?))
    };
    after(table, "endcodespacerange").lines().filter_map(pair).collect()
}

fn text(content: &str, fonts: &HashMap<String, HashMap<u16, char>>) -> String {
    let (mut text, mut font) = ("|".to_owned(), "");
    for line in content.lines() {
        if line.ends_with(" Tf") {
            font = line.split(' ').next().unwrap();
        } else if let Some(string) = line.strip_suffix(" Tj") {
            text.extend(bytes(string).chunks(2).map(|glyph| fonts[font][&u16::from_be_bytes([glyph[0], glyph[1]])]));
        } else if line == "ET" {
            text.push('|');
        }
    }
    text
}

/// Of a `<hexadecimal>` or a `(literal)` string.
fn bytes(string: &str) -> Vec<u8> {
    let (mut rest, mut bytes) = (&string[1..string.len() - 1], Vec::new());
    while !rest.is_empty() {
        let (byte, length) = match *rest.as_bytes() {
            _ if string.starts_with('<') => (u8::from_str_radix(&rest[..2], 16).unwrap(), 2),
            [b'\\', b'0'..=b'7', ..] => (u8::from_str_radix(&rest[1..4], 8).unwrap(), 4),
            [b'\\', letter, ..] => ("btn.fr".find(char::from(letter)).map_or(letter, |place| 8 + place as u8), 2),
            _ => (rest.as_bytes()[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}
