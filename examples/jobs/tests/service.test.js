// The server, the CLI and the dashboard together. `cargo build` comes first.

import assert from "node:assert/strict";
import { test } from "./harness.js";

/** More steps than any test has time for. */
const ENDLESS = 1000;

/** Attaches both clients to a port, and waits until they are connected. */
async function attach({ startCli, openDashboard }, port) {
  const cli = startCli(port);
  const page = await openDashboard(port);
  await bothAre("connected", cli, page);
  return { cli, page };
}

async function bothAre(status, cli, page) {
  await cli.next(new RegExp(`^status: ${status}`));
  await page.hasStatus(status);
}

async function add(cli, name, steps) {
  cli.type(`add ${steps} ${name}`);
  return (await cli.next(/^added (\w+)$/))[1];
}

async function list(cli) {
  cli.type("list");
  const { 1: count, line } = await cli.next(/^(\d+) in the queue/);
  return cli.lines.slice(line - count, line).map((row) => row.split("% ")[1]);
}

test("each client sees and cancels the other's job", async (tools) => {
  const { cli, page } = await attach(tools, (await tools.startServer()).port);
  const id = await add(cli, "from the CLI", ENDLESS);
  await page.add("from the page", ENDLESS);
  await cli.next(/^\+ \w+$/);
  await page.card("from the page").getByText("simulated step").waitFor();
  assert.deepEqual(await list(cli), ["from the CLI", "from the page"]);

  await page.card("from the CLI").getByRole("button").click();
  await cli.next(/^Cancelled: from the CLI$/);
  cli.type(`cancel ${await page.card("from the page").locator(".id").textContent()}`);
  await page.shows("#finished [data-phase=Cancelled]", "from the page");

  await cli.any(new RegExp(`^- ${id}$`));
  await page.card("from the CLI").waitFor({ state: "detached" });
});

test("a job that the server made up runs to its end", async (tools) => {
  const page = await tools.openDashboard((await tools.startServer(0, [])).port);
  await page.shows("header", "simulated");
  await page.shows(".job[data-phase=Running] pre", "simulated step");
  await page.shows("#finished .phase", "Done");
});

test("a name stays text, and bad input is refused with its cause", async (tools) => {
  const server = await tools.startServer();
  const { cli, page } = await attach(tools, server.port);
  const markup = "<img src=x><b>bold</b>";
  await add(cli, markup, 1);
  await page.shows("#finished .name", markup);
  assert.deepEqual(await page.names(), [markup]);
  assert.equal(await page.locator("img, b").count(), 0);

  await page.add("too long", ENDLESS + 1);
  await page.shows("#problem", "Refused: a job has 1 to 1000 steps");
  for (const [command, answer] of [
    ["add 1 \x1b[2J", /no control characters/],
    [`add 1 ${"n".repeat(81)}`, /1 to 80 characters/],
    ["add many things", /STEPS is a number/],
    ["cancel nothing", /no such job/],
    ["follow nothing", /^error: .*nothing/],
    ["dance", /^error: .*commands/],
  ]) {
    cli.type(command);
    await cli.next(answer);
  }
  assert.deepEqual(server.added(), [markup]);
  cli.child.stdin.end();
  assert.deepEqual(await cli.closed, [0, null]);
});

test("both catch up when the server is killed and restarted", async (tools) => {
  let server = await tools.startServer();
  const { cli, page } = await attach(tools, server.port);
  for (const round of [1, 2]) {
    const old = await add(cli, `before ${round}`, ENDLESS);
    cli.type(`follow ${old}`);
    await cli.next(new RegExp(`^${old} \\| simulated step`));
    await page.card(`before ${round}`).waitFor();

    await server.kill();
    await bothAre("reconnecting", cli, page);
    server = await tools.startServer(server.port);
    await bothAre("connected", cli, page);
    await cli.any(new RegExp(`^- ${old}$`));
    await page.card(`before ${round}`).waitFor({ state: "detached" });

    // The listeners from before the restart each hear of this job once.
    await page.add(`after ${round}`, 1);
    await cli.next(new RegExp(`^Done: after ${round}$`));
    await page.shows("#finished .name", `after ${round}`);
    assert.deepEqual(await list(cli), [`after ${round}`]);
    assert.deepEqual(await page.names(), [`after ${round}`]);
    assert.deepEqual(server.added(), [`after ${round}`]);
  }
  assert.deepEqual(await page.locator("#finished .name").allTextContents(), ["after 2", "after 1"]);
  assert.deepEqual(cli.lines.filter((line) => line.startsWith("Done")), ["Done: after 1", "Done: after 2"]);
});

