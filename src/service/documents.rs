//! PDFs and logos. A PDF is rendered each time that its link is followed, so billing does no PDF work.

use tokio::sync::Semaphore;

use super::{App, links};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::credit_note::CreditNote;
use crate::domain::document::Document;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, InvoiceStatus};
use crate::domain::link::{Grant, Target, pdf_name};
use crate::domain::logo::Logo;
use crate::pdf;
use crate::store::{self, Tx};

/// Bounds the memory and the processor time that a crowd of downloads can take from the API.
static RENDERERS: Semaphore = Semaphore::const_new(2);

pub struct File {
    pub name: String,
    pub media_type: &'static str,
    pub bytes: Vec<u8>,
}

pub async fn download_invoice(tx: &mut Tx, id: Id) -> Result<Invoice> {
    let invoice = store::invoices::visible(tx, id).await?;
    if invoice.status != InvoiceStatus::Finalized {
        return Err(Error::NotFound("invoice"));
    }
    announce_once(tx, Topic::InvoiceGenerated, id).await.map(|()| invoice)
}

pub async fn download_credit_note(tx: &mut Tx, id: Id) -> Result<CreditNote> {
    let note = store::credit_notes::finalized(tx, id).await?;
    announce_once(tx, Topic::CreditNoteGenerated, id).await.map(|()| note)
}

async fn announce_once(tx: &mut Tx, topic: Topic, document_id: Id) -> Result<()> {
    if store::documents::mark_generated(tx, document_id).await? {
        tx.announce(topic, document_id);
    }
    Ok(())
}

/// The file that a link names.
pub async fn open(app: &App, token: &str) -> Result<File> {
    let (grant, mut tx) = links::open(app, token).await?;
    if grant.target == Target::Logo {
        let logo: Logo = store::get(&mut tx, grant.id).await?;
        let (name, media_type) = logo.kind();
        return Ok(File { name: name.to_owned(), media_type, bytes: logo.bytes() });
    }
    let turn = RENDERERS.acquire().await.map_err(Error::internal)?;
    let document = load(&mut tx, grant).await?;
    let (catalog, logo) = (tx.catalog().await?, store::logos::find(&mut tx, document.billing_entity_id()).await?);
    drop(tx);

    let (name, fonts) = (pdf_name(document.number()), app.settings.pdf_fonts.clone());
    let rendering = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        pdf::render(&document, logo.as_ref(), &catalog, &fonts)
    });
    Ok(File { name, media_type: "application/pdf", bytes: rendering.await.map_err(Error::internal)?? })
}

async fn load(tx: &mut Tx, Grant { target, id, .. }: Grant) -> Result<Document> {
    match target {
        Target::Invoice => store::invoices::statement(tx, id).await.map(Document::Invoice),
        Target::CreditNote => {
            let note = store::credit_notes::finalized(tx, id).await?;
            let statement = store::invoices::statement(tx, note.invoice_id).await?;
            Ok(Document::CreditNote(note, statement))
        }
        Target::Receipt | Target::Logo | Target::Portal => Err(Error::NotFound("link")),
    }
}
