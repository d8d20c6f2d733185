// Customers, subscriptions, and what a subscription overrides.

import { has, notFound } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { billApril, createCustomer, currentUsage, store, subscribe } from "../support/stories.js";

sandboxTest("customers", async (lago) => {
  const { customers } = lago;
  const { lago_id } = await createCustomer(lago, { shipping_address: { city: "Lyon" } });
  await customers.createCustomer({ customer: { external_id: "acme", timezone: "Asia/Tokyo" } });
  has(await customers.findCustomer("acme"), {
    customer: { lago_id, applicable_timezone: "Asia/Tokyo", shipping_address: { city: "Lyon" } },
  });
  has(await customers.findAllCustomers(), { customers: [{ external_id: "acme" }] });
  has(await customers.destroyCustomer("acme"), { customer: { lago_id } });
  await notFound(customers.findCustomer("acme"), "customer");
});

sandboxTest("subscriptions", async (lago, sandbox) => {
  const { subscriptions } = lago;
  const { lago_id } = await subscribe(lago);
  await subscriptions.updateSubscription("main", { subscription: { name: "Head office" } });
  has(await subscriptions.findSubscription("main"), { subscription: { lago_id, name: "Head office" } });
  has(await lago.customers.findAllCustomerSubscriptions("acme"), { subscriptions: [{ status: "active" }] });

  await sandbox.moveTo("2025-04-10");
  has(await subscriptions.destroySubscription("main", { on_termination_invoice: "skip" }), {
    subscription: { status: "terminated", terminated_at: sandbox.now },
  });
  has(await subscriptions.findAllSubscriptions(), { subscriptions: [] });
  has(await subscriptions.findAllSubscriptions({ "status[]": ["pending", "terminated"] }), {
    subscriptions: [{ lago_id }],
  });
  has(await lago.invoices.findAllInvoices(), { invoices: [] });
});

sandboxTest("overridden charges are billed", async (lago, sandbox) => {
  const { subscriptions } = lago;
  await subscribe(lago);
  const charge = { properties: { amount: "1" } };
  await subscriptions.overrideSubscriptionCharge("main", "storage", { charge });
  await subscriptions.overrideSubscriptionFixedCharge("main", "seat", {
    fixed_charge: { units: "5", apply_units_immediately: true },
  });
  has(await subscriptions.findSubscriptionCharge("main", "storage"), { charge });
  has(await subscriptions.findSubscriptionFixedCharge("main", "seat"), { fixed_charge: { units: "5.0" } });
  has(await subscriptions.findAllSubscriptionCharges("main"), { charges: [charge] });
  has(await subscriptions.findAllSubscriptionFixedCharges("main"), { fixed_charges: [{ units: "5.0" }] });
  has(await billApril(lago, sandbox), { total_amount_cents: 10000 + 1000 + 5000 });
});

sandboxTest("a subscription's own filter prices its usage", async (lago) => {
  const { subscriptions } = lago;
  await subscribe(lago);
  await store(lago, "first", 10, { region: "eu" });
  const charge = ["main", "storage"];
  const europe = { values: { region: ["eu"] }, properties: { amount: "3" } };
  const { lago_id } = (await subscriptions.createSubscriptionChargeFilter(...charge, { filter: europe })).filter;
  const filter = { properties: { amount: "4" } };
  await subscriptions.updateSubscriptionChargeFilter(...charge, lago_id, { filter });
  has(await subscriptions.findSubscriptionChargeFilter(...charge, lago_id), { filter });
  has(await subscriptions.findAllSubscriptionChargeFilters(...charge), { filters: [{ lago_id }] });
  has(await currentUsage(lago), { amount_cents: 4000 });
  has(await subscriptions.destroySubscriptionChargeFilter(...charge, lago_id), { filter: { lago_id } });
  has(await currentUsage(lago), { amount_cents: 2000 });
});

sandboxTest("a subscription's alerts", async (lago, sandbox) => {
  const { subscriptions } = lago;
  await subscribe(lago);
  const alert = { alert_type: "current_usage_amount", code: "spend", thresholds: [{ value: "1000" }] };
  const { lago_id } = (await subscriptions.createSubscriptionAlert("main", { alert })).alert;
  await subscriptions.updateSubscriptionAlert("main", "spend", { alert: { name: "Budget" } });
  await store(lago, "first", 10);
  await sandbox.settle();
  has(await subscriptions.getSubscriptionAlert("main", "spend"), {
    alert: { name: "Budget", previous_value: "2000.0", thresholds: [{ value: "1000.0" }] },
  });
  has(await subscriptions.deleteSubscriptionAlert("main", "spend"), { alert: { lago_id } });
  await subscriptions.createSubscriptionAlert("main", { alerts: [{ ...alert, code: "again" }] });
  has(await subscriptions.getSubscriptionAlerts("main"), { alerts: [{ code: "again" }] });
  await subscriptions.deleteAllSubscriptionAlerts("main");
  await notFound(subscriptions.getSubscriptionAlert("main", "again"), "alert");
});
