// Generated from Rust by signals-bridge. Do not edit.

export interface Queue {
  signals: {
    on_added: (id: number | bigint) => void;
    /** The owner may lack it. */
    on_paused: () => void;
    may_close: (reason: string) => import("signals-bridge").Break<string> | void;
  };
  states: {
    cancelled: number;
    /** The owner may lack it. */
    paused: boolean | undefined;
    count: number | bigint;
  };
  lists: {
    jobs: number | bigint;
  };
  calls: {
    /** Exports the job as `job/ID`. */
    add_job: (spec: Spec) => Promise<{ Ok: number | bigint } | { Err: Refusal }>;
    drop_jobs: (ids: readonly (number | bigint)[]) => Promise<null>;
    successors: (unsigned: number | bigint, signed: number | bigint) => Promise<[number | bigint, number | bigint]>;
    /** Asks the page `may_close`, and gives its objection. */
    try_closing: () => Promise<string | null>;
    /** Never answers, and counts in `cancelled` once it is dropped. */
    hang: () => Promise<null>;
    refuse: (reason: string) => Promise<null>;
  };
}

export interface Job {
  signals: {};
  states: {
    name: string;
  };
  lists: {
    output: string;
  };
  calls: {
    print: (line: string) => Promise<null>;
  };
}

/**
 * Has one of each.
 *
 * A second paragraph, with *\/ in it.
 */
export interface Forms {
  signals: {
    enums: (arg0: External, arg1: Internal, arg2: Adjacent, arg3: Untagged, arg4: Level) => void;
    flattened: (flat: Flat, open: Open) => void;
    nested: (tree: Tree, numbers: Page, texts: Page2, collections: Collections) => void;
    same_names: (arg0: Point, arg1: Point2, arg2: Forms2) => void;
    /** Its name and its arguments' names are reserved words. */
    delete: (class_: string, in_: number[], this_: class_) => void;
    split: (received: HoldsSplit) => HoldsSplitInput;
    key: (arg0: string) => import("signals-bridge").Break<number> | void;
  };
  states: {
    level: Level | null;
    /** How many rows there are. */
    count: number | bigint;
  };
  lists: {
    rows: { Ok: number | bigint } | { Err: string };
  };
  calls: {};
}

export interface Feed {
  signals: {
    item: (arg0: number) => void;
    page: (arg0: Page) => void;
  };
  states: {};
  lists: {};
  calls: {};
}

export interface Feed2 {
  signals: {
    item: (arg0: string) => void;
    page: (arg0: Page2) => void;
  };
  states: {};
  lists: {};
  calls: {};
}

export type Adjacent =
  | { kind: "Unit" }
  | { kind: "Newtype"; value: string }
  | { kind: "Tuple"; value: [number, number] };

export type Collections = {
  by_id: { [key: string]: string };
  by_name: { [key: string]: number | bigint | null };
  pair: [string, null];
  fixed: [number, number];
  any: unknown;
  wide: [number | bigint, number | bigint, number | bigint];
};

export type External =
  | "Unit"
  /** One value. */
  | { Newtype: number | bigint }
  | { Tuple: [number, string] }
  | { "with \"quotes\" and \\ and \u2028": { inner: boolean } };

export type Flat = { id: number; x: number; y: number } & ({ type: "unit" } | { type: "newtype" } & Point | { type: "struct"; id: number } | object);

export type Forms2 = { count: number };

export type HoldsSplit = { split: Split };

export type HoldsSplitInput = { split: SplitInput };

export type Internal =
  | { type: "unit" }
  | { type: "newtype" } & Point
  | { type: "struct"; id: number };

export type Level = "Low" | "High";

export type Open = { name: string; [key: string]: number | string };

export type Page = { items: number[] };

export type Page2 = { items: string[] };

export type Point = { x: number; y: number };

export type Point2 = { label: string };

export type Promise_ = number;

export type Refusal = "NoName";

export type Spec = { name: string; urgent?: boolean };

export type Split = { out: number; onlyReceived: number; withDefault: boolean };

export type SplitInput = { in: number; onlySent: string; withDefault?: boolean };

export type Tree = { children: Tree[]; parent: Tree | null };

export type Untagged = null | number | Point[];

export type _1_ö___ = object;

/** Ends a comment: *\/ export const injected: 1; /* */
export type class_ = {
  /** \@ts-expect-error is only text. */
  "a\"; b: \"": number;
  "": number;
  new: Promise_;
  odd: _1_ö___;
};
