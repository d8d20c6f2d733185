// A sandbox with three months of billing, for the portal to show.

export async function createSandbox(origin, adminKey) {
  const caller = (base, key) => async (method, path, body) => {
    const headers = { Authorization: `Bearer ${key}`, "Content-Type": "application/json" };
    const response = await fetch(origin + base + path, { method, headers, body: body && JSON.stringify(body) });
    const answer = await response.json();
    if (!response.ok) throw new Error(`${method} ${path} answered ${JSON.stringify(answer)}`);
    return Object.entries(answer).find(([name]) => name !== "meta")[1];
  };
  const organization = { name: "Larkspur Cloud", test_clock_at: "2026-01-01T00:00:00Z" };
  const { api_key } = await caller("/admin/v1", adminKey)("POST", "/organizations", { organization });
  return caller("/api/v1", api_key);
}

async function createCatalog(call) {
  await call("POST", "/taxes", { tax: { name: "VAT", code: "vat", rate: 21 } });
  const [entity] = await call("GET", "/billing_entities");
  const details = "IBAN NL00 BANK 0000 0000 00. Please quote the invoice number.";
  const section = { name: "Bank", code: "bank", display_name: "Pay by bank transfer", details };
  await call("POST", "/invoice_custom_sections", { invoice_custom_section: section });
  await call("PUT", `/billing_entities/${entity.code}`, {
    billing_entity: {
      legal_name: "Larkspur Cloud B.V.", tax_identification_number: "NL000000000B00", email: "billing@larkspur.example",
      address_line1: "Voorbeeldkade 12", zipcode: "1011 AA", city: "Amsterdam", country: "NL",
      document_number_prefix: "LARK", net_payment_term: 30, tax_codes: ["vat"], invoice_custom_section_codes: ["bank"],
      billing_configuration: { invoice_footer: "Thank you for building with Larkspur Cloud." },
    },
  });

  const charge = async (code, name, charge_model, properties) => {
    const metric = { name, code, aggregation_type: "sum_agg", field_name: "units" };
    const { lago_id } = await call("POST", "/billable_metrics", { billable_metric: metric });
    return { billable_metric_id: lago_id, charge_model, properties };
  };
  const tier = (from_value, to_value, per_unit_amount) => ({ from_value, to_value, per_unit_amount, flat_amount: "0" });
  const graduated_ranges = [tier(0, 100_000, "0"), tier(100_001, 1_000_000, "0.0004"), tier(1_000_001, null, "0.0002")];
  const charges = [
    await charge("requests", "API requests", "graduated", { graduated_ranges }),
    await charge("compute", "Compute hours", "standard", { amount: "0.12" }),
    await charge("egress", "Data transfer (GB)", "package", { amount: "8", package_size: 100, free_units: 100 }),
  ];
  const terms = { interval: "monthly", amount_cents: 24_900, amount_currency: "EUR", pay_in_advance: true };
  await call("POST", "/plans", { plan: { name: "Scale plan", code: "scale", ...terms, charges } });
}

/** Bills the customer `orchard`, and leaves the clock in the middle of a period. */
export async function billThreeMonths(call) {
  await createCatalog(call);
  await call("POST", "/customers", {
    customer: {
      external_id: "orchard", name: "Orchard Robotics", legal_name: "Orchard Robotics B.V.", currency: "EUR",
      email: "accounts@orchard.example", tax_identification_number: "NL111111111B11",
      address_line1: "Proefstraat 8", zipcode: "3511 ZZ", city: "Utrecht", country: "NL",
    },
  });
  const subscription = { external_customer_id: "orchard", external_id: "orchard-scale", plan_code: "scale" };
  await call("POST", "/subscriptions", { subscription });

  const clock = (now) => call("POST", "/test_clock", { test_clock: { now } });
  const months = { "01": [840_000, 1210, 640], "02": [1_420_500, 1864, 1130], "03": [910_000, 1075, 420] };
  for (const [month, totals] of Object.entries(months).sort()) {
    await clock(`2026-${month}-18T12:00:00Z`);
    for (const [index, code] of ["requests", "compute", "egress"].entries()) {
      const event = { transaction_id: code + month, external_subscription_id: "orchard-scale", code };
      await call("POST", "/events", { event: { ...event, properties: { units: totals[index] } } });
    }
  }
  const [, ...earlier] = await call("GET", "/invoices");
  for (const { lago_id, total_amount_cents } of earlier) {
    await call("POST", "/payments", { payment: { invoice_id: lago_id, amount_cents: total_amount_cents, reference: "Transfer" } });
  }
  const credits = { currency: "EUR", rate_amount: "1", granted_credits: "1000", paid_top_up_min_amount_cents: 5000 };
  await call("POST", "/wallets", { wallet: { external_customer_id: "orchard", ...credits } });
  await clock("2026-03-18T12:30:00Z");
}

/** The customer `hostile`, whose texts are markup, and too long for any line. */
export async function addHostileCustomer(call) {
  const name = `<img src="/missing.png"><script>console.error("ran")</script>${"W".repeat(120)}`;
  await call("POST", "/customers", { customer: { external_id: "hostile", name, city: name, billing_configuration: { document_locale: "de" } } });
  await call("POST", "/subscriptions", { subscription: { external_customer_id: "hostile", external_id: "hostile", plan_code: "scale", name } });
  await call("POST", "/test_clock", { test_clock: { now: "2026-03-18T13:00:00Z" } });
}
