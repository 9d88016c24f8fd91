/**
 * `{ ...base, ...more }`, for code that runs for every module. Where a literal starts with a spread and adds a key, the
 * V8 of Node 20 gives each object a hidden class of its own, which slows all the code that reads it.
 */
export const extend = <Base extends object, More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More => Object.assign({}, base, more)
