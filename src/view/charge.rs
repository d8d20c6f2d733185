//! Charges, their filters, and fixed charges.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;
use uuid::Uuid;

use super::tax::TaxView;
use crate::domain::catalog::Catalog;
use crate::domain::error::Result;
use crate::domain::money::Cents;
use crate::domain::plan::{AppliedPricingUnit, Charge, ChargeFilter, FixedCharge, Regrouping};
use crate::domain::pricing::ChargeModel;
use crate::domain::wire::{Exact, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct ChargeView {
    lago_id: Uuid,
    lago_billable_metric_id: Uuid,
    code: String,
    invoice_display_name: Option<String>,
    billable_metric_code: String,
    created_at: Seconds,
    charge_model: ChargeModel,
    invoiceable: bool,
    regroup_paid_fees: Option<Regrouping>,
    pay_in_advance: bool,
    prorated: bool,
    min_amount_cents: Cents,
    accepts_target_wallet: bool,
    #[schema(value_type = BTreeMap<String, Value>)]
    properties: Arc<Map<String, Value>>,
    applied_pricing_unit: Option<AppliedPricingUnitView>,
    lago_parent_id: Option<Uuid>,
    filters: Vec<ChargeFilterView>,
    taxes: Vec<TaxView>,
}

impl ChargeView {
    pub fn new(charge: &Charge, catalog: &Catalog) -> Result<Self> {
        Ok(Self {
            lago_id: charge.id,
            lago_billable_metric_id: charge.metric_id,
            code: charge.code.clone(),
            invoice_display_name: charge.invoice_display_name.clone(),
            billable_metric_code: catalog.metrics.get_even_deleted(charge.metric_id)?.code.clone(),
            created_at: Seconds(charge.created_at),
            charge_model: charge.pricing.model(),
            invoiceable: charge.invoiceable,
            regroup_paid_fees: charge.regroup_paid_fees,
            pay_in_advance: charge.pay_in_advance,
            prorated: charge.prorated,
            min_amount_cents: charge.min_amount_cents,
            accepts_target_wallet: charge.accepts_target_wallet,
            properties: charge.pricing.properties().clone(),
            applied_pricing_unit: charge
                .pricing_unit
                .map(|unit| AppliedPricingUnitView::new(unit, catalog))
                .transpose()?,
            lago_parent_id: charge.parent_id,
            filters: charge.filters.iter().map(|filter| ChargeFilterView::new(filter, &charge.code)).collect(),
            taxes: TaxView::all(&charge.tax_ids, catalog),
        })
    }
}

#[derive(Debug, Serialize, ToSchema)]
struct AppliedPricingUnitView {
    code: String,
    conversion_rate: Exact,
}

impl AppliedPricingUnitView {
    fn new(unit: AppliedPricingUnit, catalog: &Catalog) -> Result<Self> {
        let code = catalog.pricing_units.get_even_deleted(unit.pricing_unit_id)?.code.clone();
        Ok(Self { code, conversion_rate: Exact(unit.conversion_rate) })
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ChargeFilterView {
    lago_id: Uuid,
    charge_code: String,
    invoice_display_name: Option<String>,
    #[schema(value_type = BTreeMap<String, Value>)]
    properties: Arc<Map<String, Value>>,
    values: BTreeMap<String, Vec<String>>,
}

impl ChargeFilterView {
    pub fn new(filter: &ChargeFilter, charge_code: &str) -> Self {
        Self {
            lago_id: filter.id,
            charge_code: charge_code.to_owned(),
            invoice_display_name: filter.invoice_display_name.clone(),
            properties: filter.pricing.properties().clone(),
            values: filter.values.clone(),
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct FixedChargeView {
    lago_id: Uuid,
    lago_add_on_id: Uuid,
    code: String,
    invoice_display_name: Option<String>,
    add_on_code: String,
    created_at: Seconds,
    charge_model: ChargeModel,
    pay_in_advance: bool,
    prorated: bool,
    #[schema(value_type = BTreeMap<String, Value>)]
    properties: Arc<Map<String, Value>>,
    units: Exact,
    lago_parent_id: Option<Uuid>,
    taxes: Vec<TaxView>,
}

impl FixedChargeView {
    pub fn new(charge: &FixedCharge, catalog: &Catalog) -> Result<Self> {
        Ok(Self {
            lago_id: charge.id,
            lago_add_on_id: charge.add_on_id,
            code: charge.code.clone(),
            invoice_display_name: charge.invoice_display_name.clone(),
            add_on_code: catalog.add_ons.get_even_deleted(charge.add_on_id)?.code.clone(),
            created_at: Seconds(charge.created_at),
            charge_model: charge.pricing.model(),
            pay_in_advance: charge.pay_in_advance,
            prorated: charge.prorated,
            properties: charge.pricing.properties().clone(),
            units: Exact(charge.units),
            lago_parent_id: charge.parent_id,
            taxes: TaxView::all(&charge.tax_ids, catalog),
        })
    }
}
