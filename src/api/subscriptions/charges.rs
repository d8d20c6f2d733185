//! A subscription's charges and fixed charges. The first write gives it a child plan, with new ids.

use crate::api::http::prelude::*;
use crate::api::plans::charges::{self, ChargeAnswer, ChargePage};
use crate::api::plans::fixed_charges::{self, FixedChargeAnswer, FixedChargePage};
use crate::domain::plan::{ChargeOverride, FixedChargeOverride, Plan, PlanEditor};
use crate::service::{overrides, subscriptions};

pub fn routes() -> Routes {
    routes![list, show, update, list_fixed, show_fixed, update_fixed]
}

request!(ChargeOverrideRequest { charge: ChargeOverride });
request!(FixedChargeOverrideRequest { fixed_charge: FixedChargeOverride });

/// Which of the subscriptions with an external id is meant.
#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct Which {
    /// By default `active`.
    subscription_status: Text,
    /// Another name for `subscription_status`.
    status: Text,
}

impl Which {
    pub fn status(&self) -> Option<&str> {
        self.subscription_status.filled().or(self.status.filled())
    }

    /// The subscription's plan, with its own units.
    pub async fn plan(&self, tx: &mut RequestTx, external_id: &str) -> Result<Plan> {
        let contract = subscriptions::addressed(tx, external_id, self.status()).await?;
        Ok(contract.plan.with_units(&contract.subscription.fixed_units.own))
    }
}

/// A request's body, together with the subscription that it is for.
#[derive(Deserialize)]
pub struct Addressed<T> {
    #[serde(flatten)]
    pub which: Which,
    #[serde(flatten)]
    pub body: T,
}

/// List a subscription's charges, newest first.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/charges", params(Which),
    responses((status = 200, body = ChargePage)),
)]
async fn list(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(which): Params<Which>,
) -> Result<ChargePage> {
    let plan = which.plan(&mut tx, &external_id).await?;
    charges::page_of(&mut tx, &plan, paging).await
}

/// Read a subscription's charge.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/charges/{charge_code}", params(Which),
    responses((status = 200, body = ChargeAnswer)),
)]
async fn show(
    mut tx: RequestTx,
    Path((external_id, code)): Path<(String, String)>,
    Params(which): Params<Which>,
) -> Result<ChargeAnswer> {
    let plan = which.plan(&mut tx, &external_id).await?;
    charges::answer(&mut tx, plan.charge(&code)?).await
}

/// Override a charge for one subscription.
#[utoipa::path(
    put, path = "/subscriptions/{external_id}/charges/{charge_code}", params(Which),
    request_body = ChargeOverrideRequest, responses((status = 200, body = ChargeAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path((external_id, code)): Path<(String, String)>,
    Params(Addressed { which, body }): Params<Addressed<ChargeOverrideRequest>>,
) -> Result<ChargeAnswer> {
    let edit = |plan: &mut PlanEditor| plan.override_charge(&code, body.root());
    let charge = overrides::edit_part(&mut tx, &external_id, which.status(), edit).await?;
    charges::answer(&mut tx, &charge).await
}

/// List a subscription's fixed charges, newest first.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/fixed_charges", params(Which),
    responses((status = 200, body = FixedChargePage)),
)]
async fn list_fixed(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(which): Params<Which>,
) -> Result<FixedChargePage> {
    let plan = which.plan(&mut tx, &external_id).await?;
    fixed_charges::page_of(&mut tx, &plan, paging).await
}

/// Read a subscription's fixed charge.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/fixed_charges/{fixed_charge_code}", params(Which),
    responses((status = 200, body = FixedChargeAnswer)),
)]
async fn show_fixed(
    mut tx: RequestTx,
    Path((external_id, code)): Path<(String, String)>,
    Params(which): Params<Which>,
) -> Result<FixedChargeAnswer> {
    let plan = which.plan(&mut tx, &external_id).await?;
    fixed_charges::answer(&mut tx, plan.fixed_charge(&code)?).await
}

/// Override a fixed charge for one subscription. Units alone need no child plan.
#[utoipa::path(
    put, path = "/subscriptions/{external_id}/fixed_charges/{fixed_charge_code}", params(Which),
    request_body = FixedChargeOverrideRequest, responses((status = 200, body = FixedChargeAnswer)),
)]
async fn update_fixed(
    mut tx: RequestTx,
    Path((external_id, code)): Path<(String, String)>,
    Params(Addressed { which, body }): Params<Addressed<FixedChargeOverrideRequest>>,
) -> Result<FixedChargeAnswer> {
    let charge = overrides::edit_fixed_charge(&mut tx, &external_id, which.status(), &code, body.root()).await?;
    fixed_charges::answer(&mut tx, &charge).await
}
