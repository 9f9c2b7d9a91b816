// Generated from Rust by signals-bridge. Do not edit.

/** The server's queue. */
export interface Queue {
  signals: {
    /** A job has ended. */
    on_finished: (name: string, phase: Phase) => void;
  };
  states: {
    /** The share of the workers that are busy, from 0 to 1. */
    load: number;
  };
  lists: {
    /** The jobs' ids, oldest first. Each is also the name of a `Job` instance. */
    jobs: string;
  };
  calls: {
    /** Queues a job, and gives its id. */
    add_job: (spec: Spec) => Promise<{ Ok: string } | { Err: Refusal }>;
    /** Stops a job that is queued or running. */
    cancel_job: (id: string) => Promise<{ Ok: null } | { Err: Refusal }>;
  };
}

/** One job. It leaves the queue a few seconds after its end. */
export interface Job {
  signals: {};
  states: {
    /** What its author called it. */
    name: string;
    /** Where it is in its life. */
    phase: Phase;
    /** How much of it is done. */
    percent: number;
  };
  lists: {
    /** The lines that it has printed. */
    output: string;
  };
  calls: {};
}

/** Where a job is in its life. */
export type Phase =
  /** It waits for a worker. */
  | "Queued"
  /** A worker has it. */
  | "Running"
  /** It ran to its end. */
  | "Done"
  /** A client stopped it. */
  | "Cancelled";

/** Why the server declined a call. */
export type Refusal = {
  /** A sentence for the user. */
  reason: string;
};

/** What a new job is to do. */
export type Spec = {
  /** Any one line of text. */
  name: string;
  /** How many steps to simulate. */
  steps: number;
};
