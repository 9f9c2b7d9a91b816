// The demo, as its own command serves it. With SCREENSHOT set to a path, this takes its picture.

import assert from "node:assert/strict";
import { browserName } from "./browsers.js";
import { test } from "./harness.js";

test("the demo shows each number live, and its tabs share a bus", async ({ plainTab, program }) => {
  const [url] = (await program("serve", "0").line()).match(/http:\/\/127\.0\.0\.1:\d+\//);
  const [page, other] = [await plainTab(url), await plainTab(url)];
  const texts = (tab, id) => tab.locator(`#${id} li`).allTextContents();
  const say = async (tab, text, listener) => {
    await tab.fill("#text", text);
    await tab.click("#send");
    await listener.locator("#messages li", { hasText: text }).waitFor();
  };

  await page.evaluate(() => {
    const [numbers, status] = ["numbers", "status"].map((id) => document.getElementById(id));
    const observer = new MutationObserver(() => log(status.textContent, numbers.children.length));
    observer.observe(numbers, { childList: true });
  });
  await page.click("#start");
  await page.getByText("stopped: F(94) does not fit in a u64").waitFor();
  const fibonacci = [0n, 1n];
  while (fibonacci.length < 94) fibonacci.push(fibonacci.at(-1) + fibonacci.at(-2));
  assert.deepEqual(await texts(page, "numbers"), fibonacci.map(String));
  assert.deepEqual(
    await page.evaluate(() => lines),
    fibonacci.map((_, index) => `running ${index + 1}`),
  );

  const messages = ["Is anyone there?", "Yes, in the other tab.", "<b>Markup</b> stays text."];
  await say(page, messages[0], other);
  await say(other, messages[1], page);
  await say(page, messages[2], other);
  for (const tab of [page, other]) {
    const said = (await texts(tab, "messages")).filter((line) => line.startsWith("tab"));
    assert.deepEqual(
      said.map((line) => line.replace(/^tab \w+: /, "")),
      messages,
    );
  }

  if (process.env.SCREENSHOT && browserName === "chromium") {
    await page.setViewportSize({ width: 960, height: 466 });
    await page.screenshot({ path: process.env.SCREENSHOT });
  }

  // Playwright's `fill` does not replace a number field's value in Firefox.
  await page.evaluate(() => (document.getElementById("count").value = 3));
  await page.click("#start");
  await page.getByText("stopped: computed all 3").waitFor();
  assert.deepEqual(await texts(page, "numbers"), ["0", "1", "1"]);
});
