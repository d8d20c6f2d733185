//! Credit notes and their estimates.

use std::collections::HashMap;

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::applied_tax::CreditNoteTaxView;
use super::customer::CustomerView;
use super::fee::FeeView;
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::credit_note::{CreditItem, CreditNote, CreditReason, CreditStatus, Estimate, RefundStatus};
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::fee::Fee;
use crate::domain::invoice::Invoice;
use crate::domain::link::{Links, Target};
use crate::domain::money::Cents;
use crate::domain::wire::{Exact, Float, Seconds};
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct CreditNoteView {
    lago_id: Uuid,
    billing_entity_code: String,
    sequential_id: i64,
    number: String,
    lago_invoice_id: Uuid,
    invoice_number: String,
    purchase_order_number: Option<String>,
    issuing_date: NaiveDate,
    credit_status: CreditStatus,
    refund_status: Option<RefundStatus>,
    reason: CreditReason,
    description: Option<String>,
    currency: Currency,
    coupons_adjustment_amount_cents: Cents,
    sub_total_excluding_taxes_amount_cents: Cents,
    taxes_rate: Float,
    taxes_amount_cents: Cents,
    precise_taxes_amount_cents: Exact,
    total_amount_cents: Cents,
    precise_total_amount_cents: Exact,
    credit_amount_cents: Cents,
    refund_amount_cents: Cents,
    offset_amount_cents: Cents,
    balance_amount_cents: Cents,
    self_billed: bool,
    file_url: Option<String>,
    xml_url: Option<String>,
    created_at: Seconds,
    updated_at: Seconds,
    customer: CustomerView,
    items: Vec<CreditItemView>,
    applied_taxes: Vec<CreditNoteTaxView>,
    /// Always empty: these are errors of tax providers.
    error_details: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<std::collections::BTreeMap<String, Option<String>>>,
}

#[derive(Debug, Serialize, ToSchema)]
struct CreditItemView {
    lago_id: Uuid,
    amount_cents: Cents,
    precise_amount_cents: Exact,
    amount_currency: Currency,
    fee: Option<FeeView>,
}

impl CreditNoteView {
    pub async fn one(tx: &mut Tx, note: CreditNote) -> Result<Self> {
        Self::all(tx, &[note]).await?.pop().ok_or(Error::NotFound("credit_note"))
    }

    pub async fn all(tx: &mut Tx, notes: &[CreditNote]) -> Result<Vec<Self>> {
        let ids = |id: fn(&CreditNote) -> Id| notes.iter().map(id).collect::<Vec<_>>();
        let customers = store::get_all::<Customer>(tx, ids(|note| note.customer_id)).await?;
        let invoices = store::get_all::<Invoice>(tx, ids(|note| note.invoice_id)).await?;
        let fee_ids: Vec<Id> = notes.iter().flat_map(|note| &note.items).map(|item| item.fee_id).collect();
        let (catalog, fees) = (tx.catalog().await?, store::get_all::<Fee>(tx, fee_ids).await?);
        let links = tx.links().await?;
        let view = |note: &CreditNote| {
            let owners = invoices.get(&note.invoice_id).zip(customers.get(&note.customer_id));
            let (invoice, customer) = owners.ok_or(Error::NotFound("invoice"))?;
            Self::new(note, invoice, customer, &fees, &catalog, &links)
        };
        notes.iter().map(view).collect()
    }

