// From an empty data directory to usage at a negotiated price, which a restart keeps.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Client } from "lago-javascript-client";
import * as servers from "./support/servers.js";

const SERVER = "javascript-story";

function start() {
  const { url, key } = servers.start(SERVER);
  return Client(key, { baseUrl: `${url}/api/v1` });
}

function store(lago, transaction_id, gb) {
  return lago.events.createEvent({
    event: { transaction_id, external_subscription_id: "acme-main", code: "storage", properties: { gb } },
  });
}

async function usage(lago) {
  const { data } = await lago.customers.findCustomerCurrentUsage("acme", { external_subscription_id: "acme-main" });
  const [charge] = data.customer_usage.charges_usage;
  return [charge.units, charge.events_count, data.customer_usage.amount_cents];
}

test("usage is priced by the overridden charge before and after a restart", async (t) => {
  t.after(() => servers.stop(SERVER));
  let lago = start();
  const { data: metric } = await lago.billableMetrics.createBillableMetric({
    billable_metric: { name: "Storage", code: "storage", aggregation_type: "sum_agg", field_name: "gb" },
  });
  const { data: listed } = await lago.plans.createPlan({
    plan: {
      name: "Startup",
      code: "startup",
      interval: "monthly",
      amount_cents: 10000,
      amount_currency: "EUR",
      pay_in_advance: false,
      charges: [
        { billable_metric_id: metric.billable_metric.lago_id, charge_model: "standard", properties: { amount: "2" } },
      ],
    },
  });
  const negotiated = { id: listed.plan.charges[0].lago_id, properties: { amount: "1.5" } };
  const { data: created } = await lago.subscriptions.createSubscription({
    subscription: {
      external_customer_id: "acme",
      external_id: "acme-main",
      plan_code: "startup",
      billing_time: "anniversary",
      plan_overrides: { amount_cents: 8000, charges: [negotiated] },
    },
  });
  await store(lago, "first", 10);
  await store(lago, "second", "2.5");
  assert.deepEqual(await usage(lago), ["12.5", 2, 1875]);

  servers.stop(SERVER);
  lago = start();

  const { billable_metric } = (await lago.billableMetrics.findBillableMetric("storage")).data;
  assert.deepEqual([billable_metric.lago_id, billable_metric.field_name], [metric.billable_metric.lago_id, "gb"]);
  const { plan } = (await lago.plans.findPlan("startup")).data;
  assert.deepEqual([plan.amount_cents, plan.charges[0].properties], [10000, { amount: "2" }]);
  const { subscription } = (await lago.subscriptions.findSubscription("acme-main")).data;
  assert.deepEqual(
    [subscription.lago_id, subscription.status, subscription.plan.amount_cents],
    [created.subscription.lago_id, "active", 8000],
  );
  assert.deepEqual((await lago.events.findEvent("first")).data.event.properties, { gb: 10 });
  assert.deepEqual(await usage(lago), ["12.5", 2, 1875]);
  await store(lago, "third", 1);
  assert.deepEqual(await usage(lago), ["13.5", 3, 2025]);
});
