// The dashboard. `npm run build` compiles dashboard.js from dashboard.ts.
// Whatever comes from the server enters the page through `textContent`, so it stays text.

import { connect } from "signals-bridge";
import type { Job, Queue, Refusal } from "./jobs.js";

const SHOWN_LINES = 2;
const SHOWN_ENDS = 8;

function find<E extends Element = HTMLElement>(selector: string, within: ParentNode = document): E {
  const element = within.querySelector<E>(selector);
  if (!element) throw new Error(`the page has no ${selector}`);
  return element;
}

function span(className: string, textContent: string): HTMLElement {
  return Object.assign(document.createElement("span"), { className, textContent });
}

/** Shows why a call failed, if it did. */
async function report(call: Promise<{ Ok: unknown } | { Err: Refusal }>) {
  const problem = find("#problem");
  problem.textContent = "";
  try {
    const result = await call;
    if ("Err" in result) problem.textContent = `Refused: ${result.Err.reason}`;
  } catch (error) {
    problem.textContent = `No answer: ${(error as Error).message}`;
  }
}

const link = connect("/signals");
link.status.connectImmediately((status) => {
  find("#status").textContent = document.body.dataset.status = status;
  find<HTMLButtonElement>("#submit").disabled = status !== "connected";
});

const queue = await link.mirror<Queue>();
queue.states.load.connectImmediately((load) => (find<HTMLMeterElement>("#load").value = load));

queue.signals.on_finished.connect((name, phase) => {
  const [list, row] = [find("#finished"), document.createElement("li")];
  row.dataset.phase = phase;
  row.append(span("name", name), span("phase", phase));
  list.prepend(row);
  list.children[SHOWN_ENDS]?.remove();
});

find("#add").addEventListener("submit", (event) => {
  event.preventDefault();
  const name = find<HTMLInputElement>("#name");
  const steps = find<HTMLInputElement>("#steps").valueAsNumber;
  report(queue.call.add_job({ name: name.value, steps }));
  name.value = "";
});

/** Adds a card that follows one job for as long as the job lives. */
async function showJob(id: string) {
  const job = await link.instance<Job>(id);
  const card = find(".job", document.importNode(find<HTMLTemplateElement>("#job").content, true));
  const cancel = find<HTMLButtonElement>("button", card);
  const progress = find<HTMLProgressElement>("progress", card);
  const { output } = job.lists;

  find(".id", card).textContent = id;
  job.states.name.connectImmediately((name) => (find(".name", card).textContent = name));
  job.states.percent.connectImmediately((percent) => (progress.value = percent));
  job.states.phase.connectImmediately((phase) => {
    find(".phase", card).textContent = card.dataset.phase = phase;
    cancel.disabled = phase === "Done" || phase === "Cancelled";
  });
  output.connectImmediately(() => {
    find("pre", card).textContent = output.items.slice(-SHOWN_LINES).join("\n");
  });
  cancel.addEventListener("click", () => report(queue.call.cancel_job(id)));

  find("#jobs").append(card);
  await job.ended;
  card.remove();
}

queue.lists.jobs.connectImmediately((_at, removed, added) => {
  for (const id of added.filter((id) => !removed.includes(id))) {
    // A job may leave the queue before the server hears that we want it.
    showJob(id).catch((error) => console.info(`job ${id}: ${error}`));
  }
});
