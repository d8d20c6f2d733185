//! PDFs and logos. A PDF is rendered each time that its link is followed, so billing does no PDF work.

use tokio::sync::Semaphore;

use super::{App, links};
use crate::domain::Id;
use crate::domain::announcement::{Announcement, Topic};
use crate::domain::catalog::Catalog;
use crate::domain::credit_note::CreditNote;
use crate::domain::document::{Document, Receipt};
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, InvoiceStatus};
use crate::domain::link::{Grant, Target, pdf_name};
use crate::domain::logo::Logo;
use crate::domain::payment::Payment;
use crate::domain::payment_receipt::PaymentReceipt;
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

pub async fn download_receipt(tx: &mut Tx, id: Id) -> Result<PaymentReceipt> {
    let receipt = store::get(tx, id).await?;
    announce_once(tx, Topic::PaymentReceiptGenerated, id).await.map(|()| receipt)
}

/// The `.generated` announcements that go out with the issue of their documents. Only those that an endpoint waits
/// for do; the others wait for a download, which most documents never get.
pub(super) async fn generated(tx: &mut Tx, issued: &[Announcement], catalog: &Catalog) -> Result<Vec<Announcement>> {
    let mut generated = Vec::new();
    for announcement in issued {
        let topic = match announcement.topic {
            Topic::InvoiceCreated | Topic::InvoiceOneOffCreated | Topic::InvoicePaidCreditAdded => {
                Topic::InvoiceGenerated
            }
            Topic::CreditNoteCreated => Topic::CreditNoteGenerated,
            Topic::PaymentReceiptCreated => Topic::PaymentReceiptGenerated,
            _ => continue,
        };
        let is_awaited = catalog.webhook_endpoints.iter().any(|endpoint| endpoint.wants(topic));
        if is_awaited && store::documents::mark_generated(tx, announcement.subject_id).await? {
            generated.push(Announcement { topic, ..announcement.clone() });
        }
    }
    Ok(generated)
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
        Target::Invoice => Ok(Document::Invoice(store::invoices::statement(tx, id).await?.into())),
        Target::CreditNote => {
            let note = store::credit_notes::finalized(tx, id).await?;
            let statement = store::invoices::statement(tx, note.invoice_id).await?;
            Ok(Document::CreditNote(note.into(), statement.into()))
        }
        Target::Receipt => Ok(Document::Receipt(load_receipt(tx, id).await?.into())),
        Target::Logo | Target::Portal => Err(Error::NotFound("link")),
    }
}

async fn load_receipt(tx: &mut Tx, id: Id) -> Result<Receipt> {
    let receipt: PaymentReceipt = store::get(tx, id).await?;
    let payment: Payment = store::get(tx, receipt.payment_id).await?;
    let payable = store::payments::payable(tx, payment.payable()).await?;
    let (invoice, further) = payable.invoices().split_first().ok_or(Error::NotFound("invoice"))?;
    Ok(Receipt { receipt, payment, invoice: invoice.clone(), further_invoices: further.to_vec() })
}
