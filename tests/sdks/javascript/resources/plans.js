// Plans with their charges, filters, fixed charges and metadata.

import { checkMetadata, has, notFound } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { createPlan } from "../support/stories.js";

sandboxTest("plans", async (lago, sandbox) => {
  const { lago_id } = await createPlan(lago);
  const plan = { amount_cents: 12000, minimum_commitment: { amount_cents: 30000 } };
  await lago.plans.updatePlan("startup", { plan });
  has(await lago.plans.findPlan("startup"), { plan: { ...plan, fixed_charges: [{ units: "2.0" }] } });
  has(await lago.plans.findAllPlans(), { plans: [{ lago_id, charges: [{ code: "storage" }] }] });
  await checkMetadata(lago.plans, "Plan", "startup");
  has(await lago.plans.destroyPlan("startup"), { plan: { lago_id } });
  await sandbox.settle();
  await notFound(lago.plans.findPlan("startup"), "plan");
});

sandboxTest("a plan's charges", async (lago) => {
  const { plans } = lago;
  const billable_metric_id = (await createPlan(lago)).charges[0].lago_billable_metric_id;
  const properties = { amount: "5", package_size: 100, free_units: 0 };
  const charge = { billable_metric_id, code: "backup", charge_model: "package", properties };
  const { lago_id } = (await plans.createPlanCharge("startup", { charge })).charge;
  await plans.updatePlanCharge("startup", "backup", { charge: { ...charge, min_amount_cents: 100 } });
  has(await plans.findPlanCharge("startup", "backup"), { charge: { lago_id, properties, min_amount_cents: 100 } });
  has(await plans.destroyPlanCharge("startup", "backup", { charge: { cascade_updates: true } }), {
    charge: { lago_id },
  });
  has(await plans.findAllPlanCharges("startup"), { charges: [{ code: "storage" }] });
});

sandboxTest("a plan's charge filters", async (lago) => {
  const { plans } = lago;
  await createPlan(lago);
  const charge = ["startup", "storage"];
  const filter = { values: { region: ["eu"] }, properties: { amount: "3" } };
  const { lago_id } = (await plans.createPlanChargeFilter(...charge, { filter })).filter;
  await plans.updatePlanChargeFilter(...charge, lago_id, { filter: { properties: { amount: "4" } } });
  has(await plans.findPlanChargeFilter(...charge, lago_id), { filter: { ...filter, properties: { amount: "4" } } });
  has(await plans.findAllPlanChargeFilters(...charge), { filters: [{ lago_id }] });
  has(await plans.destroyPlanChargeFilter(...charge, lago_id), { filter: { lago_id } });
  await notFound(plans.findPlanChargeFilter(...charge, lago_id), "charge_filter");
});

sandboxTest("a plan's fixed charges", async (lago) => {
  const { plans } = lago;
  await createPlan(lago);
  const guests = { add_on_code: "seat", code: "guests", charge_model: "standard", properties: { amount: "4" } };
  const { lago_id } = (await plans.createPlanFixedCharge("startup", { fixed_charge: guests })).fixed_charge;
  await plans.updatePlanFixedCharge("startup", "guests", { fixed_charge: { ...guests, units: 7.5 } });
  has(await plans.findPlanFixedCharge("startup", "guests"), { fixed_charge: { ...guests, units: "7.5" } });
  has(await plans.destroyPlanFixedCharge("startup", "guests"), { fixed_charge: { lago_id } });
  has(await plans.findAllPlanFixedCharges("startup"), { fixed_charges: [{ code: "seat" }] });
});
