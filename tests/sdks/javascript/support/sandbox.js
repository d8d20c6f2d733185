// A tenant with a test clock, and the calls for which Lago's client has no method.

import assert from "node:assert/strict";
import { createHmac } from "node:crypto";

const START = "2025-04-01T00:00:00Z";
const STRIPE_SECRET = "whsec_sdk";

export class Sandbox {
  now = START;
  key = process.env.SDK_ADMIN_KEY;

  static async create(url) {
    const sandbox = Object.assign(new Sandbox(), { url });
    const { organization } = await sandbox.call("POST", "/admin/v1/organizations", {
      organization: { name: "Hooli", test_clock_at: START },
    });
    return Object.assign(sandbox, { id: organization.lago_id, key: organization.api_key });
  }

  async call(method, path, body) {
    const headers = { Authorization: `Bearer ${this.key}`, "Content-Type": "application/json" };
    const response = await fetch(this.url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    assert.equal(response.status, 200, text);
    return JSON.parse(text);
  }

  moveTo(day) {
    this.now = `${day}T12:00:00Z`;
    return this.settle();
  }

  /** Resolves once the tenant's background work is done. */
  settle() {
    return this.call("POST", "/api/v1/test_clock", { test_clock: { now: this.now } });
  }

  connectStripe() {
    return this.call("POST", "/api/v1/payment_providers", {
      payment_provider: { code: "stripe", name: "Stripe", secret_key: "sk_test_sdk", webhook_secret: STRIPE_SECRET },
    });
  }

  async addCardAtStripe(methodId) {
    const object = { payment_method: methodId };
    const created = Math.floor(Date.now() / 1000);
    const body = JSON.stringify({ id: "evt_1", type: "setup_intent.succeeded", created, data: { object } });
    const tag = createHmac("sha256", STRIPE_SECRET).update(`${created}.${body}`).digest("hex");
    const headers = { "Stripe-Signature": `t=${created},v1=${tag}` };
    const response = await fetch(`${this.url}/webhooks/stripe/${this.id}`, { method: "POST", headers, body });
    assert.equal(response.status, 200);
    await this.settle();
  }
}
