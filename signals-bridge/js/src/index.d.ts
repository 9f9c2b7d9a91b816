/**
 * Opens a link to an owner. Given a WebSocket's URL, which in a page may be relative, it dials
 * again whenever the connection is lost. Given a worker or a message port, it ends with that port.
 */
export function connect(target: string | URL | Port, options?: Options): Link;

/** A `Worker` or a `MessagePort`, of a browser or of Node.js. */
export interface Port {
  postMessage(message: any): void;
}

export interface Options {
  /** The server's secret, or this client's token. A function is called for each connection. */
  secret?: string | (() => string | Promise<string>) | undefined;
  /** Gets what was skipped while the link lives on. The default is `console.warn`. */
  onFault?: ((fault: BridgeError) => void) | undefined;
  limits?: Partial<Limits> | undefined;
  /** The class to dial with, in place of the global one. */
  WebSocket?: (new (url: string) => unknown) | undefined;
}

/** Lengths count as a string's `length` does, and times are in milliseconds. */
export interface Limits {
  /** One frame, in either direction. A longer one is a fault, or fails its call. 2^24. */
  maxFrameLength: number;
  /** Nesting, the frame included. A deeper one is a fault, or fails its call. 64. */
  maxDepth: number;
  /**
   * An unfinished batch, which is then applied as it is. Also what waits to be sent, and what
   * arrives during a handshake; beyond it the connection is given up. 2^25.
   */
  maxQueuedLength: number;
  /** The names in one offer. More are a fault. 1,024. */
  maxNames: number;
  /** One name. A longer one is a fault. 256. */
  maxNameLength: number;
  /** What splices may grow one list to. More end the link. 2^24. */
  maxListItems: number;
  /** The calls that have no answer yet. One more fails. 1,024. */
  maxPendingCalls: number;
  /** For a connection to open and bring an offer, and then for each state's value. 10,000. */
  handshakeTimeout: number;
  /** For a silent peer to answer a ping. It is given up at most a quarter later. 30,000. */
  stallTimeout: number;
  /** For a call's answer, with any wait for a connection. 10,000. */
  callTimeout: number;
  /** For the rest of a batch, which is then applied as it is. 1,000. */
  batchTimeout: number;
  /** The first wait to dial again. Waits double, and are cut by up to half at random. 100. */
  minRedialDelay: number;
  /** The longest such wait. 5,000. */
  maxRedialDelay: number;
}

export type Status = "connecting" | "connected" | "reconnecting" | "ended";

export interface Link {
  readonly status: State<Status>;
  /** Why the link is not connected, if something has failed. */
  readonly error: BridgeError | undefined;
  /** Resolves when the link ends, with the error that ended it, if any. It never rejects. */
  readonly ended: Promise<BridgeError | undefined>;
  /** Mirrors what the owner exports without a name, once its states have come. */
  mirror<T extends Declaration>(): Promise<Mirror<T>>;
  /** Mirrors what the owner exports under `name`. While it lives, a name has one mirror. */
  instance<T extends Declaration>(name: string): Promise<Instance<T>>;
  /** Says goodbye, ends the mirrors and fails the calls that have no answer. */
  close(): void;
}

/** What Rust generates for a struct. */
export interface Declaration {
  signals: object;
  states: object;
  lists: object;
  calls: object;
}

export interface Mirror<T extends Declaration> {
  readonly signals: { readonly [Name in keyof T["signals"]]: Signal<T["signals"][Name]> };
  readonly states: { readonly [Name in keyof T["states"]]: State<T["states"][Name]> };
  readonly lists: { readonly [Name in keyof T["lists"]]: List<T["lists"][Name]> };
  /** The owner's calls. One made while reconnecting waits, and none is ever sent twice. */
  readonly call: Calls<T>;
  /** The same calls, which are cancelled after `timeout` or when `signal` aborts. */
  callWith(options: CallOptions): Calls<T>;
  /** Whether the owner has this entry now. It may lack an optional one. */
  has(name: keyof (T["signals"] & T["states"] & T["lists"] & T["calls"])): boolean;
  /** Resolves when the mirror ends, with the error that ended it, if any. It never rejects. */
  readonly ended: Promise<BridgeError | undefined>;
}

export interface Instance<T extends Declaration> extends Mirror<T> {
  /** Ends this mirror, and tells the owner to send no more. */
  close(): void;
}

export type Calls<T extends Declaration> = {
  readonly [Name in keyof T["calls"]]: T["calls"][Name];
};

export interface CallOptions {
  /** In milliseconds. The default is the limit `callTimeout`. */
  timeout?: number | undefined;
  /** The call rejects with this signal's reason. */
  signal?: AbortSignal | undefined;
}

export type Disconnect = () => void;

export interface Signal<Listener> {
  /** If the signal has a reply, the listener returns it. */
  connect(listener: Listener): Disconnect;
}

export interface State<T> {
  readonly value: T;
  connect(listener: (value: T, old: T) => void): Disconnect;
  /** Also calls the listener now, with the value as both arguments. */
  connectImmediately(listener: (value: T, old: T) => void): Disconnect;
}

export type SpliceListener<T> = (at: number, removed: readonly T[], added: readonly T[]) => void;

export interface List<T> {
  /** Splices change this array in place, so copy it to keep it. */
  readonly items: readonly T[];
  connect(listener: SpliceListener<T>): Disconnect;
  /** Starts with one splice that adds what is there. */
  connectImmediately(listener: SpliceListener<T>): Disconnect;
}

/** Rust's `ControlFlow::Break`. A listener that returns nothing continues. */
declare class Break<T> {
  private constructor();
  private readonly isBreak: true;
  readonly breaksWith: T;
}

export type { Break };

/** The reply that stops a signal which returns `ControlFlow`. */
export function breakWith<T>(value: T): Break<T>;

export type ErrorKind =
  /** The connection failed or was lost. A call that was sent may have run. */
  | "disconnected"
  /** A call, a handshake or a ping took too long. A call that was sent may have run. */
  | "timeout"
  /** Too many calls have no answer yet. */
  | "busy"
  /** The peer refused the link. */
  | "refused"
  /** The peer has another wire version, or exports nothing. */
  | "mismatch"
  /** The owner could not answer this call, or has no such call or instance. */
  | "unanswered"
  /** An argument or a reply has no JSON form, or is too large. */
  | "unsendable"
  /** The mirror or the link has ended. */
  | "closed"
  /** A list has outgrown its limit. */
  | "overflow"
  /** The socket could not be made, or the worker threw. */
  | "port"
  /** A fault: a frame could not be read. */
  | "malformed"
  /** A fault: a frame was too long or too deep, so the lists were asked for again. */
  | "oversized"
  /** A fault: a frame names a signal that the owner did not offer. */
  | "unknown"
  /** A fault: the owner no longer has an entry that is in use, which keeps its last value. */
  | "missing"
  /** A fault: a splice did not fit, so the list was asked for again. */
  | "splice"
  /** A fault: a listener threw `cause`. */
  | "listener"
  /** A fault: emits may have been missed while reconnecting. */
  | "gap";

export class BridgeError extends Error {
  private constructor();
  readonly kind: ErrorKind;
  /** Whether trying again can help. */
  readonly retryable: boolean;
}
