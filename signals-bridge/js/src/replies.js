// Answers an owner's request with what the listeners return.

class Break {
  constructor(value) {
    this.breaksWith = value;
  }
}

export function breakWith(value) {
  return new Break(value);
}

/** The fields of the reply. What a listener throws is reported here, and not told to the peer. */
export function answer(listeners, args) {
  const replies = [];
  for (const listener of listeners) {
    try {
      const reply = listener(...args);
      if (reply instanceof Break) return { args: [reply.breaksWith] };
      if (reply instanceof Promise) {
        reply.catch((thrown) => listeners.fail(thrown));
        throw new TypeError("it must return its reply, and not a promise");
      }
      if (reply !== undefined) replies.push(reply);
    } catch (thrown) {
      listeners.fail(thrown);
      return { refusal: "a listener threw" };
    }
  }
  return { args: replies };
}
