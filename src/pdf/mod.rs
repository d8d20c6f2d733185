//! PDFs of invoices, credit notes and receipts. Each is worded as a [`sheet::Sheet`], laid out, and written.

mod credit_note;
mod face;
mod fees;
mod flow;
mod fonts;
mod invoice;
mod layout;
mod letterhead;
mod picture;
mod receipt;
mod sheet;
mod subset;
mod write;

pub use self::fonts::ExtraFonts;
use self::fonts::Fonts;
use self::picture::Picture;
use self::write::Writer;
use crate::domain::catalog::Catalog;
use crate::domain::document::Document;
use crate::domain::error::{Error, Result};
use crate::domain::logo::Logo;

/// The same input gives the same bytes. A logo that cannot be read is left out.
pub fn render(document: &Document, logo: Option<&Logo>, catalog: &Catalog, fonts: &ExtraFonts) -> Result<Vec<u8>> {
    let sheet = match document {
        Document::Invoice(statement) => invoice::sheet(statement, catalog),
        Document::CreditNote(note, statement) => credit_note::sheet(note, statement),
        Document::Receipt(receipt) => receipt::sheet(receipt),
    };
    let (fonts, logo) = (Fonts::new(fonts), logo.and_then(|logo| Picture::read(&logo.bytes())));
    let pages = layout::pages(&sheet, logo.as_ref(), &fonts);
    let writer = Writer::new(&fonts, &format!("{} {}", sheet.title, sheet.number), &sheet.issuer);
    writer.finish(&pages, logo.as_ref()).map_err(Error::internal)
}
