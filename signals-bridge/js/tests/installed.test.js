// The installed package, with the generated types and a Rust owner.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

import { record } from "./harness.js";
import { OWNER, here, newProject } from "./project.js";

const project = newProject();
project.write("package.js", 'export * from "signals-bridge";');
const { breakWith, connect } = await import(pathToFileURL(join(project.folder, "package.js")));

const PRELUDE = `import { breakWith, connect } from "signals-bridge";
import type { Forms, Job, Queue } from "./queue.js";
const link = connect("/signals", { limits: { callTimeout: 5 } });
const queue = await link.mirror<Queue>();
const forms = await link.mirror<Forms>();
const job = await link.instance<Job>("job/0");
`;

test("the manual's program passes tsc --strict", () => {
  const page = readFileSync(here("../../../docs/typescript.md"), "utf8");
  const blocks = [...page.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
  assert.notEqual(blocks.length, 0);
  assert.deepEqual(project.compile(blocks.join("\n")), { status: 0, output: "" });
});

test("what serde writes has the generated types", () => {
  const samples = Object.entries(JSON.parse(execFileSync(OWNER, ["samples"])));
  const lines = samples.map(([name, emits]) => {
    return `const of_${name}: Parameters<Forms["signals"]["${name}"]>[] = ${JSON.stringify(emits)};`;
  });
  const program = `${PRELUDE}${lines.join("\n")}
    forms.signals.split.connect(({ split }) => ({ split: { in: split.out, onlySent: "" } }));
    forms.signals.key.connect((key) => (key === "q" ? breakWith(1) : undefined));
    await queue.call.drop_jobs(queue.lists.jobs.items);
    await queue.call.successors(1, 2n);
    connect(new Worker("worker.js"), { WebSocket });`;
  assert.deepEqual(project.compile(program), { status: 0, output: "" });
});

test("each of these mistakes is an error", () => {
  const mistakes = [
    "queue.signals.on_addded.connect(() => {});",
    "queue.signals.on_added.connect((id: string) => {});",
    "queue.signals.on_added.connect((id: number) => {});",
    "queue.call.add_job({ name: 5 });",
    "queue.call.add_job({ name: '', urgnet: true });",
    "queue.call.add_job();",
    "queue.callWith({}).add_jobs({ name: '' });",
    "(await queue.call.add_job({ name: '' })).Ok;",
    "queue.states.jobs;",
    "queue.states.cancelled.value = 1;",
    "const paused: boolean = queue.states.paused.value;",
    "queue.lists.jobs.items.push(1);",
    "queue.has('pause');",
    "queue.signals.may_close.connect(() => breakWith(5));",
    "queue.signals.may_close.connect(() => 'no');",
    "job.call.add_job({ name: '' });",
    "forms.signals.local;",
    "forms.signals.split.connect((received) => received);",
    "forms.signals.split.connect(({ split }) => split.onlySent as never);",
    "const level: Forms['states']['level'] = 'Middle';",
    "import { injected } from './queue.js';",
  ];
  const { output } = project.compile(PRELUDE + mistakes.join("\n"));
  const places = new Set([...output.matchAll(/^(\S+)\((\d+),/gm)].map(([, file, at]) => file + at));
  const first = PRELUDE.split("\n").length;
  assert.deepEqual([...places], mistakes.map((_, index) => `program.ts${first + index}`), output);
});

async function serve(t, matching, port = 0) {
  const child = spawn(OWNER, ["serve", `${port}`, matching]);
  t.after(() => child.kill());
  const owner = { errors: "", kill: () => child.kill("SIGKILL") && once(child, "exit") };
  child.stderr.on("data", (text) => (owner.errors += text));
  owner.port = Number(await once(child.stdout, "data"));
  return owner;
}

function dial(t, owner, options) {
  const link = connect(`ws://127.0.0.1:${owner.port}`, { secret: "open", ...options });
  t.after(() => link.close());
  return link;
}

function until(state, wanted) {
  return new Promise((resolve) => state.connectImmediately((value) => value === wanted && resolve()));
}

for (const matching of ["exact", "compatible"]) {
  test(`it mirrors a Rust owner with ${matching} matching`, { timeout: 60_000 }, async (t) => {
    const owner = await serve(t, matching);
    const [faults, received] = [[], []];
    class Watched extends WebSocket {
      constructor(url) {
        super(url);
        this.addEventListener("message", ({ data }) => received.push(JSON.parse(data)));
      }
    }
    const link = dial(t, owner, { WebSocket: Watched, onFault: (fault) => faults.push(fault.kind) });
    const queue = await link.mirror();
    const [added, splices] = [record(queue.signals.on_added), record(queue.lists.jobs)];
    queue.lists.jobs.connect(() => {
      assert.equal(queue.states.count.value, queue.lists.jobs.items.length);
    });
    assert.deepEqual([queue.states.count.value, queue.states.paused.value], [0, false]);

    assert.deepEqual(await queue.call.add_job({ name: "" }), { Err: "NoName" });
    assert.deepEqual(await queue.call.add_job({ name: "first" }), { Ok: 0 });
    assert.deepEqual(await queue.call.add_job({ name: "second", urgent: true }), { Ok: 1 });
    assert.deepEqual([added, splices], [[[0], [1]], [[0, [], [0]], [0, [], [1]]]]);
    const large = await queue.call.successors(2n ** 64n - 2n, -(2n ** 100n));
    assert.deepEqual(large, [2n ** 64n - 1n, 1n - 2n ** 100n]);

    assert.equal(await queue.call.try_closing(), null);
    queue.signals.may_close.connect((reason) => breakWith(`${reason}, but no`));
    assert.equal(await queue.call.try_closing(), "it is late, but no");

    const controller = new AbortController();
    const hung = queue.callWith({ signal: controller.signal }).hang();
    await queue.call.successors(0, 0);
    controller.abort();
    await assert.rejects(hung, { name: "AbortError" });
    await until(queue.states.cancelled, 1);

    const job = await link.instance("job/1");
    assert.equal(job.states.name.value, "second");
    for (const line of ["one", "two"]) await job.call.print(line);
    assert.deepEqual(job.lists.output.items, ["one", "two"]);
    const spliced = received.filter((frame) => frame.splice).map((frame) => frame.signal);
    assert.deepEqual(spliced, ["jobs", "jobs", "output", "output"]);
    await queue.call.drop_jobs([1]);
    assert.equal(await job.ended, undefined);
    await assert.rejects(link.instance("job/1"), { kind: "unanswered" });
    assert.deepEqual([faults, owner.errors], [[], ""]);
    await assert.rejects(queue.call.successors(2 ** 60, 0), { kind: "unanswered", message: /u64/ });

    const cut = assert.rejects(queue.call.hang(), { kind: "disconnected" });
    await owner.kill();
    await cut;
    await serve(t, matching, owner.port);
    await until(link.status, "connected");
    assert.deepEqual([queue.lists.jobs.items, queue.states.cancelled.value], [[], 0]);
    await queue.call.add_job({ name: "third" });
    assert.deepEqual([added, faults], [[[0], [1], [0]], ["gap"]]);

    await assert.rejects(queue.call.refuse("enough"), { kind: "refused", message: /enough/ });
  });
}

test("a Rust owner refuses a wrong secret", { timeout: 60_000 }, async (t) => {
  const link = dial(t, await serve(t, "exact"), { secret: "wrong" });
  await assert.rejects(link.mirror(), { kind: "refused", message: /wrong secret/ });
});
