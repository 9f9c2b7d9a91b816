// Starts the browser that TEST_BROWSER names, which is Chromium by default.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, firefox } from "playwright-core";

export const browserName = process.env.TEST_BROWSER ?? "chromium";

function find(variable, ...names) {
  const folders = process.env.PATH.split(delimiter);
  const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env[variable] ?? paths.find(existsSync);
  if (!path) throw new Error(`${names[0]} is not on the PATH; install it, or set ${variable}`);
  return path;
}

export function launch(timeout) {
  switch (browserName) {
    case "chromium":
      return chromium.launch({
        executablePath: find("CHROMIUM", "chromium", "chromium-browser", "google-chrome"),
        chromiumSandbox: process.getuid?.() !== 0,
        timeout,
        ignoreDefaultArgs: ["--disable-back-forward-cache"],
        args: [
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          // This replaces Playwright's list, which turns storage partitions off.
          "--disable-features=HttpsUpgrades,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,Translate",
        ],
      });
    case "firefox":
      // This channel drives a stock Firefox through WebDriver BiDi. Playwright 1.65 sends a command
      // that Firefox 153 lacks, so package.json pins the version before it.
      return firefox.launch({
        channel: "moz-firefox",
        executablePath: find("FIREFOX", "firefox-esr", "firefox"),
        timeout,
        // On a busy machine, Firefox would cut a closing tab's `pagehide` listener short.
        firefoxUserPrefs: { "dom.abort_script_on_child_shutdown": false },
      });
    default:
      throw new Error(`TEST_BROWSER is ${browserName}, and must be chromium or firefox`);
  }
}
