// Opens the customer portal and the API reference in Chromium. Fails on a console error, on a page that scrolls
// sideways, and on any request to another origin.
//
// Usage: npm ci --prefix tests/browser && node tests/browser/run.mjs BINARY [DIRECTORY FOR SCREENSHOTS]

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";

import { chromium } from "playwright-core";

import { addHostileCustomer, billThreeMonths, createSandbox } from "./story.mjs";

const SCREENS = { phone: { width: 360, height: 740 }, desktop: { width: 1280, height: 800 } };
const ADMIN_KEY = randomUUID();
const [binary, screenshots] = process.argv.slice(2);
assert(binary, "usage: run.mjs BINARY [DIRECTORY FOR SCREENSHOTS]");

function startServer(dataDirectory) {
  const settings = { BILLHOOK_LISTEN: "127.0.0.1:0", BILLHOOK_ADMIN_KEY: ADMIN_KEY, BILLHOOK_LOG: "error" };
  const env = { PATH: process.env.PATH, BILLHOOK_DATA_DIR: dataDirectory, ...settings };
  return spawn(resolve(binary), ["serve"], { env, stdio: ["ignore", "pipe", "inherit"] });
}

async function originOf(server) {
  for await (const line of createInterface({ input: server.stdout })) {
    const [, origin] = line.match(/^Billhook is listening on (.*)/) ?? [];
    if (origin) return origin;
  }
  throw new Error("the server did not start");
}

function launchChromium() {
  const executablePath = process.env.PATH.split(delimiter).map((path) => join(path, "chromium")).find(existsSync);
  assert(executablePath, "chromium is not on the PATH");
  // Chromium's sandbox refuses to run as root.
  return chromium.launch({ executablePath, chromiumSandbox: process.getuid() !== 0 });
}

/** Opens a URL on each screen, waits for the selector `ready`, and runs `check` on the page. */
async function visit(browser, name, url, ready, check) {
  for (const [screen, viewport] of Object.entries(SCREENS)) {
    const [page, problems] = [await browser.newPage({ viewport }), []];
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    await page.route((target) => target.origin !== new URL(url).origin, (route) => {
      problems.push(`requested ${route.request().url()}`);
      return route.abort();
    });
    await page.goto(url);
    await page.locator(ready).first().waitFor();
    if (screenshots) await page.screenshot({ path: join(screenshots, `${name}-${screen}.png`), fullPage: name !== "reference" });
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
    const widest = Math.max(await overflow(), await check(page).then(overflow));
    if (widest > 0) problems.push(`scrolls sideways by ${widest}px`);
    assert.deepEqual(problems, [], `${name} on a ${screen}`);
    await page.close();
    console.log(`ok  ${name} on a ${screen}`);
  }
}

async function checkPortal(page) {
  assert.equal(await page.locator("h1").innerText(), "Orchard Robotics B.V.");
  assert((await page.locator("svg .so-far").first().boundingBox()).width > 50, "the chart has no bar");
  assert.equal(await page.locator(".invoices li").count(), 3);

  await page.getByRole("searchbox").fill("001-002");
  await Promise.all([page.waitForURL(/search=/), page.getByRole("button", { name: "Search" }).click()]);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "PDF" }).click()]);
  assert.equal(download.suggestedFilename(), "LARK-001-002.pdf");
  assert.equal(readFileSync(await download.path(), "latin1").slice(0, 5), "%PDF-");

  await page.getByLabel("Credits, at").fill("1");
  await page.getByRole("button", { name: "Buy" }).click();
  assert.match(await page.getByRole("alert").innerText(), /Nothing was changed/, "it is below the smallest top-up");

  await page.getByText("Edit", { exact: true }).click();
  await page.getByLabel("Address line 2").first().fill("Floor 2");
  await page.getByRole("button", { name: "Save" }).click();
  await page.getByRole("status").waitFor();
  assert.match(await page.locator("address").innerText(), /Proefstraat 8\nFloor 2\n3511 ZZ Utrecht\nNetherlands/);
}

async function checkAll(browser, origin) {
  const call = await createSandbox(origin, ADMIN_KEY);
  const portalOf = async (customer) => (await call("GET", `/customers/${customer}/portal_url`)).portal_url;
  await billThreeMonths(call);
  await addHostileCustomer(call);
  await visit(browser, "portal", await portalOf("orchard"), "h1", checkPortal);
  await visit(browser, "hostile-portal", await portalOf("hostile"), "h1", async (page) => {
    assert.match(await page.locator("h1").innerText(), /^<img .*<script>/);
    await page.getByText("Bearbeiten").click();
  });
  await visit(browser, "reference", `${origin}/docs/`, ".opblock", async (page) => {
    await page.locator('[data-path="/api/v1/taxes"]').first().click();
    await page.getByText("Try it out").waitFor();
  });
}

const directory = mkdtempSync(join(tmpdir(), "billhook-"));
// Under root, Postgres runs as another user, who must be able to pass through.
chmodSync(directory, 0o711);
const server = startServer(join(directory, "data"));
const exit = once(server, "exit");
let browser;
try {
  const origin = await originOf(server);
  browser = await launchChromium();
  await checkAll(browser, origin);
} finally {
  await browser?.close();
  server.kill();
  await exit.finally(() => rmSync(directory, { recursive: true, force: true }));
}
