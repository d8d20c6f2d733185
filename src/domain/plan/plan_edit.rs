//! Creating and updating a plan as a whole.

use rust_decimal::{Decimal, dec};

use super::editor::referenced;
use super::input::CommitmentInput;
use super::{Commitment, Plan, PlanEditor, PlanInput};
use crate::domain::catalog::{Catalog, Entry, Registry};
use crate::domain::entitlement::ListedEntitlementInput;
use crate::domain::error::{Error, Result, code};
use crate::domain::input::{Edit, Flag, List, Nested, Text};
use crate::domain::metadata::MetadataEdit;
use crate::domain::new_id;
use crate::domain::threshold::{UsageThreshold, UsageThresholdInput};
use crate::domain::time::Instant;

/// A hundred years, which keeps the end of any trial on the calendar.
const MAX_TRIAL_DAYS: Decimal = dec!(36_500);

impl Plan {
    pub fn create(mut input: PlanInput, is_code_taken: bool, catalog: &Catalog, now: Instant) -> Result<Self> {
        input.accept_answer_fields(catalog);
        let entitlements = std::mem::take(&mut input.entitlements);
        let mut editor =
            PlanEditor::new(Self { id: new_id(), created_at: now, ..Self::default() }, false, catalog, now);
        editor.apply(Edit::creating(), input, is_code_taken)?;
        Ok(Self { entitlements: ListedEntitlementInput::read_all(entitlements, &catalog.features)?, ..editor.plan })
    }
}

impl PlanEditor<'_> {
    /// `is_code_taken` says whether another plan has the code that was sent.
    pub fn update(&mut self, input: PlanInput, is_code_taken: bool) -> Result<()> {
        self.intent.cascades = input.cascade_updates.is_true();
        self.apply(Edit::updating(), input, is_code_taken)
    }

    fn apply(&mut self, mut edit: Edit, input: PlanInput, is_code_taken: bool) -> Result<()> {
        let add_on_ids = input.fixed_charges.items().iter().map(|charge| &charge.add_on_id);
        require_known(add_on_ids, &self.catalog.add_ons, "add_ons")?;
        let metric_ids = input.charges.items().iter().map(|charge| &charge.billable_metric_id);
        require_known(metric_ids, &self.catalog.metrics, "billable_metrics")?;

        self.set_open_fields(&mut edit, &input);
        if !self.locked {
            edit.text("code", input.code.clone(), &mut self.plan.code);
            edit.reject_if(is_code_taken, "code", code::TAKEN);
            self.set_schedule(&mut edit, &input);
            self.set_currency_and_trial(&mut edit, &input);
        }
        edit.finish()?;

        MetadataEdit::Replace(input.metadata).apply(&mut self.plan.metadata)?;
        self.catalog.taxes.select(&input.tax_codes, &mut self.plan.tax_ids)?;
        self.set_thresholds(&input.usage_thresholds)?;
        input.charges.0.map_or(Ok(()), |charges| self.replace_charges(charges))?;
        input.fixed_charges.0.map_or(Ok(()), |charges| self.replace_fixed_charges(charges))?;
        self.set_commitment(input.minimum_commitment)
    }

    /// The fields that no lock holds.
    pub(super) fn set_open_fields(&mut self, edit: &mut Edit, input: &PlanInput) {
        edit.text("name", input.name.clone(), &mut self.plan.name);
        input.invoice_display_name.clone().apply(&mut self.plan.invoice_display_name);
        input.description.clone().apply(&mut self.plan.description);
        edit.cents("amount_cents", input.amount_cents, 0, &mut self.plan.amount_cents);
        edit.reject_if(edit.lacks(&input.amount_cents), "amount", code::NOT_A_NUMBER);
    }

    pub(super) fn set_currency_and_trial(&mut self, edit: &mut Edit, input: &PlanInput) {
        edit.choice("amount_currency", input.amount_currency.clone(), &mut self.plan.amount_currency);
        let days = Decimal::ZERO..=MAX_TRIAL_DAYS;
        edit.optional_decimal("trial_period", input.trial_period, days, &mut self.plan.trial_period);
    }

    fn set_schedule(&mut self, edit: &mut Edit, input: &PlanInput) {
        edit.choice("interval", input.interval.clone(), &mut self.plan.interval);
        edit.reject_if(edit.lacks(&input.pay_in_advance), "pay_in_advance", code::INVALID);
        input.pay_in_advance.set(&mut self.plan.pay_in_advance);
        // As in Lago, the request alone decides: an update that names no interval clears both flags.
        let names_long_interval = !input.interval.is_absent() && self.plan.interval.is_long();
        let monthly = |flag: Flag| names_long_interval.then(|| flag.is_true());
        self.plan.bill_charges_monthly = monthly(input.bill_charges_monthly);
        self.plan.bill_fixed_charges_monthly = monthly(input.bill_fixed_charges_monthly);
    }

    pub(super) fn set_thresholds(&mut self, inputs: &List<UsageThresholdInput>) -> Result<()> {
        if let Some(inputs) = &inputs.0 {
            self.plan.usage_thresholds = UsageThreshold::parse_all(inputs, self.now)?;
        }
        Ok(())
    }

    pub(super) fn set_commitment(&mut self, input: Nested<CommitmentInput>) -> Result<()> {
        match input {
            Nested::Absent => {}
            Nested::Empty => self.plan.minimum_commitment = None,
            Nested::Present(input) => {
                let mut edit = Edit::new(self.plan.minimum_commitment.is_none());
                let new = || Commitment { id: new_id(), created_at: self.now, ..Commitment::default() };
                let commitment = self.plan.minimum_commitment.get_or_insert_with(new);
                edit.cents("amount_cents", input.amount_cents, 1, &mut commitment.amount_cents);
                edit.finish()?;
                input.invoice_display_name.apply(&mut commitment.invoice_display_name);
                self.catalog.taxes.select(&input.tax_codes, &mut commitment.tax_ids)?;
                commitment.updated_at = self.now;
            }
        }
        Ok(())
    }
}

fn require_known<'a, T: Entry>(
    ids: impl Iterator<Item = &'a Text>,
    registry: &Registry<T>,
    plural: &'static str,
) -> Result<()> {
    let are_known = ids.filter(|id| id.get().is_some()).all(|id| referenced(id, registry).is_ok());
    if are_known { Ok(()) } else { Err(Error::NotFound(plural)) }
}
