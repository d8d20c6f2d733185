// Invoices and credit notes.

import { checkMetadata, has, refused } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import {
  billApril,
  createCustomer,
  createPlan,
  credit,
  invoiceSetup,
  storageEvent,
  subscribe,
} from "../support/stories.js";

/** 50.00 and 20% of tax. */
async function taxedInvoice(lago) {
  await lago.taxes.createTax({ tax: { name: "VAT", code: "vat", rate: "20" } });
  await createCustomer(lago, { tax_codes: ["vat"] });
  return invoiceSetup(lago);
}

sandboxTest("a period is invoiced", async (lago, sandbox) => {
  await subscribe(lago);
  const invoice = await billApril(lago, sandbox);
  has(invoice, { status: "finalized", issuing_date: "2025-05-01", total_amount_cents: 14000 });
  const fees = Object.fromEntries(invoice.fees.map((fee) => [fee.item.type, fee.amount_cents]));
  has(fees, { subscription: 10000, charge: 2000, fixed_charge: 2000 });
  has(await lago.customers.findAllCustomerInvoices("acme"), { invoices: [{ number: invoice.number }] });
});

sandboxTest("a draft takes late events until it is finalized", async (lago, sandbox) => {
  await createCustomer(lago, { billing_configuration: { invoice_grace_period: 3 } });
  await subscribe(lago);
  const { lago_id } = await billApril(lago, sandbox);
  await lago.events.createEvent({ event: { ...storageEvent("late", 5), timestamp: 1743552000 } });
  has(await lago.invoices.refreshInvoice(lago_id), { invoice: { status: "draft", total_amount_cents: 15000 } });
  has(await lago.invoices.finalizeInvoice(lago_id), { invoice: { status: "finalized", sequential_id: 1 } });
});

sandboxTest("a preview shows the first invoice", async (lago) => {
  await createPlan(lago);
  await createCustomer(lago);
  has(await lago.invoices.invoicePreview({ customer: { external_id: "acme" }, plan_code: "startup" }), {
    invoice: { lago_id: null, total_amount_cents: 12000 },
  });
});

sandboxTest("a one-off invoice is taxed, updated, disputed and voided", async (lago, sandbox) => {
  const { invoices } = lago;
  const created = await taxedInvoice(lago);
  has(created, { invoice_type: "one_off", taxes_amount_cents: 1000, total_amount_cents: 6000 });
  const invoice = { payment_status: "succeeded", metadata: [{ key: "order", value: "42" }] };
  has(await invoices.updateInvoice(created.lago_id, { invoice }), { invoice });
  has(await invoices.findAllInvoices({ payment_status: "pending" }), { invoices: [] });
  await refused(invoices.retryInvoice(created.lago_id), 405, { code: "invalid_status" });
  has(await invoices.loseDisputeInvoice(created.lago_id), { invoice: { payment_dispute_lost_at: sandbox.now } });
  has(await invoices.voidInvoice(created.lago_id), { invoice: { status: "voided", total_due_amount_cents: 0 } });
});

sandboxTest("a credit note gives what was estimated", async (lago) => {
  const { creditNotes } = lago;
  const invoice = await taxedInvoice(lago);
  const items = [{ fee_id: invoice.fees[0].lago_id, amount_cents: 1000 }];
  has(await creditNotes.estimateCreditNote({ credit_note: { invoice_id: invoice.lago_id, items } }), {
    estimated_credit_note: { max_creditable_amount_cents: 1200, max_refundable_amount_cents: 0 },
  });
  const { lago_id } = await credit(lago, invoice, 1000, { credit_amount_cents: 1200 });
  has(await creditNotes.findCreditNote(lago_id), { credit_note: { number: `${invoice.number}-CN001` } });
  has(await creditNotes.findAllCreditNotes(), { credit_notes: [{ balance_amount_cents: 1200 }] });
  await checkMetadata(creditNotes, "CreditNote", lago_id);
  has(await creditNotes.voidCreditNote(lago_id), { credit_note: { credit_status: "voided" } });
  has(await lago.customers.findAllCustomerCreditNotes("acme"), { credit_notes: [{ balance_amount_cents: 0 }] });
});

sandboxTest("a refund is marked as made", async (lago) => {
  const invoice = await taxedInvoice(lago);
  await lago.payments.createPayment({
    payment: { invoice_id: invoice.lago_id, amount_cents: 6000, reference: "wire" },
  });
  const note = await credit(lago, invoice, 1000, { refund_amount_cents: 1200 });
  has(note, { refund_status: "pending" });
  const credit_note = { refund_status: "succeeded" };
  has(await lago.creditNotes.updateCreditNote(note.lago_id, { credit_note }), { credit_note });
});
