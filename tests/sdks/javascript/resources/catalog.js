// The organization, billing entities, taxes, add-ons and metrics.

import { has, notFound, refused } from "../support/checks.js";
import { client, sandboxTest } from "../support/harness.js";
import { createAddOn, createMetric } from "../support/stories.js";

sandboxTest("errors reach the client in Lago's envelope", async (lago) => {
  await refused(client("wrong").taxes.findAllTaxes(), 401, { error: "Unauthorized" });
  await refused(lago.taxes.createTax({ tax: { code: "vat", rate: "20" } }), 422, {
    error_details: { name: ["value_is_mandatory"] },
  });
});

sandboxTest("the organization is updated", async (lago) => {
  const organization = { timezone: "Europe/Paris", billing_configuration: { invoice_footer: "Merci" } };
  has(await lago.organizations.updateOrganization({ organization }), {
    organization: { name: "Hooli", ...organization },
  });
});

sandboxTest("billing entities", async ({ billingEntities }) => {
  const billing_entity = { code: "fr", name: "Hooli France", default_currency: "EUR" };
  has(await billingEntities.createBillingEntity({ billing_entity }), { billing_entity });
  await billingEntities.updateBillingEntity("fr", { billing_entity: { name: "Hooli SAS" } });
  has(await billingEntities.getBillingEntity("fr"), { billing_entity: { name: "Hooli SAS", is_default: false } });
  has(await billingEntities.listBillingEntities(), { billing_entities: [{ code: "hooli" }, { code: "fr" }] });
});

sandboxTest("taxes", async ({ taxes }) => {
  const { lago_id } = (await taxes.createTax({ tax: { name: "VAT", code: "vat", rate: "20" } })).tax;
  has(await taxes.updateTax("vat", { tax: { rate: "5.5" } }), { tax: { name: "VAT", rate: 5.5 } });
  has(await taxes.findTax("vat"), { tax: { lago_id, rate: 5.5 } });
  has(await taxes.findAllTaxes(), { taxes: [{ code: "vat" }] });
  has(await taxes.destroyTax("vat"), { tax: { lago_id } });
  await notFound(taxes.findTax("vat"), "tax");
});

sandboxTest("add-ons", async (lago) => {
  const { lago_id } = await createAddOn(lago);
  await lago.addOns.updateAddOn("setup", { add_on: { amount_cents: 6000 } });
  has(await lago.addOns.findAddOn("setup"), { add_on: { lago_id, amount_cents: 6000 } });
  has(await lago.addOns.destroyAddOn("setup"), { add_on: { lago_id } });
  await notFound(lago.addOns.findAddOn("setup"), "add_on");
});

sandboxTest("lists come in pages", async (lago) => {
  for (const code of ["a", "b", "c"]) await createAddOn(lago, code);
  has(await lago.addOns.findAllAddOns({ per_page: 2, page: 2 }), {
    add_ons: [{ code: "a" }],
    meta: { current_page: 2, next_page: null, prev_page: 1, total_pages: 2, total_count: 3 },
  });
});

sandboxTest("metrics", async (lago) => {
  const metrics = lago.billableMetrics;
  const { lago_id } = await createMetric(lago);
  await metrics.updateBillableMetric("storage", { billable_metric: { rounding_function: "ceil" } });
  has(await metrics.findBillableMetric("storage"), { billable_metric: { lago_id, rounding_function: "ceil" } });
  has(await metrics.findAllBillableMetrics(), { billable_metrics: [{ filters: [{ values: ["eu", "us"] }] }] });
  has(await metrics.destroyBillableMetric("storage"), { billable_metric: { lago_id } });
  await notFound(metrics.findBillableMetric("storage"), "billable_metric");
});

sandboxTest("an expression is evaluated", async (lago) => {
  const trial = { expression: "round(event.properties.gb * 2)", event: { code: "storage", properties: { gb: "1.3" } } };
  has(await lago.billableMetrics.evaluateBillableMetricExpression(trial), { expression_result: { value: "3.0" } });
});
