// What may cross into WebAssembly. The build types each parameter and record member of assembly/ as one of these, so
// that a pointer given for a coefficient, or one record for another, does not compile.

declare const target: unique symbol;

/** An address in WebAssembly memory: of the `@unmanaged` class called `Record`, or by default of anything. */
export type Address<Record extends string = string> = number & { readonly [target]: Record };

/** For a `usize`: an address, anything that stands for one as a `Block` does, or 0 for null. */
export type Pointer = Address | { valueOf(): Address } | 0;

/** For an integer, a float or `Bytes`: any number but an address. */
export type Scalar = number & { readonly [target]?: never };

/** Any of them, to code that only passes it on. */
export type Argument = Pointer | Scalar | boolean;

/** Where the compiler has put the members of an `@unmanaged` class. */
export interface Layout<Name extends string = string, Values = unknown> {
  readonly name: Name;
  /** From one record of an array to the next. */
  readonly bytes: number;
  readonly members: readonly {
    readonly name: keyof Values & string;
    readonly storage: "Float32" | "Float64" | "Int32" | "Uint8";
    readonly offset: number;
  }[];
  /** Never present: it carries the members' types. */
  readonly values?: Values;
}

/** The members of a record, as in `RecordValues<typeof Box>`. */
export type RecordValues<Of extends { readonly values?: unknown }> = Readonly<NonNullable<Of["values"]>>;

/** The address `bytes` beyond a pointer. */
export const offsetBy = (pointer: Pointer, bytes: Scalar): Address => (Number(pointer) + bytes) as Address;
