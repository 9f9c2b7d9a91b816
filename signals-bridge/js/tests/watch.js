#!/usr/bin/env node
// Stands in for `fibonacci watch PROGRAM ARGUMENT..`, so that `.ci/released-peer` can run the
// package against the released owner.

import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { MessageChannel } from "node:worker_threads";

import { connect } from "../src/index.js";

const [program, ...args] = process.argv.slice(3);
const child = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
const { port1, port2 } = new MessageChannel();
const lines = createInterface(child.stdout);
lines.on("line", (line) => port2.postMessage(line)).on("close", () => port2.close());
// An owner that has finished need not read on.
child.stdin.on("error", () => {});
port2.on("message", (frame) => child.stdin.write(`${JSON.stringify(frame)}\n`));
port2.on("close", () => child.stdin.end());

const link = connect(port1);
const { signals } = await link.mirror();
signals.stepped.connect((number) => console.log(`stepped ${number}`));
signals.stopped.connect((reason) => console.log(`stopped ${reason}`));
const error = await link.ended;
if (error) throw error;
