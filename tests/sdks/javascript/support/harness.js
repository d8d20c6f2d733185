// One server for all tests, a new sandbox tenant for each, and a note of which methods they call.

import { after, test } from "node:test";
import { Client, getLagoError } from "lago-javascript-client";
import { Sandbox } from "./sandbox.js";
import * as servers from "./servers.js";

const { url } = servers.start("sandboxes");
after(() => servers.stop("sandboxes"));

const called = new Set();

/** A test that gets Lago's client, whose methods here resolve to the answer's body. */
export function sandboxTest(name, story) {
  test(name, { timeout: 120_000 }, async (context) => {
    const sandbox = await Sandbox.create(url);
    await story(client(sandbox.key), sandbox, context);
  });
}

export function client(key) {
  const lago = {};
  for (const [resource, name, method] of methodsOf(key)) {
    (lago[resource] ??= {})[name] = (...parameters) => {
      called.add(`${resource}.${name}`);
      return method(...parameters).then((response) => response.data, explain);
    };
  }
  return lago;
}

export function methodsNeverCalled() {
  return methodsOf("")
    .map(([resource, name]) => `${resource}.${name}`)
    .filter((path) => !called.has(path));
}

function methodsOf(key) {
  const api = Client(key, { baseUrl: `${url}/api/v1` });
  // The client inherits its plumbing from `HttpClient`; all else on it is a resource.
  const plumbing = new (Object.getPrototypeOf(api.constructor))();
  return Object.entries(api)
    .filter(([resource]) => !(resource in plumbing))
    .flatMap(([resource, methods]) => Object.entries(methods).map((method) => [resource, ...method]));
}

/** The client rejects with a bare `Response`, which would say nothing in a report. */
async function explain(response) {
  const body = await getLagoError(response);
  throw Object.assign(new Error(`${response.url}: ${JSON.stringify(body)}`), { status: response.status, body });
}
