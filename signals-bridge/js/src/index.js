export { BridgeError } from "./error.js";
export { connect } from "./link.js";
export { breakWith } from "./replies.js";
