// Features, and what plans and subscriptions grant of them.

import { has, notFound } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { createPlan, subscribe } from "../support/stories.js";

const privileges = [
  { code: "admins", value_type: "boolean" },
  { code: "max", value_type: "integer" },
];
const feature = { code: "seats", name: "Seats", privileges };

sandboxTest("features", async ({ features }) => {
  has(await features.createFeature({ feature }), { feature });
  await features.updateFeature("seats", { feature: { name: "Users" } });
  has(await features.findFeature("seats"), { feature: { name: "Users", privileges } });
  has(await features.deleteFeaturePrivilege("seats", "admins"), { feature: { privileges: [{ code: "max" }] } });
  has(await features.findAllFeatures(), { features: [{ code: "seats" }] });
  has(await features.destroyFeature("seats"), { feature: { code: "seats" } });
  await notFound(features.findFeature("seats"), "feature");
});

sandboxTest("a plan's entitlements", async (lago) => {
  const { plans } = lago;
  await createPlan(lago);
  await lago.features.createFeature({ feature });
  has(await plans.createEntitlement("startup", { entitlements: { seats: { admins: true } } }), {
    entitlements: [{ code: "seats", privileges: [{ code: "admins", value: true }] }],
  });
  await plans.updateEntitlement("startup", { entitlements: { seats: { max: 10 } } });
  has(await plans.findEntitlement("startup", "seats"), {
    entitlement: { privileges: [{ value: true }, { value: 10 }] },
  });
  has(await plans.removeEntitlementPrivilege("startup", "seats", "admins"), {
    entitlement: { privileges: [{ code: "max" }] },
  });
  has(await plans.destroyEntitlement("startup", "seats"), { entitlement: { code: "seats" } });
  has(await plans.findAllEntitlements("startup"), { entitlements: [] });
});

sandboxTest("a subscription overrides its plan's entitlements", async (lago) => {
  const { subscriptions } = lago;
  await subscribe(lago);
  await lago.features.createFeature({ feature });
  await lago.plans.createEntitlement("startup", { entitlements: { seats: { max: 10 } } });
  await subscriptions.updateSubscriptionEntitlements("main", { entitlements: { seats: { max: 25 } } });
  has(await subscriptions.findAllSubscriptionEntitlements("main"), {
    entitlements: [{ overrides: { max: 25 }, privileges: [{ value: 25, plan_value: 10 }] }],
  });
  has(await subscriptions.destroySubscriptionEntitlementPrivilege("main", "seats", "max"), {
    entitlements: [{ code: "seats", privileges: [] }],
  });
  has(await subscriptions.destroySubscriptionEntitlement("main", "seats"), { entitlements: [] });
});
