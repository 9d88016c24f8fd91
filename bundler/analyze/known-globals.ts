const words = (text: string): ReadonlySet<string> => new Set(text.split(' '))

export const TYPED_ARRAY = /^(Float(32|64)|(Ui|I)nt(8|16|32)|Uint8Clamped|Big(Ui|I)nt64)Array$/

export const CONSTANT_GLOBALS = words('undefined NaN Infinity')

/** The language's own objects, whose properties can be read without running anything. */
export const BUILT_INS = words(
  'AggregateError Array ArrayBuffer BigInt Boolean DataView Date Error EvalError Function Intl JSON Map Math Number ' +
    'Object Promise Proxy RangeError ReferenceError Reflect RegExp Set String Symbol SyntaxError TypeError URIError ' +
    'WeakMap WeakRef WeakSet console decodeURI decodeURIComponent encodeURI encodeURIComponent isFinite isNaN ' +
    'parseFloat parseInt',
)

/** Names that code does not read in order to see whether they throw. */
export const HOST_GLOBALS = words(
  'AbortController Blob CustomEvent Element Event EventTarget HTMLElement Headers Node Request Response TextDecoder ' +
    'TextEncoder URL URLSearchParams clearInterval clearTimeout document fetch globalThis navigator queueMicrotask ' +
    'require self setInterval setTimeout window',
)

/** With primitive arguments, calling or constructing these neither throws nor changes anything. */
export const PURE_CALLS = words('Boolean Date.now Number String Symbol Symbol.for')
export const PURE_CONSTRUCTORS = words('Date Error RangeError TypeError')
export const COLLECTIONS = words('Map Set WeakMap WeakSet')
