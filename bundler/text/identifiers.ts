const IDENTIFIER_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u

const RESERVED_WORDS = new Set(
  (
    'arguments await break case catch class const continue debugger default delete do else enum eval export extends ' +
    'false finally for function if implements import in instanceof interface let new null package private protected ' +
    'public return static super switch this throw true try typeof var void while with yield'
  ).split(' '),
)

/** Whether the name can follow a dot. */
export const isIdentifierName = (name: string): boolean => IDENTIFIER_NAME.test(name)

/** Whether a variable in a module can have the name. */
export const isBindingName = (name: string): boolean => isIdentifierName(name) && !RESERVED_WORDS.has(name)

export const propertyAccess = (name: string): string =>
  isIdentifierName(name) ? `.${name}` : `[${JSON.stringify(name)}]`

/** Whether a UTF-16 unit is an ASCII letter or digit, `_` or `$`. */
export const isWordCode = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57) || code === 95 || code === 36
