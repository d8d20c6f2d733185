// Events, and usage present, projected, past and lifetime.

import { has, notFound } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { billApril, currentUsage, storageEvent, store, subscribe } from "../support/stories.js";

const main = { external_subscription_id: "main" };

sandboxTest("events", async (lago, sandbox) => {
  await subscribe(lago);
  await sandbox.moveTo("2025-04-10");
  has(await lago.events.createEvent({ event: { ...storageEvent("first", 1), timestamp: "1743552000.250" } }), {
    event: { timestamp: "2025-04-02T00:00:00.250Z" },
  });
  await lago.events.createBatchEvents({ events: [storageEvent("second", 2), storageEvent("third", "0.5")] });
  has(await lago.events.findEvent("third"), { event: { properties: { gb: "0.5" } } });
  has(await lago.events.findAllEvents({ ...main, timestamp_from: "2025-04-03T00:00:00Z" }), {
    events: [{ transaction_id: "second" }, { transaction_id: "third" }],
  });
  has(await currentUsage(lago), { amount_cents: 700, charges_usage: [{ units: "3.5", events_count: 3 }] });
});

sandboxTest("usage is projected to the end of the period", async (lago, sandbox) => {
  await subscribe(lago);
  await store(lago, "first", 10);
  await sandbox.moveTo("2025-04-10");
  has(await lago.customers.findCustomerProjectedUsage("acme", main), {
    customer_projected_usage: { charges_usage: [{ amount_cents: 2000, projected_amount_cents: 6000 }] },
  });
});

sandboxTest("past and lifetime usage", async (lago, sandbox) => {
  await subscribe(lago);
  await billApril(lago, sandbox);
  await store(lago, "may", 1);
  await sandbox.settle();
  has(await lago.customers.findAllCustomerPastUsage("acme", main), {
    usage_periods: [{ from_datetime: "2025-04-01T00:00:00Z", charges_usage: [{ amount_cents: 2000 }] }],
  });
  const history = { external_historical_usage_amount_cents: 700 };
  await lago.subscriptions.updateSubscriptionLifetimeUsage("main", { lifetime_usage: history });
  has(await lago.subscriptions.getSubscriptionLifetimeUsage("main"), {
    lifetime_usage: { ...history, invoiced_usage_amount_cents: 2000, current_usage_amount_cents: 200 },
  });
});

sandboxTest("an event paid in advance makes the fee that was estimated", async (lago, sandbox) => {
  const { events, fees } = lago;
  await subscribe(lago, { pay_in_advance: true, invoiceable: false });
  const event = storageEvent("first", 3);
  has(await events.eventEstimateFees({ event }), { fees: [{ amount_cents: 600 }] });
  has(await events.eventEstimateInstantFees({ event }), { fees: [{ amount_cents: "600.0" }] });
  has(await events.eventBatchEstimateInstantFees({ events: [event, storageEvent("second", 1)] }), {
    fees: [{ amount_cents: "600.0" }, { amount_cents: "200.0" }],
  });
  await events.createEvent({ event });
  await sandbox.settle();
  const [{ lago_id }] = (await fees.findAllFees(main)).fees;
  await fees.updateFee(lago_id, { fee: { payment_status: "failed" } });
  has(await fees.findFee(lago_id), { fee: { amount_cents: 600, failed_at: sandbox.now } });
  has(await fees.deleteFee(lago_id), { fee: { lago_id } });
  await notFound(fees.findFee(lago_id), "fee");
});