    fn new(
        note: &CreditNote,
        invoice: &Invoice,
        customer: &Customer,
        fees: &HashMap<Id, Fee>,
        catalog: &Catalog,
        links: &Links,
    ) -> Result<Self> {
        let item = |item: &CreditItem| CreditItemView {
            lago_id: item.id,
            amount_cents: Cents::round(item.amount),
            precise_amount_cents: Exact(item.amount),
            amount_currency: note.currency,
            fee: fees.get(&item.fee_id).map(|fee| FeeView::new(fee, customer, None, catalog)),
        };
        Ok(Self {
            lago_id: note.id,
            billing_entity_code: catalog.billing_entities.get_even_deleted(invoice.billing_entity_id)?.code.clone(),
            sequential_id: note.sequential_id,
            number: note.number.clone(),
            lago_invoice_id: note.invoice_id,
            invoice_number: note.invoice_number.clone(),
            purchase_order_number: invoice.purchase_order_number.clone(),
            issuing_date: note.issuing_date,
            credit_status: note.credit_status,
            refund_status: note.refund_status,
            reason: note.reason,
            description: note.description.clone(),
            currency: note.currency,
            coupons_adjustment_amount_cents: Cents::round(note.sums.coupons),
            sub_total_excluding_taxes_amount_cents: note.sums.sub_total(),
            taxes_rate: Float(note.sums.taxes_rate),
            taxes_amount_cents: Cents::round(note.sums.taxes),
            precise_taxes_amount_cents: Exact(note.sums.taxes),
            total_amount_cents: note.total(),
            precise_total_amount_cents: Exact(note.sums.precise_total()),
            credit_amount_cents: note.credit_amount_cents,
            refund_amount_cents: note.refund_amount_cents,
            offset_amount_cents: note.offset_amount_cents,
            balance_amount_cents: note.balance_amount_cents,
            self_billed: invoice.self_billed,
            file_url: (!note.is_draft).then(|| links.pdf(Target::CreditNote, note.id, &note.number)),
            xml_url: None,
            created_at: Seconds(note.created_at),
            updated_at: Seconds(note.updated_at),
            customer: CustomerView::embedded(customer, catalog)?,
            items: note.items.iter().map(item).collect(),
            applied_taxes: CreditNoteTaxView::all(&note.sums.applied_taxes, note.currency, Some(note)),
            error_details: Vec::new(),
            metadata: note.metadata.clone(),
        })
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CreditEstimateView {
    lago_invoice_id: Uuid,
    invoice_number: String,
    currency: Currency,
    coupons_adjustment_amount_cents: Cents,
    precise_coupons_adjustment_amount_cents: Exact,
    sub_total_excluding_taxes_amount_cents: Cents,
    taxes_rate: Float,
    taxes_amount_cents: Cents,
    precise_taxes_amount_cents: Exact,
    max_creditable_amount_cents: Cents,
    max_refundable_amount_cents: Cents,
    max_offsettable_amount_cents: Cents,
    items: Vec<EstimatedItemView>,
    applied_taxes: Vec<CreditNoteTaxView>,
}

#[derive(Debug, Serialize, ToSchema)]
struct EstimatedItemView {
    lago_fee_id: Uuid,
    amount_cents: Cents,
}

impl CreditEstimateView {
    pub fn new(
        invoice: &Invoice,
        items: &[CreditItem],
        Estimate { sums, taxes, creditable, refundable, offsettable }: Estimate,
    ) -> Self {
        let item =
            |item: &CreditItem| EstimatedItemView { lago_fee_id: item.fee_id, amount_cents: Cents::round(item.amount) };
        Self {
            lago_invoice_id: invoice.id,
            invoice_number: invoice.number.clone(),
            currency: invoice.currency,
            coupons_adjustment_amount_cents: Cents::round(sums.coupons),
            precise_coupons_adjustment_amount_cents: Exact(sums.coupons),
            sub_total_excluding_taxes_amount_cents: sums.sub_total(),
            taxes_rate: Float(sums.taxes_rate),
            taxes_amount_cents: taxes,
            precise_taxes_amount_cents: Exact(sums.taxes),
            max_creditable_amount_cents: creditable,
            max_refundable_amount_cents: refundable,
            max_offsettable_amount_cents: offsettable,
            items: items.iter().map(item).collect(),
            applied_taxes: CreditNoteTaxView::all(&sums.applied_taxes, invoice.currency, None),
        }
    }
}