test("a followed job's output has no hole and no repeat after an outage", async (tools) => {
  const server = await tools.startServer();
  const proxy = await tools.startProxy(server.port);
  const { cli, page } = await attach(tools, proxy.port);
  const witness = tools.startCli(server.port);
  const id = await add(cli, "long", ENDLESS);
  const step = (number) => new RegExp(`^${id} \\| simulated step (${number}) `);
  const steps = (client) => client.lines.flatMap((line) => step("\\d+").exec(line)?.[1] ?? []).map(Number);
  for (const client of [cli, witness]) client.type(`follow ${id}`);
  await cli.next(step(1));
  const card = await page.card("long").elementHandle();

  proxy.cut();
  await bothAre("reconnecting", cli, page);
  const missed = steps(cli).length + 3;
  await witness.any(step(missed));
  await add(witness, "meanwhile", ENDLESS);
  proxy.mend();
  await bothAre("connected", cli, page);

  const later = steps(witness).length + 2;
  await cli.any(step(later));
  assert.deepEqual(steps(cli), steps(cli).map((_, index) => index + 1));
  // It is the card from before the outage that moves on.
  const hasReached = ([card, step]) => card.isConnected && /step (\d+)/.exec(card.textContent)?.[1] >= step;
  await page.waitForFunction(hasReached, [card, later]);
  await page.card("meanwhile").waitFor();
  assert.deepEqual(await page.names(), ["long", "meanwhile"]);
});

/** Makes a call from each client, and breaks the connections while both wait for the answer. */
function testCutCalls(title, direction, interrupt, expected) {
  test(title, async (tools) => {
    let server = await tools.startServer();
    const proxy = await tools.startProxy(server.port);
    const { cli, page } = await attach(tools, proxy.port);
    assert.deepEqual(await list(cli), []);

    proxy.lose(direction);
    // A call's frame is longer than this, and a ping's is shorter.
    const underWay = (name) => (direction === "calls" ? proxy.lost(64) : server.next(new RegExp(name)));
    await Promise.all([underWay("cli's call"), cli.type(`add ${ENDLESS} cli's call`)]);
    await Promise.all([underWay("page's call"), page.add("page's call", ENDLESS)]);
    server = await interrupt(server, tools);
    proxy.cut();
    await cli.any(/^error: /);
    await page.shows("#problem", "No answer");
    await bothAre("reconnecting", cli, page);
    proxy.mend();
    await bothAre("connected", cli, page);

    // Frames keep their order, so a call that was sent again would come before these.
    await add(cli, "cli's last", ENDLESS);
    await page.add("page's last", ENDLESS);
    await server.any(/page's last/);
    await page.card("page's last").waitFor();
    const all = [...expected, "cli's last", "page's last"];
    assert.deepEqual(server.added(), all);
    assert.deepEqual(await list(cli), all);
    assert.deepEqual(await page.names(), all);
  });
}

const keep = (server) => server;
const restart = (server, tools) => server.kill().then(() => tools.startServer(server.port));
testCutCalls("a call whose reply is lost has run once", "replies", keep, ["cli's call", "page's call"]);
testCutCalls("a call that is lost on its way never runs", "calls", keep, []);
testCutCalls("a call to a server that dies is not sent to the next", "replies", restart, []);
