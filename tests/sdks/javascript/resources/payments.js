// Manual payments, receipts, payment requests, and collection through a stand-in for Stripe.

import assert from "node:assert/strict";
import { has } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { createCustomer, invoiceSetup } from "../support/stories.js";

async function createStripeCustomer(lago, sandbox, provider_customer_id) {
  await sandbox.connectStripe();
  await createCustomer(lago, { billing_configuration: { payment_provider: "stripe", provider_customer_id } });
  await sandbox.settle();
}

sandboxTest("a manual payment lowers what is due and gets a receipt", async (lago, sandbox) => {
  await createCustomer(lago);
  const invoice_id = (await invoiceSetup(lago)).lago_id;
  const { payment } = await lago.payments.createPayment({
    payment: { invoice_id, amount_cents: 2000, reference: "wire" },
  });
  has(await lago.payments.findPayment(payment.lago_id), { payment: { type: "manual", invoice_ids: [invoice_id] } });
  has(await lago.payments.findAllPayments({ invoice_id }), { payments: [{ amount_cents: 2000 }] });
  has(await lago.customers.findAllCustomerPayments("acme"), { payments: [{ reference: "wire" }] });
  has(await lago.invoices.findInvoice(invoice_id), { invoice: { total_due_amount_cents: 3000 } });
  await sandbox.settle();
  const [receipt] = (await lago.paymentReceipts.findAllPaymentReceipts({ invoice_id })).payment_receipts;
  assert.match(receipt.number, /-RCPT-000001$/);
  has(await lago.paymentReceipts.findPaymentReceipt(receipt.lago_id), {
    payment_receipt: { payment: { lago_id: payment.lago_id } },
  });
});

sandboxTest("payment is requested for an overdue invoice", async (lago, sandbox) => {
  await createCustomer(lago, { email: "ap@acme.test" });
  const { lago_id, number } = await invoiceSetup(lago);
  await sandbox.moveTo("2025-04-03");
  const { payment_request } = await lago.paymentRequests.createPaymentRequest({
    payment_request: { external_customer_id: "acme", lago_invoice_ids: [lago_id] },
  });
  has(await lago.paymentRequests.findPaymentRequest(payment_request.lago_id), {
    payment_request: { amount_cents: 5000, invoices: [{ number }] },
  });
  has(await lago.paymentRequests.findAllPaymentRequests(), { payment_requests: [{ payment_status: "pending" }] });
  has(await lago.customers.findAllCustomerPaymentRequests("acme"), { payment_requests: [{ email: "ap@acme.test" }] });
});

sandboxTest("a customer without a card gets links", async (lago, sandbox) => {
  await createStripeCustomer(lago, sandbox, "cus_new");
  has(await lago.customers.generateCustomerCheckoutUrl("acme"), {
    customer: { checkout_url: "https://checkout.invalid/cus_new/setup" },
  });
  has(await lago.invoices.invoicePaymentUrl((await invoiceSetup(lago)).lago_id), {
    invoice_payment_details: { payment_url: "https://checkout.invalid/cus_new/5000" },
  });
  const { wallet } = await lago.wallets.createWallet({
    wallet: { external_customer_id: "acme", currency: "EUR", rate_amount: "2", paid_credits: "4" },
  });
  await sandbox.settle();
  const [purchase] = (await lago.wallets.findAllWalletTransactions(wallet.lago_id)).wallet_transactions;
  has(await lago.walletTransactions.walletTransactionPaymentUrl(purchase.lago_id), {
    wallet_transaction_payment_details: { payment_url: "https://checkout.invalid/cus_new/800" },
  });
});

sandboxTest("payment methods", async (lago, sandbox) => {
  const { customers } = lago;
  await createStripeCustomer(lago, sandbox, "cus_card");
  await sandbox.addCardAtStripe("pm_amex");
  const [amex, visa] = (await customers.findAllCustomersPaymentMethods("acme")).payment_methods;
  has(visa, { provider_method_id: "pm_visa", is_default: false });
  has(await customers.paymentMethodSetAsDefault(visa.lago_id, "acme"), { payment_method: { is_default: true } });
  has(await customers.destroyPaymentMethod(amex.lago_id, "acme"), {
    payment_method: { provider_method_id: "pm_amex" },
  });
  has(await customers.findAllCustomersPaymentMethods("acme"), { payment_methods: [{ provider_method_id: "pm_visa" }] });
});

sandboxTest("a payment is retried once there is a card", async (lago, sandbox) => {
  await createCustomer(lago);
  const { lago_id } = await invoiceSetup(lago);
  await sandbox.settle();
  await createStripeCustomer(lago, sandbox, "cus_card");
  has(await lago.invoices.findInvoice(lago_id), { invoice: { payment_status: "pending" } });
  await lago.invoices.retryPayment(lago_id);
  await sandbox.settle();
  has(await lago.invoices.findInvoice(lago_id), { invoice: { payment_status: "succeeded" } });
  has(await lago.payments.findAllPayments(), { payments: [{ type: "provider", amount_cents: 5000 }] });
});
