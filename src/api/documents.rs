//! Downloads of PDFs. The API answers with a `file_url`, which needs no key.

use axum::http::header;
use axum::response::{IntoResponse, Response};

use super::credit_notes::CreditNoteAnswer;
use super::http::prelude::*;
use super::invoices::InvoiceAnswer;
use super::payment_receipts::PaymentReceiptAnswer;
use crate::service::documents::{self, File};
use crate::view::credit_note::CreditNoteView;
use crate::view::invoice::InvoiceView;
use crate::view::payment_receipt::PaymentReceiptView;

pub fn routes() -> Routes {
    routes![
        invoice,
        invoice_pdf,
        invoice_xml,
        credit_note,
        credit_note_pdf,
        credit_note_xml,
        receipt,
        receipt_pdf,
        receipt_xml
    ]
}

pub fn public_routes() -> Routes {
    routes![file]
}

const NO_XML: Error = Error::NotAllowed("e_invoicing_not_supported");

/// Get a finalized invoice with its `file_url`.
#[utoipa::path(post, path = "/invoices/{lago_id}/download", responses((status = 200, body = InvoiceAnswer)))]
async fn invoice(mut tx: RequestTx, Path(id): Path<String>) -> Result<InvoiceAnswer> {
    let invoice = documents::download_invoice(&mut tx, parse_id(&id)).await?;
    Ok(InvoiceView::load(&mut tx, invoice).await?.into())
}

/// The same as `download`.
#[utoipa::path(post, path = "/invoices/{lago_id}/download_pdf", responses((status = 200, body = InvoiceAnswer)))]
async fn invoice_pdf(tx: RequestTx, id: Path<String>) -> Result<InvoiceAnswer> {
    invoice(tx, id).await
}

/// Always refused: Billhook makes no e-invoice XML.
#[utoipa::path(post, path = "/invoices/{lago_id}/download_xml")]
async fn invoice_xml(tx: RequestTx, id: Path<String>) -> Result<()> {
    invoice(tx, id).await.and(Err(NO_XML))
}

/// Get a credit note with its `file_url`.
#[utoipa::path(post, path = "/credit_notes/{lago_id}/download", responses((status = 200, body = CreditNoteAnswer)))]
async fn credit_note(mut tx: RequestTx, Path(id): Path<String>) -> Result<CreditNoteAnswer> {
    let note = documents::download_credit_note(&mut tx, parse_id(&id)).await?;
    Ok(CreditNoteView::one(&mut tx, note).await?.into())
}

/// The same as `download`.
#[utoipa::path(post, path = "/credit_notes/{lago_id}/download_pdf", responses((status = 200, body = CreditNoteAnswer)))]
async fn credit_note_pdf(tx: RequestTx, id: Path<String>) -> Result<CreditNoteAnswer> {
    credit_note(tx, id).await
}

/// Always refused: Billhook makes no e-invoice XML.
#[utoipa::path(post, path = "/credit_notes/{lago_id}/download_xml")]
async fn credit_note_xml(tx: RequestTx, id: Path<String>) -> Result<()> {
    credit_note(tx, id).await.and(Err(NO_XML))
}

/// Get a payment receipt with its `file_url`.
#[utoipa::path(post, path = "/payment_receipts/{lago_id}/download", responses((status = 200, body = PaymentReceiptAnswer)))]
async fn receipt(mut tx: RequestTx, Path(id): Path<String>) -> Result<PaymentReceiptAnswer> {
    let receipt = documents::download_receipt(&mut tx, parse_id(&id)).await?;
    Ok(PaymentReceiptView::one(&mut tx, receipt).await?.into())
}

/// The same as `download`.
#[utoipa::path(post, path = "/payment_receipts/{lago_id}/download_pdf", responses((status = 200, body = PaymentReceiptAnswer)))]
async fn receipt_pdf(tx: RequestTx, id: Path<String>) -> Result<PaymentReceiptAnswer> {
    receipt(tx, id).await
}

/// Always refused: Billhook makes no e-invoice XML.
#[utoipa::path(post, path = "/payment_receipts/{lago_id}/download_xml")]
async fn receipt_xml(tx: RequestTx, id: Path<String>) -> Result<()> {
    receipt(tx, id).await.and(Err(NO_XML))
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct FileQuery {
    /// It alone says which file is meant.
    token: Text,
}

/// Follow a `file_url` or a `logo_url`.
#[utoipa::path(get, path = "/files/{name}", params(FileQuery), responses((status = 200, description = "A PDF or a picture")))]
async fn file(State(app): State<App>, Params(query): Params<FileQuery>) -> Result<Response> {
    let File { name, media_type, bytes } = documents::open(&app, query.token.as_str().unwrap_or_default()).await?;
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_DISPOSITION, &format!("inline; filename=\"{name}\"")),
        (header::CACHE_CONTROL, "private, no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    Ok((headers, bytes).into_response())
}
