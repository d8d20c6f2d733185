// Starts and stops servers through the script that the three languages share.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const script = fileURLToPath(new URL("../../server", import.meta.url));

/** Returns the server's URL and the API key that its first start printed. */
export function start(name) {
  const [url, key] = execFileSync(script, ["start", name], { encoding: "utf8" }).split("\n");
  return { url, key };
}

export function stop(name) {
  execFileSync(script, ["stop", name]);
}
