// Runs the tests of every resource in one process, so that the last test knows what they called.

import assert from "node:assert/strict";
import { test } from "node:test";
import "./resources/catalog.js";
import "./resources/coupons.js";
import "./resources/entitlements.js";
import "./resources/invoices.js";
import "./resources/payments.js";
import "./resources/plans.js";
import "./resources/reports.js";
import "./resources/subscriptions.js";
import "./resources/usage.js";
import "./resources/wallets.js";
import "./resources/webhooks.js";
import { methodsNeverCalled } from "./support/harness.js";

test("every method of the client was called", () => {
  assert.deepEqual(methodsNeverCalled(), []);
});
