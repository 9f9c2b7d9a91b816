// An empty folder in which the package is installed from its `npm pack` output.

import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The program of tests/typescript, which `.ci/services` builds. */
export const OWNER = process.env.TYPESCRIPT_OWNER ?? here("../../../target/debug/typescript-owner");

export function newProject() {
  const folder = mkdtempSync(join(tmpdir(), "signals-project-"));
  after(() => rmSync(folder, { recursive: true }));
  const options = { cwd: folder, encoding: "utf8" };
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const npm = (...args) => execFileSync("npm", [...args, "--offline", "--silent"], options);

  write("package.json", '{ "type": "module" }');
  npm("install", "--no-audit", `./${npm("pack", here("..")).trim()}`);
  copyFileSync(here("../../../tests/typescript/generated.d.ts"), join(folder, "queue.d.ts"));

  /** What `tsc --strict` says of this program. */
  function compile(program) {
    write("program.ts", program);
    const flags = ["--strict", "--noEmit", "--module", "nodenext", "--pretty", "false"];
    const tsc = spawnSync(here("node_modules/.bin/tsc"), [...flags, "program.ts"], options);
    if (tsc.error) throw tsc.error;
    return { status: tsc.status, output: tsc.stdout + tsc.stderr };
  }
  return { folder, write, compile };
}
