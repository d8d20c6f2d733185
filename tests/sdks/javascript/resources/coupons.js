// Coupons, and applying them.

import { has, notFound } from "../support/checks.js";
import { sandboxTest } from "../support/harness.js";
import { billApril, subscribe } from "../support/stories.js";

const coupon = {
  name: "Welcome",
  code: "welcome",
  coupon_type: "percentage",
  percentage_rate: "10",
  frequency: "forever",
  expiration: "no_expiration",
};

sandboxTest("coupons", async ({ coupons }) => {
  const { lago_id } = (await coupons.createCoupon({ coupon })).coupon;
  await coupons.updateCoupon("welcome", { coupon: { percentage_rate: "12.5" } });
  has(await coupons.findCoupon("welcome"), { coupon: { lago_id, name: "Welcome", percentage_rate: "12.5" } });
  has(await coupons.findAllCoupons(), { coupons: [{ code: "welcome" }] });
  has(await coupons.destroyCoupon("welcome"), { coupon: { lago_id } });
  await notFound(coupons.findCoupon("welcome"), "coupon");
});

sandboxTest("an applied coupon lowers invoices until it is removed", async (lago, sandbox) => {
  await subscribe(lago);
  await lago.coupons.createCoupon({ coupon });
  const { applied_coupon } = await lago.appliedCoupons.applyCoupon({
    applied_coupon: { external_customer_id: "acme", coupon_code: "welcome" },
  });
  has(await billApril(lago, sandbox), { coupons_amount_cents: 1400, total_amount_cents: 12600 });
  has(await lago.appliedCoupons.findAllAppliedCoupons(), { applied_coupons: [{ credits: [{ amount_cents: 1400 }] }] });
  has(await lago.customers.deleteAppliedCoupon("acme", applied_coupon.lago_id), {
    applied_coupon: { terminated_at: sandbox.now },
  });
  has(await lago.customers.findAllCustomerAppliedCoupons("acme"), { applied_coupons: [{ status: "terminated" }] });
});
