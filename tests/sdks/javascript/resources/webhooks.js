// Webhook endpoints, and both signatures checked as Lago's guide tells its users to.

import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import jwt from "jsonwebtoken";
import { has, notFound } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { createCustomer } from "../support/stories.js";

const legal_name = "Café <Acme> & fils";

async function startReceiver(context) {
  const server = createServer().listen(0, "127.0.0.1");
  context.after(() => server.close());
  await once(server, "listening");
  return { server, webhook_url: `http://127.0.0.1:${server.address().port}/hooks` };
}

/** The webhook that creating a customer sends. */
async function receiveWebhook(lago, context, signature_algo) {
  const { server, webhook_url } = await startReceiver(context);
  await lago.webhookEndpoints.createWebhookEndpoint({ webhook_endpoint: { webhook_url, signature_algo } });
  const [[request, response]] = await Promise.all([once(server, "request"), createCustomer(lago, { legal_name })]);
  const body = await text(request);
  response.writeHead(204, { Connection: "close" }).end();
  assert.equal(request.headers["x-lago-signature-algorithm"], signature_algo);
  has(JSON.parse(body), { webhook_type: "customer.created", customer: { legal_name } });
  return { body, signature: request.headers["x-lago-signature"] };
}

sandboxTest("webhook endpoints", async ({ webhookEndpoints: endpoints }, _, context) => {
  const { webhook_url } = await startReceiver(context);
  const { lago_id } = (await endpoints.createWebhookEndpoint({ webhook_endpoint: { webhook_url } })).webhook_endpoint;
  const webhook_endpoint = { signature_algo: "hmac", event_types: ["invoice.created"] };
  await endpoints.updateWebhookEndpoint(lago_id, { webhook_endpoint });
  has(await endpoints.findWebhookEndpoint(lago_id), { webhook_endpoint });
  has(await endpoints.findAllWebhookEndpoints(), { webhook_endpoints: [{ webhook_url }] });
  has(await endpoints.destroyWebhookEndpoint(lago_id), { webhook_endpoint: { lago_id } });
  await notFound(endpoints.findWebhookEndpoint(lago_id), "webhook_endpoint");
});

sandboxTest("a JWT signature verifies with the public key", async (lago, sandbox, context) => {
  const { body, signature } = await receiveWebhook(lago, context, "jwt");
  const public_key = await lago.webhooks.fetchPublicKey();
  has(await lago.webhooks.fetchJsonPublicKey(), { webhook: { public_key } });
  const pem = Buffer.from(public_key, "base64").toString();
  assert.equal(jwt.verify(signature, pem, { algorithms: ["RS256"], issuer: sandbox.url }).data, body);
});

sandboxTest("an HMAC signature verifies with the tenant's key", async (lago, sandbox, context) => {
  const { body, signature } = await receiveWebhook(lago, context, "hmac");
  const { webhook } = await sandbox.call("GET", "/api/v1/webhooks/hmac_key");
  assert.equal(signature, createHmac("sha256", webhook.hmac_key).update(body).digest("base64"));
});
