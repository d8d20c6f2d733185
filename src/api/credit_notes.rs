//! Credit notes.

use super::http::prelude::*;
use super::invoices::Filters;
use super::metadata::{MetadataAnswer, MetadataRequest};
use crate::domain::credit_note::{CreditNote, CreditNoteFilter, CreditNoteInput, CreditNoteUpdate};
use crate::domain::invoice::ListFilter;
use crate::domain::metadata::MetadataEdit;
use crate::service::credit_notes;
use crate::store;
use crate::view::credit_note::{CreditEstimateView, CreditNoteView};

pub fn routes() -> Routes {
    routes![
        create,
        list,
        list_of_customer,
        estimate,
        show,
        update,
        void,
        replace_metadata,
        merge_metadata,
        clear_metadata,
        remove_metadata
    ]
}

request!(CreditNoteRequest { credit_note: CreditNoteInput });
request!(CreditNoteUpdateRequest { credit_note: CreditNoteUpdate });
answer!(CreditNoteAnswer { credit_note: CreditNoteView });
answer!(CreditEstimateAnswer { estimated_credit_note: CreditEstimateView });
page!(CreditNotePage { credit_notes: CreditNoteView });

async fn answer(tx: &mut RequestTx, note: CreditNote) -> Result<CreditNoteAnswer> {
    Ok(CreditNoteView::one(tx, note).await?.into())
}

/// Create a credit note.
#[utoipa::path(post, path = "/credit_notes", request_body = CreditNoteRequest, responses((status = 200, body = CreditNoteAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<CreditNoteRequest>) -> Result<CreditNoteAnswer> {
    let note = credit_notes::create(&mut tx, request.root()?).await?;
    answer(&mut tx, note).await
}

/// Work out what a credit note with these items would come to.
#[utoipa::path(
    post, path = "/credit_notes/estimate",
    request_body = CreditNoteRequest, responses((status = 200, body = CreditEstimateAnswer)),
)]
async fn estimate(mut tx: RequestTx, Params(request): Params<CreditNoteRequest>) -> Result<CreditEstimateAnswer> {
    let (invoice, items, estimate) = credit_notes::estimate(&mut tx, request.root()?).await?;
    Ok(CreditEstimateView::new(&invoice, &items, estimate).into())
}

/// List credit notes.
#[utoipa::path(get, path = "/credit_notes", params(ListFilter, CreditNoteFilter), responses((status = 200, body = CreditNotePage)))]
async fn list(
    mut tx: RequestTx,
    paging: Paging,
    Params(filters): Params<Filters<CreditNoteFilter>>,
) -> Result<CreditNotePage> {
    let page = store::credit_notes::list(&mut tx, &filters.common, &filters.own, paging).await?;
    Ok(page.with(CreditNoteView::all(&mut tx, &page.items).await?).into())
}

/// List a customer's credit notes.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/credit_notes",
    params(ListFilter, CreditNoteFilter), responses((status = 200, body = CreditNotePage)),
)]
async fn list_of_customer(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(mut filters): Params<Filters<CreditNoteFilter>>,
) -> Result<CreditNotePage> {
    filters.common.external_customer_id =
        Text::Present(store::customers::require(&mut tx, &external_id).await?.external_id);
    list(tx, paging, Params(filters)).await
}

/// Read a credit note.
#[utoipa::path(get, path = "/credit_notes/{lago_id}", responses((status = 200, body = CreditNoteAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<CreditNoteAnswer> {
    let note = store::credit_notes::finalized(&mut tx, parse_id(&id)).await?;
    answer(&mut tx, note).await
}

/// Set a credit note's refund status or metadata.
#[utoipa::path(
    put, path = "/credit_notes/{lago_id}",
    request_body = CreditNoteUpdateRequest, responses((status = 200, body = CreditNoteAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path(id): Path<String>,
    Params(request): Params<CreditNoteUpdateRequest>,
) -> Result<CreditNoteAnswer> {
    let input = request.root()?;
    let note = credit_notes::edit(&mut tx, parse_id(&id), |note| note.update(input)).await?;
    answer(&mut tx, note).await
}

/// Void what is left of a credit note's balance.
#[utoipa::path(put, path = "/credit_notes/{lago_id}/void", responses((status = 200, body = CreditNoteAnswer)))]
async fn void(mut tx: RequestTx, Path(id): Path<String>) -> Result<CreditNoteAnswer> {
    let note = credit_notes::edit(&mut tx, parse_id(&id), CreditNote::void).await?;
    answer(&mut tx, note).await
}

async fn edit_metadata(mut tx: RequestTx, id: &str, edit: MetadataEdit) -> Result<MetadataAnswer> {
    Ok(credit_notes::edit(&mut tx, parse_id(id), |note| edit.apply(&mut note.metadata)).await?.metadata.into())
}

/// Replace a credit note's metadata.
#[utoipa::path(
    post, path = "/credit_notes/{lago_id}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn replace_metadata(
    tx: RequestTx,
    Path(id): Path<String>,
    Params(request): Params<MetadataRequest>,
) -> Result<MetadataAnswer> {
    edit_metadata(tx, &id, MetadataEdit::Replace(request.metadata)).await
}

/// Merge keys into a credit note's metadata.
#[utoipa::path(
    patch, path = "/credit_notes/{lago_id}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn merge_metadata(
    tx: RequestTx,
    Path(id): Path<String>,
    Params(request): Params<MetadataRequest>,
) -> Result<MetadataAnswer> {
    edit_metadata(tx, &id, MetadataEdit::Merge(request.metadata)).await
}

/// Remove all of a credit note's metadata.
#[utoipa::path(delete, path = "/credit_notes/{lago_id}/metadata", responses((status = 200, body = MetadataAnswer)))]
async fn clear_metadata(tx: RequestTx, Path(id): Path<String>) -> Result<MetadataAnswer> {
    edit_metadata(tx, &id, MetadataEdit::Clear).await
}

/// Remove one key from a credit note's metadata.
#[utoipa::path(delete, path = "/credit_notes/{lago_id}/metadata/{key}", responses((status = 200, body = MetadataAnswer)))]
async fn remove_metadata(tx: RequestTx, Path((id, key)): Path<(String, String)>) -> Result<MetadataAnswer> {
    edit_metadata(tx, &id, MetadataEdit::Remove(key)).await
}
