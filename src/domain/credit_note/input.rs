//! Credit notes that a client asks for.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{CreditItem, CreditNote, CreditReason, Creditable, Parts};
use crate::domain::error::{Error, Result, code};
use crate::domain::input::{Edit, Integer, List, Nested, Number, Raw, Text};
use crate::domain::metadata::{MetadataEdit, MetadataInput};
use crate::domain::money::{Cents, PreciseCents, share, within_limits};
use crate::domain::time::Instant;

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct CreditNoteInput {
    pub invoice_id: Text,
    pub reason: Text,
    pub description: Text,
    pub credit_amount_cents: Integer,
    pub refund_amount_cents: Integer,
    pub offset_amount_cents: Integer,
    pub items: List<CreditItemInput>,
    pub metadata: Nested<MetadataInput>,
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CreditItemInput {
    pub fee_id: Text,
    /// Before coupons and tax. It may have a fraction.
    pub amount_cents: Number,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct CreditNoteUpdate {
    pub refund_status: Text,
    pub metadata: Nested<MetadataInput>,
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct CreditNoteFilter {
    pub reason: Raw,
    pub credit_status: Raw,
    pub refund_status: Raw,
    pub invoice_number: Text,
}

impl CreditNoteInput {
    pub fn items(
        &self,
        creditable: &Creditable,
        adjust: impl Fn(PreciseCents) -> PreciseCents,
    ) -> Result<Vec<CreditItem>> {
        let inputs = self.items.0.as_ref().ok_or_else(|| Error::invalid("items", "must_be_an_array"))?;
        let item = |input: &CreditItemInput| {
            let amount = input.amount_cents.value().transpose().map_err(|code| Error::invalid("amount_cents", code))?;
            Ok(CreditItem::new(
                input.fee_id.id().unwrap_or_default(),
                adjust(within_limits(amount.unwrap_or_default())),
            ))
        };
        let items = inputs.iter().map(item).collect::<Result<Vec<_>>>()?;
        creditable.check_items(&items).map(|()| items)
    }

    pub fn parts(&self) -> Result<Parts> {
        let mut edit = Edit::updating();
        let mut part = |field: &str, input: Integer| {
            let mut amount = None;
            edit.optional_cents(field, input, 0, &mut amount);
            amount.unwrap_or_default()
        };
        let parts = Parts {
            credit: part("credit_amount_cents", self.credit_amount_cents),
            refund: part("refund_amount_cents", self.refund_amount_cents),
            offset: part("offset_amount_cents", self.offset_amount_cents),
        };
        edit.finish().map(|()| parts)
    }

    pub fn note(self, creditable: &Creditable, now: Instant) -> Result<CreditNote> {
        let (mut edit, mut reason) = (Edit::updating(), None::<CreditReason>);
        edit.optional_choice("reason", self.reason.clone().blank_as_null(), &mut reason);
        edit.finish()?;
        let (items, parts) = (self.items(creditable, |amount| amount)?, self.parts()?);
        creditable.check_parts(&items, parts)?;
        let mut note = creditable.note(items, parts, now);
        (note.reason, note.description) = (reason.unwrap_or_default(), self.description.value());
        MetadataEdit::Replace(self.metadata).apply(&mut note.metadata).map(|()| note)
    }
}

impl CreditNote {
    pub fn update(&mut self, input: CreditNoteUpdate) -> Result<()> {
        let mut edit = Edit::updating();
        edit.reject_if(input.refund_status == Text::Null, "refund_status", code::INVALID);
        edit.optional_choice("refund_status", input.refund_status, &mut self.refund_status);
        edit.finish()?;
        MetadataEdit::Merge(input.metadata).apply(&mut self.metadata)
    }
}

impl Creditable {
    /// The note for the part of a voided invoice that is given back, spread over what is left of its fees.
    pub fn note_for_void(&self, parts: Parts, now: Instant) -> Result<Option<CreditNote>> {
        let creditable = self.creditable();
        if parts.total() > creditable || parts.refund > self.refundable() {
            return Err(Error::invalid("credit_refund_amount", "total_amount_exceeds_invoice_amount"));
        }
        let scale = |item: CreditItem| {
            CreditItem::new(item.fee_id, share(item.amount, parts.total().precise(), creditable.precise()))
        };
        let items = self.all_that_is_left().into_iter().map(scale).collect();
        Ok((parts.total() > Cents::ZERO).then(|| self.for_void(items, parts, now)))
    }

    /// The note for the rest of a voided invoice, which is itself void.
    pub fn note_for_rest(&self, now: Instant) -> Option<CreditNote> {
        let items = self.all_that_is_left();
        let total = self.sums(&items).total();
        let mut note = self.for_void(items, Parts::credit(total), now);
        note.void().ok().map(|()| note)
    }

    fn for_void(&self, items: Vec<CreditItem>, parts: Parts, now: Instant) -> CreditNote {
        let description = Some(format!("Credit note created due to voided invoice {}", self.statement.invoice.id));
        CreditNote { description, ..self.note(items, parts, now) }
    }
}
