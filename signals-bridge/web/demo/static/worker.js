import { initSync, worker } from "./demo.js";

// Loaded without an `await`: the browser keeps messages only until this script first yields.
const wasm = new XMLHttpRequest();
wasm.open("GET", "demo_bg.wasm", false);
wasm.responseType = "arraybuffer";
wasm.send();
initSync({ module: wasm.response });
worker().catch(reportError);
