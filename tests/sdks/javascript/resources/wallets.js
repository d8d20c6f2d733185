// Wallets, by id and under their customer, with their transactions and alerts.

import { checkMetadata, has, notFound } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { billApril, createCustomer, subscribe } from "../support/stories.js";

const prepaid = { code: "prepaid", currency: "EUR", rate_amount: "2", granted_credits: "10" };

/** 10 credits, worth 20.00. Returns the wallet's id. */
async function createWallet(lago, sandbox) {
  await createCustomer(lago);
  const { wallet } = await lago.wallets.createWallet({ wallet: { ...prepaid, external_customer_id: "acme" } });
  await sandbox.settle();
  return wallet.lago_id;
}

sandboxTest("wallets", async (lago, sandbox) => {
  const { wallets } = lago;
  const id = await createWallet(lago, sandbox);
  const monthly = { trigger: "interval", interval: "monthly", granted_credits: "5" };
  await wallets.updateWallet(id, { wallet: { name: "Prepaid", recurring_transaction_rules: [monthly] } });
  await sandbox.moveTo("2025-05-01");
  has(await wallets.findWallet(id), { wallet: { credits_balance: "15.0", balance_cents: 3000 } });
  has(await wallets.findAllWallets({ external_customer_id: "acme" }), { wallets: [{ name: "Prepaid" }] });
  await checkMetadata(wallets, "Wallet", id);
  has(await wallets.destroyWallet(id), { wallet: { status: "terminated" } });
});

sandboxTest("wallets under their customer", async (lago, sandbox) => {
  const { customers } = lago;
  await createCustomer(lago);
  const { lago_id } = (await customers.createCustomerWallet("acme", { wallet: prepaid })).wallet;
  await sandbox.settle();
  await customers.updateCustomerWallet("acme", "prepaid", { wallet: { priority: 7 } });
  has(await customers.findCustomerWallet("acme", "prepaid"), { wallet: { lago_id, priority: 7, balance_cents: 2000 } });
  await checkMetadata(customers, "CustomerWallet", "acme", "prepaid");
  has(await customers.destroyCustomerWallet("acme", "prepaid"), { wallet: { lago_id } });
  has(await customers.findAllCustomerWallets("acme"), { wallets: [{ status: "terminated" }] });
});

sandboxTest("bought credits arrive once their invoice is paid", async (lago, sandbox) => {
  const wallet_id = await createWallet(lago, sandbox);
  const { wallet_transactions: bought } = await lago.walletTransactions.createWalletTransaction({
    wallet_transaction: { wallet_id, paid_credits: "5" },
  });
  has(bought, [{ status: "pending", amount: "10.0" }]);
  await sandbox.settle();
  const { wallet_transaction } = await lago.walletTransactions.findWalletTransaction(bought[0].lago_id);
  await lago.invoices.updateInvoice(wallet_transaction.lago_invoice_id, { invoice: { payment_status: "succeeded" } });
  await sandbox.settle();
  has(await lago.wallets.findWallet(wallet_id), { wallet: { credits_balance: "15.0" } });
});

sandboxTest("credits are traced from their grant to the invoice", async (lago, sandbox) => {
  const id = await createWallet(lago, sandbox);
  await subscribe(lago);
  has(await billApril(lago, sandbox), { prepaid_credit_amount_cents: 2000, total_amount_cents: 12000 });
  const [spent, granted] = (await lago.wallets.findAllWalletTransactions(id)).wallet_transactions;
  has(await lago.walletTransactions.findAllWalletTransactionConsumptions(granted.lago_id), {
    wallet_transaction_consumptions: [{ amount_cents: 2000, wallet_transaction: { lago_id: spent.lago_id } }],
  });
  has(await lago.walletTransactions.findAllWalletTransactionFundings(spent.lago_id), {
    wallet_transaction_fundings: [{ credit_amount: "10.0", wallet_transaction: { lago_id: granted.lago_id } }],
  });
});

sandboxTest("a wallet's alerts", async (lago, sandbox) => {
  const { customers } = lago;
  await createWallet(lago, sandbox);
  const owner = ["acme", "prepaid"];
  const alert = { alert_type: "wallet_balance_amount", code: "low", thresholds: [{ value: "500" }] };
  const { lago_id } = (await customers.createCustomerWalletAlert(...owner, { alert })).alert;
  await customers.updateCustomerWalletAlert(...owner, "low", { alert: { name: "Running low" } });
  has(await customers.getCustomerWalletAlert(...owner, "low"), {
    alert: { name: "Running low", direction: "decreasing", previous_value: "2000.0" },
  });
  has(await customers.deleteCustomerWalletAlert(...owner, "low"), { alert: { lago_id } });
  await customers.createCustomerWalletAlert(...owner, { alerts: [{ ...alert, code: "again" }] });
  has(await customers.getCustomerWalletAlerts(...owner), { alerts: [{ code: "again" }] });
  await customers.deleteAllCustomerWalletAlerts(...owner);
  await notFound(customers.getCustomerWalletAlert(...owner, "again"), "alert");
});
