// The steps that many tests share. The customer is `acme`, and all money is in euros.

export async function createCustomer(lago, fields = {}) {
  const customer = { external_id: "acme", name: "Acme", currency: "EUR", ...fields };
  return (await lago.customers.createCustomer({ customer })).customer;
}

export async function createMetric(lago) {
  const filters = [{ key: "region", values: ["eu", "us"] }];
  const billable_metric = { name: "Storage", code: "storage", aggregation_type: "sum_agg", field_name: "gb", filters };
  return (await lago.billableMetrics.createBillableMetric({ billable_metric })).billable_metric;
}

export async function createAddOn(lago, code = "setup") {
  const add_on = { name: code, code, amount_cents: 5000, amount_currency: "EUR" };
  return (await lago.addOns.createAddOn({ add_on })).add_on;
}

/** 100.00 a month in arrears, 2.00 a gigabyte, and two seats at 10.00. */
export async function createPlan(lago, chargeFields = {}) {
  const [metric, seat] = [await createMetric(lago), await createAddOn(lago, "seat")];
  const plan = {
    name: "Startup",
    code: "startup",
    interval: "monthly",
    amount_cents: 10000,
    amount_currency: "EUR",
    pay_in_advance: false,
    charges: [
      { billable_metric_id: metric.lago_id, charge_model: "standard", properties: { amount: "2" }, ...chargeFields },
    ],
    fixed_charges: [{ add_on_id: seat.lago_id, charge_model: "standard", units: 2, properties: { amount: "10" } }],
  };
  return (await lago.plans.createPlan({ plan })).plan;
}

export async function subscribe(lago, chargeFields) {
  await createPlan(lago, chargeFields);
  const subscription = { external_customer_id: "acme", external_id: "main", plan_code: "startup" };
  return (await lago.subscriptions.createSubscription({ subscription })).subscription;
}

export function storageEvent(transaction_id, gb, properties = {}) {
  return { transaction_id, external_subscription_id: "main", code: "storage", properties: { gb, ...properties } };
}

export function store(lago, ...event) {
  return lago.events.createEvent({ event: storageEvent(...event) });
}

export async function currentUsage(lago) {
  return (await lago.customers.findCustomerCurrentUsage("acme", { external_subscription_id: "main" })).customer_usage;
}

/** With 10 gigabytes: an invoice of 140.00 before any credit. */
export async function billApril(lago, sandbox) {
  await store(lago, "april", 10);
  await sandbox.moveTo("2025-05-01");
  const { invoices } = await lago.invoices.findAllInvoices({ invoice_type: "subscription" });
  return (await lago.invoices.findInvoice(invoices[0].lago_id)).invoice;
}

/** A one-off invoice of 50.00 before tax. */
export async function invoiceSetup(lago) {
  await createAddOn(lago);
  const invoice = { external_customer_id: "acme", fees: [{ add_on_code: "setup" }] };
  return (await lago.invoices.createInvoice({ invoice })).invoice;
}

export async function credit(lago, invoice, amount_cents, amounts) {
  const items = [{ fee_id: invoice.fees[0].lago_id, amount_cents }];
  const credit_note = { invoice_id: invoice.lago_id, items, ...amounts };
  return (await lago.creditNotes.createCreditNote({ credit_note })).credit_note;
}
