/** The type of a lane, where no other is named. A real.ts beside a module's index.ts stands in for this file. */
export type Real = f32;
