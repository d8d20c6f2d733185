// Analytics, logs, PDFs and the customer portal.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { has } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { billApril, createAddOn, createCustomer, credit, invoiceSetup, subscribe } from "../support/stories.js";

sandboxTest("analytics", async (lago, sandbox) => {
  const { analytics } = lago;
  await subscribe(lago);
  const { lago_id } = await billApril(lago, sandbox);
  await sandbox.moveTo("2025-05-03");
  const euros = { currency: "EUR" };
  has(await analytics.findAllGrossRevenues(euros), {
    gross_revenues: [{ month: "2025-05-01T00:00:00.000Z", amount_cents: 14000 }],
  });
  has(await analytics.findAllInvoiceCollections(euros), {
    invoice_collections: [{ payment_status: "pending", amount_cents: 14000 }],
  });
  has(await analytics.findAllInvoicedUsages(euros), { invoiced_usages: [{ code: "storage", amount_cents: 2000 }] });
  has(await analytics.findAllMrrs(euros), { mrrs: [{ amount_cents: 10000 }] });
  has(await analytics.findAllOverdueBalances(euros), { overdue_balances: [{ lago_invoice_ids: [lago_id] }] });
  has(await analytics.findAllUsages({ time_granularity: "monthly" }), {
    usages: [{ start_of_period_dt: "2025-04-01", units: "10.0", amount_cents: 2000 }],
  });
});

sandboxTest("a change is in the activity log", async (lago) => {
  const { lago_id } = await createCustomer(lago);
  const { activity_logs } = await lago.activityLogs.findAllActivityLogs({ "activity_types[]": ["customer.created"] });
  has(activity_logs, [{ resource_id: lago_id, activity_source: "api" }]);
  has(await lago.activityLogs.findActivityLog(activity_logs[0].activity_id), {
    activity_log: { activity_object: { name: "Acme" } },
  });
});

sandboxTest("a request is in the API log", async (lago) => {
  await createAddOn(lago);
  let entries = [];
  // This log is written after the answer.
  for (let tries = 0; entries.length === 0 && tries < 300; tries++) {
    await setTimeout(100);
    entries = (await lago.apiLogs.findAllApiLogs({ request_paths: ["/api/v1/add_ons"] })).api_logs;
  }
  has(entries, [{ http_method: "post", http_status: 200 }]);
  has(await lago.apiLogs.findApiLog(entries[0].request_id), {
    api_log: { request_body: { add_on: { code: "setup" } } },
  });
});

async function download(sandbox, url) {
  assert.ok(url.startsWith(`${sandbox.url}/`), url);
  return (await fetch(url)).text();
}

sandboxTest("invoices and credit notes download as PDFs", async (lago, sandbox) => {
  await createCustomer(lago);
  const created = await invoiceSetup(lago);
  const note = await credit(lago, created, 1000, { credit_amount_cents: 1000 });
  const { invoice } = await lago.invoices.downloadInvoice(created.lago_id);
  const { credit_note } = await lago.creditNotes.downloadCreditNote(note.lago_id);
  for (const { file_url } of [invoice, credit_note]) assert.match(await download(sandbox, file_url), /^%PDF-/);
});

sandboxTest("the portal shows the customer's invoices", async (lago, sandbox) => {
  await createCustomer(lago);
  const { number } = await invoiceSetup(lago);
  const { customer } = await lago.customers.getCustomerPortalUrl("acme");
  assert.match(await download(sandbox, customer.portal_url), new RegExp(number));
});
