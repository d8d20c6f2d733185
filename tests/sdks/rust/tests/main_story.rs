//! From an empty data directory to usage at a negotiated price, which a restart keeps.

use std::error::Error;
use std::process::{Command, Stdio};

use lago_client::{Config, Credentials, LagoClient, Region};
use lago_types::models::{BillableMetricAggregationType, ChargeModel, PlanInterval};
use lago_types::models::{SubscriptionBillingTime, SubscriptionStatus};
use lago_types::requests::billable_metric::*;
use lago_types::requests::customer_usage::GetCustomerCurrentUsageRequest;
use lago_types::requests::event::*;
use lago_types::requests::plan::*;
use lago_types::requests::subscription::*;
use serde_json::{Value, json};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[tokio::test]
async fn usage_is_priced_by_the_overridden_charge_before_and_after_a_restart() -> Outcome {
    let lago = start()?;
    let charge_id = create_plan_at_2_a_gigabyte(&lago).await?;
    subscribe_at(&lago, charge_id, "1.5").await?;
    store(&lago, "first", json!(10)).await?;
    store(&lago, "second", json!("2.5")).await?;
    assert_eq!(usage(&lago).await?, ("12.5".into(), 2, 1875));

    server("stop")?;
    let lago = start()?;

    let metric = lago.get_billable_metric(GetBillableMetricRequest::new("storage".into())).await?.billable_metric;
    assert_eq!(metric.field_name.as_deref(), Some("gb"));
    let plan = lago.get_plan(GetPlanRequest::new("startup".into())).await?.plan;
    assert_eq!(plan.amount_cents, 10000);
    assert_eq!(plan.charges.ok_or("no charges")?[0].properties, Some(json!({"amount": "2"})));
    let subscription = lago.get_subscription(GetSubscriptionRequest::new("acme-main".into())).await?.subscription;
    assert!(matches!(subscription.status, SubscriptionStatus::Active));
    assert_eq!(subscription.plan.map(|plan| plan.amount_cents), Some(8000));
    assert_eq!(lago.get_event(GetEventRequest::new("first".into())).await?.event.properties, Some(json!({"gb": 10})));
    assert_eq!(usage(&lago).await?, ("12.5".into(), 2, 1875));
    store(&lago, "third", json!(1)).await?;
    assert_eq!(usage(&lago).await?, ("13.5".into(), 3, 2025));

    server("stop").map(drop)
}

/// Returns the id of the plan's charge.
async fn create_plan_at_2_a_gigabyte(lago: &LagoClient) -> Outcome<String> {
    let metric =
        CreateBillableMetricInput::new("Storage".into(), "storage".into(), BillableMetricAggregationType::SumAgg)
            .with_field_name("gb".into());
    let metric = lago.create_billable_metric(CreateBillableMetricRequest::new(metric)).await?.billable_metric;
    let charge = CreatePlanChargeInput::new(metric.lago_id.to_string(), ChargeModel::Standard)
        .with_properties(json!({"amount": "2"}));
    let plan = CreatePlanInput::new("Startup".into(), "startup".into(), PlanInterval::Monthly, 10000, "EUR".into())
        .with_pay_in_advance(false)
        .with_charges(vec![charge]);
    let plan = lago.create_plan(CreatePlanRequest::new(plan)).await?.plan;
    Ok(plan.charges.ok_or("no charges")?[0].lago_id.ok_or("no charge id")?.to_string())
}

async fn subscribe_at(lago: &LagoClient, charge_id: String, price: &str) -> Outcome {
    let negotiated = SubscriptionChargeOverride {
        id: charge_id,
        properties: Some(json!({"amount": price})),
        billable_metric_id: None,
        invoice_display_name: None,
        min_amount_cents: None,
        tax_codes: None,
    };
    let overrides = SubscriptionPlanOverrides {
        amount_cents: Some(8000),
        charges: Some(vec![negotiated]),
        ..SubscriptionPlanOverrides::new()
    };
    let subscription = CreateSubscriptionInput::new("acme".into(), "startup".into())
        .with_external_id("acme-main".into())
        .with_billing_time(SubscriptionBillingTime::Anniversary)
        .with_plan_overrides(overrides);
    lago.create_subscription(CreateSubscriptionRequest::new(subscription)).await?;
    Ok(())
}

async fn store(lago: &LagoClient, transaction_id: &str, gigabytes: Value) -> Outcome {
    let event = CreateEventInput::for_subscription(transaction_id.into(), "acme-main".into(), "storage".into())
        .with_properties(json!({"gb": gigabytes}));
    lago.create_event(CreateEventRequest::new(event)).await?;
    Ok(())
}

/// Units, events and cents.
async fn usage(lago: &LagoClient) -> Outcome<(String, i64, i64)> {
    let request = GetCustomerCurrentUsageRequest::new("acme".into(), "acme-main".into());
    let usage = lago.get_customer_current_usage(request).await?.customer_usage;
    let charge = &usage.charges_usage[0];
    Ok((charge.units.clone(), charge.events_count, usage.amount_cents))
}

fn start() -> Outcome<LagoClient> {
    let printed = server("start")?;
    let (url, key) = printed.trim().split_once('\n').ok_or("no URL and key")?;
    let config =
        Config::builder().region(Region::Custom(format!("{url}/api/v1"))).credentials(Credentials::new(key.to_owned()));
    Ok(LagoClient::new(config.build()))
}

/// Runs the script that the three languages share.
fn server(action: &str) -> Outcome<String> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../server");
    let output = Command::new(script).args([action, "rust-story"]).stderr(Stdio::inherit()).output()?;
    assert!(output.status.success(), "the server did not {action}");
    Ok(String::from_utf8(output.stdout)?)
}
