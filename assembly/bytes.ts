/** A size, stride or offset. The host passes a number for one of these, and only a pointer for a plain `usize`. */
export type Bytes = usize;
