// The checks that many tests share.

import assert from "node:assert/strict";

/** `actual` has everything that `expected` has, at any depth. Lists must be equally long. */
export function has(actual, expected) {
  assert.deepEqual(cutTo(expected, actual), expected);
}

function cutTo(expected, actual) {
  const isNested = (value) => typeof value === "object" && value !== null;
  if (!isNested(expected) || !isNested(actual)) return actual;
  if (Array.isArray(actual)) return actual.map((item, index) => cutTo(expected[index], item));
  return Object.fromEntries(Object.keys(expected).map((key) => [key, cutTo(expected[key], actual[key])]));
}

export function refused(call, status, body) {
  return assert.rejects(call, (error) => {
    has(error, { status, body });
    return true;
  });
}

export function notFound(call, resource) {
  return refused(call, 404, { code: `${resource}_not_found` });
}

/** `resource` has the four metadata methods of `Kind`, such as `replacePlanMetadata`. */
export async function checkMetadata(resource, Kind, ...owner) {
  const replaced = await resource[`replace${Kind}Metadata`](...owner, { metadata: { team: "red", tier: "gold" } });
  assert.deepEqual(replaced.metadata, { team: "red", tier: "gold" });
  const merged = await resource[`merge${Kind}Metadata`](...owner, { metadata: { team: "blue", note: null } });
  assert.deepEqual(merged.metadata, { team: "blue", tier: "gold", note: null });
  const rest = await resource[`delete${Kind}MetadataKey`](...owner, "tier");
  assert.deepEqual(rest.metadata, { team: "blue", note: null });
  assert.deepEqual(await resource[`deleteAll${Kind}Metadata`](...owner), { metadata: null });
}
